"""The exponent of a family at sample values of its one parameter."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from typing import Any

from verify.auditing.result import Audit
from verify.errors import InputError
from verify.explore.boxes import Point, box_for
from verify.explore.leaves import MEMBER_WORK
from verify.explore.peaks import PeakSearch, audit_member
from verify.parallel import as_finished
from verify.progress import Progress
from verify.schemes.provenance import Reading

_STEPS = 120


def exponents_along(
    family: Reading, over: Mapping[Any, Sequence[Any]], executor: Executor | None, progress: Progress
) -> list[tuple[Fraction, Audit | None]]:
    """Quick audits at evenly spaced values, and thorough ones at the peaks."""
    scheme, box = box_for(family.scheme, over)
    if len(box) != 1:
        raise InputError("a graph of the exponent needs exactly one --over")
    peaks = PeakSearch(scheme, family.name, box, Fraction(1, 10_000), executor)
    peaks.explore()
    ((low, high),) = box
    points = [(low + (high - low) * i / _STEPS,) for i in range(_STEPS + 1)]
    audits: dict[Point, Audit | None] = {}
    for position, audit in as_finished(partial(audit_member, scheme, family.name, MEMBER_WORK / 50), points, executor):
        audits[points[position]] = audit
        progress(len(audits), len(points))
    audits |= peaks.audits
    return [(x, audits[x,]) for (x,) in sorted(audits)]
