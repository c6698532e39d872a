"""The settings [test_record] and [[equipment]]: what an accredited lab states about its tests.

They follow ISO/IEC 17025:2017, 7.8.2.1 and 7.8.3.1. Each field's title is its label in the report.
"""

import datetime
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _as_text(value: object) -> object:
    """TOML reads a bare date or whole number as such, and the report prints it as it was given."""
    is_printable = isinstance(value, int | datetime.date) and not isinstance(value, bool)
    return str(value) if is_printable else value


Text = Annotated[str, BeforeValidator(_as_text)]


class LabRecord(BaseModel, frozen=True):
    """[test_record]: who tested what, when and how, and who approved the report."""

    model_config = ConfigDict(extra="forbid")

    report_number: Text = Field(default="", title="Report number")
    items: Text = Field(default="", title="Items tested")
    received_on: Text = Field(default="", title="Received")
    tested_by: Text = Field(default="", title="Tested by")
    tested_on: Text = Field(default="", title="Date of the tests")
    place: Text = Field(default="", title="Place of the tests")
    conditions: Text = Field(default="", title="Conditions")
    method: Text = Field(default="", title="Method")
    departures: Text = Field(default="", title="Departures from the method")
    uncertainty: Text = Field(default="", title="Uncertainty of measurement")
    approved_by: Text = Field(default="", title="Approved by")
    statement: Text = Field(default="", title="Statement")


class Equipment(BaseModel, frozen=True):
    """One [[equipment]]: a machine or an instrument, and its calibration."""

    model_config = ConfigDict(extra="forbid")

    name: Text = Field(title="Equipment")
    serial: Text = Field(default="", title="Serial number")
    accuracy: Text = Field(default="", title="Range and accuracy")
    calibrated_on: Text = Field(default="", title="Calibrated")
    calibration_due: Text = Field(default="", title="Calibration due")
    certificate: Text = Field(default="", title="Certificate")
