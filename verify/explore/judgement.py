"""Whether a claimed interval or box is right."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from verify.explore.boxes import Box, Point
from verify.explore.pieces import Piece
from verify.verdict import Verdict


@dataclass(frozen=True)
class Judgement:
    """The verdict on a claim of Cᵏ in an open interval or box.

    `sharp` says whether Cᵏ is refuted within the precision of both ends; it is None if that is unknown.
    """

    verdict: Verdict
    box: Box
    sharp: bool | None = None
    witness: Point | None = None
    slivers: tuple[Box, ...] = ()


def judge_interval(pieces: Sequence[Piece], claimed: Box, precision: Fraction) -> Judgement:
    ((low, high),) = claimed
    inside = [piece for piece in pieces if piece.meets(low, high)]
    if refuted := [piece for piece in inside if piece.verdict == Verdict.REFUTED]:
        return Judgement(Verdict.REFUTED, claimed, witness=(refuted[0].point_between(low, high),))
    if slivers := [((max(p.low, low), min(p.high, high)),) for p in inside if p.verdict == Verdict.UNDECIDED]:
        return Judgement(Verdict.UNDECIDED, claimed, slivers=tuple(slivers))
    (proved,) = inside
    if proved.low < low - precision or proved.high > high + precision:
        return Judgement(Verdict.PROVED, claimed, sharp=False)
    ends_fail = (
        any(p.verdict == Verdict.REFUTED and p.meets(x - precision, x + precision) for p in pieces) for x in (low, high)
    )
    return Judgement(Verdict.PROVED, claimed, sharp=all(ends_fail) or None)
