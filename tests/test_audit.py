from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from flint import ctx
from support import CASES, audited, load
from sympy import Rational, log, sqrt

from verify import InputError, Scheme, audit, catalogue
from verify.expectations import judge

EXACT_KEYS = (
    "arity mask first_index shift symmetric support convergent "
    "interpolatory stepwise generation_degree reproduction_degree samples"
)
w, v, u = sympy.symbols("w v u")


@pytest.mark.parametrize("name", CASES)
def test_the_reference_cases(name):
    case, record = CASES[name], audited(name).to_json()
    assert {key: record[key] for key in EXACT_KEYS.split()} == {key: case.get(key) for key in EXACT_KEYS.split()}
    assert record["undecided"] == []
    if not case["convergent"]:
        assert record["holder"] is record["smoothness"] is None
        return
    (low, high), holder = case["holder"], record["holder"]
    assert low - 1e-7 <= float(holder["lower"]) <= (high or low) + 1e-7
    assert record["smoothness"] < Fraction(holder["lower"]) <= record["smoothness"] + 1
    if high is None:
        assert holder["upper"] is holder["exact"] is None
    else:
        assert 0 <= Fraction(holder["upper"]) - Fraction(holder["lower"]) <= Fraction(1, 10**9)


@pytest.mark.parametrize(
    ("name", "exponent"),
    [
        ("cantor", log(2) / log(3)),
        ("dual-ternary", -log(Rational(5653, 839808)) / log(9)),
        ("ternary dd4", 4 - log(11) / log(3)),
        ("dual-quinary w=-7/5", -log(Rational(483, 500000)) / log(25)),
        ("dual-quaternary cubic w=0", -log(Rational(1711, 40960)) / log(4)),
        ("dual-quaternary cubic w=1/2", -log(Rational(247171, 5439488)) / log(4)),
        ("dual-quaternary quartic", -log(Rational(25801, 229376)) / log(4)),
        ("ternary four-point mu=1/11", log(11) / log(3)),
        ("dd4", 2),
        ("off-centre quaternary", Rational(1, 2)),
    ],
)
def test_closed_forms(name, exponent):
    assert abs((audited(name).holder.exact - exponent).evalf(60)) < 1e-55


@pytest.mark.parametrize(
    "name", ["dual-quinary w=-14271/10000", "dual-quaternary cubic w=11/30", "dd8", "ternary, degree 5"]
)
def test_other_closed_forms_lie_in_their_brackets(name):
    holder = audited(name).holder
    assert holder.lower <= holder.exact.evalf(30) <= holder.upper


def test_a_failing_identity_shows_its_first_coefficient():
    assert audited("chaikin").to_json()["identities"] == [
        {
            "theorem": "dual-necessary-condition",
            "satisfied": False,
            "difference": {"power": -4, "left": "0", "right": "1/16"},
        },
        {"theorem": "poisson-identity", "satisfied": True},
    ]


@pytest.mark.parametrize("name", ["divergent ternary", "divergent quaternary", "dual-quinary w=20"])
def test_solving_the_identity_does_not_make_a_scheme_interpolatory(name):
    assert all(check.satisfied for check in audited(name).identities)
    assert audited(name).identities[0].theorem.endswith("characterization")
    assert audited(name).interpolatory is False


def test_a_number_field_mask_has_a_closed_form():
    root = sqrt(3)
    result = audit(Scheme(2, [(1 + root) / 4, (3 + root) / 4, (3 - root) / 4, (1 - root) / 4]))
    assert abs((result.holder.exact - 2 + log(1 + root) / log(2)).evalf(50)) < 1e-45
    assert result.interpolatory is False


@pytest.mark.parametrize(
    ("entry", "convergent"), [(sqrt(2) - 1, True), (1 + sqrt(2), False), (1 - sqrt(2), False), (-1 - sqrt(2), False)]
)
def test_conjugate_masks_are_told_apart(entry, convergent):
    assert audit(Scheme(2, [entry, 1, 1 - entry])).convergent is convergent


def test_an_irrational_mask_on_the_edge_of_convergence_diverges():
    third = sqrt(2) / 4
    assert audit(Scheme(3, [1, third, 1, 0, 1 - third])).convergent is False


@pytest.mark.parametrize("moments", [2, 3, 5, 10, 15, 20, 42])
def test_daubechies_exponents(moments):
    result = audit(f"daubechies-{moments}", time_limit=600)
    published = Rational(load("daubechies.json")["holder"][str(moments)])
    assert abs(result.holder.lower - published) < 1e-5
    assert 0 <= result.holder.upper - result.holder.lower < 1e-9
    assert (result.generation_degree, result.reproduction_degree) == (moments - 1, min(2, moments - 1))
    assert (result.interpolatory, result.symmetric, result.stepwise, result.undecided) == (False, False, False, ())


def test_a_spent_time_limit_leaves_a_true_bracket():
    case = CASES["hard, complex eigenvalue"]
    holder = audit(Scheme(2, case["mask"]), time_limit=0).holder
    assert holder.lower < 2.8842392 < 2.8842393 < holder.upper
    assert holder.exact is None


def test_what_is_not_proved_is_listed_as_undecided():
    result = audit(catalogue("dual-quinary").subs({"w": "15.16"}), time_limit=0)
    assert result.convergent is result.interpolatory is result.holder is result.samples is None
    assert set(result.undecided) == {"convergent", "interpolatory", "samples", "smoothness", "holder"}


def test_a_family_reports_the_conditions_48_and_49():
    result = audit("dual-quaternary")
    cubic, quartic = result.family.steps
    assert (result.reproduction_degree, cubic.degree, quartic.degree, quartic.solutions) == (2, 3, 4, ({w: 1},))
    assert sympy.cancel(cubic.solutions[0][v] - 3 * (381 * w**2 + 246 * w - 5744) / (512 * (3 * w + 40))) == 0
    assert sympy.cancel(cubic.solutions[0][u] - 9 * (-127 * w**2 + 54 * w + 3728) / (256 * (3 * w + 40))) == 0
    assert set(result.family.poles) == {w + 24, 3 * w + 4}
    assert result.convergent is None
    assert all(check.satisfied for check in result.identities)


def test_a_family_without_the_sum_rules():
    assert audit(Scheme(2, [w, 1, w])).family.steps[0].solutions == ({w: Rational(1, 2)},)
    assert audit(Scheme(2, [w, 1, w])).convergent is None
    assert audit(Scheme(2, [w, 2, 1 - w])).convergent is False


def test_the_first_index_that_interpolates_is_named():
    (notice,) = audit(Scheme(2, CASES["three-point"]["mask"])).notices
    assert "--first-index=-3 --shift=0" in notice.message
    assert not audit("chaikin").notices


@pytest.mark.parametrize(
    ("name", "proved", "refuted", "undecided"),
    [
        (
            "dual-ternary",
            "convergent dual symmetric not-stepwise not-primal C0 C2 not-C3 reproduces=3 generates=3 "
            "min-reproduces=3 min-reproduces=2 min-holder=2.27 holder=2.2760 holder=2.28 holder=2.27 holder=2",
            "C3 not-convergent not-C2 primal reproduces=2 reproduces=4 generates=2 "
            "min-reproduces=4 min-holder=2.28 holder=2.2761 holder=2.2759 holder=2.26 holder=3",
            "holder=2.27604723166345",
        ),
        (
            "dd4",
            "C1 not-C2 primal stepwise min-holder=2 holder=2.000",
            "C2 dual min-holder=2.0000000000001 holder=1.999 holder=2.001",
            "",
        ),
        ("chaikin", "generates=2 reproduces=1", "generates=1 reproduces=2", ""),
        ("off-centre quaternary", "min-holder=0.5 holder=1 holder=0", "holder=0.4 holder=0.6 C1", ""),
        (
            "unstable shifts",
            "C1 min-holder=2",
            "holder=1.5 interpolatory",
            "C2 not-C2 C3 holder=2.0 holder=3 min-holder=3",
        ),
        (
            "divergent ternary",
            "not-convergent not-interpolatory not-C0 not-C1",
            "convergent C0 interpolatory reproduces=0 min-holder=0 holder=0",
            "",
        ),
    ],
)
def test_expectations(name, proved, refuted, undecided):
    wanted = {
        word: verdict
        for verdict, words in (("proved", proved), ("refuted", refuted), ("undecided", undecided))
        for word in words.split()
    }
    assert {o.expectation: o.verdict for o in audited(name).expect(*wanted)} == wanted


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        (
            "dual-quinary",
            {
                "reproduces=2": "proved",
                "generates=2": "proved",
                "reproduces=3": "refuted",
                "symmetric": "proved",
                "C0": "undecided",
                "C1": "undecided",
                "min-holder=0": "undecided",
            },
        ),
        (
            "four-point",
            {
                "min-reproduces=1": "proved",
                "reproduces=1": "undecided",
                "generates=1": "undecided",
                "min-reproduces=3": "undecided",
                "reproduces=0": "refuted",
                "stepwise": "proved",
                "convergent": "undecided",
            },
        ),
    ],
)
def test_an_expectation_on_a_family_speaks_of_every_member(name, wanted):
    assert {o.expectation: o.verdict for o in audit(name).expect(*wanted)} == wanted


def test_a_family_with_a_symmetric_member_is_not_called_asymmetric():
    assert [o.verdict for o in audit(Scheme(2, [w, 1, 1 - w])).expect("symmetric", "not-symmetric")] == [
        "undecided"
    ] * 2


@pytest.mark.parametrize("moments", [2, 3, 7])
def test_the_enclosed_daubechies_masks_are_orthonormal_with_their_moments(moments):
    scheme = catalogue(f"daubechies-{moments}")
    with ctx.workprec(scheme.bits):
        mask = scheme.balls()
        overlaps = [
            sum(a * b for a, b in zip(mask, mask[2 * k :], strict=False)) - 2 * (k == 0) for k in range(moments)
        ]
        alternating = [sum((-1) ** k * k**j * a for k, a in enumerate(mask)) for j in range(moments)]
        assert all(x.contains(0) and x.rad() < 1e-50 for x in (sum(mask) - 2, *overlaps, *alternating))
    assert (len(mask), mask[0] > abs(mask[-1])) == (2 * moments, True)


def test_enclosed_values_are_the_exact_ones():
    root = sqrt(3)
    exact = Scheme(2, [(1 + root) / 4, (3 + root) / 4, (3 - root) / 4, (1 - root) / 4]).values()
    assert {x: float(v) for x, v in audit("daubechies-2").samples.items()} == pytest.approx(
        {x: float(v) for x, v in exact.items()}
    )


@pytest.mark.parametrize(
    ("word", "lower", "upper", "verdict"),
    [
        ("holder=2.1", "2.15", "2.2", "undecided"),
        ("holder=2.1", "2.05", "2.1999", "proved"),
        ("holder=2.1", "2.1999", "2.1999", "proved"),
        ("holder=2.1", "2", "2.05", "undecided"),
        ("holder=2.1", "2.2", "2.3", "refuted"),
        ("min-holder=2.1", "2", "2.1", "undecided"),
        ("C2", "2.1", None, "proved"),
        ("C2", "2", None, "undecided"),
        ("C2", "1", "2", "refuted"),
    ],
)
def test_expectations_at_the_ends_of_a_bracket(word, lower, upper, verdict):
    assert judge(word, {"holder": {"lower": lower, "upper": upper}}, repair_accepted=False).verdict == verdict


def test_enclosed_values_on_a_finer_lattice_and_their_place():
    scheme, root = catalogue("daubechies-2"), sqrt(3)
    exact = Scheme(2, [(1 + root) / 4, (3 + root) / 4, (3 - root) / 4, (1 - root) / 4], -1, "1/3").values(3)
    balls = replace(scheme, tau=Fraction(1, 3)).values(3)
    assert [float(balls[int(3 * x)]) for x in exact] == pytest.approx(list(map(float, exact.values())))
    assert catalogue("daubechies-4").first_index == -3


def test_solving_for_formal_values_pins_the_integers():
    """The stretched Haar mask has many formal solutions, and one with φ(k) = δₖ."""
    assert [check.satisfied for check in audit(Scheme(2, [1, 0, 0, 1])).identities] == [True, True]
    with pytest.raises(InputError, match="diverges"):
        Scheme(2, [1, 0, 0, 1]).values()


def test_a_family_or_a_mask_with_one_broken_sum_rule_has_no_degree():
    assert (Scheme(2, [1, 1, 1, 1, -1]).generation_degree, Scheme(2, [1, 1, 1, 1, -1]).reproduction_degree) == (-1, -1)
