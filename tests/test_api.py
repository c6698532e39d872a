import numpy as np
import pandas as pd
import pytest

import pipeline
from tests.support import CURVE, KN, MM, as_csv, readings, table

D, LOAD = readings()


def test_a_file_is_read_and_fitted(lab):
    path = lab.drop("T1.csv", as_csv(table()))
    [curve], [result] = pipeline.read_file(path), pipeline.fit_file(path, K=CURVE.K)
    assert (curve.name, curve.load_unit, len(curve.load)) == ("T1", "kip", 30)
    assert result.intervals["R0"] == pytest.approx((19, 19), rel=1e-4)


def test_arrays_and_data_frames_give_the_same_fit():
    frame = pd.DataFrame({"Force (kN)": LOAD * KN, "Extension (mm)": D * MM})
    for result in (pipeline.fit_curve(D, LOAD), pipeline.fit_curve(frame)):
        assert result.curve.parameters() == pytest.approx(CURVE.parameters())


def test_missing_readings_are_warned_of():
    with pytest.warns(UserWarning, match="1 missing reading"):
        pipeline.fit_curve(D, np.where(np.arange(30) == 9, np.nan, LOAD))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((D, LOAD[1:]), {}, "shapes"),
        ((D, LOAD), {"gauge": 2}, '"gage"'),
        ((D, LOAD), {"units": "SI"}, "kN-mm"),
        ((D,), {}, "No loads"),
    ],
)
def test_bad_input_is_refused(arguments, options, message):
    with pytest.raises(pipeline.Refusal, match=message):
        pipeline.fit_curve(*arguments, **options)
