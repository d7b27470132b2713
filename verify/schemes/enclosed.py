"""Schemes whose masks are known only by enclosures."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial

from flint import acb, acb_poly, arb, arb_mat, arb_poly, ctx, fmpz_poly

from verify.schemes.symbols import centred
from verify.schemes.values import refinement_equations


@dataclass(frozen=True)
class EnclosedScheme:
    """The mask (1 + z + … + z^(arity − 1))^factors·b(z), with b enclosed to any precision.

    Balls cannot show an equality. The construction vouches that the mask sums to the arity,
    and that it reproduces polynomials of degree `known_reproduction`.
    """

    arity: int
    factors: int
    quotient: Callable[[int], list[arb]]
    known_reproduction: int
    first_index: int
    tau: Fraction
    bits: int

    def balls(self) -> list[arb]:
        with ctx.workprec(self.bits):
            ones = arb_poly([1] * self.arity)
            return list((ones**self.factors * arb_poly(self.quotient(self.bits))).coeffs())


def enclose_values(mask: list[arb], first: int, arity: int, shift: Fraction, lattice: int) -> dict[int, arb] | None:
    """Balls around φ(j/lattice) for a convergent scheme, or None if the precision is too low."""
    points, equations = refinement_equations(first, first + len(mask) - 1, arity, shift, lattice)
    rows = [[arb(int(i == j)) for i in points] for j in points]
    for row, terms in zip(rows, equations, strict=True):
        for k, i in terms:
            row[i - points.start] -= mask[k - first]
    rows += [[arb(int(i % lattice == c)) for i in points] for c in range(lattice)]
    system = arb_mat(rows)
    right = arb_mat([[0]] * len(points) + [[1]] * lattice)
    # The true values solve the whole system, and so also its square normal equations.
    try:
        solution = (system.transpose() * system).solve(system.transpose() * right)
    except ZeroDivisionError:
        return None
    return dict(zip(points, solution.entries(), strict=True))


def daubechies(moments: int) -> EnclosedScheme:
    """The minimum-phase orthonormal scheme with so many vanishing moments, at least 2."""
    first_index, shift = centred(2 * moments)
    # |A|² = 1 + O(ω^(2·moments)) makes the second central moment vanish.
    reproduction = min(2, moments - 1)
    quotient = partial(_daubechies_quotient, moments)
    return EnclosedScheme(2, moments, quotient, reproduction, first_index, shift, 256 + 16 * moments)


@lru_cache(maxsize=8)
def _daubechies_quotient(moments: int, bits: int) -> list[arb]:
    """The spectral factor of Σ C(N − 1 + k, k)·yᵏ, y = (2 − z − 1/z)/4, with roots outside the circle."""
    with ctx.workprec(bits):
        half_band = fmpz_poly([math.comb(moments - 1 + k, k) for k in range(moments)])
        factor = acb_poly([1])
        for y, multiplicity in half_band.complex_roots():
            centre = 1 - 2 * y
            # This form has no branch cut off [−1, 1], and gives the root of larger modulus.
            root = centre * (1 + (1 - 1 / centre**2).sqrt())
            if not abs(root) > 1:
                raise ArithmeticError("a root of the half-band filter is not separated from the circle")
            factor *= (acb_poly([-root, 1]) * (acb(1) / (1 - root))) ** multiplicity
        return [coefficient.real / 2 ** (moments - 1) for coefficient in factor.coeffs()]
