"""Expanding an identity with every mask entry and every sample a symbol."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from sympy import QQ, Symbol

from verify.algebra.laurent import Laurent
from verify.identities import POISSON, Identity
from verify.proofs.claim import Finding
from verify.verdict import Verdict

ARITIES = range(2, 11)
LATTICES = range(1, 5)


@dataclass(frozen=True)
class Generic:
    """A mask and samples made of symbols, each long enough to visit every residue more than once."""

    arity: int
    lattice: int
    offset: int
    mask: Laurent
    values: Laurent

    @classmethod
    def of(
        cls, arity: int, lattice: int, offset: int, entries: range | None = None, points: range | None = None
    ) -> "Generic":
        entries = range(-arity - 1, arity + 2) if entries is None else entries
        points = range(-arity * lattice - 1, arity * lattice + 2) if points is None else points
        ring = QQ[(*(Symbol(f"a[{k}]") for k in entries), *(Symbol(f"f[{j}]") for j in points))]
        mask = Laurent(ring, zip(entries, ring.gens, strict=False))
        return cls(arity, lattice, offset, mask, Laurent(ring, zip(points, ring.gens[len(entries) :], strict=True)))

    def __str__(self) -> str:
        return f"arity {self.arity}, T = {self.lattice}, shift {Fraction(self.offset, self.lattice)}"

    @property
    def cardinal(self) -> Laurent:
        """The samples with φ(k) = δₖ put in at the integers."""
        between = self.values - self.values.residue_class(0, self.lattice)
        return between + Laurent(self.mask.field, [(0, self.mask.field.one)])

    def defect(self, identity: Identity, values: Laurent) -> Laurent:
        """The side without the mask less the side with it, scaled as the refinement equation is."""
        left, right = identity.sides(self.arity, self.lattice, self.offset, self.mask, values)
        if any(part.mask for part in identity.left):
            return (right - left).scaled(self.mask.field.convert(self.arity))
        return (left - right).scaled(self.mask.field.convert(self.lattice))

    def residuals(self, values: Laurent) -> Laurent:
        """Σ rₙ·z^(mn), where rₙ = φ(n/T) − Σ aₖ·φ(m·n/T − k + τ) is the refinement equation (1) at n/T."""
        m, reach = (
            self.arity,
            max(map(abs, values.terms)) + max(map(abs, self.mask.terms)) * self.lattice + self.offset,
        )

        def residual(n: int) -> object:
            images = (a * values[m * n - k * self.lattice + self.offset] for k, a in self.mask.terms.items())
            return values[n] - sum(images, values.field.zero)

        return Laurent(values.field, ((m * n, residual(n)) for n in range(-reach, reach + 1)))


def grid(identity: Identity) -> Iterator[Generic]:
    for arity in filter(identity.applies, ARITIES):
        for lattice in [identity.lattice] if identity.lattice else LATTICES:
            for offset in range(lattice) if identity.offset is None else [identity.offset]:
                yield Generic.of(arity, lattice, offset)


def mismatch(case: Generic, found: Laurent, wanted: Laurent) -> str | None:
    if found == wanted:
        return None
    power = (found - wanted).lowest
    return f"{case}: the coefficient of z^{power} is {found[power]}, not {wanted[power]}"


def necessity_fault(identity: Identity, case: Generic) -> str | None:
    """The identity must say just what the refinement equation says, with φ(k) = δₖ if it assumes that."""
    values = case.cardinal if identity.lattice else case.values
    return mismatch(case, case.defect(identity, values), case.residuals(values))


def converse_fault(identity: Identity, case: Generic) -> str | None:
    """Taking a dual identity from (10) must leave φ(k) − δₖ as the coefficients of the even powers."""
    difference = case.defect(POISSON, case.values) - case.defect(identity, case.values)
    return mismatch(case, difference.residue_class(0, 2), (case.values - case.cardinal).at_power(case.arity))


def on_grid(identity: Identity, *, converse: bool = False) -> Finding:
    cases = list(grid(identity))
    for case in cases:
        fault = necessity_fault(identity, case) or (converse_fault(identity, case) if converse else None)
        if fault:
            return Finding(Verdict.REFUTED, "generic mask and samples", len(cases), fault)
    arities = f"arity {cases[0].arity} to {cases[-1].arity}"
    lattices = "" if identity.lattice else f", T ≤ {LATTICES[-1]}, every shift s/T"
    return Finding(Verdict.PROVED, f"expanded in symbols for {arities}{lattices}, 2m + 3 entries", len(cases))
