"""Both sides of an identity at points of the unit circle, in mpmath.

The values of φ come from the cascade algorithm, and share no code with the exact linear solve.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, TypeAlias

import mpmath

from verify.identities import Identity, Indices, Sum
from verify.proofs.claim import Finding
from verify.schemes.scheme import Scheme
from verify.verdict import Verdict

Real: TypeAlias = Any

_GUARD_DIGITS = 10
_ANGLES = 4


def numeric_mask(scheme: Scheme) -> dict[int, Real]:
    return {k: mpmath.mpf(a.p) / a.q for k, a in enumerate(scheme.mask, scheme.first_index)}


@cache
def cascade(scheme: Scheme, lattice: int, digits: int) -> dict[int, Real]:
    """φ(j/lattice), as the limit of the refinement operator on the hat function."""
    with mpmath.workdps(digits + _GUARD_DIGITS):
        mask, offset, m = numeric_mask(scheme), int(scheme.shift * lattice), scheme.arity
        reach = lattice * (1 + math.ceil(max(map(abs, scheme.support))))
        points = range(-reach, reach + 1)
        terms = {j: [(a, i) for k, a in mask.items() if (i := m * j - k * lattice + offset) in points] for j in points}
        values = {j: max(mpmath.mpf(0), 1 - mpmath.mpf(abs(j)) / lattice) for j in points}
        for _ in range(100 * digits):
            previous, values = values, {j: mpmath.fdot((a, values[i]) for a, i in terms[j]) for j in points}
            if max(abs(values[j] - previous[j]) for j in points) < mpmath.mpf(10) ** (-digits - _GUARD_DIGITS // 2):
                return values
    raise ArithmeticError(f"the cascade algorithm does not settle for {scheme}")


def _side(side: Sequence[Sum], fixed: Indices, mask: dict[int, Real], values: dict[int, Real], z: Real) -> Real:
    m, total = fixed.m, mpmath.mpc(0)
    power = cache(lambda exponent: z**exponent)

    @cache
    def sub_symbol(residue: int, exponent: int) -> Real:
        return mpmath.fsum(a * power(exponent * k) for k, a in mask.items() if (k - residue) % m == 0) / m

    @cache
    def samples(residue: int, exponent: int) -> Real:
        return (
            mpmath.fsum(f * power(exponent * j) for j, f in values.items() if (j - residue) % (m * fixed.T) == 0)
            / fixed.T
        )

    for part in side:
        for beta, gamma in product(range(part.betas(fixed)), range(part.gammas(fixed))):
            i = replace(fixed, beta=beta, gamma=gamma)
            if not (part.congruence and part.congruence(i) % m):
                term = power(part.shift(i)) * part.times(i) / part.over(i)
                term *= sub_symbol(part.mask.residue(i), part.mask.power(i)) if part.mask else 1
                total += term * (samples(part.samples.residue(i), part.samples.power(i)) if part.samples else 1)
    return total


def on_circle(identity: Identity, holding: Sequence[Scheme], failing: Sequence[Scheme], digits: int) -> Finding:
    """The sides agree to the working precision for the first schemes, and plainly differ for the others."""
    cases = 0
    for scheme in (*holding, *failing):
        lattice = identity.lattice or math.lcm(2, scheme.shift.q)
        values = cascade(scheme, lattice, digits)
        with mpmath.workdps(digits + _GUARD_DIGITS):
            mask = numeric_mask(scheme)
            fixed = Indices(scheme.arity, scheme.arity // 2, lattice, int(scheme.shift * lattice))
            # Neither side exceeds this size, so it scales the error of the precision.
            size = (1 + mpmath.fsum(map(abs, mask.values()))) * mpmath.fsum(map(abs, values.values()))
            tolerance = size * mpmath.mpf(10) ** -digits
            circle = [mpmath.expj(n + mpmath.mpf(1) / 3) for n in range(_ANGLES)]
            gap = max(
                abs(_side(identity.left, fixed, mask, values, z) - _side(identity.right, fixed, mask, values, z))
                for z in circle
            )
        cases += _ANGLES
        if (gap <= tolerance) != (scheme in holding):
            return Finding(
                Verdict.REFUTED, f"{digits} digits", cases, f"the sides differ by {mpmath.nstr(gap, 3)} for {scheme}"
            )
    return Finding(
        Verdict.SUPPORTED, f"{len(holding) + len(failing)} schemes on the unit circle, to {digits} digits", cases
    )


def is_cardinal(values: dict[int, Real], lattice: int, digits: int) -> bool:
    with mpmath.workdps(digits + _GUARD_DIGITS):
        return all(abs(f - int(j == 0)) < mpmath.mpf(10) ** -digits for j, f in values.items() if j % lattice == 0)
