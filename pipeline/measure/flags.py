"""What a reviewer should know about a test, in plain words."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Flag:
    """A remark on one curve. Every flag is in the table and on the specimen's sheet.

    Only a flag that `is_unsound` keeps its test out of the recommended values. It becomes a
    warning, as does any flag with a `remedy`, at `location` in the test file if that is known.
    Where one cause can touch many specimens, `shared_cause` words it without their own numbers,
    and they get one warning together.
    """

    code: str
    text: str
    remedy: str = ""
    is_unsound: bool = False
    location: str = ""
    shared_cause: str = ""
