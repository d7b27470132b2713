"""Deciding one box of parameters. The search proposes a leaf, and the range checker decides."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np

from verify.algebra.balls import simplest_between
from verify.algebra.fields import to_fmpq, to_fraction
from verify.auditing.run import audit_within
from verify.certificates import checker, range_checker
from verify.certificates.range_checker import Leaf
from verify.explore.parametric import Box, Parametric, Point, parametric, rational_roots, univariate
from verify.explore.stability import stability_proposals, values_of
from verify.regularity.closure import ExactFamily, close_exactly
from verify.regularity.family import Evidence, Family
from verify.regularity.radius import narrow, start_bracket
from verify.regularity.search.products import Candidates, Word, product_of
from verify.regularity.search.strategy import Budget
from verify.schemes.provenance import Reading
from verify.schemes.scheme import Scheme

# Work is counted in linear programs, so that no verdict depends on the clock or on the workers.
_LEAF_WORK, MEMBER_WORK = 3e6, 3e7
_MOST_PRODUCTS, _LONGEST_WORD = 32, 16
_ON_THRESHOLD = 1e-7


@dataclass(frozen=True)
class Question:
    """Is the joint spectral radius below `radius` on the box? With `refute_only`, only "no" is sought."""

    scheme: Scheme
    box: Box
    radius: Fraction
    refute_only: bool = False


@dataclass(frozen=True)
class Answer:
    """A leaf with its evidence, or else where to cut the box. `rate` is an unproved estimate at `middle`."""

    leaf: Leaf | None
    evidence: Evidence
    middle: Point
    rate: float
    cuts: Sequence[Fraction] = ()


def middle_of(box: Box) -> Point:
    """A short rational near the centre keeps the ends of the pieces short."""
    return tuple(simplest_between(low + (high - low) * 3 / 8, high - (high - low) * 3 / 8) for low, high in box)


def box_evidence(box: Sequence[Sequence[Fraction]]) -> list[list[str]]:
    return [[str(low), str(high)] for low, high in box]


def best_products(family: Parametric, point: Point) -> Candidates:
    with np.errstate(all="ignore"):
        candidates = Candidates(family.float_matrices(np.array([[float(x) for x in point]]))[0])
        candidates.beam(32, 10)
    return candidates


def answer(question: Question) -> Answer:
    family, box = parametric(question.scheme), question.box
    middle = middle_of(box)
    corners = list(product(*box))
    probes = [best_products(family, point) for point in (middle, *corners)]
    found = None
    with np.errstate(all="ignore"), contextlib.suppress(ArithmeticError, np.linalg.LinAlgError):
        found = _refute(family, question, probes) if len(box) == 1 else None
        if found is None and not question.refute_only and not any(family.family.defects):
            found = _prove(family, question, probes)
    if found is not None:
        return Answer(found[0], {"box": box_evidence(box), **found[1]}, middle, probes[0].rate)
    return Answer(None, {}, middle, probes[0].rate, _cuts(family, question, probes) if len(box) == 1 else ())


def _words(probes: Sequence[Candidates]) -> list[Word]:
    words = (word for probe in probes for word in probe.ranked(0.05)[:3] if len(word) <= _LONGEST_WORD)
    return list(dict.fromkeys(words))


def _cuts(family: Parametric, question: Question, probes: Sequence[Candidates]) -> list[Fraction]:
    """The rational points inside at which the answer may change."""
    ((low, high),), radius = question.box, question.radius
    points = list(family.exceptional_points)
    if not any(family.family.defects):
        if radius < 1 and max(probe.rate for probe in probes) >= radius and (values := values_of(family, 0)):
            points += values.failures()
        if min(probe.rate for probe in probes) < radius <= max(probe.rate for probe in probes):
            for word in (word for word in _words(probes) if len(word) <= 4):
                equations = [family.family.at_radius(list(word), radius, sign) for sign in (1, -1)]
                points += [root for equation in equations for root in rational_roots(univariate(equation))]
    return sorted({point for point in points if low < point < high})


def _prove(family: Parametric, question: Question, probes: Sequence[Candidates]) -> tuple[Leaf, Evidence] | None:
    box, radius = question.box, question.radius
    shares = [probe.rate / radius for probe in probes]
    proposals: Iterator[Evidence | None]
    if max(shares) < 1 - 1e-12:
        proposals = map(partial(_contraction, family, box, radius), [_words(probes)])
    elif len(box) == 1 and max(shares) < 1 + _ON_THRESHOLD and sorted(shares)[1] < 1 - 1e-12:
        # The radius is reached at one end. Longer products can show that it falls at once from there.
        open_end, margin = (
            int(shares[2] > shares[1]),
            1 + Fraction((1 - min(shares[1:])) / 1024).limit_denominator(10**18),
        )
        powers = (power for power in range(1, 5) if family.arity**power <= _MOST_PRODUCTS or power == 1)
        proposals = (_contraction_to_end(family, box, radius, power, open_end, margin) for power in powers)
    else:
        return None
    with contextlib.suppress(checker.Rejected):
        if evidence := next(filter(None, proposals), None):
            return Leaf(box, True, range_checker.contraction(family.family, box, evidence, radius)), {
                "contraction": evidence
            }
    return None


def _contraction(family: Parametric, box: Box, radius: Fraction, words: Sequence[Word]) -> Evidence | None:
    bracket = start_bracket(Family.of_integers(family.family.control_matrices(box, 1, None, Fraction(1))), words)
    if bracket.estimate < radius:
        enough = (bracket.estimate + 7 * radius) / 8
        narrow(bracket, Budget(work=_LEAF_WORK), lambda b: b.radius < radius or b.estimate >= radius, enough=enough)
    return {"norm": bracket.norm_evidence, "power": 1} if bracket.radius < radius else None


def _contraction_to_end(
    family: Parametric, box: Box, radius: Fraction, power: int, open_end: int, margin: Fraction
) -> Evidence | None:
    controls, target = (Family.of_integers(family.family.control_matrices(box, power, open_end, margin)), radius**power)
    bracket, budget = start_bracket(controls), Budget(work=_LEAF_WORK / 16)
    too_large = target * Fraction(1 + _ON_THRESHOLD)
    narrow(bracket, budget, lambda b: b.radius <= target or b.estimate > too_large)
    if target < bracket.radius < too_large:
        close_exactly(bracket, ExactFamily.rational(controls), budget)
    evidence = {"norm": bracket.norm_evidence, "power": power, "open_end": open_end, "margin": str(margin)}
    return evidence if bracket.radius <= target else None


def _refute(family: Parametric, question: Question, probes: Sequence[Candidates]) -> tuple[Leaf, Evidence] | None:
    for evidence in _refutations(family, question, probes):
        with contextlib.suppress(checker.Rejected):
            ends = range_checker.refutation(family.family, question.box, evidence, question.radius)
            return Leaf(question.box, False, ends), {"refutation": evidence}
    return None


def _refutations(family: Parametric, question: Question, probes: Sequence[Candidates]) -> Iterator[Evidence]:
    arity, factors = family.arity, family.family.factors
    if any(family.family.defects):
        yield from ({"sum_rule": residue} for residue in range(arity))
        return
    level, lowest = Fraction(1, arity**factors), min(probe.rate for probe in probes) * (1 + _ON_THRESHOLD)
    reasons: list[Evidence] = []
    for radius in dict.fromkeys(
        (
            max(Fraction(1), question.radius),
            question.radius if question.radius > level else level * Fraction(1025, 1024),
        )
    ):
        if lowest >= radius and (growth := _growth(family, question.box, radius, probes)):
            if radius >= 1:
                yield {"radius": str(radius), "growth": growth}
            reasons.append({"radius": str(radius), "growth": growth})
    if question.radius <= level:
        reasons += [{"residue": residue} for residue in range(1, arity)]
    for stability in stability_proposals(family, middle_of(question.box)[0]) if reasons else ():
        yield from (reason | {"stability": stability} for reason in reasons)


def _growth(family: Parametric, box: Box, radius: Fraction, probes: Sequence[Candidates]) -> Evidence | None:
    (middle,) = middle_of(box)
    denominator = univariate(family.family.denominator)(to_fmpq(middle))
    for word in _words(probes):
        spectra = [np.linalg.eigvals(product_of(probe.matrices / float(radius), word)) for probe in probes]
        if min(np.abs(spectrum).max() for spectrum in spectra) < 1 - _ON_THRESHOLD:
            continue
        tests: list[Evidence] = [{"sign": 1}, {"sign": -1}, *({"coefficient": j} for j in {1, len(spectra[0])})]
        leading = complex(spectra[0][np.abs(spectra[0]).argmax()])
        scale = (radius * to_fraction(denominator)) ** len(word)
        disc = (
            Fraction(leading.real) * scale,
            Fraction(leading.imag) * scale,
            Fraction((abs(leading) - 1) * 0.8) * abs(scale),
        )
        for test in (*tests, {"disc": list(map(str, disc))}):
            with contextlib.suppress(checker.Rejected):
                range_checker.growth(family.family, box, {"word": list(word), **test}, radius)
                return {"word": list(word), **test}
    return None


def decide_member(task: tuple[Scheme, Point, int]) -> tuple[Leaf, Evidence] | None:
    """Whether one member is Cᵏ, from an audit of its own."""
    scheme, point, order = task
    family = parametric(scheme)
    member = family.member(point)
    certificate = member and audit_within(Reading(member), Budget(work=MEMBER_WORK)).certificate()
    evidence = {"box": box_evidence([(x, x) for x in point]), "member": certificate}
    with contextlib.suppress(checker.Rejected):
        return range_checker.check_leaf(family.family, evidence, order), evidence
    return None
