"""Each checker confirms its theorem, and refutes wrong versions of it."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
import sympy
import z3
from flint import arb
from hypothesis import strategies as st
from support import CASES, ROOT, scheme_of
from sympy import Rational

import theorems
from theorems import printed
from theorems.characterization import (
    binary_impossibility,
    dual_necessary_condition,
    even_characterization,
    odd_characterization,
    poisson_identity,
    primal_characterization,
    remarks,
)
from theorems.examples import method, quaternary, quinary
from theorems.methods import exact, lemmas, poisson_formula, sampling, symbolic
from theorems.methods.combining import all_of
from verify import Finding, Scheme, Settings, Verdict, catalogue, construct, prove
from verify.identities import DUAL, EVEN, ODD, POISSON, PRIMAL, Factor, Sum
from verify.proofs.runner import run_claim
from verify.reports.proof_facts import errata_rows
from verify.schemes import paper

QUICK = Settings(examples=20, digits=20)
THEOREMS = (
    "poisson-identity dual-necessary-condition binary-impossibility "
    "odd-characterization even-characterization primal-characterization"
)
PROVED = f"""{THEOREMS} linear-system system-size cantor-scheme ternary-mask ternary-regularity
primal-ternary-regularity quinary-family quinary-ranges quinary-regularity quaternary-family quaternary-regularity
quintic-support symmetric-support dd-samples ternary-comparison figure-captions showcase-comparison"""
CORRECTIONS = {
    "shift-is-derivative": "A′(1) = 3/4",
    "fourier-decay": "0.1263",
    "cantor-is-shortest": "5/4 < 3/2",
    "hassan-regularity": "2.182658",
    "quinary-figure-regularity": "2.156761",
    "quinary-maximum": "2.156761",
    "quaternary-w0-regularity": "2.290652",
    "quaternary-text-regularity": "2.229945",
    "quaternary-maximum": "2.674869",
    "quintic-support-any-samples": (
        "length 9 works if t·(−5, 9, −5, 1) is added to them at ±(1/2, 3/2, 5/2, 7/2), for "
        "the root t ≈ 0.000168352 of 137371844608*t**3 - 25200820224*t**2 + 59961344*t - 9381"
    ),
    "lemma-proof-display": "Φ(zᵐ)",
    "binary-both-ends": "one end",
    "samples-from-binary-scheme": "2, 1, -1",
}


@cache
def proof_of(id):
    return prove(id, settings=QUICK)[0]


def test_the_ledger_is_complete():
    assert {claim.id for claim in theorems.CLAIMS} == {*PROVED.split(), *CORRECTIONS}


@pytest.mark.parametrize("id", PROVED.split())
def test_a_claim_is_proved(id):
    assert (proof_of(id).verdict, proof_of(id).standing) == ("proved", "proved")


@pytest.mark.parametrize("id", CORRECTIONS)
def test_an_erratum_is_refuted_with_its_correction(id):
    assert (proof_of(id).verdict, proof_of(id).standing) == ("refuted", "proved")
    assert CORRECTIONS[id] in proof_of(id).witness


@pytest.mark.parametrize("id", THEOREMS.split())
def test_a_theorem_is_tested_three_ways(id):
    findings = proof_of(id).findings
    assert {name: f.verdict for name, f in findings.items()} == {
        "symbolic": "proved",
        "numeric": "supported",
        "random": "supported",
    }
    assert all(findings["random"].classes.values())
    assert "z3" in findings["symbolic"].scope
    assert "not machine-checked" in findings["symbolic"].scope


def test_the_grid_and_the_random_classes_reach_what_the_scope_says():
    assert {(c.arity, c.lattice, c.offset) for c in symbolic.grid(POISSON)} == {
        (m, t, s) for m in range(2, 11) for t in range(1, 5) for s in range(t)
    }
    kinds = ("interpolatory, symmetric, degree ≥ 2", "interpolatory, asymmetric, degree ≥ 2", "not interpolatory")
    assert {f"arity {m}, {kind}" for m in range(3, 9) for kind in kinds} <= set(
        proof_of("dual-necessary-condition").findings["random"].classes
    )


def test_the_errata_page_is_what_prove_finds():
    rows = errata_rows([proof_of(claim.id) for claim in theorems.CLAIMS if claim.erratum])
    wanted = ["| " + " | ".join(cell.replace("|", r"\|").replace("*", r"\*") for cell in row) + " |" for row in rows]
    page = (ROOT / "docs" / "errata.md").read_text(encoding="utf-8")
    assert [line for line in page.splitlines() if line.startswith("| ")][1:] == wanted


def last_sum(identity, **changes):
    return replace(identity, right=(*identity.right[:-1], replace(identity.right[-1], **changes)))


def wrong_versions(identity):
    last = identity.right[-1]
    yield "flipped shift", last_sum(identity, shift=lambda i: -last.shift(i))
    yield "wrong residue", last_sum(identity, mask=replace(last.mask, residue=lambda i: last.mask.residue(i) + 1))
    yield "dropped term", last_sum(identity, gammas=lambda i: last.gammas(i) - 1)
    yield "repeated term", last_sum(identity, gammas=lambda i: last.gammas(i) + 1)
    yield "wrong weight", last_sum(identity, times=lambda i: i.m + 1)
    yield "wrong power", last_sum(identity, samples=replace(last.samples, power=lambda i: 3))
    yield "dropped sum", replace(identity, left=identity.left[1:])
    yield "repeated sum", replace(identity, right=(*identity.right, last))


CHECKERS = {
    POISSON: poisson_identity,
    DUAL: dual_necessary_condition,
    ODD: odd_characterization,
    EVEN: even_characterization,
}
WRONG = [
    *(
        pytest.param(module, wrong, id=f"{right.equation} {fault}")
        for right, module in CHECKERS.items()
        for fault, wrong in wrong_versions(right)
    ),
    pytest.param(
        primal_characterization,
        replace(PRIMAL, left=(Sum(mask=Factor(lambda i: 1, lambda i: 1)),)),
        id="(6) wrong residue",
    ),
    pytest.param(
        primal_characterization, replace(PRIMAL, right=(Sum(over=lambda i: i.m, shift=lambda i: 1),)), id="(6) shifted"
    ),
    pytest.param(primal_characterization, replace(PRIMAL, right=()), id="(6) dropped term"),
    pytest.param(primal_characterization, replace(PRIMAL, right=(Sum(),)), id="(6) wrong weight"),
]


@pytest.mark.parametrize(("module", "wrong"), WRONG)
def test_z3_and_the_expansion_each_refute_a_wrong_identity(module, wrong):
    for finding in (
        lemmas.decide(lemmas.refinement_lemmas(wrong)),
        symbolic.on_grid(wrong),
        module.claim(wrong).methods["symbolic"](QUICK),
    ):
        assert finding.verdict == "refuted"
        assert "coefficient" in finding.witness


@pytest.mark.parametrize(
    ("module", "wrong"),
    [p for p in WRONG if any(fault in p.id for fault in ("shift", "wrong residue", "dropped sum", "(6) dropped"))],
)
def test_numbers_and_random_masks_refute_a_wrong_identity(module, wrong):
    claim = module.claim(wrong)
    findings = run_claim(
        replace(claim, methods={name: claim.methods[name] for name in ("numeric", "random")}), QUICK
    ).findings
    assert [finding.verdict for finding in findings.values()] == ["refuted", "refuted"]
    assert f"subdiv-verify prove {claim.id} --seed {QUICK.seed} --examples 20" in findings["random"].witness
    assert findings["random"].witness.startswith("Scheme(")


@pytest.mark.parametrize("wrong", [pytest.param(wrong, id=fault) for fault, wrong in wrong_versions(DUAL)])
def test_the_binary_corollary_does_not_follow_from_a_wrong_identity(wrong):
    assert binary_impossibility.claim(wrong).methods["symbolic"](QUICK).verdict in ("refuted", "undecided")


def test_the_binary_argument_is_tested_on_its_own():
    flipped, misweighted = dict(wrong_versions(DUAL))["flipped shift"], dict(wrong_versions(DUAL))["wrong weight"]
    assert binary_impossibility._ends_on_grid(misweighted).verdict == "refuted"
    assert lemmas.decide(binary_impossibility._end_lemmas(flipped)).verdict != "proved"


def test_an_edit_that_the_grid_cannot_see_is_found_by_z3():
    wrong = last_sum(ODD, times=lambda i: 2 * i.m - i.m % 11)
    assert symbolic.on_grid(wrong, converse=True).verdict == "proved"
    assert odd_characterization.claim(wrong).methods["symbolic"](QUICK).verdict == "refuted"


def test_the_identity_of_one_parity_fails_for_the_other():
    assert lemmas.decide(lemmas.refinement_lemmas(replace(ODD, parity=0))).verdict == "refuted"
    assert lemmas.decide(lemmas.refinement_lemmas(replace(EVEN, parity=None))).verdict == "refuted"


def test_the_converse_is_checked_too(monkeypatch):
    """With (10) itself on ℤ/2, necessity holds, and nothing forces interpolation."""
    weak = replace(POISSON, lattice=2, offset=1)
    assert symbolic.on_grid(weak).verdict == "proved"
    assert symbolic.on_grid(weak, converse=True).verdict == "refuted"
    for module in (odd_characterization, even_characterization):
        assert module.claim(weak).methods["symbolic"](QUICK).verdict == "refuted"
    right = POISSON.right[0]
    overlapping = replace(POISSON, right=(replace(right, shift=lambda i: 0, congruence=None, mask=None),))
    merging = replace(POISSON, left=(replace(POISSON.left[0], samples=Factor(lambda i: i.gamma, lambda i: 0)),))
    for wrong in (overlapping, merging):
        monkeypatch.setattr(lemmas, "POISSON", wrong)
        assert "counterexample" in lemmas.decide(lemmas.converse_lemmas(ODD)).scope
    assert odd_characterization.claim().methods["symbolic"](QUICK).verdict == "undecided"


def test_a_vacuous_or_unsolved_lemma_is_not_a_proof(monkeypatch):
    x = z3.Int("x")
    assert lemmas.decide([lemmas.Lemma("vacuous", [x > 0, x < 0], x == 5)]).verdict == "undecided"
    assert (
        lemmas.decide([lemmas.Lemma("true", [x > 0], x >= 1), lemmas.Lemma("false", [x > 0], x > 1)]).verdict
        == "undecided"
    )
    answers = iter([(z3.sat, None), (z3.unknown, None)])
    monkeypatch.setattr(lemmas, "_solve", lambda _: next(answers))
    assert lemmas.decide([lemmas.Lemma("hard", [x > 0], x >= 1)]).verdict == "undecided"


@pytest.mark.parametrize("identity", [POISSON, PRIMAL, DUAL, ODD, EVEN])
def test_the_hypotheses_of_each_lemma_admit_every_arity(identity):
    for lemma in lemmas.refinement_lemmas(identity):
        fixed = lemma.context.fixed
        for arity in filter(identity.applies, (2, 3, 4, 11, 12)):
            # For an even arity, the first sum on the right of (18) is empty.
            if identity is not DUAL or arity % 2 or "missing" in lemma.name:
                assert (
                    lemmas._solve([*lemma.hypotheses, fixed.m == arity, *([] if identity.lattice else [fixed.T == 1])])[
                        0
                    ]
                    == z3.sat
                )


def test_the_poisson_formula_is_a_real_check(monkeypatch):
    spline = [catalogue("bspline-5")]
    assert poisson_formula.poisson_formula(spline, 20).verdict == "supported"
    assert poisson_formula.poisson_formula([catalogue("cantor")], 20).verdict == "undecided"
    true_values = poisson_formula.cascade
    monkeypatch.setattr(
        poisson_formula, "cascade", lambda *given: {j: f * (1 + 1e-7) for j, f in true_values(*given).items()}
    )
    assert poisson_formula.poisson_formula(spline, 20).verdict == "refuted"


def test_a_vacuous_random_test_is_undecided_and_a_counterexample_is_shrunk():
    hats = st.integers(0, 1000).map(lambda k: Scheme(2, ["1/2", 1, "1/2"], k))
    assert (
        sampling.on_random_schemes([sampling.Class("none", hats, lambda s: False, lambda s: True)], QUICK).verdict
        == "undecided"
    )
    found = sampling.on_random_schemes(
        [sampling.Class("all", hats, lambda s: True, lambda s: s.first_index < 7)], QUICK
    )
    assert "first_index=7," in found.witness


@pytest.mark.parametrize(
    ("id", "name", "value"),
    [
        ("ternary-mask", "TERNARY_MATRIX", [*printed.TERNARY_MATRIX[:-1], [2, 2, 1]]),
        ("ternary-mask", "TERNARY_TOO_SHORT", (6, 7)),
        ("ternary-mask", "TERNARY_RIGHT_SIDE", [0] * 6),
        ("dd-samples", "DD4_SAMPLES", [0, 0, Rational(1, 2), 1, Rational(1, 2), 0, 0]),
        ("dd-samples", "BLENDED_SAMPLES", printed.BLENDED_SAMPLES[::-1]),
        ("quinary-family", "DD4_SAMPLES", [0, 0, Rational(1, 2), 1, Rational(1, 2), 0, 0]),
        ("quinary-ranges", "QUINARY_RANGES", {0: ("-14.6437", "11.7273")}),
        ("quinary-ranges", "QUINARY_RANGES", {1: ("-4.1983", "1.4755")}),
        ("quinary-ranges", "QUINARY_RANGES", {2: ("-1.5832", "-1")}),
        ("quinary-ranges", "QUINARY_RANGES", {3: ("-1.5", "-1.3")}),
        ("quaternary-family", "QUARTIC_CHOICE", printed.QUARTIC_CHOICE | {"v": 0}),
        ("quaternary-family", "CUBIC_THETA_FAMILY", printed.QUADRATIC_THETA_FAMILY),
        ("quaternary-regularity", "EXPONENTS", printed.EXPONENTS | {"quaternary, Figure 6b": "1.5762"}),
        ("quaternary-regularity", "EXPONENTS", printed.EXPONENTS | {"quaternary, Figure 6c": "2.2298"}),
        ("quintic-support", "QUINTIC_SUPPORT_LENGTH", Rational(27, 3)),
        ("quintic-support", "QUINTIC_SUPPORT_LENGTH", Rational(31, 3)),
        ("figure-captions", "SUPPORT_ENDS", printed.SUPPORT_ENDS | {"Figure 6a": Rational(7, 2)}),
        ("figure-captions", "REPRODUCTION_DEGREES", printed.REPRODUCTION_DEGREES | {"Figure 5": 3}),
        ("showcase-comparison", "QUINARY_SHOWCASE", "0"),
    ],
)
def test_a_wrong_printed_number_is_refuted(monkeypatch, id, name, value):
    monkeypatch.setattr(printed, name, value)
    assert prove(id)[0].verdict == "refuted"


def test_table_1_is_proved_between_its_ends_too():
    """The tension 9w(1 − w) is 0 at both ends, and too large between them."""
    (w,) = catalogue("four-point").parameters
    bulging = catalogue("four-point").subs({w: 9 * w * (1 - w)})
    assert quinary.norm_below_one(bulging, 0, Fraction(0), Fraction(1)) is False
    assert quinary.norm_below_one(catalogue("dual-quinary"), 0, Fraction("-14.6436"), Fraction("11.9752")) is True


def test_the_helpers_never_round_up():
    assert [exact.all_hold({"a": True, "b": value}).verdict for value in (True, False, None)] == [
        "proved",
        "refuted",
        "undecided",
    ]
    assert [exact.refuted_by("w", {"a": value}).verdict for value in (True, False, None)] == [
        "refuted",
        "undecided",
        "undecided",
    ]
    unstable = scheme_of(CASES["unstable shifts"])
    assert [exact.holds(unstable, words) for words in ("C1", "C1,C2", "C2,interpolatory")] == [True, None, False]
    ternary = catalogue("dual-ternary")
    assert exact.is_greatest(ternary, "2.2760", ternary, "itself").verdict == "undecided"
    assert exact.is_greatest(ternary, "2.4", catalogue("dd6"), "dd6").verdict == "undecided"
    for verdict in Verdict:
        assert (
            all_of(lambda: Finding(Verdict.PROVED, "a"), lambda verdict=verdict: Finding(verdict, "b")).verdict
            == verdict
        )


def test_families_are_compared_as_sets():
    found, family = construct(5, "dd4", 2, half_length=10), catalogue("dual-quinary")
    (w,) = family.parameters
    assert exact.is_same_family(found, family.subs({w: 3 * w + 1}))
    assert not exact.is_same_family(found, family.subs({w: 1}))
    assert not exact.is_same_family(found, Scheme(5, [*family.mask[:-1], w]))
    assert not exact.is_same_family(construct(5, "dd4", 3, half_length=10), family)


def test_the_first_failing_step_is_the_finding():
    steps = [Finding(Verdict.PROVED, "a"), Finding(Verdict.PROVED, "b"), Finding(Verdict.REFUTED, "c")]
    assert all_of(*(lambda step=step: step for step in steps)) == steps[-1]


def test_the_helpers_show_an_exponent_only_if_it_is_bracketed():
    shown = [exact.exponent_text(Scheme(2, [t, 1, 1 - t])) for t in (Rational(1, 3), Rational(1, 2))]
    assert shown == ["0.584963 = -log(2/3)/log(2)", "1.000000 = 1"]
    with pytest.raises(ArithmeticError):
        exact.exponent_text(scheme_of(CASES["unstable shifts"]))


def test_the_cantor_exponent_is_undecided_without_a_closed_form(monkeypatch):
    known = exact.audited(paper.cantor())
    monkeypatch.setattr(remarks, "audited", lambda _: replace(known, holder=replace(known.holder, exact=None)))
    assert remarks.cantor_scheme(QUICK).verdict == "undecided"


def test_the_display_as_printed_has_the_samples_at_z():
    case = symbolic.Generic.of(3, 2, 1)
    left = remarks.display_as_printed().sides(3, 2, 1, case.mask, case.cardinal)[0]
    assert left + left == case.cardinal


def test_equal_exponents_refute_no_maximum():
    assert exact.is_greatest(catalogue("dd4"), "2", catalogue("chaikin"), "chaikin").verdict == "undecided"


def test_a_change_of_parameters_must_be_invertible():
    found = construct(5, "dd4", 2, half_length=12)
    s, t = sympy.symbols("r s")
    flat = found.scheme.subs(
        dict.fromkeys(found.parameters, s + t + sum(sympy.symbols(f"q:{len(found.parameters) - 2}")))
    )
    assert len(flat.parameters) == len(found.parameters) > 1
    assert not exact.is_same_family(found, flat)


@pytest.mark.parametrize(
    ("wrong", "lemma"),
    [
        (last_sum(POISSON, times=lambda i: i.m * i.T), "belongs"),
        (last_sum(POISSON, congruence=None), "belongs"),
        (last_sum(POISSON, gammas=lambda i: i.m * i.T + 1), "twice"),
        (last_sum(POISSON, betas=lambda i: i.m + 1), "twice"),
        (last_sum(POISSON, betas=lambda i: i.m - 1), "missing"),
        (last_sum(POISSON, gammas=lambda i: i.m), "missing"),
        (replace(POISSON, right=()), "missing"),
        (
            replace(
                POISSON,
                left=(
                    replace(
                        POISSON.left[0],
                        samples=Factor(lambda i: i.gamma + 1, lambda i: i.m),
                        gammas=lambda i: i.m * i.T - 1,
                    ),
                ),
            ),
            "missing",
        ),
        (replace(POISSON, left=(*POISSON.left, Sum(over=lambda i: i.T))), "belongs"),
        (replace(ODD, left=ODD.left[:1]), "missing"),
        (replace(ODD, right=ODD.right[1:]), "missing"),
        (replace(ODD, least_arity=3, parity=None), "belongs"),
        (replace(EVEN, right=EVEN.right[1:]), "missing"),
    ],
)
def test_each_kind_of_lemma_catches_its_own_fault(wrong, lemma):
    finding = lemmas.decide(lemmas.refinement_lemmas(wrong))
    assert (finding.verdict, lemma in finding.scope) == ("refuted", True)


@pytest.mark.parametrize("identity", [POISSON, PRIMAL, ODD, EVEN])
def test_the_lemmas_of_a_true_identity_hold(identity):
    assert lemmas.decide(lemmas.refinement_lemmas(identity)).verdict == "proved"
    assert identity.parity is None or lemmas.decide(lemmas.converse_lemmas(identity)).verdict == "proved"


def test_a_context_leaves_its_indices_free():
    """A hypothesis that is too strong would make a lemma say less than its name."""
    context = lemmas.Context(POISSON)
    i, term = context.fixed, context.summand(POISSON.right[0])
    for m, lattice, s, k, j in ((2, 1, 0, 0, 0), (3, 2, 1, -4, 21), (4, 3, -5, 7, -2), (5, 1, 0, -1, -4)):
        assert (
            lemmas._solve([*context.hypotheses, i.m == m, lattice == i.T, i.s == s, term.k == k, term.j == j])[0]
            == z3.sat
        )
    assert lemmas._solve([*context.hypotheses, i.m == 5, i.half != 2])[0] == z3.unsat
    for value in range(-13, 22):
        context = lemmas.Context(POISSON)
        m = context.fixed.m
        tests = context.is_multiple_of_arity(value + 2 * m), context.is_multiple_of_arity(value + (m + 1) % 3 - 2)
        for test in tests:
            assert lemmas._solve([*context.hypotheses, m == 4, test == (value % 4 == 0)])[0] == z3.sat


@pytest.mark.parametrize("identity", [PRIMAL, ODD])
def test_the_hints_in_a_context_follow_from_its_other_hypotheses(identity):
    for lemma in lemmas.refinement_lemmas(identity):
        hints = [h for h in lemma.hypotheses if z3.is_implies(h)]
        others = [h for h in lemma.hypotheses if not z3.is_implies(h)]
        assert lemmas._solve([*others, lemma.context.fixed.m == 5, z3.Not(z3.And(hints))])[0] == z3.unsat


def test_a_generic_mismatch_names_a_power_that_differs():
    case = symbolic.Generic.of(2, 1, 0)
    found = symbolic.mismatch(case, case.mask + case.values.residue_class(2, 99), case.mask)
    assert found.endswith("z^2 is a[2] + f[2], not a[2]")


def test_generic_masks_visit_every_residue_twice():
    for case in symbolic.grid(POISSON):
        assert len(case.mask.terms) == 2 * case.arity + 3
        assert len(case.values.terms) > 2 * case.arity * case.lattice
        assert len({*case.mask.terms.values(), *case.values.terms.values()}) == len(case.mask.terms) + len(
            case.values.terms
        )
    assert [[case.arity for case in symbolic.grid(identity)] for identity in (DUAL, ODD, EVEN)] == [
        list(range(2, 11)),
        [3, 5, 7, 9],
        [4, 6, 8, 10],
    ]
    assert all(
        symbolic.on_grid(identity, converse=identity is ODD).verdict == "proved"
        for identity in (POISSON, PRIMAL, ODD, DUAL, EVEN)
    )


def test_a_lemma_that_fails_for_a_true_identity_refutes_nothing():
    assert lemmas.decide(lemmas.refinement_lemmas(replace(ODD, left=POISSON.left))).verdict == "undecided"


def test_the_scope_of_a_generic_expansion_is_its_grid():
    assert symbolic.on_grid(POISSON).scope.startswith("expanded in symbols for arity 2 to 10, T ≤ 4, every shift")
    assert {case.lattice for case in symbolic.grid(POISSON)} == {1, 2, 3, 4}
    assert "arity 3 to 9," in symbolic.on_grid(ODD).scope


@pytest.mark.parametrize("peak", ["1/7", "2/5", "3/5", "6/7", "1/2"])
@pytest.mark.parametrize("excess", ["0", "1/1000"])
def test_table_1_cannot_miss_a_narrow_failure(peak, excess):
    """The difference scheme of {t, 1, 1 − t} has the norm max(t, 1 − t), and t reaches 1 at one point."""
    w = sympy.Symbol("w")
    t = 1 + Rational(excess) - (w - Rational(peak)) ** 2
    assert quinary.norm_below_one(Scheme(2, [t, 1, 1 - t]), 0, Fraction(0), Fraction(1)) is not True
    assert quinary.norm_below_one(
        Scheme(2, [t - Rational(1, 100), 1, Rational(101, 100) - t]), 0, Fraction(0), Fraction(1)
    )


def test_the_lemma_on_the_cut_system_says_what_the_proposition_does():
    lemma, names = method.cut_lemma(), z3.Ints("m k alpha beta")
    for m, k, alpha, beta in itertools.product((3, 4), (1, 2, 5), range(-6, 7), range(-5, 7)):
        end = Fraction(2 * k - 1, 2 * (m - 1))
        values = [(name, z3.IntVal(x)) for name, x in zip(names, (m, k, alpha, beta), strict=True)]
        found = [
            z3.is_true(z3.simplify(z3.substitute(part, *values))) for part in (z3.And(lemma.hypotheses), lemma.goal)
        ]
        assert found == [
            1 - k <= beta <= k and abs(Fraction(m * alpha + 1, 2) - beta) <= end,
            abs(Fraction(alpha, 2)) <= end,
        ]


@pytest.mark.parametrize("arity", [3, 10])
@pytest.mark.parametrize("fault", ["left", "right", "size"])
def test_a_wrong_system_is_refuted(monkeypatch, arity, fault):
    true_equations, true_window = method.full_equations, method.column_window

    def equations(m, samples, d, betas, alphas):
        found = true_equations(m, samples, d, betas, alphas)
        at = 0 if fault == "left" else len(alphas) - 1
        if m == arity and fault != "size":
            found[at] = replace(found[at], right=samples.field.one)
        return found

    monkeypatch.setattr(method, "full_equations", equations)
    monkeypatch.setattr(
        method, "column_window", lambda m, d, k: true_window(m, d + (fault == "size" and m == arity), k)
    )
    assert method.system_size(QUICK).verdict == "refuted"
    assert fault == "size" or method.linear_system(QUICK).verdict == "refuted"


def test_the_cut_system_is_tested_with_every_sample_and_far_beyond_the_support(monkeypatch):
    seen = []
    monkeypatch.setattr(method, "full_equations", lambda *arguments: seen.extend(arguments) or [])
    method._size_fault(3, 0, 6)
    _, samples, _, _, alphas = seen
    assert list(samples.terms) == [-5, -3, -1, 0, 1, 3, 5]
    assert set(range(-15, 16)) <= set(alphas)


def test_the_scope_of_the_system_is_its_grid():
    assert "arity 3 to 10;" in proof_of("linear-system").scope


def test_a_degree_takes_one_sample_more():
    assert [method.least_samples(degree) for degree in range(6)] == [1, 2, 3, 4, 5, 6]
    assert [method.can_reproduce(points, 2) for points in ([0], [-1, 1], [-1, 1, 3])] == [True, False, True]


def test_the_quaternary_cubic_choice_needs_both_of_its_equations():
    equations = [sympy.numer(sympy.together(x - value)) for x, value in paper.CUBIC_CHOICE.items()]
    assert [
        quaternary._only_cubic_choice(paper.dual_quaternary(), given)
        for given in (equations, equations[:1], equations[1:])
    ] == [True, False, False]


def test_the_lemmas_on_the_symmetric_support_admit_every_scheme():
    m, first, last, shift = *z3.Ints("m first last"), z3.Real("shift")
    general, dual = remarks.support_lemmas()
    for arity in (2, 3, 9):
        assert lemmas._solve([*general.hypotheses, m == arity, first == -1, last == 0, shift == 0])[0] == z3.sat
        assert lemmas._solve([*dual.hypotheses, m == arity, first == 0])[0] == z3.sat


def test_the_fourier_enclosures_hold_the_true_products():
    for terms, angle in itertools.product((1, 3), (0.5, 3)):
        ball = remarks._cosine_product(arb(angle), terms)
        partial_products = (math.prod(math.cos(angle / 3**j) for j in range(1, last + 1)) for last in (terms, 40))
        assert all(ball.overlaps(arb(product, 1e-14)) for product in partial_products)
    for n in range(3, 9):
        true = abs(math.prod(math.cos(math.pi * (3**n + 0.5) / 3**j) for j in range(1, 50))) / math.pi
        assert remarks.decay_enclosure().overlaps(arb(true, 1e-9))
    assert remarks.decay_enclosure().rad() < 0.005


def test_the_binary_argument_covers_both_ends_and_every_term():
    found, (end, outermost) = list(binary_impossibility._end_lemmas(DUAL)), z3.Ints("end outermost")
    assert len(found) == 2 * 4 + 2
    # The fourth sum is Σ aₖ·φ(j/2). With the outermost sample at ±1/2, its extreme term must be among those allowed.
    for lemma, side in ((found[3], 1), (found[7], -1)):
        (extreme,) = (part.arg(1) for part in lemma.goal.arg(1).children()[1:])
        assert lemmas._solve([*lemma.hypotheses, lemma.goal.arg(0), outermost == side, end == 3, extreme])[0] == z3.sat
    alone, beside, top = z3.Ints("alone beside top")
    assert lemmas._solve([*found[8].hypotheses[2:3], top < z3.If(alone > beside, alone, beside)])[0] == z3.unsat
    assert binary_impossibility._ends_on_grid(DUAL).cases == 36 * 21


def test_comparisons_of_schemes_are_strict():
    chaikin, four_point = catalogue("chaikin"), catalogue("dd4")
    assert [exact.is_wider(*pair) for pair in ((four_point, chaikin), (chaikin, four_point), (chaikin, chaikin))] == [
        True,
        False,
        False,
    ]
    assert [exact.is_smoother(four_point, other) for other in (chaikin, catalogue("cantor"))] == [False, True]
    assert exact.support_length(Scheme(3, ["1/2", 1, 1, "1/2"], 5)) == Rational(3, 2)


def test_a_quintic_mask_of_the_printed_length_refutes_nothing(monkeypatch):
    monkeypatch.setattr(printed, "QUINTIC_SUPPORT_LENGTH", 9)
    assert prove("quintic-support-any-samples")[0].verdict == "undecided"


def test_the_printed_numbers_that_no_computation_pins_down():
    """Any other value here could pass its check too, so these are transcribed twice."""
    assert {str(key): str(value) for key, value in printed.QUADRATIC_THETA_FAMILY.items()} == {
        "w": "0",
        "v": "4*theta",
        "u": "9/4 - 6*theta",
    }
    assert printed.QUINARY_RANGES == {0: ("-14.4545", "11.7273"), 1: ("-4.1983", "1.4711"), 2: ("-1.5832", "-1.0187")}
    assert printed.TERNARY_TOO_SHORT == (5, 6)
