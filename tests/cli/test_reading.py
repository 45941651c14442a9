"""Tables as people write them."""

import pytest


def warnings_in(stderr):
    return [line for line in stderr.splitlines() if line.startswith("warning")]


def last_column(rows):
    return [row[-1] for row in rows]


@pytest.fixture
def numbers(nninf):
    return nninf.case("numbers.space.json")


@pytest.fixture
def solvent(nninf):
    return nninf.case("solvent.space.json")


@pytest.mark.parametrize("word", ["Total", "Average", "Mean", "SD", "Max", "Std. dev.", "mean yield:"])
def test_a_summary_is_no_experiment(nninf, numbers, word):
    text = (nninf.root / "tests/cli/cases/total_row.csv").read_text().replace("Total", word)
    rows, stderr = nninf.read(numbers, nninf.file(text))
    assert last_column(rows) == ["41", "50"]
    assert f'line 4: the row that begins "{word}" is taken for a summary' in stderr


def test_max_and_mean_may_be_labels(nninf):
    table = nninf.file("pool,x,y\nmax,0.1,1\nmean,0.2,2\nmax,0.3,3\n")
    for parameters in [nninf.choice("pool", "max", "mean"), nninf.real("x")], [nninf.real("x")]:
        rows, stderr = nninf.read(nninf.space(*parameters), table)
        assert (last_column(rows), stderr) == (["1", "2", "3"], "")


def test_rows_between_ditto_marks_are_missed_aloud(nninf, solvent):
    assert "a quoted cell runs from line 3 to line 4" in nninf.read(solvent, nninf.case("ditto_marks.csv"))[1]


def test_a_ditto_mark_repeats_a_setting(nninf, solvent):
    rows, stderr = nninf.read(solvent, nninf.file('temp,solvent,yield\n20,DMF,1\n30,"""",2\n'))
    assert rows[1] == ["30", "DMF", "2"]
    assert "line 3: a ditto mark" in stderr


def test_a_commented_row_does_not_count_but_a_numbered_one_does(nninf, solvent):
    assert last_column(nninf.read(solvent, nninf.case("commented_row.csv"))[0]) == ["41"]
    numbered = nninf.file("run,temp,solvent,yield\n#1,20,THF,41\n#2,40,THF,45\n")
    assert last_column(nninf.read(solvent, numbered)[0]) == ["41", "45"]


def test_replicates_side_by_side(nninf, solvent):
    rows, stderr = nninf.read(solvent, nninf.case("replicate_columns.csv"))
    assert [(row[0], row[-1]) for row in rows] == [
        ("20", "41"), ("20", "43"), ("20", "44"), ("60", "50"), ("60", "51"),
    ]  # fmt: skip
    assert 'are read as replicates of "yield"' in stderr


@pytest.mark.parametrize(
    ("names", "results"),
    [
        ("Yield 1 (%),Yield 2 (%),note", ["1", "2"]),
        ("yield_rep1,yield_rep2,yield_rep3", ["1", "2", "3"]),
        ("yield1,yield2,other", ["1", "2"]),
        ("yield 1,yield 2,yield", ["3"]),
        ("yield,yield2,yield 24", ["1"]),
    ],
)
def test_which_columns_are_replicates(nninf, numbers, names, results):
    assert last_column(nninf.read(numbers, nninf.file(f"temp,time,{names}\n30,2,1,2,3\n"))[0]) == results


def test_a_formula_that_is_not_ready_says_how_it_was_read(nninf, solvent):
    rows, stderr = nninf.read(solvent, nninf.case("formula_not_ready.csv"))
    assert last_column(rows) == ["41", "failed"]
    assert 'line 3: "#DIV/0!" in column "yield" is read as a failed experiment' in stderr


def test_a_fraction_among_percentages_gets_a_warning(nninf):
    rows, stderr = nninf.read(nninf.case("percent.space.json"), nninf.case("mixed_percent.csv"))
    assert last_column(rows) == ["45", "0.85"]
    assert 'line 3: "0.85" in column "yield %" is read as 0.85%, not 85%' in stderr


def test_percentages_become_fractions_if_the_space_has_only_room_for_those(nninf, space):
    rows, stderr = nninf.read(space, nninf.file("x,y\n45%,≥90%\n7%,12\n"))
    assert rows == [["0.45", "90"], ["0.07", "12"]]
    assert '"45%" in column "x" is read as 0.45' in stderr


def test_notation_gets_one_warning(nninf, numbers):
    rows, stderr = nninf.read(numbers, nninf.case("notation.csv"))
    assert (rows[0], last_column(rows)) == (["40", "2", "12"], ["12", "1", "99", "0", "0"])
    [warning] = warnings_in(stderr)
    for part in '"<1" in column "Yield (%)" is read as 1', '">99" as 99', '"n.d." as 0', '"trace" as 0':
        assert part in warning


def test_units_separators_and_footnotes_are_left_out(nninf, numbers):
    rows, stderr = nninf.read(numbers, nninf.case("units_row.csv"))
    assert last_column(rows) == ["12", "35", "51"]
    assert '"Round 2" is taken for a note' in stderr


def test_a_cell_is_converted_only_to_a_stated_unit(nninf, numbers):
    rows, stderr = nninf.read(numbers, nninf.file("temp,time (h),yield\n30,90 min,1\n30,2 hr,2\n"))
    assert [row[1] for row in rows] == ["1.5", "2"]
    assert '"90 min" in column "time (h)" is read as 1.5 h' in stderr
    for table, rule in [
        ("temp,time,yield\n30,90 min,1\n30,2 h,2\n", "in min like those above"),
        ("temp (°C),time,yield\n30,1,1\n300 K,2,2\n", "in °C, as the header says"),
        ("temp,time,yield\n30,1,1\n4O,2,2\n", "a number"),
        ("temp,time,yield\n30,1,1\n40-50,2,2\n", "a number"),
    ]:
        stderr = nninf("suggest", numbers, nninf.file(table), status=1).stderr
        assert "line 3: " in stderr
        assert f"must be {rule}" in stderr


def test_text_with_merged_cells_is_refused_as_such(nninf, solvent):
    stderr = nninf("suggest", solvent, nninf.case("merged_cells.csv"), status=1).stderr
    assert "merged cells" in stderr
    assert "line 3: " in stderr
    assert "lines 4, 6" in stderr


def test_all_problems_come_at_once(nninf):
    space = nninf.space(nninf.real("x"), nninf.choice("ligand", "XPhos", "SPhos"))
    rows = ["0.1,X-Phos,1", *["rt,SPhos,2"] * 50, "0.2,SPhos,good", "0.3,XPhos,1,5", '0.4,"XPhos"s,1']
    stderr = nninf("suggest", space, nninf.file("\n".join(["x,ligand,y", *rows])), status=1).stderr
    heading, *problems = stderr.splitlines()
    assert heading.endswith("5 problems:")
    assert [problem.split(":")[0].strip() for problem in problems] == [
        f"line {n}" for n in (2, 3, 53, 54, 55)
    ]
    assert 'did you mean "XPhos"?' in problems[0]
    assert "lines 4 to 52" in problems[1]


def test_near_matches_of_labels_and_of_names(nninf):
    space = nninf.space(nninf.real("temperature"), nninf.choice("solvent", "toluene", "water"))
    misspelt = nninf.file("temperature,solvent,y\n0.1,water,1\n0.2,toluen,2\n")
    assert 'did you mean "toluene"?' in nninf("suggest", space, misspelt).stderr
    stderr = nninf("suggest", space, nninf.file("temp,solvnet,y\n"), status=1).stderr
    assert 'is "temp" meant for "temperature"?' in stderr
    assert 'is "solvnet" meant for "solvent"?' in stderr


def test_the_same_warning_for_fifty_rows_is_one(nninf, space):
    rows = [f"{i / 50},<{i + 1}" for i in range(50)]
    assert len(warnings_in(nninf.read(space, nninf.file("\n".join(["x,y", *rows])))[1])) == 1


@pytest.mark.parametrize(("goal", "aim"), [("maximise", "Maximising y"), ("minimize", "Minimising y")])
def test_suggest_says_which_way_it_goes(nninf, goal, aim):
    assert nninf("suggest", nninf.space(nninf.real("x"), goal=goal)).stderr == f"{aim}\n"


def test_a_note_in_the_margin_costs_only_itself(nninf, numbers):
    for header in "temp,time,yield", "temp,time,yield,":
        rows, stderr = nninf.read(numbers, nninf.file(f"{header}\n30,2,41\n40,3,50,redo this\n"))
        assert last_column(rows) == ["41", "50"]
        assert 'line 3: "redo this" stands in the margin' in stderr


@pytest.mark.parametrize(
    "text",
    [
        "temp,time,yield,note\n30,2,41,\n30,2,5,41,cloudy\n",
        "temp,time,yield\n30,2,41\n30,2,5,failed\n",
    ],
)
def test_a_row_that_a_comma_has_shifted_is_no_note(nninf, numbers, text):
    assert "line 3: it has" in nninf("suggest", numbers, nninf.file(text), status=1).stderr


def test_a_few_blank_settings_cost_only_their_rows(nninf, solvent):
    lines = [f"{20 + 5 * i},{['THF', 'DMF'][i % 2]},{i * i % 7}" for i in range(9)]
    lines[2], lines[5] = ",THF,4", "45,,4"
    table = nninf.file("\n".join(["temp,solvent,yield", *lines, ""]))
    for words in [solvent, table], [table, "--maximize", "yield"]:
        rows, stderr = nninf.read(*words)
        assert [row[0] for row in rows] == ["20", "25", "35", "40", "50", "55", "60"]
        assert 'line 4: "temp" has no value, so the row is left out' in stderr
        assert 'line 7: "solvent" has no value' in stderr
    nninf("suggest", table, "--maximize", "yield", "--append")


@pytest.mark.parametrize(
    ("label", "shown", "kind"),
    [
        ("3:1", "03:01:00", "time"),
        ("3:1", "3:01", "time"),
        ("13:2", "1:02:00 PM", "time"),
        ("1/3", "03-Jan", "date"),
        ("1-3", "2026-03-01", "date"),
    ],
)
def test_a_label_that_became_a_time_or_a_date_is_known_again(nninf, label, shown, kind):
    table = nninf.file(f"ratio,y\n{label},1\n1:1,2\n{shown},3\n1:1,4\n")
    for words in [nninf.space(nninf.choice("ratio", label, "1:1")), table], [table, "--minimize", "y"]:
        rows, stderr = nninf.read(*words)
        assert [row[0] for row in rows] == [label, "1:1"] * 2
        assert f"a spreadsheet has taken it for a {kind}" in stderr


def test_a_column_of_labels_that_all_became_times_says_so(nninf):
    table = nninf.table([{"x": i * i % 7, "ratio": f"0{1 + i % 2}:01:00", "y": i} for i in range(6)])
    assert "may have turned one such as 3:1" in nninf("suggest", table, "--minimize", "y").stderr


def test_a_date_that_fits_two_labels_is_refused(nninf):
    space = nninf.space(nninf.choice("ratio", "1/2", "2/1"))
    stderr = nninf("suggest", space, nninf.file("ratio,y\n02-Jan,1\n"), status=1).stderr
    assert 'could be any of "1/2", "2/1"; a spreadsheet may have taken it for a date' in stderr


def test_input_that_would_fill_the_memory_is_refused_by_its_size(nninf, space):
    commas = nninf.file("x,y\n0.5,1\n" + "," * (65 << 20))
    assert "line 3: it is longer than the limit of 64 MiB" in nninf("suggest", space, commas, status=1).stderr
    for value in "0", "{}":
        large = nninf.file('{"parameters":[' + ",".join([value] * 2_000_001) + "]}", "large.json")
        assert "more than the limit of 2000000 values" in nninf("suggest", large, status=1).stderr
