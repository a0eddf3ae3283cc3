import math

import numpy as np
import pytest

from tests.estimates.builders import estimate, event, fuzzy, named, near, single, warned
from tests.models import analyse, example, faults

VOTES = {"high": 4, "fairly_high": 2, "medium": 1, "fairly_low": 3}
EXPERTS = [{"term": "high", "weight": 43}, {"term": "low", "weight": 33}, {"term": "fairly_low", "weight": 24}]


def linguistic(**parameters):
    return estimate("linguistic", **parameters)


def onisawa(score):
    return 10 ** (-2.301 * ((1 - score) / score) ** (1 / 3))


def test_the_sea_ice_papers_first_event():
    found = event(linguistic(votes=VOTES))
    assert found["details"]["pooled"] == near([0.48, 0.58, 0.63, 0.73])
    assert found["details"]["score"] == near(0.5954, 1e-4)
    assert found["failure"] == near(9.488e-3, 1e-4)
    assert event(linguistic(votes={"大": 4, "较大": 2, "中等": 1, "较小": 3}))["failure"] == found["failure"]


@pytest.mark.parametrize(
    ("defuzzify", "score"),
    [("left_right", (0.8 / 1.5 + 1 - 1 / 1.1) / 2), ("centroid", 0.32), ("signed_distance", 0.3)],
)
def test_each_defuzzifier(defuzzify, score):
    failure = linguistic(votes={"x": 1}, scale={"x": [0, 0.1, 0.3, 0.8]}, defuzzify=defuzzify)
    assert event(failure)["failure"] == near(onisawa(score))


def test_similarity_pooling_follows_hsu_and_chen():
    corners = np.array([[0.7, 0.8, 0.8, 0.9], [0.1, 0.2, 0.2, 0.3], [0.2, 0.3, 0.4, 0.5]])
    agreement = np.array([0.4 + 0.55, 0.4 + 0.85, 0.55 + 0.85])
    shares = 0.2 * np.array([0.43, 0.33, 0.24]) + 0.8 * agreement / agreement.sum()
    details = event(linguistic(experts=EXPERTS, pooling="similarity", relaxation=0.2))["details"]
    assert [opinion["share"] for opinion in details["opinions"]] == near(shares)
    assert details["pooled"] == near(shares @ corners)


@pytest.mark.parametrize("pooling", ["mean", "similarity"])
def test_a_vote_counts_as_one_expert(pooling):
    experts = [{"term": term} for term, count in VOTES.items() for _ in range(count)]
    by_votes = event(linguistic(votes=VOTES | {"low": 0}, pooling=pooling))["failure"]
    assert event(linguistic(experts=experts, pooling=pooling))["failure"] == near(by_votes)


def test_experts_who_agree_in_nothing_count_alike():
    failure = linguistic(votes={"no": 1, "yes": 1}, scale={"no": [0, 0, 0], "yes": [1, 1, 1]}, pooling="similarity")
    assert event(failure)["failure"] == near(onisawa(0.5))


def test_the_ends_of_the_scale_are_never_and_from_the_start():
    assert event(linguistic(votes={"no": 1}, scale={"no": [0, 0, 0]}))["failure"] == 0
    model = single(linguistic(experts=[{"term": "very_high", "weight": 0.1}] * 7), period=3, mission_time=6)
    cuts = analyse(model, fuzzy={"levels": [0, 0.3, 1]})["fuzzy"]
    assert cuts["upper"] == [1, 1, 1]
    assert cuts["lower"] == near([1 - (1 - onisawa(score)) ** 2 for score in (0.8, 0.83, 0.9)])


@pytest.mark.parametrize(
    ("parameters", "place", "words"),
    [
        ({"votes": {"hihg": 1}}, "/votes/hihg", "Did you mean 'high'"),
        ({"experts": [{"term": "low"}, {"term": "tiny"}]}, "/experts/1/term", "no term 'tiny'"),
        ({"votes": {}}, "/votes", "no votes"),
        ({"votes": {"low": 0}}, "/votes", "no votes"),
        ({"votes": {"low": -1}}, "/votes/low", "at least 0"),
        ({"experts": []}, "/experts", "no votes"),
        ({}, "", "just one of"),
        ({"experts": [{"term": "low", "weight": 2}, {"term": "low"}]}, "/experts/1/weight", "weight too"),
        ({"votes": {"a": 1}, "scale": {"a": [0.3, 0.2, 0.4]}}, "/scale/a", "out of order"),
        ({"votes": {"a": 1}, "scale": {"a": [0.3, 0.4, 4]}}, "/scale/a/2", "from 0 to 1"),
        ({"votes": {"low": 1}, "scale": {"a": [0, 0, 1]}}, "/votes/low", "no term"),
        ({"votes": {"low": 1}, "relaxation": 0.5}, "/relaxation", "similarity"),
        ({"votes": {"low": 0.5}, "pooling": "similarity"}, "/votes/low", "whole number"),
        ({"votes": {"low": 1}, "defuzzify": "mean"}, "/defuzzify", "centroid"),
    ],
)
def test_bad_words_are_refused_at_their_place(parameters, place, words):
    assert words in faults(single(linguistic(**parameters)))["/model/nodes/X/failure" + place]


UPPER = [[None, [0.6, 0.7, 0.8], [0.7, 0.8, 0.9]], [None, None, [0.5, 0.6, 0.7]], [None, None, None]]
"""The rows' scores are 2.0, 1.4 and 1.1."""


def compared(item, **parameters):
    comparison = {"type": "fuzzy_ahp", "items": ["a", "b", "c"], "matrix": UPPER, "known": {"a": 0.08, "c": 0.01}}
    return single(named("m", item), estimates={"m": comparison | parameters})


def value(item, **parameters):
    return analyse(compared(item, **parameters), probability={})["probability"]["failure"]


def test_half_a_matrix_gives_a_line_through_the_known_items():
    result = analyse(compared("b"), fuzzy={"levels": [0, 1]})
    assert result["warnings"] == []
    assert result["events"]["X"]["failure"] == near(0.02)
    assert result["events"]["X"]["details"]["inconsistency"] == pytest.approx(0, abs=1e-12)
    assert result["fuzzy"]["lower"] == near([0.02 / 2 ** (2 / 3), 0.02])
    assert result["fuzzy"]["upper"] == near([0.02 * 2 ** (2 / 3), 0.02])


def test_known_items_stay_as_given_although_the_line_misses_them():
    assert value("b", known={"a": 0.08, "b": 0.07, "c": 0.01}, negligible_below=0.5) == 0.07


def test_one_known_item_gives_odds():
    assert value("a", known={"c": 0.01}) == near(0.04)
    assert value("c", known={"b": estimate("frequency", failures=3, trials=100)}) == near(0.02)


def test_confidence_and_optimism_move_the_scores():
    matrix = [[0.5, [0.6, 0.7, 0.9], 0.8], [None, 0.5, 0.6], [None, None, 0.5]]
    assert value("b", matrix=matrix, confidence=1) == near(0.02)
    assert value("b", matrix=matrix, confidence=0, optimism=1) == near(0.01 * 8 ** (0.4 / 1.1))


def test_a_vague_known_item_widens_the_others_exactly():
    cuts = analyse(compared("b", known={"a": fuzzy(0.04, 0.08, 0.12), "c": 0.01}), fuzzy={"levels": [0]})["fuzzy"]
    assert cuts["exact"]
    assert (cuts["lower"], cuts["upper"]) == (near([0.01 * 4 ** (1 / 9)]), near([0.01 * 12 ** (5 / 9)]))


def test_an_uncertain_known_item_makes_the_others_uncertain():
    model = compared("b", known={"a": estimate("lognormal", median=0.08, error_factor=2), "c": 0.01})
    quantiles = analyse(model, uncertainty={})["uncertainty"]["quantiles"]
    assert quantiles["0.95"] == near(0.02 * 2 ** (1 / 3), 0.01)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"matrix": [UPPER[0], [[0.2, 0.3, 0.5], *UPPER[1][1:]], UPPER[2]]}, ["'a/b'", "mirror"]),
        ({"matrix": [[0.5, 0.9, 0.2], [None, 0.5, 0.9], UPPER[2]]}, ["contradict"]),
        ({"known": {"a": 0.01, "c": 0.08}}, ["against the judgements"]),
        ({"known": {"c": 0.2}}, ["'a'", "pass 1"]),
        ({"known": {"c": 0.01}, "optimism": 1}, ["no effect"]),
    ],
)
def test_doubtful_judgements_are_warned_of(parameters, words):
    assert warned(analyse(compared("b", **parameters), probability={}), "/model/estimates/m", *words)


@pytest.mark.parametrize(
    ("parameters", "place", "words"),
    [
        ({"matrix": UPPER[:2]}, "/matrix", "each of the 3"),
        ({"matrix": [UPPER[0], UPPER[1][:2], UPPER[2]]}, "/matrix/1", "has 2"),
        ({"matrix": [UPPER[0], UPPER[2], UPPER[2]]}, "/matrix/1/2", "Nothing compares"),
        ({"matrix": [[0.5, [1, 3, 5], 0.5], *UPPER[1:]]}, "/matrix/0/1", "from 0 to 1"),
        ({"matrix": [[0.5, [0.5, 0.6], 0.5], *UPPER[1:]]}, "/matrix/0/1", "3 numbers"),
        ({"matrix": [[0.5] * 3] * 3}, "/known", "one score"),
        ({"known": {}}, "/known", "No item is known"),
        ({"known": {"z": 0.1}}, "/known/z", "not one of"),
        ({"known": {"a": 0}}, "/known/a", "above 0"),
        ({"known": {"b": 0.5, "c": 0.1}}, "/matrix/0", "above 1"),
        ({"items": ["a", "b", "a"]}, "/items", "twice"),
    ],
)
def test_a_bad_comparison_is_refused_at_its_place(parameters, place, words):
    assert words in faults(compared("b", **parameters))["/model/estimates/m" + place]


def test_the_pork_paper_from_its_judgement_matrix():
    request = example("pork")
    result = analyse(request["model"], **request["analyses"])
    assert [round(result["events"][node]["failure"], 3) for node in ("29", "34", "35")] == [0, 0.044, 0.038]
    assert round(result["probability"]["success"], 3) == 0.828
    assert result["cut_sets"]["count"] == 52
    assert round(result["scenarios"]["No factor is negligible"]["success"], 3) == 0.787
    assert next(iter(result["group_importance"])) == "Slaughterhouse"
    assert len(result["warnings"]) == 1 and warned(result, "'B13/B15', 'B16/B18'")


def test_the_pork_paper_from_its_printed_probabilities():
    def sound(*failures):
        return math.prod(1 - failure for failure in failures)

    farms = sound(sound(0.058, 0.046, 0.101, 0.124), sound(0.045, 0.038, 0.07), sound(0.039, 0.035, 0.042))
    shops = sound(sound(0.018, 0.06, 0.068, 0.034), sound(0.015, 0.054, 0.027))
    result = analyse(example("pork-probabilities")["model"])
    assert result["probability"]["success"] == near(sound(farms, 0.054, 0.029, 0.044, 0.038, shops))
    assert round(result["probability"]["success"], 6) == 0.827509
    assert result["cut_sets"]["count"] == 52
