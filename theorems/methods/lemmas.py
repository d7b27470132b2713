"""Lemmas about indices, decided by z3 for every arity, lattice and length.

Both sides of an identity are bilinear in the mask and the samples. So it is the refinement equation
as soon as each product aₖ·φ(j/T) that belongs there occurs once, with the right weight and power.
The formulas below are the identity's own, evaluated on z3 integers.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement, product
from typing import Any, TypeAlias

import z3

from theorems.methods.symbolic import Generic, necessity_fault
from verify.identities import POISSON, Identity, Indices, Integer, Sum
from verify.proofs.claim import Finding
from verify.verdict import Verdict

Statement: TypeAlias = Any

_EFFORTS = (200_000, 200_000, 1_000_000, 1_000_000, 5_000_000, 20_000_000)


@dataclass(frozen=True)
class Summand:
    """Any one term of a sum: aₖ·φ(j/T)·z^exponent, for indices that meet the context's hypotheses."""

    indices: tuple[Integer, ...]
    k: Integer
    j: Integer
    exponent: Integer


@dataclass
class Context:
    """The hypotheses of one lemma, starting with those of the identity."""

    identity: Identity
    hypotheses: list[Statement] = field(default_factory=list)
    _names: int = 0
    _remainders: dict[str, Integer] = field(default_factory=dict)

    def __post_init__(self) -> None:
        identity, half = self.identity, self.integer("half")
        m = self.integer("m")
        lattice = identity.lattice or self.integer("T")
        offset = self.integer("s") if identity.offset is None else identity.offset
        self.fixed = Indices(m, half, lattice, offset)
        self.assume(m >= identity.least_arity, lattice >= 1, 2 * half <= m, m <= 2 * half + 1)
        if identity.parity is not None:
            self.assume(m == 2 * half + identity.parity)

    def integer(self, name: str) -> Integer:
        self._names += 1
        return z3.Int(f"{name}{self._names}")

    def assume(self, *statements: Statement) -> None:
        self.hypotheses += [z3.BoolVal(s) if isinstance(s, bool) else s for s in statements]

    def remainder(self, value: Integer, modulus: Integer) -> Integer:
        """By an explicit quotient: z3 gives up on nested `mod`."""
        quotient, remainder = self.integer("quotient"), self.integer("remainder")
        self.assume(value == modulus * quotient + remainder, remainder >= 0, remainder < modulus)
        return remainder

    def is_multiple_of_arity(self, value: Integer) -> Statement:
        """A polynomial in m is congruent to its value at m = 0, which leaves z3 little that is not linear."""
        m, value = self.fixed.m, value + z3.IntVal(0)
        if not any(operation in value.sexpr() for operation in ("(mod", "(div", "(ite")):
            value = z3.simplify(z3.substitute(value, (m, z3.IntVal(0))), som=True, sort_sums=True)
        if value.sexpr() not in self._remainders:
            self._remainders[value.sexpr()] = remainder = self.remainder(value, m)
            # These follow from the definition, and spare z3 from finding the cases.
            self.assume(
                *(
                    z3.Implies(z3.And(c * m <= value, value < (c + 1) * m), remainder == value - c * m)
                    for c in range(-2, 5)
                )
            )
        return self._remainders[value.sexpr()] == 0

    def is_summed(self, part: Sum, i: Indices) -> Statement:
        in_range = z3.And(i.beta >= 0, i.beta < part.betas(i), i.gamma >= 0, i.gamma < part.gammas(i))
        return z3.And(in_range, self.is_multiple_of_arity(part.congruence(i))) if part.congruence else in_range

    def summand(self, part: Sum) -> Summand:
        i = replace(self.fixed, beta=self.integer("beta"), gamma=self.integer("gamma"))
        self.assume(self.is_summed(part, i))
        p, q = (
            self.integer(name) if factor else z3.IntVal(0) for name, factor in (("p", part.mask), ("q", part.samples))
        )
        k = part.mask_index(i, p) if part.mask else z3.IntVal(0)
        j = part.sample_index(i, q) + z3.IntVal(0)
        return Summand((i.beta, i.gamma, p, q), k, j, part.exponent(i, k, j))

    def is_known_sample(self, j: Integer) -> Statement:
        """An identity for a fixed lattice assumes φ(k) = δₖ, so it keeps φ(0) and the points between."""
        return z3.Or(j == 0, self.remainder(j, self.fixed.T) != 0) if self.identity.lattice else z3.BoolVal(True)

    def lemma(self, name: str, goal: Statement) -> "Lemma":
        return Lemma(name, list(self.hypotheses), z3.BoolVal(goal) if isinstance(goal, bool) else goal, self)


@dataclass(frozen=True)
class Lemma:
    name: str
    hypotheses: Sequence[Statement]
    goal: Statement
    context: Context | None = None


def _solve(statements: Sequence[Statement]) -> tuple[Any, Any]:
    """Nonlinear arithmetic is erratic, so restart with more effort. Effort is counted in steps, not seconds."""
    for seed, effort in enumerate(_EFFORTS):
        context = z3.Context()
        expand = z3.With("simplify", som=True, ctx=context)
        solver = (
            z3.Solver(ctx=context) if seed % 2 else z3.Then(expand, "solve-eqs", expand, "smt", ctx=context).solver()
        )
        solver.set(rlimit=effort, random_seed=seed)
        solver.add(z3.And(statements).translate(context))
        if (answer := solver.check()) != z3.unknown:
            return answer, solver.model().translate(z3.main_ctx()) if answer == z3.sat else None
    return z3.unknown, None


def decide(lemmas: Iterable[Lemma]) -> Finding:
    count = 0
    for lemma in lemmas:
        count += 1
        if _solve(lemma.hypotheses)[0] != z3.sat:
            return Finding(Verdict.UNDECIDED, f"the hypotheses of '{lemma.name}' are not shown satisfiable", count)
        answer, model = _solve([*lemma.hypotheses, z3.Not(lemma.goal)])
        if answer == z3.sat:
            return _refutation(lemma, model, count)
        if answer != z3.unsat:
            return Finding(Verdict.UNDECIDED, f"z3 does not decide the lemma '{lemma.name}'", count)
    return Finding(Verdict.PROVED, f"any arity and length by {count} index lemma{'s' * (count > 1)} in z3", count)


def _refutation(lemma: Lemma, model: Any, count: int) -> Finding:
    """A failed lemma refutes the identity only if its expansion fails at the arity that z3 found."""
    found = f"z3 finds a counterexample to '{lemma.name}'"
    if lemma.context is not None:
        fixed = lemma.context.fixed
        for bound in (4, 8, 32):
            small = [z3.And(x <= bound, x >= -bound) for x in (fixed.m, fixed.T + 0 * fixed.m, fixed.s + 0 * fixed.m)]
            answer, model = _solve([*lemma.hypotheses, z3.Not(lemma.goal), *small])
            if answer == z3.sat:
                m, lattice, offset = (model.eval(x + 0 * fixed.m, True).as_long() for x in (fixed.m, fixed.T, fixed.s))
                if fault := necessity_fault(lemma.context.identity, Generic.of(m, lattice, offset)):
                    return Finding(Verdict.REFUTED, found, count, fault)
    return Finding(Verdict.UNDECIDED, found, count)


def _sides(identity: Identity) -> tuple[tuple[Sum, ...], tuple[Sum, ...]]:
    """The side without the mask, and the side with it."""
    return (
        (identity.right, identity.left) if any(part.mask for part in identity.left) else (identity.left, identity.right)
    )


def refinement_lemmas(identity: Identity) -> Iterator[Lemma]:
    """Together: the identity is Σ rₙ·z^(mn) = 0, with rₙ the residual of the refinement equation at n/T."""
    for side, with_mask in zip(_sides(identity), (False, True), strict=True):
        for part in side:
            yield _term_belongs(identity, part, with_mask)
        for first, second in combinations_with_replacement(range(len(side)), 2):
            context = Context(identity)
            a, b = context.summand(side[first]), context.summand(side[second])
            same = z3.And(first == second, *(x == y for x, y in zip(a.indices, b.indices, strict=True)))
            yield context.lemma("no term occurs twice", z3.Implies(z3.And(a.k == b.k, a.j == b.j), same))
        yield _none_is_missing(identity, side, with_mask)


def _term_belongs(identity: Identity, part: Sum, with_mask: bool) -> Lemma:
    context = Context(identity)
    i, term = context.fixed, context.summand(part)
    scale = i.m if _sides(identity)[1] is identity.left else i.T
    power = term.j + term.k * i.T - i.s if with_mask else i.m * term.j
    goal = z3.And(
        (part.mask is not None) == with_mask,
        part.times(i) * scale == part.denominator(i),
        term.exponent == power,
        context.is_multiple_of_arity(term.exponent),
        context.is_known_sample(term.j),
        # Only a sum without Φ may stand for φ(0) = 1, and only where that is assumed.
        (term.j == 0) == (part.samples is None) if identity.lattice else part.samples is not None,
    )
    return context.lemma("each term belongs to the refinement equation", goal)


def _none_is_missing(identity: Identity, side: Sequence[Sum], with_mask: bool) -> Lemma:
    context = Context(identity)
    i = context.fixed
    p, q, beta, gamma, odd = map(context.integer, ("p", "q", "beta", "gamma", "odd"))
    # On ℤ/2 the sums run over ⌊j/2⌋, and otherwise over j itself.
    residue = 2 * gamma + odd if identity.lattice == 2 else gamma
    k, j = i.m * p + beta, i.m * i.T * q + residue
    context.assume(
        beta >= 0, beta < i.m, odd >= 0, odd <= 1, residue >= 0, residue < i.m * i.T, context.is_known_sample(j)
    )
    if identity.lattice:
        context.assume(z3.Implies(j == 0, z3.And(q == 0, residue == 0)))
    if with_mask:
        context.assume(context.is_multiple_of_arity(j + k * i.T - i.s))
    produced = []
    for part, b, g in product(side, (z3.IntVal(0), beta), (z3.IntVal(0), gamma)):
        at = replace(i, beta=b, gamma=g)
        hits = [context.is_summed(part, at), part.sample_index(at, q) == j]
        if part.mask:
            start = part.mask_index(at, 0)
            hits += [part.mask_index(at, 1) - start == i.m, context.is_multiple_of_arity(k - start)]
        produced.append(z3.And(hits))
    return context.lemma("no term of the refinement equation is missing", z3.Or(produced))


def converse_lemmas(identity: Identity) -> Iterator[Lemma]:
    """The terms of (10) that a dual identity lacks are those at the integers, and they cannot cancel."""
    context = Context(replace(POISSON, lattice=2, offset=1, parity=identity.parity, least_arity=identity.least_arity))
    (left,), (right,) = POISSON.left, POISSON.right
    sample, other, product_term = context.summand(left), context.summand(left), context.summand(right)
    context.assume(context.remainder(sample.j, 2) == 0)
    at_integer = context.remainder(product_term.j, 2) == 0
    goal = z3.And(
        z3.Implies(at_integer, sample.exponent != product_term.exponent),
        z3.Implies(sample.exponent == other.exponent, sample.j == other.j),
    )
    yield replace(context.lemma("each value at an integer has a power of z to itself", goal), context=None)
