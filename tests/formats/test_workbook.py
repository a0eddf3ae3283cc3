import datetime
import io
import zipfile

import pytest

from tests.formats.files import imported, refused, warned, xlsx
from weaklink._formats.sheets import workbook

HEADER = ["tier", "member", "factor", "failures", "trials"]
ROWS = [HEADER, ["Supply", "甲", "fire", 5, 1000], ["Supply", "甲", "strike", 7, 1000], ["Retail", 1, "power", 0, 20]]
CLEAN = imported("\n".join(",".join(map(str, row)) for row in ROWS)).model
SHEET = "xl/worksheets/sheet1.xml"


def repacked(content, change):
    """Return a workbook whose first sheet's XML is changed."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return packed.getvalue()


def with_cell(xml):
    return repacked(xlsx(ROWS), lambda sheet: sheet.replace(b'<c r="D2" t="n"><v>5</v></c>', xml.encode()))


def test_a_workbook_gives_the_model_of_the_same_csv():
    result = imported(xlsx([["Failure log"], [], *([None, *row] for row in ROWS)]))
    assert (result.format, result.model, result.warnings) == ("xlsx", CLEAN, [])


def test_a_merged_cell_counts_for_every_row_that_it_spans():
    def merge(sheet):
        for cells in ("A2:A3", "B2:B3", "E2:E3"):
            sheet.merge_cells(cells)

    assert imported(xlsx(ROWS, merge)).model == CLEAN


def test_a_merged_range_over_the_whole_sheet_costs_nothing():
    merged = b'</sheetData><mergeCells><mergeCell ref="G1:XFD1048576"/></mergeCells>'
    assert imported(repacked(xlsx(ROWS), lambda sheet: sheet.replace(b"</sheetData>", merged))).model == CLEAN


def test_a_cell_shown_as_per_cent_is_scaled_once():
    def show(sheet):
        sheet["D2"].number_format = "0.0%"
        sheet["D3"].number_format = '0.0"%"'

    rows = [[*HEADER[:3], "failure (%)"], ["T", "M", "a", 0.05], ["T", "M", "b", 5], ["T", "M", "c", "5,0%"]]
    nodes = imported(xlsx(rows, show)).model["nodes"]
    assert [nodes[f"M / {name}"]["failure"] for name in "abc"] == [0.05] * 3


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="D2"><f>2+3</f><v>5.0000000000000009</v></c>',
        '<c r="D2" t="str"><f>"5"</f><v>5</v></c>',
        '<c t="inlineStr"><is><r><t>0</t></r><r><t>5_x000D_</t></r><rPh><t>9</t></rPh></is></c>',
    ],
)
def test_a_cell_is_read_however_it_is_stored(cell):
    assert b'<v>5</v></c><c r="E2"' in zipfile.ZipFile(io.BytesIO(xlsx(ROWS))).read(SHEET)
    assert imported(with_cell(cell)).model == CLEAN


@pytest.mark.parametrize(
    ("value", "words"),
    [(datetime.date(2024, 1, 5), "formatted as a date"), ("=2+3", "no saved result"), ("#N/A", "holds the error")],
)
def test_a_cell_with_no_number_is_refused_only_where_it_is_needed(value, words):
    message = refused(xlsx([*ROWS, ["Retail", 1, "flood", 1, value]]))
    assert "Sheet 'Sheet', row 5, column E (trials)" in message
    assert words in message
    assert imported(xlsx([[*HEADER, "checked"], *([*row, value] for row in ROWS[1:])])).model == CLEAN


def test_hidden_rows_are_read_and_named():
    result = imported(xlsx(ROWS, lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True)))
    assert result.model == CLEAN
    assert "hidden, but were read like the others: '3'" in warned(result)


def test_the_table_may_be_on_any_sheet_but_on_only_one():
    def add_notes(sheet):
        sheet.parent.create_sheet("Notes", 0).append(["Read me first"])

    def add_hidden_copy(sheet):
        sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"

    assert "'Notes'" in warned(imported(xlsx(ROWS, add_notes)))
    assert imported(xlsx(ROWS, add_hidden_copy)).model == CLEAN
    assert "each hold a model's table" in refused(xlsx(ROWS, lambda sheet: sheet.parent.copy_worksheet(sheet)))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    content = repacked(xlsx(ROWS), lambda sheet: sheet + b" " * (2 << 20))
    assert imported(content).model == CLEAN
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 1 << 20)
    assert "unpacks to more than 1 MB" in refused(content)


def test_a_part_cannot_get_past_the_limit_by_understating_its_size():
    content = repacked(xlsx(ROWS), lambda sheet: sheet + b" " * (2 << 20))
    size = zipfile.ZipFile(io.BytesIO(content)).getinfo(SHEET).file_size
    assert "damaged" in refused(content.replace(size.to_bytes(4, "little"), (5000).to_bytes(4, "little")))


def test_no_entity_is_expanded():
    assert "DOCTYPE" in refused(repacked(xlsx(ROWS), lambda sheet: b'<!DOCTYPE w [<!ENTITY x "5">]>' + sheet))


def test_another_kind_of_archive_is_named():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("log.csv", "tier,member,factor,failure")
    assert "a zip archive, but not an xlsx workbook" in refused(content.getvalue())
