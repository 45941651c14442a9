import json
import random

import pytest

LIGANDS = {f"L{i}": (100 + 2 * i + (i * 7) % 5, random.Random(i).random()) for i in range(40)}


@pytest.fixture
def files(nninf):
    """The yield peaks at a cone angle of 150, between the ligands that were run."""
    rows = [{"ligand": name, "y": 90 - (LIGANDS[name][0] - 150) ** 2 / 40} for name in list(LIGANDS)[::5]]
    nninf.table([row for row in rows if row["ligand"] != "L25"])
    table = [{"name": name, "source": "in stock", "cone": a, "charge": b} for name, (a, b) in LIGANDS.items()]
    nninf.table(table[::-1], "ligands.csv")
    nninf.space(nninf.choice("ligand", *LIGANDS), goal="maximize")


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize("words", [["space.json", "results.csv"], ["results.csv", "--maximize", "y"]])
def test_an_untried_label_is_chosen_by_its_descriptors(nninf, words):
    done = nninf("suggest", *words, "--descriptors", "ligand=ligands.csv")
    assert abs(LIGANDS[done.rows[0]["ligand"]][0] - 150) <= 4
    assert '"ligand" has 2 descriptors for each of 40 values, joined on the column "name"' in done.stderr
    assert 'left out, as words or row numbers: "source"' in done.stderr
    assert "suggestions are repeats" not in done.stderr


@pytest.mark.usefixtures("files")
def test_a_study_keeps_its_descriptors(nninf):
    words = ["--descriptors", "ligand=ligands.csv", "--study", "study.jsonl", "--budget", 2]
    nninf("run", "space.json", *words, "--", "echo", 1)
    assert nninf("suggest", "--study", "study.jsonl").rows
    refused = nninf("suggest", "space.json", "--study", "study.jsonl", status=1)
    assert "descriptors" in refused.stderr


@pytest.mark.usefixtures("files")
def test_a_table_is_not_taken_for_complete_if_candidates_widen_it(nninf):
    nninf.table([{"ligand": "L1"}, {"ligand": "L2"}], "stock.csv")
    words = ["suggest", "results.csv", "--maximize", "y", "--include", "ligand"]
    assert "suggestions are repeats" in nninf(*words).stderr
    assert "suggestions are repeats" not in nninf(*words, "--candidates", "stock.csv").stderr


def drafted(nninf, text, status=0):
    nninf.file("salt,y\nNaCl,1\nKCl,2\nLiCl,4\nNaCl,1.5\n")
    done = nninf(
        "init",
        "results.csv",
        "--maximize",
        "y",
        "--descriptors",
        f"salt={nninf.file(text, 'd.csv')}",
        status=status,
    )
    if status:
        return done.stderr
    salt = json.loads(done.stdout)["parameters"][0]
    return dict(zip(salt["values"], salt["descriptors"], strict=True)), done.stderr


@pytest.mark.parametrize(
    "text",
    [
        "salt,mass,radius\nKCl,74.5,138\nNaCl,58.4,102\nLiCl,42.4,76\n",
        "Salts\n\nmass;Salt;radius\n74,5;KCl;138\n58,4;NaCl;102\n42,4;LiCl;76\n",
        "KCl\t74.5\t138\nNaCl\t58.4\t102\nLiCl\t42.4\t76\n",
        ",0,1\nKCl,7.45e1,138\nNaCl,58.4,102\nLiCl,42.4,76\n",
    ],
)
def test_a_table_is_joined_on_its_labels(nninf, text):
    assert drafted(nninf, text)[0] == {"KCl": [74.5, 138], "NaCl": [58.4, 102], "LiCl": [42.4, 76]}


def test_what_is_missing_is_said(nninf):
    rows, notes = drafted(nninf, "salt,mass,radius\nKCl,74.5,NA\nNaCl,58.4,102\nCsCl,168.4,167\n")
    assert rows == {"KCl": [74.5, None], "NaCl": [58.4, 102], "LiCl": [None, None], "CsCl": [168.4, 167]}
    assert 'there is no row for "LiCl"' in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "salt,mass\nKCl,74.5\nNaCl,heavy\nLiCl,42.4\n",
            'line 3: "mass" is "heavy", but must be a finite number',
        ),
        ("salt,mass\nKCl,74.5\nNaCl,58.4\nKCl,1\n", '"KCl" has a row already, on line 2'),
        ("salt,mass\nCsCl,168.4\nRbCl,120.9\n", "one must hold at least half"),
        ("salt,colour\nKCl,white\nNaCl,white\n", "no column of numbers"),
    ],
)
def test_a_bad_table_is_refused(nninf, text, message):
    assert message in drafted(nninf, text, status=1)


@pytest.mark.usefixtures("files")
def test_the_flag_names_a_choice(nninf):
    assert (
        'one of "ligand"'
        in nninf("suggest", "space.json", "--descriptors", "base=ligands.csv", status=1).stderr
    )
    nninf.space(nninf.real("x"))
    assert (
        "only a choice" in nninf("suggest", "space.json", "--descriptors", "x=ligands.csv", status=1).stderr
    )
