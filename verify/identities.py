"""The identities (6), (10), (18), (21) and (26), as the paper writes them.

Each side is data: a list of sums, whose ranges, congruences, residues and exponents are arithmetic
in the indices. That arithmetic runs on Python integers to expand a side, and on z3 integers to
reason about every arity at once, so the two cannot drift apart.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypeAlias

from verify.algebra.fields import Element
from verify.algebra.laurent import Laurent

Integer: TypeAlias = Any


@dataclass(frozen=True)
class Indices:
    """The arity m, half = ⌊m/2⌋, the lattice T, s = τ·T, and the two summation indices."""

    m: Integer
    half: Integer
    T: Integer
    s: Integer
    beta: Integer = 0
    gamma: Integer = 0


Formula = Callable[[Indices], Integer]


@dataclass(frozen=True)
class Factor:
    """A sub-symbol with this residue, evaluated at z^power."""

    residue: Formula
    power: Formula


@dataclass(frozen=True)
class Sum:
    """Σ over 0 ≤ β < betas and 0 ≤ γ < gammas, where `congruence` ≡ 0 (mod m), of

    (times / over) · z^shift · A_residue(z^power) · Φ_T,residue(z^power).
    """

    times: Formula = lambda i: 1
    over: Formula = lambda i: 1
    shift: Formula = lambda i: 0
    betas: Formula = lambda i: 1
    gammas: Formula = lambda i: 1
    congruence: Formula | None = None
    mask: Factor | None = None
    samples: Factor | None = None

    def mask_index(self, i: Indices, p: Integer) -> Integer:
        """The k of the p-th term aₖ zᵏ of the sub-symbol (5)."""
        assert self.mask is not None
        return i.m * p + self.mask.residue(i)

    def sample_index(self, i: Indices, q: Integer) -> Integer:
        """The j of the q-th term φ(j/T) zʲ of (11). A sum without that factor stands for φ(0) = 1."""
        return i.m * i.T * q + self.samples.residue(i) if self.samples else 0

    def exponent(self, i: Indices, k: Integer, j: Integer) -> Integer:
        from_mask = self.mask.power(i) * k if self.mask else 0
        return self.shift(i) + from_mask + (self.samples.power(i) * j if self.samples else 0)

    def denominator(self, i: Indices) -> Integer:
        """Each A carries 1/m, and each Φ carries 1/T."""
        return self.over(i) * (i.m if self.mask else 1) * (i.T if self.samples else 1)


@dataclass(frozen=True)
class Identity:
    """`left` = `right`, for the arities of this parity, or for all."""

    theorem: str
    equation: str
    left: tuple[Sum, ...]
    right: tuple[Sum, ...]
    lattice: int | None = None
    offset: int | None = None
    parity: int | None = None
    least_arity: int = 2

    def applies(self, arity: int) -> bool:
        return arity >= self.least_arity and self.parity in (None, arity % 2)

    def sides(self, arity: int, lattice: int, offset: int, mask: Laurent, values: Laurent) -> tuple[Laurent, Laurent]:
        """Both sides, for the mask Σ aₖ zᵏ, the values Σ φ(j/T) zʲ, and the shift offset/lattice."""
        indices = Indices(arity, arity // 2, lattice, offset)
        left, right = (
            Laurent(mask.field, (term for part in side for term in _expand(part, indices, mask, values)))
            for side in (self.left, self.right)
        )
        return left, right


def _expand(part: Sum, fixed: Indices, mask: Laurent, values: Laurent) -> Iterator[tuple[int, Element]]:
    one = mask.field.one
    weight = one * part.times(fixed) / mask.field.convert(part.denominator(fixed))
    for beta, gamma in product(range(part.betas(fixed)), range(part.gammas(fixed))):
        i = replace(fixed, beta=beta, gamma=gamma)
        if part.congruence and part.congruence(i) % i.m:
            continue
        entries = _present(mask, part.mask_index(i, 0), part.mask_index(i, 1)) if part.mask else [(0, one)]
        samples = _present(values, part.sample_index(i, 0), part.sample_index(i, 1)) if part.samples else [(0, one)]
        for (k, a), (j, f) in product(entries, samples):
            yield part.exponent(i, k, j), weight * a * f


def _present(polynomial: Laurent, first: int, second: int) -> list[tuple[int, Element]]:
    """The terms whose exponents lie on the progression through these two."""
    return [(k, c) for k, c in polynomial.terms.items() if (k - first) % (second - first) == 0]


POISSON = Identity(
    "poisson-identity",
    "(10)",
    left=(Sum(gammas=lambda i: i.m * i.T, samples=Factor(lambda i: i.gamma, lambda i: i.m)),),
    right=(
        Sum(
            times=lambda i: i.m,
            shift=lambda i: -i.s,
            betas=lambda i: i.m,
            gammas=lambda i: i.m * i.T,
            congruence=lambda i: i.gamma + i.beta * i.T - i.s,
            mask=Factor(lambda i: i.beta, lambda i: i.T),
            samples=Factor(lambda i: i.gamma, lambda i: 1),
        ),
    ),
)

PRIMAL = Identity(
    "primal-characterization",
    "(6)",
    left=(Sum(mask=Factor(lambda i: 0, lambda i: 1)),),
    right=(Sum(over=lambda i: i.m),),
    lattice=1,
    offset=0,
)

# ½ + Σ Φ_2,2γ+1(zᵐ), the left side of all three dual identities.
_DUAL_LEFT = (
    Sum(over=lambda i: 2),
    Sum(gammas=lambda i: i.m, samples=Factor(lambda i: 2 * i.gamma + 1, lambda i: i.m)),
)


def _half_of(residue: Formula) -> Sum:
    """m·z⁻¹·A_residue(z²)/2."""
    return Sum(times=lambda i: i.m, over=lambda i: 2, shift=lambda i: -1, mask=Factor(residue, lambda i: 2))


def _with_odd_samples(residue: Formula) -> Sum:
    """m·z⁻¹·Σ_γ A_residue(z²)·Φ_2,2γ+1(z)."""
    odd_samples = Factor(lambda i: 2 * i.gamma + 1, lambda i: 1)
    return replace(_half_of(residue), over=lambda i: 1, gammas=lambda i: i.m, samples=odd_samples)


DUAL = Identity(
    "dual-necessary-condition",
    "(18)",
    left=_DUAL_LEFT,
    right=(
        replace(_half_of(lambda i: i.beta), betas=lambda i: i.m, congruence=lambda i: 2 * i.beta - 1),
        replace(_with_odd_samples(lambda i: i.beta), betas=lambda i: i.m, congruence=lambda i: 2 * (i.gamma + i.beta)),
    ),
    lattice=2,
    offset=1,
)

ODD = replace(
    DUAL,
    theorem="odd-characterization",
    equation="(21)",
    right=(_half_of(lambda i: i.half + 1), _with_odd_samples(lambda i: i.m - i.gamma)),
    parity=1,
    least_arity=3,
)

EVEN = replace(
    DUAL,
    theorem="even-characterization",
    equation="(26)",
    right=(_with_odd_samples(lambda i: i.half - i.gamma), _with_odd_samples(lambda i: i.m - i.gamma)),
    parity=0,
    least_arity=4,
)
