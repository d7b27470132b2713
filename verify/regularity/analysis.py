"""Convergence and regularity of one scheme without parameters."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import ctx

from verify.algebra import fields
from verify.algebra.convert import exact
from verify.algebra.fields import Element, Field, enclose, to_fmpq, to_fraction
from verify.algebra.laurent import Laurent
from verify.algebra.real_field import RealRoot
from verify.errors import InputError
from verify.regularity.closure import ExactFamily, ExactRadius, close_exactly, rational_exponent
from verify.regularity.exponent import Holder, closed_form, decimal_bound, smoothness_from
from verify.regularity.family import Evidence, Family
from verify.regularity.radius import Bracket, narrow, start_bracket
from verify.regularity.search.strategy import TIGHTEST, Budget
from verify.regularity.stability import stability_witness, stable_in_balls
from verify.schemes.enclosed import EnclosedScheme, enclose_values
from verify.schemes.scheme import Scheme
from verify.schemes.symbols import smoothing_factors
from verify.schemes.values import lattice_values, sample_lattice

_FIELD_BITS = 512


@dataclass(frozen=True)
class Spectrum:
    """What is proved about the joint spectral radius of a mask that has the sum rules."""

    arity: int
    bracket: Bracket
    exact: ExactRadius | None

    @property
    def convergent(self) -> bool | None:
        if self.bracket.radius < 1:
            return True
        if self.bracket.floor.reaches(Fraction(1)):
            return False
        return False if self.exact and rational_exponent(self.exact, self.arity) == 0 else None

    @property
    def smoothness(self) -> int:
        return smoothness_from(self.bracket.radius, self.arity)

    def holder(self, stable: bool) -> Holder:
        """Without stable shifts, φ may be smoother than the matrices show."""
        floor = self.bracket.floor
        lower = exact(decimal_bound(self.bracket.radius, 1, self.arity, -1))
        if not stable or not floor.bound:
            return Holder(lower, None, None)
        upper = exact(decimal_bound(floor.bound, floor.power, self.arity, 1))
        form = closed_form(self.exact, self.arity) if self.exact else None
        return Holder(lower, upper, form)


def _rational_family(field: Field, quotient: Sequence[Element], arity: int) -> Family:
    if field.is_QQ:
        return Family.of_quotient([to_fmpq(b) for b in quotient], arity)
    with ctx.workprec(_FIELD_BITS + 8 * len(quotient)):
        return Family.of_balls(enclose(field, quotient), arity)


def _exact_family(field: Field, quotient: Sequence[Element], arity: int) -> ExactFamily:
    generator = RealRoot(fields.minimal_polynomial(field), fields.generator_position(field))
    entries = [fields.in_powers_of_generator(field, b) for b in quotient]
    parts = [Family.of_quotient([b[i] for b in entries], arity).matrices for i in range(generator.degree)]
    return ExactFamily(generator, parts)


def _diverges(bracket: Bracket) -> bool:
    return bracket.floor.reaches(Fraction(1))


def spectrum_of(scheme: Scheme | EnclosedScheme, budget: Budget, slack: float = TIGHTEST) -> Spectrum:
    if isinstance(scheme, EnclosedScheme):
        bracket = start_bracket(Family.of_balls(scheme.quotient(scheme.bits), scheme.arity))
        narrow(bracket, budget, _diverges, slack)
        return Spectrum(scheme.arity, bracket, None)
    field = scheme.polynomial.field
    quotient = smoothing_factors(scheme.polynomial, scheme.arity)[1].to_list()
    bracket = start_bracket(_rational_family(field, quotient, scheme.arity))
    narrow(bracket, budget, _diverges, slack)
    radius = None
    if not _diverges(bracket):
        with np.errstate(all="ignore"), contextlib.suppress(ArithmeticError, ValueError, IndexError):
            radius = close_exactly(bracket, _exact_family(field, quotient, scheme.arity), budget)
    return Spectrum(scheme.arity, bracket, radius)


def values_evidence(values: Laurent, lattice: int) -> Evidence:
    return {"lattice": lattice, "first": values.lowest, "values": [str(to_fmpq(v)) for v in values.to_list()]}


def prove_stability(scheme: Scheme | EnclosedScheme, samples: Laurent | None = None) -> Evidence | None:
    """For a convergent scheme: evidence that the shifts of φ are stable, empty if it is irrational."""
    coarsest = sample_lattice(scheme.tau)
    with contextlib.suppress(InputError):
        for lattice in (coarsest, coarsest * scheme.arity, coarsest * scheme.arity * max(2, 6 - scheme.arity)):
            evidence = _stability_on(scheme, lattice, samples if lattice == coarsest else None)
            if evidence is not None:
                return evidence
    return None


def _stability_on(scheme: Scheme | EnclosedScheme, lattice: int, values: Laurent | None) -> Evidence | None:
    if isinstance(scheme, EnclosedScheme):
        with ctx.workprec(scheme.bits):
            balls = enclose_values(scheme.balls(), scheme.first_index, scheme.arity, scheme.tau, lattice)
        return {} if balls and stable_in_balls(balls, lattice) else None
    values = values or lattice_values(scheme.polynomial, scheme.arity, scheme.tau, lattice)
    assert values is not None, "the values of a convergent scheme are unique"
    if not values.field.is_QQ:
        with ctx.workprec(_FIELD_BITS):
            balls = dict(zip(values.terms, enclose(values.field, list(values.terms.values())), strict=True))
        return {} if stable_in_balls(balls, lattice) else None
    witness = stability_witness({j: to_fraction(v) for j, v in values.terms.items()}, lattice)
    return None if witness is None else {"values": values_evidence(values, lattice), "stability": witness}
