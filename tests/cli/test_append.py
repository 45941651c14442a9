"""Suggestions that go back into the table, and say why."""

import contextlib
import csv
import fcntl
import io
import os
import resource
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def numbers(nninf):
    return nninf.case("numbers.space.json")


def appended(nninf, space, table, *more):
    before = Path(table).read_bytes()
    done = nninf("suggest", space, table, "--append", *more)
    after = Path(table).read_bytes()
    assert after.startswith(before)
    return after[len(before) :], done


def test_five_rounds_on_a_semicolon_file_in_windows_1252(nninf):
    def measure(solvent, temp, time):
        result = 95 - ((temp - 78) / 8) ** 2 - (time - 5.5) ** 2 - (0 if solvent == "Éther" else 15)
        return f"{result:.1f}".replace(".", ",")

    lines = ["Versuch;Lösungsmittel;Temp (°C);Zeit (h);Ausbeute (%);Notiz"]
    start = [
        ("Éther", 30.5, 1),
        ("Wasser", 110, 2.5),
        ("Éther", 45, 10),
        ("Wasser", 60, 8),
        ("Éther", 105, 9),
    ]
    for run, (solvent, temp, time) in enumerate(start, 1):
        lines.append(f"{run};{solvent};{temp};{time};{measure(solvent, temp, time)};trüb".replace(".", ","))
    path = Path(nninf.file("\r\n".join(lines) + "\r\n", encoding="cp1252"))
    results = []
    for _ in range(5):
        before = path.read_bytes()
        done = nninf("suggest", path, "--maximize", "Ausbeute", "-n", 3, "--append")
        assert list(done.rows[0]) == ["Lösungsmittel", "Temp (°C)", "Zeit (h)"]
        assert path.read_bytes().startswith(before)
        added = path.read_bytes()[len(before) :].decode("cp1252")
        assert (added.count("\r\n"), added.count("\n"), added.count(".")) == (3, 3, 0)
        filled = ""
        for row, printed in zip(csv.reader(io.StringIO(added), delimiter=";"), done.rows, strict=True):
            settings = row[1], *(float(cell.replace(",", ".")) for cell in row[2:4])
            assert settings == (
                printed["Lösungsmittel"],
                float(printed["Temp (°C)"]),
                float(printed["Zeit (h)"]),
            )
            assert row[4:] == ["", ""]
            results.append(measure(*settings))
            filled += ";".join([*row[:4], results[-1], ""]) + "\r\n"
        path.write_bytes(before + filled.encode("cp1252"))
    assert "20 results" in nninf("report", path, "--maximize", "Ausbeute").stdout
    assert (
        max(float(result.replace(",", ".")) for result in results) > 94.7
    )  # under a tenth of random runs do


def test_the_columns_are_the_files(nninf, numbers):
    added, done = appended(nninf, numbers, nninf.case("column_order.csv"), "-n", 2)
    assert added.decode().splitlines() == [f",{row['time']},{row['temp']},," for row in done.rows]


def test_the_dialect_is_the_files(nninf, numbers):
    added, done = appended(nninf, numbers, nninf.case("semicolons.csv"), "--fix", "temp=30.125")
    assert added.decode() == f"30,125;{done.rows[0]['time'].replace('.', ',')};\n"


@pytest.mark.parametrize(
    ("text", "encoding", "row"),
    [
        ("x,c,on,y\n0.5,a,Yes,1", "utf-8", "\n0.25,é,No,\n"),
        ("\ufeffx\tc\ton\ty\r\n0,5\ta\tTRUE\t1\r\n", "utf-16-le", "0,25\té\tFALSE\t\r\n"),
        ("\ufeffx|c|on|y\r0.5|a|1|1\r", "utf-32-be", "0.25|é|0|\r"),
        ('"x","c","on","y"\n"0,5","a","on",1\n', "utf-8", '"0,25","é","off",\n'),
        ("x;c;on;y\n0,5 g;é;y;1\n", "cp1252", "0,25 g;é;n;\n"),
        ("x,c,on,y\n50%,a,true,1\n", "utf-8", "25%,é,false,\n"),
        ("", "utf-8", "x,c,on,y\n0.25,é,false,\n"),
    ],
)
def test_a_row_looks_like_those_above(nninf, text, encoding, row):
    space = nninf.space(nninf.real("x"), nninf.choice("c", "a", "é"), {"name": "on", "type": "boolean"})
    fixed = "--fix", "x=0.25", "--fix", "c=é", "--fix", "on=no"
    assert appended(nninf, space, nninf.file(text, encoding=encoding), *fixed)[0] == row.encode(encoding)


def test_no_cell_becomes_a_formula(nninf):
    space = nninf.space(nninf.choice("c", "a", "=1+1"))
    stock = nninf.file("c,note\n=1+1,@x\n", "stock.csv")
    added, done = appended(nninf, space, nninf.file("c,y,note\na,1,\n"), "--candidates", stock, "--why")
    assert added == b"'=1+1,,'@x\n"
    assert done.rows[0]["note"] == "'@x"


def test_columns_that_follow_a_setting_are_filled_in(nninf):
    rows = [
        f"{name},{smiles},{x},1,{x}"
        for x in (0.2, 0.5, 0.9)
        for name, smiles in (("EtOH", "CCO"), ("H2O", "O"))
    ]
    table = nninf.file("\n".join(["solvent,solvent SMILES,x,bar,y", *rows, ""]))
    nninf("suggest", table, "--maximize", "y", "--append", "--fix", "solvent=H2O", "--fix", "x=0.3")
    assert Path(table).read_text().endswith("\nH2O,O,0.3,1,\n")


def test_a_candidates_own_columns_are_kept(nninf, numbers):
    stock = nninf.case("stock.csv")
    table = nninf.file("Well,temp,time,yield\nA1,30,3,40\nA3,70,9,50\n")
    assert nninf("suggest", numbers, table, "--candidates", stock).rows == [{"temp": "50", "time": "6"}]
    [row] = nninf("suggest", numbers, table, "--candidates", stock, "--why").rows
    assert (row["well"], row["vendor_id"]) == ("A2", "Z-2")
    added, done = appended(nninf, numbers, table, "--candidates", stock)
    assert (added, done.rows[0]["vendor_id"]) == (b"A2,50,6,\n", "Z-2")


def test_a_candidate_out_of_range_is_skipped_by_its_line(nninf, numbers):
    done = nninf("suggest", numbers, "--candidates", nninf.case("stock_out_of_range.csv"), "-n", 2)
    assert done.rows == [{"temp": "30", "time": "3"}]
    assert 'line 3: "temp" is 160' in done.stderr


def test_why_gives_the_expectation_the_reason_and_the_rows(nninf, space):
    def well(x):  # on an exact parabola, no single row would have any influence
        return 10 - 5 / (1 + 20 * (x - 0.45) ** 2)

    table = nninf.table([{"x": i / 10, "y": well(i / 10)} for i in range(11)])
    [row] = nninf("suggest", space, table, "--why").rows
    assert nninf("suggest", space, table).rows == [{"x": row["x"]}]
    assert float(row["y low"]) <= float(row["expected y"]) <= float(row["y high"])
    assert float(row["expected y"]) == pytest.approx(well(float(row["x"])), abs=0.3)
    assert row["reason"]
    assert row["influenced by"].startswith(("line 6", "line 7"))


def test_a_link_and_the_permissions_stay(nninf, numbers):
    table = Path(nninf.case("column_order.csv"))
    table.chmod(0o640)
    Path("link.csv").symlink_to(table)
    appended(nninf, numbers, "link.csv")
    assert Path("link.csv").is_symlink()
    assert (table.stat().st_mode & 0o777, len(table.read_text().splitlines())) == (0o640, 4)


def test_what_cannot_be_added_whole_changes_nothing(nninf):
    space = nninf.space(nninf.real("x"), nninf.choice("c", "é", "α"))
    table = Path(nninf.file("x,c,y\n0.5,é,1\n", encoding="cp1252"))
    before = table.read_bytes()
    assert 'has no "α"' in nninf("suggest", space, table, "--append", "--fix", "c=α", status=1).stderr

    def limit_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 5,) * 2)

    words = [nninf.binary, "suggest", space, table, "--append", "--fix", "c=é", "-n", "9"]
    done = subprocess.run(words, preexec_fn=limit_size, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert "it is unchanged" in done.stderr
    table.chmod(0o444)
    nninf("suggest", space, table, "--append", "--fix", "c=é", status=1)
    assert table.read_bytes() == before
    assert sorted(path.name for path in Path().iterdir()) == ["results.csv", "space.json"]


def test_commands_at_once_lose_no_row(nninf, numbers):
    table = nninf.case("column_order.csv")
    processes = [nninf.start("suggest", numbers, table, "--append") for _ in range(6)]
    added = sum("added 1 row" in process.communicate()[1] for process in processes)
    rows = Path(table).read_text().splitlines()
    assert len(set(rows)) == len(rows) == 3 + added > 3


def test_the_file_itself_grows_so_it_keeps_its_attributes_and_links(nninf, numbers):
    table = Path(nninf.case("column_order.csv"))
    Path("link.csv").hardlink_to(table)
    with contextlib.suppress(OSError):  # not every file system has them
        os.setxattr(table, "user.project", b"bread")
    inode, attributes = table.stat().st_ino, os.listxattr(table)
    _, done = appended(nninf, numbers, table)
    assert (table.stat().st_ino, os.listxattr(table)) == (inode, attributes)
    assert Path("link.csv").read_bytes() == table.read_bytes()
    assert "if column_order.csv is open in a spreadsheet, reload it" in done.stderr


def test_a_lock_shows_that_the_file_is_open(nninf, numbers):
    table = nninf.case("column_order.csv")
    with Path(table).open("r+b") as held:
        fcntl.lockf(held, fcntl.LOCK_SH)
        stderr = nninf("suggest", numbers, table, "--append").stderr
    assert "seems to be open in a spreadsheet" in stderr


COLLEAGUE = r"""
#include <stdio.h>
#include <stdlib.h>
int fsync(int file) { (void)file; return system(getenv("MEANWHILE")); }
"""


@pytest.mark.parametrize(
    ("meanwhile", "status", "ending"),
    [
        ("echo 50,5,77 >>results.csv", 0, ["40,4,", "50,5,77"]),
        ("(cat before.csv; echo 50,5,77) >saved && mv saved results.csv", 1, ["30,2,41", "50,5,77"]),
        ("exit 1", 1, ["temp,time,yield", "30,2,41"]),
    ],
)
def test_what_happens_during_the_sync_loses_nothing(nninf, numbers, meanwhile, status, ending):
    nninf.file(COLLEAGUE, "colleague.c")
    subprocess.run(["clang-19", "-shared", "-fPIC", "-o", "colleague.so", "colleague.c"], check=True)
    for path in "before.csv", "results.csv":
        nninf.file("temp,time,yield\n30,2,41\n", path)
    words = [nninf.binary, "suggest", numbers, "results.csv", "--append", "--fix=temp=40", "--fix=time=4"]
    environment = os.environ | {"LD_PRELOAD": str(Path("colleague.so").resolve()), "MEANWHILE": meanwhile}
    assert subprocess.run(words, env=environment, capture_output=True, check=False).returncode == status
    assert Path("results.csv").read_text().splitlines()[-2:] == ending
