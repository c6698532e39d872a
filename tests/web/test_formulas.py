"""A file's channels on the page, and formulas for one test or for its series."""

import tomllib

import pytest

from tests.support import as_csv, in_volts, table

FORMULAS = {"load_formula": "AI0 * 10 kip", "deformation_formula": "mean(AI1, AI2) * 0.5 in"}
PEAK = table()[-1][0]


def peaks(page):
    found = page.view("series")["specimens"]
    return {one["name"]: float(one["peak"].split()[0]) for one in found if one["name"][0] == "V"}


@pytest.fixture
def rig(page, lab):
    for seed in (1, 2):
        lab.drop(f"angles/V{seed}.csv", in_volts(seed))
    return page


def test_every_channel_of_a_refused_file_is_drawn_against_time(rig):
    view = rig.view("channels", file="V1.csv")
    [panel] = view["panels"]
    assert (view["is_read"], panel["axes"]["x"]["unit"], panel["axes"]["y"]["unit"]) == (
        False,
        "s",
        "V",
    )
    assert [channel["name"] for channel in panel["channels"]] == ["AI0", "AI1", "AI2"]
    assert panel["channels"][0]["x"][-1] == 14.5


def test_a_long_channel_keeps_its_spike(page, lab):
    rows = [[n / 1000, 9 if n == 12_345 else n / 1e4] for n in range(30_000)]
    lab.drop("angles/L.csv", as_csv([["Slip (mm)", "Load (kN)"], *rows]))
    load = page.view("channels", file="L.csv")["panels"][1]["channels"][0]
    assert len(load["y"]) < 1500
    assert (max(load["y"]), load["x"][load["y"].index(9)]) == (9, 12_346)


def test_rcfits_own_choice_is_a_formula_that_gives_the_same_curve(page):
    formulas = page.view("channels", file="A1.csv")["formulas"]
    assert formulas == {"load_formula": "Load", "deformation_formula": "Displacement"}
    assert (
        page.preview("A1.csv", **formulas)["curves"][0]["parameters"]
        == page.preview("A1.csv")["curves"][0]["parameters"]
    )


def test_a_bad_formula_is_refused_at_its_field(rig, lab):
    bad = FORMULAS | {"deformation_formula": "AI7 * 0.5 in"}
    faults = rig.preview("V1.csv", **bad)["faults"]
    assert list(faults) == ["deformation_formula"]
    assert "AI7" in faults["deformation_formula"]["cause"]
    assert rig.correct("V1.csv", bad).status_code == 400
    assert not (lab.root / "corrections").exists()


def test_a_formula_for_one_test_reaches_no_other(rig):
    assert rig.correct("V1.csv", FORMULAS).status_code == 200
    assert peaks(rig) == pytest.approx({"V1": PEAK}, rel=0.02)


def test_a_formula_for_the_series_names_the_tests_that_it_would_change(rig):
    reach = rig.ask("reach", file="V1.csv", values=FORMULAS).json()
    assert reach == {"mend": ["V2.csv"], "change": ["A1.csv", "A2.csv", "A3.csv"]}
    assert rig.correct("V1.csv", FORMULAS, for_series=True).status_code == 400


def test_the_test_on_which_a_series_formula_was_written_follows_the_next_one(rig, lab):
    for path in lab.root.glob("raw_data/angles/A*"):
        path.unlink()
    rig.review.folders()
    rig.correct("V1.csv", FORMULAS)
    assert rig.correct("V1.csv", FORMULAS, for_series=True).status_code == 200
    assert tomllib.loads((lab.root / "raw_data/angles/settings.toml").read_text()) == FORMULAS
    doubled = {"load_formula": "AI0 * 20 kip"}
    assert (
        rig.correct("V2.csv", doubled, for_series=True, may_change_others=True).status_code == 200
    )
    assert peaks(rig) == pytest.approx({"V1": 2 * PEAK, "V2": 2 * PEAK}, rel=0.02)


@pytest.mark.parametrize("is_in_register", [True, False])
def test_a_test_of_two_files_is_shown_whole(page, lab, is_in_register):
    rows = list(enumerate(table()[1:]))
    lab.drop("angles/V1.csv", as_csv([["Time (s)", "Load (kip)"], *([t, f] for t, (f, _) in rows)]))
    lab.drop("angles/G.csv", as_csv([["Time (s)", "LVDT (in)"], *([t, d] for t, (_, d) in rows)]))
    if is_in_register:
        lab.drop("angles/specimens.csv", "specimen,second_file\nV1,G.csv\n")
    else:
        assert page.view("channels", file="V1.csv")["files"] == [
            "A1.csv",
            "A2.csv",
            "A3.csv",
            "G.csv",
        ]
        assert page.correct("V1.csv", {"second_file": "G.csv"}).status_code == 200
    assert peaks(page) == pytest.approx({"V1": PEAK}, rel=0.02)
    assert page.preview("V1.csv")["curves"]
    panels = page.view("channels", file="V1.csv")["panels"]
    assert [panel["channels"][0]["name"] for panel in panels] == ["Load", "LVDT"]
