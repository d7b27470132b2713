"""The four verdicts."""

from collections.abc import Iterable
from enum import StrEnum


class Verdict(StrEnum):
    """What is known about a statement.

    >>> Verdict.PROVED == "proved"
    True
    """

    PROVED = "proved"
    REFUTED = "refuted"
    SUPPORTED = "supported"
    UNDECIDED = "undecided"


def verdict_of(truth: bool | None) -> Verdict:
    if truth is None:
        return Verdict.UNDECIDED
    return Verdict.PROVED if truth else Verdict.REFUTED


def exit_code(verdicts: Iterable[Verdict]) -> int:
    """1 if something fails, else 3 if something is undecided, else 0."""
    seen = set(verdicts)
    if Verdict.REFUTED in seen:
        return 1
    return 3 if Verdict.UNDECIDED in seen else 0
