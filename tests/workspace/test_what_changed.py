"""A revision says which published values moved, the largest first, and what moved them."""

import re

import pytest

from pipeline.core.notation import significant
from tests.support import bolted_test

EN_14358 = '[design_values]\nstandard = "EN 14358"\nk_mod = {}\ngamma_M = 1.3\n'


@pytest.fixture
def lab(lab):
    for seed, strength in enumerate((18, 19, 20, 21), 1):
        lab.drop(f"s/T{seed}.csv", bolted_test(R0=strength, seed=seed))
    return lab


def changes(lab):
    lab.run()
    return lab.json("fitted/s/.revision.json")["changes"]


def test_a_design_value_that_moves_is_named_with_its_cause(lab):
    values = []
    for k_mod in (1.1, 0.6):
        lab.drop("s/settings.toml", EN_14358.format(k_mod))
        told = changes(lab)
        values.append(significant(float(*lab.column("s/design-values", "design"))))
    assert told[0] == "Changed since then: kmod in EN 14358 (from 1.1 to 0.6)."
    assert re.match(f"Design values, .*design from {values[0]} to {values[1]} kip .45%", told[1])
    assert len(told) == 2


def test_a_change_of_model_gives_the_chosen_models_parameters(lab):
    lab.run()
    lab.drop("s/settings.toml", 'model = "exponential"')
    told = changes(lab)
    assert "the model (from Richard curve to Exponential" in told[0]
    [chosen] = [r for r in lab.rows("s/models") if r["chosen"] == "yes" and not r["specimen"]]
    [line] = [line for line in told if line.startswith("Recommended,")]
    assert "(Richard curve, now " in line
    assert f"to {significant(float(chosen['R0']))} kip" in line


def test_a_correction_is_named_and_the_largest_changes_come_first(lab):
    lab.run()
    lab.write("corrections/s.csv", "time,by,specimen,column,value,reason\n,Ann,T4,exclude,yes,x\n")
    told = changes(lab)
    assert "the exclusion of T4 by Ann" in told[0]
    shares = [float(found[1]) for line in told if (found := re.search(r"\(([\d.]+)%\)", line))]
    assert len(shares) > 3
    assert shares == sorted(shares, reverse=True)
    assert any(line.startswith("Recommended,") for line in told)


def test_a_change_of_units_moves_no_value(lab):
    lab.drop("s/specimens.csv", "specimen,group\n" + "".join(f"T{i},A\n" for i in range(1, 5)))
    lab.run()
    lab.drop("s/settings.toml", 'units = "kN-mm"')
    told = changes(lab)
    assert "the units (from kip-in to kN-mm)" in told[0]
    assert not [line for line in told if "%)" in line]


def test_the_causes_name_no_setting_column_or_file_and_no_earlier_sponsor(lab):
    lab.drop("s/settings.toml", 'sponsor = "Acme"\n[procedure]\nstandard = "EN 26891"')
    lab.run()
    settings = 'sponsor = "Bolt"\nstiffness_at = 0.3\n[procedure]\nstandard = "EN 26891"\nhold = 20'
    lab.drop("s/settings.toml", settings)
    lab.drop("s/T1.csv", bolted_test(seed=9))
    lab.drop("s/specimens.csv", "specimen,lot\nT1,A\n")
    lab.write("corrections/s.csv", "time,by,specimen,column,value,reason\n,Ann,T4,K_max,900,x\n")
    told = changes(lab)[0]
    assert told.startswith("Changed since then: the sponsor, the share of the peak load at which")
    assert "is held” in EN 26891 (from its default to 20)" in told
    assert told.endswith("of T4 by Ann, 1 test file edited (T1) and the list of specimens.")
    assert not re.search(r"_|\.csv|Acme", told)


def test_a_change_to_every_test_of_a_large_series_fits_on_a_page(lab):
    for strength in (19, 25):
        for seed in range(16):
            lab.drop(f"s/T{seed}.csv", bolted_test(gage=2 + seed / 8, R0=strength, seed=seed))
        told = changes(lab)
    assert sum(-(-len(line) // 100) for line in told) <= 36  # lines of print, of some 50 to a page
    assert "other rows changed" in told[-1]


def test_a_row_of_any_table_is_named_in_words(lab):
    for seed, (thickness, gage) in enumerate([(0.25, 2.25), (0.375, 3), (0.25, 3), (0.5, 3)], 5):
        lab.drop(f"s/T{seed}.csv", bolted_test(thickness, gage, 120 * thickness / gage, seed))
        told = changes(lab)
        assert not [line for line in told if "_" in line or line.startswith("Differences:")]
        assert not [line for line in told if line.startswith("Models") or "from from" in line]
