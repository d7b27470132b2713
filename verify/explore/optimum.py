"""The smoothest member of a family, and for one parameter a proof that none is much smoother."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from verify.algebra.balls import simplest_between
from verify.algebra.convert import exact
from verify.algebra.fields import Expr, to_fraction
from verify.auditing.result import Audit
from verify.auditing.run import audit_within, budget_of
from verify.errors import InputError
from verify.explore.leaves import MEMBER_WORK
from verify.explore.minimax import Objective, minimise
from verify.explore.parametric import Box, Point, box_for, parametric
from verify.explore.partition import Partition
from verify.explore.ranges import positive_precision
from verify.parallel import in_order
from verify.progress import Progress, silent
from verify.regularity.exponent import as_decimal, decimal_bound
from verify.regularity.search.simplex import Array
from verify.regularity.search.strategy import Budget
from verify.schemes.provenance import Reading, Subject, as_reading
from verify.schemes.scheme import Scheme

_STARTS, _GRID, _TRIALS_PER_PARAMETER = 6, 512, 1500
_MOST_OPEN_PARTS, _FINEST = 256, Fraction(1, 10**12)


@dataclass(frozen=True)
class Optimum:
    """The best values found, their audit, and a proved upper bound on the exponent over the whole region.

    Where `bound` is None, `reason` says why, and the values are only the best found.
    """

    set: Mapping[Expr, Expr]
    audit: Audit
    bound: Expr | None
    reason: str | None

    def to_json(self) -> dict[str, Any]:
        """The record that `optimize --json` prints."""
        return {
            "set": {str(name): str(value) for name, value in self.set.items()},
            "bound": None if self.bound is None else as_decimal(self.bound),
            "reason": self.reason,
            "schemes": [self.audit.to_json()],
        }

    def _repr_html_(self) -> str:
        from verify.reports.notebook import to_html

        return to_html(self)


def _objective(scheme: Scheme, box: Box) -> Objective:
    """On the unit box."""
    low, high = np.array(box, dtype=float).T
    return Objective(lambda points: parametric(scheme).float_matrices(low + points * (high - low)), scheme.arity)


def _descend(task: tuple[Scheme, Box, Array, float, int, float]) -> Point:
    """A local optimum, as the shortest rationals that lose no more than `loss` of the exponent."""
    scheme, box, start, spread, seed, loss = task
    objective = _objective(scheme, box)
    best = minimise(objective, start, spread, _TRIALS_PER_PARAMETER * len(box), seed, in_unit_box=True)
    enough = objective(best[None])[0] + loss * math.log(scheme.arity)
    centre = [low + Fraction(x) * (high - low) for x, (low, high) in zip(best.tolist(), box, strict=True)]
    for bits in range(2, 52):
        reach = [(high - low) / 2**bits for low, high in box]
        point = tuple(
            simplest_between(max(low, x - r), min(high, x + r))
            for x, r, (low, high) in zip(centre, reach, box, strict=True)
        )
        unit = np.array([float((x - low) / (high - low)) for x, (low, high) in zip(point, box, strict=True)])
        if objective(unit[None])[0] <= enough and objective.is_complete_at(unit):
            break
    return point


def audit_member(scheme: Scheme, name: str, work: float, point: Point) -> Audit | None:
    """None at a pole."""
    member = parametric(scheme).member(point)
    settings = "".join(f" {parameter}={x}" for parameter, x in zip(scheme.parameters, point, strict=True))
    return None if member is None else audit_within(Reading(member, name + settings), Budget(work=work))


def _merit(audit: Audit | None) -> Fraction:
    return Fraction(-2) if audit is None else to_fraction(audit.holder.lower) if audit.holder else Fraction(-1)


class PeakSearch:
    def __init__(self, scheme: Scheme, name: str, box: Box, precision: Fraction, executor: Executor | None) -> None:
        self.scheme, self.name, self.box, self.precision, self.executor = (scheme, name, box, precision, executor)
        self.audits: dict[Point, Audit | None] = {}

    @property
    def best(self) -> Point:
        return max(self.audits, key=lambda point: (_merit(self.audits[point]), -sum(x.denominator for x in point)))

    def examine(self, points: Sequence[Point]) -> None:
        new = [point for point in dict.fromkeys(points) if point not in self.audits]
        audit = partial(audit_member, self.scheme, self.name, MEMBER_WORK)
        self.audits |= zip(new, in_order(audit, new, self.executor), strict=True)

    def descend_from(self, starts: Sequence[Array], spread: float) -> None:
        loss = min(float(self.precision) / 16, 1e-6) if len(self.box) == 1 else float(self.precision)
        self.examine(
            in_order(
                _descend,
                [(self.scheme, self.box, s, spread, 100 * i, loss) for i, s in enumerate(starts)],
                self.executor,
            )
        )

    def explore(self) -> None:
        size = len(self.box)
        grid = (
            np.linspace(0, 1, _GRID + 1)[:, None]
            if size == 1
            else np.random.default_rng(0).random((_GRID * size, size))
        )
        starts: list[Array] = []
        for point in grid[np.argsort(_objective(self.scheme, self.box)(grid), kind="stable")]:
            if len(starts) < (3 if size == 1 else _STARTS) and all(
                np.abs(point - start).max() > 0.05 for start in starts
            ):
                starts.append(point)
        self.descend_from(starts, 2 / _GRID if size == 1 else 0.15)
        if size == 1:
            self.examine(
                [(x,) for x in parametric(self.scheme).exceptional_points if self.box[0][0] <= x <= self.box[0][1]]
            )

    def bound(self, budget: Budget, progress: Progress) -> tuple[Fraction | None, str | None]:
        """Refute a slightly higher exponent everywhere. A part that resists may hold a better member."""
        arity, ((low, high),) = self.scheme.arity, self.box
        reached = max(_merit(self.audits[self.best]), Fraction(0))
        rates = [
            Fraction(float(arity) ** -float(reached + self.precision * share))
            for share in (Fraction(3, 5), Fraction(2, 5))
        ]
        radius = simplest_between(*rates) if reached else Fraction(1)
        partition = Partition(self.scheme, self.box, radius, self.executor, refute_only=True)
        partition.ask([self.box], budget)
        while partition.open:
            if budget.spent:
                return None, "the time limit ended the proof"
            lowest = min(filter(None, partition.open.values()), key=lambda found: found.rate)
            if lowest.rate < radius and lowest.middle not in self.audits and self.scheme.satisfies_sum_rules:
                self.examine([lowest.middle])
                if _merit(self.audits[lowest.middle]) > reached:
                    self.descend_from([np.array([float((lowest.middle[0] - low) / (high - low))])], 0.5 / _GRID)
                    return self.bound(budget, progress)
            if len(partition.open) > _MOST_OPEN_PARTS or min(b - a for ((a, b),) in partition.open) < _FINEST * (
                high - low
            ):
                return (
                    None,
                    f"no upper bound is proved near {float(lowest.middle[0]):.9g}, "
                    "where the shifts of φ may be unstable",
                )
            partition.cut(partition.open, budget)
            progress(partition.share_decided, 1)
        bound = decimal_bound(radius, 1, arity, 1)
        self.examine([(x,) for x in partition.loose_points()])
        for x in partition.loose_points():
            member = self.audits[x,]
            if member is not None and member.convergent is not False:
                if member.holder is None or member.holder.upper is None:
                    return (None, f"no upper bound is proved at {x}, where the shifts of φ are not proved stable")
                bound = max(bound, to_fraction(member.holder.upper))
        return bound, None


def optimize(
    family: Subject,
    over: Mapping[Any, Sequence[Any]],
    *,
    precision: Any = Fraction(1, 10_000),
    time_limit: float = 120,
    executor: Executor | None = None,
    progress: Progress = silent,
) -> Optimum:
    """Maximise the Hölder exponent over an interval for each parameter.

    >>> best = optimize("dual-quinary", {"w": (-5, 5)})
    >>> best.set, float(best.bound - best.audit.holder.lower) < 1e-4
    ({w: -7/5}, True)
    """
    reading, budget = as_reading(family), budget_of(time_limit)
    scheme, box = box_for(reading.scheme, over)
    search = PeakSearch(scheme, reading.name, box, positive_precision(precision), executor)
    search.explore()
    bound, reason = (
        search.bound(budget, progress) if len(box) == 1 else (None, "no bound is proved for several parameters")
    )
    best = search.audits[search.best]
    if best is None:
        raise InputError("the search met only poles of the family")
    return Optimum(
        dict(zip(scheme.parameters, map(exact, search.best), strict=True)),
        best,
        None if bound is None else exact(bound),
        reason,
    )
