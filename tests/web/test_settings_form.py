"""A change of one setting leaves every other meaning what it meant."""

import tomllib

import pytest

AISI = '[design_values]\nstandard = "AISI S100"\nMm = 1.0\nVM = 0.2\n'
TIMBER = '[design_values]\nstandard = "EN 14358"\nk_mod = 0.8  # service class 2\n'


def save(page, **values):
    page.review.folders()
    answer = page.ask("settings", values=values)
    assert answer.status_code == 200, answer.json()


def design_values(lab):
    assert not [problem for problem in lab.run().problems if problem.is_error]
    return lab.rows("angles/design-values")


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("settings.toml", AISI),
        ("raw_data/angles/settings.toml", AISI),
        ("raw_data/angles/settings.toml", TIMBER),
        ("raw_data/angles/settings.toml", TIMBER.replace("\n", "\r\n")),
        ("raw_data/angles/settings.toml", 'design_values = {standard = "en14358", k_mod = 0.8}'),
    ],
)
def test_a_standards_constants_return_with_it(page, lab, file, text):
    lab.write(file, text)
    before, standard = design_values(lab), page.view("settings")["values"]["standard"]
    save(page, standard="EN 1990")
    assert design_values(lab) != before
    save(page, standard="")
    save(page, standard=standard)
    assert design_values(lab) == before
    own = (lab.root / "raw_data/angles/settings.toml").read_text()
    assert "Kept" not in own
    assert ("service class 2" in own) == ("service class 2" in text)


def test_one_constant_is_changed_and_the_workspaces_others_stay(page, lab):
    lab.write("settings.toml", AISI)
    save(page, **{"standard.VM": "0.1"})
    values = page.view("settings")["values"]
    assert (values["standard"], values["standard.Mm"], values["standard.VM"]) == (
        "AISI S100",
        "1",
        "0.1",
    )


@pytest.mark.parametrize(
    "values",
    [
        {"standard.k_mod": "80"},
        {"standard.k_mod": "high"},
        {"standard.Mm": "1"},
        {"group_by": ["gaeg"]},
    ],
)
def test_a_save_that_would_stop_the_series_is_not_written(page, lab, values):
    path = lab.drop("angles/settings.toml", TIMBER)
    assert page.ask("settings", values=values).status_code == 400
    assert path.read_text() == TIMBER


def test_a_series_that_is_stopped_can_still_be_mended_step_by_step(page, lab):
    lab.drop("angles/settings.toml", 'group_by = ["gaeg"]\n')
    save(page, title="Angles")
    save(page, group_by=["gage"])
    assert lab.run().problems == []


@pytest.mark.parametrize("file", ["settings.toml", "raw_data/angles/settings.toml"])
def test_a_change_of_units_leaves_lengths_as_long_as_they_were(page, lab, file):
    lab.write(file, 'units = "kN-mm"\nsegment_length = 75\nreport_at = [2, "0.1 in", "3"]\n')
    save(page, units="kip-in")
    assert tomllib.loads((lab.root / "raw_data/angles/settings.toml").read_text()) == {
        "units": "kip-in",
        "segment_length": "75 mm",
        "report_at": ["2 mm", "0.1 in", "3 mm"],
    }


def test_the_comments_inside_a_list_stay(page, lab):
    lines = [
        "group_by = [",
        "  # agreed with the sponsor",
        '  "gage",  # to the bolt line',
        '  "leg",  # not "#1"',
        "]",
        "report_at = [",
        "  0.1,  # service",
        "]",
    ]
    path = lab.drop("angles/settings.toml", "\n".join(lines))
    save(page, group_by=["gage", "angle_thickness"], units="kN-mm")
    text = path.read_text()
    assert tomllib.loads(text)["group_by"] == ["gage", "angle_thickness"]
    assert "\n".join(lines[:3]) in text
    assert '"0.1 in",  # service' in text
    assert text.count('# not "#1"') == 1
