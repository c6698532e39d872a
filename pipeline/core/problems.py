"""A problem is a value: a file, a place, a cause and a remedy."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Literal

from pipeline.core.faults import note_fault


@dataclass(frozen=True)
class Problem:
    """An error keeps input out of the results. A warning does not."""

    cause: str
    remedy: str
    location: str = ""
    file: str = ""
    series: str = ""
    severity: Literal["error", "warning"] = "error"
    is_flag: bool = False  # of a fit, which the report explains beside that fit

    @property
    def message(self) -> str:
        """The cause and the remedy, without the place."""
        return f"{self.cause} {self.remedy}".strip()

    @property
    def is_error(self) -> bool:
        """Whether it kept input out of the results."""
        return self.severity == "error"

    def within(self, *, series: str = "", file: str = "", location: str = "") -> "Problem":
        """The same problem, with whatever it did not yet know about its place filled in."""
        return replace(
            self,
            series=self.series or series,
            file=self.file or file,
            location=self.location or location,
        )

    def __str__(self) -> str:
        path = "/".join(part for part in (self.series, self.file) if part)
        place = ", ".join(part for part in (path, self.location) if part)
        return f"{place}: {self.message}" if place else self.message


def warning(cause: str, remedy: str, location: str = "", file: str = "") -> Problem:
    """A problem that asks for an action, and keeps nothing out of the results."""
    return Problem(cause, remedy, location, file, severity="warning")


class Refusal(Exception):
    """Raised where work on an input cannot go on. `problem` says why."""

    exit_code = 2  # of a command that it ends

    def __init__(self, cause: str, remedy: str, location: str = "", file: str = "") -> None:
        super().__init__(cause, remedy, location, file)
        self.problem = Problem(cause, remedy, location, file)

    @classmethod
    def of(cls, problem: Problem) -> "Refusal":
        """The refusal with this problem's cause, remedy, place and file."""
        return cls(problem.cause, problem.remedy, problem.location, problem.file)

    def __str__(self) -> str:
        return str(self.problem)


def problem_of(error: BaseException) -> Problem:
    """Any exception as a problem, so that a user meets its traceback only in the log."""
    if isinstance(error, Refusal):
        return error.problem
    note_fault(error)
    if isinstance(error, MemoryError):
        return Problem("The computer ran out of memory.", "The next run will try again.")
    if isinstance(error, OSError) and error.strerror:
        name = PurePath(str(error.filename or "A file")).name
        return Problem(f"{name} cannot be used: {error.strerror}.", "Check it and its folder.")
    return Problem(
        f"rcfit failed here ({type(error).__name__}: {error}).",
        "This is a fault in the program: send the input, and any rcfit.log, to its maintainers.",
    )


def nearest(name: str, valid: Iterable[str], cutoff: float = 0.0) -> str | None:
    """The valid name most like `name`, whatever the letter case."""
    folded = {candidate.casefold(): candidate for candidate in valid}
    wanted = name.casefold()

    def likeness(match: str) -> tuple[float, list[bool]]:
        """Of equally alike names, the one that starts the same."""
        ratio = difflib.SequenceMatcher(None, match, wanted).ratio()
        return ratio, [a == b for a, b in zip(match, wanted, strict=False)]

    matches = difflib.get_close_matches(wanted, folded, n=20, cutoff=cutoff)
    return folded[max(matches, key=likeness)] if matches else None


def suggestion(name: str, valid: Iterable[str]) -> str:
    """The remedy for a misspelt name."""
    match = nearest(name, valid)
    return f'The nearest valid name is "{match}".' if match else "There is none to choose from."
