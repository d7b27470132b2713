"""Rounded decimals: the nearest mask that has the sum rules which hold within the rounding."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mat, fmpz_mat
from sympy import QQ

from verify.algebra.balls import log_of
from verify.algebra.fields import to_fmpq, to_fraction
from verify.algebra.linear import solve

LEAST_ALLOWANCE = Fraction(1, 10**10)
_MOST_RULES = 400
_MOST_ENTRIES_FOR_LATTICE = 40
# A denominator counts only if a fit that good would be this unlikely by chance.
_CHANCE = 0.01


@dataclass(frozen=True)
class Projection:
    """The nearest mask with so many factors 1 + … + z^(arity − 1), and how far the next rule is missed."""

    mask: list[Fraction]
    factors: int
    next_miss: Fraction | None


def _rules(length: int, arity: int, factors: int) -> Iterator[tuple[list[int], int]]:
    """Linear equations on the entries: the sum rules, then equal moments in all residue classes."""
    for order in range(factors):
        powers = [(2 * k - length + 1) ** order for k in range(length)]
        for residue in range(order > 0, arity):
            row = [p * ((k % arity == residue) - (order > 0 and k % arity == 0)) for k, p in enumerate(powers)]
            yield row, int(order == 0)


def _misses(mask: Sequence[Fraction], arity: int, factors: int) -> list[Fraction]:
    rules = _rules(len(mask), arity, factors)
    return [total - sum((c * a for c, a in zip(row, mask, strict=True) if c), Fraction(0)) for row, total in rules]


def _corrections(
    mask: Sequence[Fraction], allowances: Sequence[Fraction], arity: int, factors: int
) -> list[Fraction] | None:
    """The least change, measured against each entry's allowance, that makes the rules exact."""
    misses = _misses(mask, arity, factors)
    if not any(misses):
        return [Fraction(0)] * len(mask)
    weights = [to_fmpq(allowance / max(allowances)) for allowance in allowances]
    rows = fmpq_mat(
        [[c * w for c, w in zip(row, weights, strict=True)] for row, _ in _rules(len(mask), arity, factors)]
    )
    multipliers = solve(QQ, (rows * rows.transpose()).tolist(), misses)
    if multipliers is None:
        return None
    scaled = (fmpq_mat([list(map(to_fmpq, multipliers.point))]) * rows).entries()
    return [to_fraction(x * w) for x, w in zip(scaled, weights, strict=True)]


def project(mask: Sequence[Fraction], allowances: Sequence[Fraction], arity: int) -> Projection:
    nearest = Projection(list(mask), 0, None)
    for factors in range(1, min(len(mask) - 1, _MOST_RULES) // (arity - 1) + 1):
        corrections = _corrections(mask, allowances, arity, factors)
        if corrections is None:
            break
        if any(abs(c) > allowance for c, allowance in zip(corrections, allowances, strict=True)):
            return Projection(nearest.mask, nearest.factors, max(map(abs, corrections)))
        nearest = Projection([a + c for a, c in zip(mask, corrections, strict=True)], factors, None)
    return nearest


def recover_rationals(
    mask: Sequence[Fraction], errors: Sequence[Fraction], arity: int, factors: int
) -> list[Fraction] | None:
    """The mask over one small denominator, if that fits every entry and makes the rules exact."""
    rounded = list(dict.fromkeys(a for a, error in zip(mask, errors, strict=True) if error))
    error = max(errors)
    independent_rules = 1 + factors * (arity - 1)
    free = max(1, len(rounded) - (independent_rules + 1) // (2 if list(mask) == list(mask)[::-1] else 1))
    for denominator in _common_denominators(rounded[:_MOST_ENTRIES_FOR_LATTICE], error):
        closeness = 2 * denominator * error
        if closeness > _CHANCE or math.log(denominator / (free + 1)) + free * log_of(closeness) > math.log(_CHANCE):
            continue
        fitted = [Fraction(round(a * denominator), denominator) if e else a for a, e in zip(mask, errors, strict=True)]
        if all(abs(a - b) <= e for a, b, e in zip(mask, fitted, errors, strict=True)) and not any(
            _misses(fitted, arity, factors)
        ):
            return fitted
    return None


def _common_denominators(values: Sequence[Fraction], error: Fraction) -> list[int]:
    """Simultaneous approximation by lattice reduction: a short vector (D, D·x − p, …) has a good D."""
    scale = math.ceil(1000 / error)
    rows = [[1000, *(round(value * scale) for value in values)]]
    rows += [[0, *(scale * (i == j) for j in range(len(values)))] for i in range(len(values))]
    return sorted({abs(int(row[0])) // 1000 for row in fmpz_mat(rows).lll().tolist()[:3]} - {0})
