"""Rational functions over ℚ as FLINT polynomials, where sympy's own gcd is too slow."""

from collections.abc import Sequence
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq_mpoly_ctx
from sympy import QQ

from verify.algebra.fields import Element, Expr, Field, to_fmpq

Polynomial: TypeAlias = Any


def polynomial_ring(variables: int) -> Any:
    return fmpq_mpoly_ctx.get(("x", variables), "lex")


def to_flint(polynomial: Element) -> Polynomial:
    ring = polynomial_ring(polynomial.ring.ngens)
    return ring.from_dict({monomial: to_fmpq(c) for monomial, c in polynomial.items()})


def from_flint(field: Field, polynomial: Polynomial) -> Element:
    """As an element of the polynomial ring under a field of rational functions."""
    terms = {tuple(map(int, monomial)): QQ(int(c.p), int(c.q)) for monomial, c in polynomial.terms()}
    return field.field.ring.from_dict(terms)


def flint_to_expr(field: Field, polynomial: Polynomial) -> Expr:
    """A polynomial with its coefficients scaled to coprime integers, for stating where it vanishes."""
    _, primitive = from_flint(field, polynomial).clear_denoms()[1].primitive()
    return (primitive if primitive.LC > 0 else -primitive).as_expr()


def irreducible_factors(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """The distinct non-constant factors of the non-zero polynomials."""
    factors = {str(f): f for polynomial in polynomials if polynomial for f, _ in polynomial.factor()[1]}
    return sorted(factors.values(), key=lambda factor: (factor.total_degree(), str(factor)))


def common_factor(polynomials: Sequence[Polynomial]) -> Polynomial:
    return reduce(lambda a, b: a.gcd(b), polynomials)


def over_common_denominator(elements: Sequence[Element]) -> tuple[list[Polynomial], Polynomial]:
    denominators = [to_flint(element.denom) for element in elements]
    common = reduce(lambda a, b: a * (b / a.gcd(b)), denominators)
    return [to_flint(e.numer) * (common / d) for e, d in zip(elements, denominators, strict=True)], common


def quotient(field: Field, numerator: Polynomial, denominator: Polynomial) -> Element:
    shared = numerator.gcd(denominator)
    return field.field.new(from_flint(field, numerator / shared), from_flint(field, denominator / shared))


def eliminate(rows: list[list[Polynomial]]) -> tuple[list[list[Polynomial]], list[int]]:
    """Gauss-Jordan elimination without fractions: each row is the echelon row times its pivot."""
    done: list[list[Polynomial]] = []
    pivots: list[int] = []
    for column in range(len(rows[0])):
        usable = [row for row in rows if row[column]]
        if not usable:
            continue
        pivot = min(usable, key=lambda row: (len(row[column]), sum(map(len, row))))
        rows = [_cleared(row, pivot, column) for row in rows if row is not pivot]
        done = [*(_cleared(row, pivot, column) for row in done), pivot]
        pivots.append(column)
    return done, pivots


def _cleared(row: list[Polynomial], pivot: list[Polynomial], column: int) -> list[Polynomial]:
    if not row[column]:
        return row
    shared = row[column].gcd(pivot[column])
    keep, remove = pivot[column] / shared, row[column] / shared
    combined = [keep * a - remove * b for a, b in zip(row, pivot, strict=True)]
    leading = next((entry for entry in combined if entry), None)
    if leading is None:
        return combined
    content = common_factor([leading, *combined]) * leading.leading_coefficient()
    return [entry / content for entry in combined]


def determinant(rows: list[list[Polynomial]]) -> Polynomial:
    """Up to its sign, by Bareiss's elimination."""
    previous = rows[0][0] ** 0
    while rows:
        pivot = next((row for row in rows if row[0]), None)
        if pivot is None:
            return previous * 0
        rest = (row for row in rows if row is not pivot)
        rows = [
            [(pivot[0] * a - row[0] * b) / previous for a, b in zip(row[1:], pivot[1:], strict=True)] for row in rest
        ]
        previous = pivot[0]
    return previous
