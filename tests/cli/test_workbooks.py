"""Workbooks, as two independent libraries write them."""

import datetime
import json
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

HEADER = ["temp", "solvent", "yield"]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def solvent(nninf):
    return nninf.case("solvent.space.json")


def workbook(rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save("book.xlsx")
    return "book.xlsx"


def rewritten(change, compression=zipfile.ZIP_DEFLATED):
    """A small workbook whose sheet has gone through `change`."""
    with zipfile.ZipFile(workbook([HEADER, [20, "THF", 41]])) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    parts[SHEET] = change(parts[SHEET])
    with zipfile.ZipFile("book.xlsx", "w", compression) as target:
        for name, content in parts.items():
            target.writestr(name, content)
    return "book.xlsx"


def test_merged_cells_fill_their_rows_but_a_title_stays_one_cell(nninf, solvent):
    rows = [
        ["Screen 3"],
        [],
        HEADER,
        [20, "THF", 41],
        [40, None, 55],
        ["Round 2"],
        [20, "DMF", 12],
        [40, None, 19],
    ]

    def merge(sheet):
        for cells in "A1:C1", "B4:B5", "A6:C6", "B7:B8":
            sheet.merge_cells(cells)

    read, stderr = nninf.read(solvent, workbook(rows, merge))
    assert [row[1] for row in read] == ["THF", "THF", "DMF", "DMF"]
    assert 'line 6: the row that begins "Round 2"' in stderr


def test_stored_values_percentages_and_rich_text(nninf, solvent):
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["temp", "solvent", "yield (%)"])
        sheet.write_formula(1, 0, "=0.1+0.2", None, 0.1 + 0.2)
        sheet.write_rich_string(1, 1, "T", book.add_format({"bold": True}), "HF")
        sheet.write(1, 2, 0.575, book.add_format({"num_format": "0.0%"}))
        sheet.write_row(2, 0, [1.234, "DMF"])
        sheet.write(2, 2, 61, book.add_format({"num_format": '0"%"'}))
        sheet.write_row(3, 0, ["2,5", "DMF"])
        sheet.write_formula(3, 2, "=1/0", None, "#DIV/0!")
    rows, _ = nninf.read(solvent, "book.xlsx")
    assert rows == [["0.3", "THF", "57.5"], ["1.234", "DMF", "61"], ["2.5", "DMF", "failed"]]


def test_a_formula_with_no_stored_value_is_refused(nninf, solvent):
    with xlsxwriter.Workbook("zeros.xlsx") as book:  # it stores 0 for each
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, [20, "THF", "=A2*2"])
    for path in "zeros.xlsx", workbook([HEADER, [20, "THF", "=A2*2"]]):
        stderr = nninf("suggest", solvent, path, status=1).stderr
        assert 'line 2: "yield" is "=A2*2"' in stderr
        assert "no stored value" in stderr


@pytest.mark.parametrize("epoch", [openpyxl.utils.datetime.WINDOWS_EPOCH, openpyxl.utils.datetime.MAC_EPOCH])
def test_a_date_is_never_taken_for_a_number(nninf, solvent, epoch):
    rows = [["when", *HEADER], [datetime.datetime(2024, 2, 29, 13, 5), 20, "THF", 41]]
    rows.append([datetime.date(2024, 3, 1), 30, "DMF", 45])
    path = workbook(rows, lambda sheet: setattr(sheet.parent, "epoch", epoch))
    assert 'left out "when": dates' in nninf("init", path, "--maximize", "yield").stderr
    drafted = json.loads(nninf("init", path, "--maximize", "yield", "--include", "when").stdout)
    assert drafted["parameters"][0]["values"] == ["2024-02-29 13:05:00", "2024-03-01"]
    mangled = workbook([HEADER, [datetime.date(2024, 5, 2), "THF", 41]])
    assert "taken it for a date" in nninf("suggest", solvent, mangled, status=1).stderr


def test_the_sheet_is_the_first_with_the_columns_or_the_one_named(nninf, solvent):
    def add_sheets(sheet):
        for name, result in ("Old", 1), ("Week 1", 2), ("Week 2", 3):
            for row in HEADER, [20, "THF", result]:
                (sheet.parent[name] if name in sheet.parent else sheet.parent.create_sheet(name)).append(row)
        sheet.parent["Old"].sheet_state = "hidden"

    path = workbook([["Read me first"]], add_sheets)
    rows, stderr = nninf.read(solvent, path)
    assert rows == [["20", "THF", "2"]]
    assert 'the sheets "Week 1", "Week 2" all have the columns' in stderr
    assert nninf.read(solvent, path, "--sheet", "week 2") == ([["20", "THF", "3"]], "")
    stderr = nninf("suggest", solvent, path, "--sheet", "Week 3", status=1).stderr
    assert 'no sheet "Week 3"; it has "Sheet", "Old", "Week 1", "Week 2"' in stderr


def test_append_prints_rows_in_the_sheets_order_and_leaves_it_alone(nninf, solvent):
    path = workbook([[None, "yield", "solvent", "note", "temp"], [None, 41, "THF", "ok", 20]])
    before = Path(path).read_bytes()
    rows = [
        line.split("\t") for line in nninf("suggest", solvent, path, "--append", "-n", 3).stdout.splitlines()
    ]
    assert len(rows) == 3
    for blank, result, label, note, temp in rows:
        assert blank == result == note == ""
        assert label in {"THF", "DMF"}
        assert -80 <= float(temp) <= 120
    assert Path(path).read_bytes() == before


def test_prefixed_tags_and_unpacked_parts_are_read(nninf, solvent):
    def prefixed(xml):
        return xml.replace(b"<", b"<x:").replace(b"<x:/", b"</x:").replace(b"xmlns=", b"xmlns:x=")

    assert nninf.read(solvent, rewritten(prefixed, zipfile.ZIP_STORED))[0] == [["20", "THF", "41"]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml + b" " * (65 << 20), "must fit in 64 MiB"),
        (lambda xml: b"<a>/>" * 100_000, "nest too deeply"),
        (lambda xml: b"<!DOCTYPE a>" + xml, "document type"),
        (lambda xml: xml[:-30], "damaged"),
        (lambda xml: xml.replace(b'r="A2"', b'r="A9999999"'), '"9999999" is not a number from 0 to 1048576'),
        (
            lambda xml: xml.replace(
                b"</sheetData>",
                b"".join(b'<row><c r="XFD%d"><v>1</v></c></row>' % i for i in range(3, 999))
                + b"</sheetData>",
            ),
            "more than 256 MiB",
        ),
    ],
)
def test_limits_and_damage_are_named(nninf, solvent, change, message):
    assert message in nninf("suggest", solvent, rewritten(change), status=1).stderr


def test_a_damaged_byte_never_changes_a_result(nninf, solvent):
    sound = Path(workbook([HEADER, [20, "THF", 41]])).read_bytes()
    rng, refused = random.Random(1), 0
    for at in rng.sample(range(4, len(sound)), 60):
        Path("book.xlsx").write_bytes(sound[:at] + bytes([sound[at] ^ 0x10]) + sound[at + 1 :])
        process = nninf.start("report", solvent, "book.xlsx", "--csv", "read.csv")
        process.communicate()
        assert process.returncode in {0, 1}
        assert process.returncode or Path("read.csv").read_text().endswith("\n20,THF,41\n")
        refused += process.returncode
    assert refused > 10


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("placeholder_zeros.xlsx", 'line 3: "yield" is "=A3*1.1"'),
        ("zero_point_zero.xlsx", 'line 2: "yield" is "=A2*2"'),
        ("uncalculated_str.xlsx", 'line 6: "yield" is "=A2*2"'),
        ("formula_label.xlsx", 'line 3: "solvent" is "=IF(A3>8,'),
    ],
)
def test_no_formula_passes_for_a_value(nninf, name, problem):
    stderr = nninf("suggest", nninf.case(name), "--maximize", "yield", "-n", 12, status=1).stderr
    assert problem in stderr
    assert "no stored value" in stderr


def test_an_error_is_no_label(nninf, solvent):
    stderr = nninf("suggest", nninf.case("error_label.xlsx"), "--maximize", "yield", status=1).stderr
    assert 'line 5: "solvent" is "#REF!"' in stderr
    assert "(cell D5)" in stderr
    leading = nninf.file("solvent,temp,yield\nTHF,20,1\nDMF,30,2\n#NAME?,40,3\n")
    assert '"#NAME?"' in nninf("suggest", solvent, leading, status=1).stderr


def test_calculated_zeros_and_blanks_and_text_like_a_formula_stay(nninf):
    def calculated(xml):
        cells = (
            '<c t="inlineStr"><is><t>=A1(x)</t></is></c><c><f>1-1</f><v>0</v></c></row><row><c><v>4</v></c>'
        )
        cells += '<c t="inlineStr"><is><t>THF</t></is></c><c t="str"><f>""</f><v></v></c>'
        return xml.replace(b"</sheetData>", f"<row><c><v>30</v></c>{cells}</row></sheetData>".encode())

    with zipfile.ZipFile(rewritten(calculated)) as source, zipfile.ZipFile("saved.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'fullCalcOnLoad="1"', b""))
    rows, _ = nninf.read("saved.xlsx", "--maximize", "yield")
    assert rows == [["20", "THF", "41"], ["30", "'=A1(x)", "0"], ["4", "THF", ""]]


def test_a_note_in_the_margin_is_ignored(nninf):
    rows, stderr = nninf.read(nninf.case("margin_note.xlsx"), "--maximize", "yield")
    assert (len(rows), rows[2]) == (8, ["54", "7", "40"])
    assert 'line 4: "x" stands in the margin' in stderr


def test_every_escape_is_decoded_once(nninf):
    space = json.loads(nninf("init", nninf.case("escapes.xlsx"), "--maximize", "yield").stdout)
    assert space["objectives"][0]["name"] == "yield (%)"
    assert space["parameters"][1]["values"] == ["THF", "cat_x0041_b", "a\tb"]
    path = workbook([HEADER, [20, "_xD83E__xDDEA_", 1], [30, "_xd83e_ _x00e9_", 2]])
    assert [row[1] for row in nninf.read(path, "--maximize", "yield")[0]] == ["🧪", "\ufffd é"]


@pytest.mark.parametrize(("name", "first"), [("dot_styles.xlsx", "5"), ("dotdot_target.xlsx", "3")])
def test_relative_targets_resolve(nninf, name, first):
    assert nninf.read(nninf.case(name), "--maximize", "yield")[0][0] == ["20", "THF", first]
