"""The report's first words are true, and claim no more than the result does."""

import pytest

from tests.models import ROOT, basic, chart, example, gate, source, tree
from tests.report.reading import Page, job, printed, rows_of, run

PAIR = tree({"top": gate("and", "a", "b"), "a": basic(0.1, label="Pump"), "b": basic(0.2, label="Valve")})
LINE = chart({"a": source(0.1, label="Pump"), "b": {"type": "unit", "inputs": ["a"], "failure": 0.2}})
STAGES = {"a": {"max": 3, "uses": {"cost": 2}}, "b": {"max": 3, "uses": {"cost": 5}}}


def altered(finished, analysis, **keys):
    """Give the result that a job short of time would have."""
    request, result = finished
    return request, {**result, analysis: {**result[analysis], **keys}}


def test_the_supply_chain_opens_with_its_answer_and_weakest_links():
    finished = run(example("supply-chain"))
    for words in (Page(finished).summary, " ".join(printed(finished).split())):
        assert "13.1%" in words and "about 1 in 7.6" in words and "50 ways to fail, 2 of them" in words
        assert "Manufacturer: communication" in words and "26.2%" in words
    assert finished[1]["model"]["hash"] in Page(finished).text


def test_a_weak_links_figure_is_what_mending_it_would_remove():
    def model(pump):
        return tree({"top": gate("or", "a", "b"), "a": basic(pump, label="Pump"), "b": basic(0.2)})

    now, mended = (job(model(pump))[1]["probability"]["failure"] for pump in (0.3, 0))
    assert f"Pump a {1 - mended / now:.1%}" in Page(job(model(0.3))).summary


@pytest.mark.parametrize(("kind", "headline"), [("and", "1e-18"), ("nand", ">99.9999%")])
def test_the_all_but_certain_is_not_called_certain(kind, headline):
    page = Page(job(tree({"top": gate(kind, "a", "b"), "a": basic(1e-9), "b": basic(1e-9)}), probability={}))
    assert f"exact {headline} " in page.summary
    assert "100%" not in page.text and " 0%" not in page.text and "1 - 1e-18" in page.text


def test_an_inexact_answer_is_given_as_its_bounds():
    finished = altered(job(PAIR), "probability", exact=False, bounds=[0.012349, 0.045611], method="bounds")
    for words in (Page(finished).summary, printed(finished)):
        assert "1.23% to 4.57%" in words and "not exact" in words and "is exact" not in words


def test_what_is_missing_or_cut_short_says_so():
    request, result = altered(job(PAIR), "cut_sets", count=None, by_order=None, rare_event_sum=None, complete=False)
    page = Page((request, {**result, "importance": None, "warnings": ["'importance' has no result: time ran out."]}))
    assert "could not be counted" in page.summary and "The likeliest of those listed" in page.summary
    assert "no result for “importance”" in page.summary and "1 warning" in page.summary
    assert "time ran out" in page.text
    text = Page(job(example("supply-chain")["model"], cut_sets={"limit": 30})).text
    assert "of which the result lists 30" in text and "The first 15 of 30 rows" in text


def test_a_count_past_64_bits():
    nodes = {f"{side}{index}": basic(0.5) for index in range(70) for side in "ab"}
    nodes |= {f"g{index}": gate("or", f"a{index}", f"b{index}") for index in range(70)}
    page = Page(job(tree({**nodes, "top": gate("and", *(f"g{index}" for index in range(70)))})))
    assert "about 1.18e21 ways to fail" in page.summary and "and 58 more" in page.text


def test_an_event_that_helps_is_no_weak_link():
    nodes = {"top": gate("and", "a", "off"), "off": gate("not", "b"), "a": basic(0.1), "b": basic(0.2, label="Guard")}
    page = Page(job(tree(nodes)))
    assert "Guard" not in page.summary
    assert "-25%" in page.text and "negative for 1 event" in page.text


def test_states_and_common_causes_go_by_their_labels():
    assert "Cooling spray (premature)" in Page(run(example("emergency-cooling"))).text
    pumps = {name: basic(0.01, label=f"Pump {name}") for name in "AB"}
    causes = {"pumps": {"model": "beta", "members": ["A", "B"], "factors": [0.1]}}
    model = tree({"top": gate("and", "A", "B"), **pumps}, common_causes=causes)
    assert "“Common cause of Pump A and Pump B”" in Page(job(model)).summary


def test_a_design_is_called_best_only_where_that_is_proven():
    finished = job(LINE, allocation={"stages": STAGES, "limits": {"cost": 14}})
    summary = Page(finished).summary
    assert "2 × Pump" in summary and "from 28% to 4.96%" in summary and "cost 14" in summary
    assert "It is proven that no design within the limits does better" in summary
    summary = Page(altered(finished, "allocation", optimal=False, failure_bound=0.031259)).summary
    assert "not proven best" in summary and "none gets below 3.12%" in summary and "is proven" not in summary
    assert "with less of “cost”" in Page(job(LINE, allocation={"stages": STAGES, "target": 0.9})).summary


def test_limits_that_nothing_meets_recommend_nothing():
    finished = job(LINE, allocation={"stages": STAGES, "limits": {"cost": 3}})
    for words in (Page(finished).summary, " ".join(printed(finished).split())):
        assert "cannot be done" in words and finished[1]["allocation"]["reason"] in words
        assert "Recommended" not in words
    assert "inconclusive" in Page(altered(finished, "allocation", feasible=None)).summary


def test_each_output_has_its_own_answer_and_tables():
    model = tree({**PAIR["nodes"], "either": gate("or", "a", "b", label="Any fault")})
    page = Page(job(model, outputs={"nodes": ["top", "either"]}))
    assert "28% for “Any fault” and 2% for “top”" in page.summary
    assert "Cut sets: Any fault" in page.text and "Importance: top" in page.text


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "examples").glob("*.json")))
def test_every_example_has_a_report_that_needs_nothing_else(name):
    finished = run(example(name))
    page = Page(finished)
    assert finished[1]["model"]["name"] in page.summary and "None" not in page.text
    assert {value[0] for key, value in page.attributes if key in ("href", "src") and value != "data:,"} == {"#"}


def test_faults_that_tie_are_not_ranked_above_each_other():
    events = {f"e{index}": basic(0.01) for index in range(8)}
    summary = Page(job(tree({"top": gate("or", *events), **events}))).summary
    assert "The last is level with 3 other faults" in summary and "One of the likeliest" in summary


def test_a_sequence_keeps_its_order():
    wearing = {"type": "exponential", "rate": 0.1}
    nodes = {"top": gate("pand", "b", "a"), "a": basic(wearing, label="Leak"), "b": basic(wearing, label="Alarm")}
    finished = job(tree(nodes, mission_time=1), cut_sequences={})
    assert "“Alarm” and “Leak”, in that order" in Page(finished).summary
    assert "Alarm b then Leak a" in Page(finished).text and "then Leak [a]" in printed(finished)
    assert rows_of(finished, "cut_sequences")[0]["events"] == "b → a"
