"""From leaves to the merged pieces of an interval."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from verify.algebra.balls import simplest_between
from verify.certificates.range_checker import Leaf
from verify.verdict import Verdict, verdict_of


@dataclass(frozen=True)
class Piece:
    """An interval with one verdict. Its ends are exact, and `closed` says which of them belong to it."""

    verdict: Verdict
    low: Fraction
    high: Fraction
    closed: tuple[bool, bool]

    def to_json(self) -> dict[str, Any]:
        return {"verdict": self.verdict.value, "from": str(self.low), "to": str(self.high), "closed": list(self.closed)}

    def meets(self, low: Fraction, high: Fraction) -> bool:
        """Whether it has a point in the open interval."""
        return self.low < high and low < self.high

    def point_between(self, low: Fraction, high: Fraction) -> Fraction:
        """A short rational of this piece in the open interval, which it must meet."""
        start, end = max(self.low, low), min(self.high, high)
        return simplest_between(start + (end - start) / 8, end - (end - start) / 8)


def merge(low: Fraction, high: Fraction, leaves: Sequence[Leaf]) -> list[Piece]:
    """The leaves overlap at most in their ends."""
    at_point: dict[Fraction, bool] = {}
    from_point: dict[Fraction, bool] = {}
    for leaf in leaves:
        ((start, end),) = leaf.box
        at_point |= {x: leaf.proved for x, included in zip((start, end), leaf.ends, strict=True) if included}
        if start < end:
            from_point[start] = leaf.proved
    marks = sorted({low, high, *(x for leaf in leaves for x in leaf.box[0])})
    parts = [Piece(verdict_of(at_point.get(low)), low, low, (True, True))]
    for start, end in pairwise(marks):
        parts.append(Piece(verdict_of(from_point.get(start)), start, end, (False, False)))
        parts.append(Piece(verdict_of(at_point.get(end)), end, end, (True, True)))
    pieces = parts[:1]
    for part in parts[1:]:
        if part.verdict == pieces[-1].verdict:
            pieces[-1] = replace(pieces[-1], high=part.high, closed=(pieces[-1].closed[0], part.closed[1]))
        else:
            pieces.append(part)
    return pieces
