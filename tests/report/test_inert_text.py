"""Whatever a user writes stays text, wherever it is shown."""

import base64
import csv
import hashlib
import io
import re

import openpyxl
import pytest

from tests.models import basic, chart, gate, source, tree
from tests.report.reading import SVG, Page, job, picture, printed, rows_of
from weaklink_service import report

MARKUP = "\"'></text></svg><script>alert(1)</script><img src=x onerror=alert(1)>&lt;{{7*7}}"
CONTROLS = "a\x1b[2J\x00\x07\x9b\u202e\ufffeb"
FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(1)", "\t=1", " =1", "\r=1", "＝1", "a;=1"]


def everywhere(text, kind="go"):
    """A job with the text in each place that a user can name."""
    leaf, joint, make = (source, "and", chart) if kind == "go" else (basic, "or", tree)
    vague = {"type": "fuzzy", "points": [0.1, 0.2, 0.3]}
    nodes = {
        text: leaf(0.1, label=text, group=text),
        "b": leaf({"from": text}),
        "top": gate(joint, text, "b", label=text),
    }
    change = {"nodes": {"b": {"failure": 0.01}}}
    return job(
        make({**nodes, f"{text} unused": leaf(0.1)}, name=text, top="top", estimates={text: vague}),
        **{name: {} for name in ("probability", "nodes", "cut_sets", "importance", "group_importance", "fuzzy")},
        scenarios={text: change},
        outputs={"nodes": [text]},
        allocation={
            "stages": {text: {"max": 2, "options": {text: {"failure": 0.1, "uses": {text: 1}}}}},
            "limits": {text: 2},
            "front": text,
        },
        improvement={"measures": {text: {"uses": {text: 1}, **change}}, "limits": {text: 1}},
    )


@pytest.mark.parametrize("kind", ["go", "fault_tree"])
def test_markup_adds_nothing_to_the_page_or_the_picture(kind):
    finished, plain = everywhere(MARKUP, kind), everywhere("plain", kind)
    page = Page(finished)
    assert MARKUP in page.summary
    assert set(page.tags) == set(Page(plain).tags)
    assert not [name for name, _ in page.attributes if name.startswith("on") or name in ("src", "style")]
    root = picture(finished)
    assert {each.tag for each in root.iter()} == {each.tag for each in picture(plain).iter()}
    assert any(MARKUP in title.text for title in root.iter(f"{SVG}title"))


def test_control_characters_reach_nothing():
    finished = everywhere(CONTROLS)
    outputs = [Page(finished).html, printed(finished), report.render_diagram(*finished)]
    outputs += [report.table_csv(*finished, name).decode() for name in report.table_names(*finished)]
    assert not re.search("[\x00\x07\x1b\x9b\u202e\ufffe]", "".join(outputs))
    assert picture(finished).tag == f"{SVG}svg"
    assert openpyxl.load_workbook(io.BytesIO(report.workbook(*finished)))["summary"]["A1"].value.startswith("a\ufffd")


def test_the_terminal_takes_no_markup_from_a_label():
    assert printed(everywhere("[bold]x[/red]")).count("[bold]x[/red]") > 10


@pytest.mark.parametrize("formula", FORMULAS)
def test_no_cell_of_a_csv_file_starts_a_formula(formula):
    finished = everywhere(formula)
    for name in report.table_names(*finished):
        text = report.table_csv(*finished, name).decode("utf-8-sig")
        for delimiter in ",;":
            cells = [cell for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter) for cell in row]
            assert all(re.fullmatch(r"-[\d.e-]+", cell) for cell in cells if re.match(r"\s*[=+@＝-]", cell))
    assert float(rows_of(finished, "scenarios")[0]["change"]) < 0


def test_a_workbook_keeps_a_formula_as_the_text_it_was():
    book = openpyxl.load_workbook(io.BytesIO(report.workbook(*everywhere("=1+1"))))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "b", "inlineStr"}
    assert {cell.quotePrefix for cell in cells if cell.value == "=1+1"} == {True}


def test_a_very_long_label_is_cut_and_breaks_nothing():
    finished = everywhere("长" * 50_000)
    assert len(Page(finished).html) < 100_000 and len(printed(finished)) < 100_000
    assert len(openpyxl.load_workbook(io.BytesIO(report.workbook(*finished)))["events"]["B2"].value) == 32_767


def test_the_policies_allow_the_reports_own_style_and_no_inline_script():
    page = Page(job(tree({"a": basic(0.5)})))
    style = re.search("<style>(.*)</style>", page.html, re.DOTALL)[1]
    digest = base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()
    in_the_page = next(value for name, value in page.attributes if name == "content" and "src" in value)
    for policy in (report.REPORT_POLICY, report.HOME_POLICY, in_the_page):
        assert "default-src 'none'" in policy and f"'sha256-{digest}'" in policy and "unsafe" not in policy
    assert "script-src" not in report.REPORT_POLICY + in_the_page
