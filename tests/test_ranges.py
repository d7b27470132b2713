import json
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import edited, part_at, paths_in

from verify import (
    CertificateError,
    InputError,
    Scheme,
    audit,
    catalogue,
    check_certificate,
    optimize,
    read_scheme,
    smoothness_range,
)
from verify.certificates.range_checker import Leaf
from verify.explore import peaks
from verify.explore.certified import is_certified_scheme
from verify.explore.judgement import judge_interval
from verify.explore.parametric import parametric
from verify.explore.pieces import Piece, merge

w, v = sympy.symbols("w v")
FAMILIES = {
    "rising": read_scheme("(1+z)^2(w+(1-2w)z+wz^2)/2").scheme,
    "pole": Scheme(2, [1 / w, 1, 1 - 1 / w]),
    "sum rule": Scheme(2, [w, 1, w]),
    "lopsided": read_scheme("(1+z)^3(w+(1-w)z)/4").scheme,
    "rotating": read_scheme("(1+z)(w + z/2 - z^2/4 + (3/4 - w)z^3)").scheme,
}


def family(name):
    return FAMILIES.get(name) or catalogue(name)


@cache
def split(name, low, high, order):
    return smoothness_range(family(name), {"w": (low, high)}, order)


def shown(found):
    return [f"{p.verdict} {'(['[p.closed[0]]}{p.low}, {p.high}{')]'[p.closed[1]]}" for p in found.pieces]


@pytest.mark.parametrize(
    ("name", "order", "low", "high"),
    [
        ("dual-quinary", 0, -17.24120, 15.16559),
        ("dual-quinary", 1, -4.28602, 2.21041),
        ("dual-quinary", 2, -1.68125, -1),
        ("four-point", 1, 0, 0.192729),
    ],
)
def test_the_known_ranges(name, order, low, high):
    pieces = split(name, -20, 20, order).pieces
    assert (pieces[0].low, pieces[-1].high, pieces[0].closed[0], pieces[-1].closed[1]) == (-20, 20, True, True)
    assert all(a.high == b.low and a.closed[1] != b.closed[0] and a.verdict != b.verdict for a, b in pairwise(pieces))
    assert [p.verdict for p in pieces if p.verdict != "undecided"] == ["refuted", "proved", "refuted"]
    assert all(p.high - p.low <= Fraction(1, 10_000) for p in pieces if p.verdict == "undecided")
    (proved,) = (p for p in pieces if p.verdict == "proved")
    assert pieces[0].high - 1e-5 <= low <= proved.low + 1e-5
    assert proved.high - 1e-5 <= high <= pieces[-1].low + 1e-5
    assert check_certificate(json.loads(json.dumps(split(name, -20, 20, order).certificate())))


def test_rational_boundaries_are_exact():
    assert shown(split("dual-quinary", -20, 20, 2))[-1] == "refuted [-1, 20]"
    assert shown(split("dual-quinary", -20, 20, 2))[-2].endswith(", -1)")
    assert shown(split("four-point", -20, 20, 1))[0] == "refuted [-20, 0]"
    assert shown(split("lopsided", -3, 3, 1)) == ["refuted [-3, -1]", "proved (-1, 2)", "refuted [2, 3]"]


def test_isolated_values_are_audited_alone():
    assert shown(split("rising", 0, "2/5", 2)) == ["refuted [0, 1/4)", "proved [1/4, 1/4]", "refuted (1/4, 2/5]"]
    assert shown(split("sum rule", 0, 1, 0)) == ["refuted [0, 1/2)", "proved [1/2, 1/2]", "refuted (1/2, 1]"]


def test_nothing_is_refuted_where_the_shifts_are_unstable():
    """At w = 1 the limit is a smoother spline than the matrices show."""
    assert shown(split("rising", "9/10", "11/10", 2)) == ["refuted [9/10, 1)", "undecided [1, 1]", "refuted (1, 11/10]"]


def test_rational_dependence_with_a_pole():
    assert shown(split("pole", -2, 3, 0)) == ["refuted [-2, 1]", "proved (1, 3]"]
    assert shown(split("dual-quaternary-cubic", 0, "1/2", 2)) == ["proved [0, 1/2]"]


RANGES = [
    ("dual-quinary", -20, 20, 1),
    ("rising", -2, 3, 1),
    ("rotating", -2, 2, 0),
    ("dual-quaternary-cubic", -3, 3, 1),
]


@pytest.mark.parametrize("arguments", RANGES)
def test_audits_of_members_agree_with_the_pieces(arguments):
    found = split(*arguments)
    for piece in (piece for piece in found.pieces if piece.verdict != "undecided" and piece.low < piece.high):
        for share in (Fraction(1, 997), Fraction(5, 11), Fraction(990, 997)):
            member = family(arguments[0]).subs({"w": piece.low + share * (piece.high - piece.low)})
            assert audit(member, time_limit=2).expect(f"C{arguments[3]}")[0].verdict in (piece.verdict, "undecided")
    assert sum(p.high - p.low for p in found.pieces if p.verdict == "undecided") < Fraction(1, 1000)


@pytest.mark.parametrize(
    ("claim", "code", "sharp"),
    [
        ("0:0.1927", 0, True),
        ("0:0.19", 0, False),
        ("0.01:0.1927", 0, False),
        ("0:0.19273", 1, None),
        ("-0.0000001:0.1", 1, None),
        ("0:0.19272924", 0, True),
    ],
)
def test_a_referee_judges_an_interval(cli, claim, code, sharp):
    result = cli("range", "four-point", "--over", "w=-0.1:0.3", "--smoothness", 1, "--claim", claim, "--json")
    judged = result.json["ranges"][0]["claim"]
    assert (result.code, judged["sharp"]) == (code, sharp)
    if code:
        low, high = map(Fraction, claim.split(":"))
        assert low < Fraction(judged["witness"]["w"]) < high
        assert audit(catalogue("four-point").subs(judged["witness"])).expect("not-C1")[0].verdict == "proved"


def test_an_undecided_claim_names_its_slivers(cli):
    result = cli(
        "range",
        "--mask=(1+z)^2(w+(1-2w)z+wz^2)/2",
        "--over=w=0:1",
        "--smoothness=1",
        "--claim=0.4:0.6",
        "--time-limit=1e-9",
    )
    assert result.code == 3
    assert "UNDECIDED in:" in result.out


def test_a_spent_time_limit_is_undecided():
    assert shown(smoothness_range("four-point", {"w": (0, "1/32")}, 1, time_limit=0)) == ["undecided [0, 1/32]"]


def test_claimed_boxes(cli):
    mask = "--mask=[-w 0 1/2+2w-v 1 1/2-w+2v 0 -v]"
    arguments = ("range", mask, "--over=w=0:1", "--over=v=0:1", "--smoothness=0", "--json", "--certificate=c.json")
    assert cli(*arguments, "--claim=0:1/8", "--claim=0:1/8").code == 0
    assert cli("check", "c.json", mask).code == 0
    assert cli("check", "c.json", "--scheme=four-point").code == 1
    refuted = cli(*arguments, "--claim=0:1", "--claim=0:1/8")
    assert refuted.code == 1
    assert audit(read_scheme(mask[7:], values=refuted.json["ranges"][0]["claim"]["witness"])).convergent is False
    assert cli("check", "c.json").code == 0


def false_pieces(pieces):
    """Each decided piece with its verdict turned, or grown into its neighbour."""
    for i, piece in enumerate(pieces):
        if piece["verdict"] != "undecided":
            yield piece | {"verdict": {"proved": "refuted", "refuted": "proved"}[piece["verdict"]]}
            for end, side, there in (("from", 0, i > 0), ("to", 1, i < len(pieces) - 1)):
                if there:
                    yield piece | {end: str(Fraction(piece[end]) + Fraction(2 * side - 1, 1000))}
                    if not piece["closed"][side]:
                        yield edited(piece, ("closed", side), True)


CERTIFIED = [
    ("lopsided", -3, 3, 1),
    ("rising", 0, "2/5", 2),
    ("pole", -2, 3, 0),
    ("sum rule", 0, 1, 0),
    ("four-point", "-1/10", "1/10", 1),
]


@pytest.mark.parametrize("arguments", CERTIFIED)
def test_a_false_piece_is_rejected(arguments):
    certificate = split(*arguments).certificate()
    assert split(*arguments).to_json()["parameter"] == "w"
    for piece in false_pieces(certificate["ranges"][0]["pieces"]):
        with pytest.raises(CertificateError, match="cover"):
            check_certificate(edited(certificate, ("ranges", 0, "pieces"), [piece]))


@settings(max_examples=200)
@given(st.data())
def test_no_edit_to_the_evidence_gets_a_false_piece_accepted(data):
    certificate = split(*data.draw(st.sampled_from(CERTIFIED))).certificate()
    piece = data.draw(st.sampled_from(list(false_pieces(certificate["ranges"][0]["pieces"]))))
    certificate = edited(certificate, ("ranges", 0, "pieces"), [piece])
    path = (
        "ranges",
        0,
        "evidence",
        *data.draw(st.sampled_from(list(paths_in(certificate["ranges"][0]["evidence"]))[1:])),
    )
    old = part_at(certificate, path)
    new = data.draw(
        st.sampled_from(
            [
                ...,
                None,
                [],
                {},
                0,
                1,
                -1,
                "1/2",
                piece["from"],
                piece["to"],
                *([old + 1, -old] if type(old) is int else []),
            ]
        )
    )
    with pytest.raises((CertificateError, InputError)):
        check_certificate(edited(certificate, path, new))


@pytest.mark.parametrize(
    ("name", "over", "place", "peak"),
    [
        ("dual-quinary", (-18, 16), -1.4, 2.156761),
        ("dual-quaternary-cubic", (0, 1), 0.364947, 2.674869),
        ("rising", (0, "2/5"), 0.25, 3),
        ("pole", (-1, 5), 2, 1),
    ],
)
def test_optima_are_proved(name, over, place, peak):
    best = optimize(family(name), {"w": over})
    assert (float(best.set[w]), float(best.audit.holder.lower)) == pytest.approx((place, peak), abs=2e-6)
    assert best.set[w].q < 10_000
    assert best.audit.holder.upper <= best.bound <= best.audit.holder.lower + sympy.Rational(1, 10_000)


def test_no_bound_is_claimed_across_unstable_members():
    best = optimize(family("rising"), {"w": ("9/10", "11/10")})
    assert (best.bound, "stable" in best.reason) == (None, True)


def test_several_parameters_give_the_best_found(cli):
    result = cli("optimize", "--mask=(1+z)^2(w+(1-w-v)z+vz^2)/2", "--over=w=0:1", "--over=v=0:1", "--json")
    assert (result.json["bound"], set(result.json["set"])) == (None, {"w", "v"})
    assert float(result.scheme["holder"]["lower"]) > 1.999
    assert cli("optimize", "four-point", "--over=w=1:2").out.startswith("No member converges (proved)")


@given(st.lists(st.integers(-4, 4), min_size=4, max_size=4))
@settings(max_examples=300)
def test_a_witness_lies_in_both_the_merged_piece_and_the_claim(ends):
    (a, b), (low, high) = sorted(map(Fraction, ends[:2])), sorted(map(Fraction, ends[2:]))
    piece = Piece("refuted", a, b, (a == b, a == b))
    common = [x for x in (Fraction(k, 2) for k in range(-8, 9)) if low < x < high and (a < x < b or a == x == b)]
    if low < high:
        assert piece.meets(low, high) == bool(common)
    if common:
        witness = piece.point_between(low, high)
        assert low < witness < high
        assert a < witness < b or a == witness == b


@given(st.lists(st.sampled_from([True, False, None]), min_size=5, max_size=5))
def test_merged_pieces_give_each_point_the_verdict_of_its_leaf(truths):
    """The truths are those of 0, (0, 1), 1, (1, 2) and 2."""
    boxes = [((Fraction(k // 2), Fraction((k + 1) // 2)),) for k in range(5)]
    leaves = [Leaf(boxes[k], truth, (k % 2 == 0,) * 2) for k, truth in enumerate(truths) if truth is not None]
    pieces = merge(Fraction(0), Fraction(2), leaves)
    for k, truth in enumerate(truths):
        x = Fraction(k, 2)
        holding = [
            p.verdict
            for p in pieces
            if (p.low < x or (p.low == x and p.closed[0])) and (x < p.high or (x == p.high and p.closed[1]))
        ]
        assert holding == [{True: "proved", False: "refuted", None: "undecided"}[truth]]


def pieces_of(text):
    """From "0 refuted 2 proved 5": each piece holds its left end."""
    words = text.split()
    return [
        Piece(verdict, Fraction(low), Fraction(high), (True, False))
        for low, verdict, high in zip(words[::2], words[1::2], words[2::2], strict=False)
    ]


@pytest.mark.parametrize(
    ("pieces", "verdict", "sharp"),
    [
        ("0 refuted 10 proved 20 refuted 30", "proved", True),
        ("0 refuted 9.5 undecided 10 proved 20.5 refuted 30", "proved", True),
        ("0 refuted 8 proved 20 refuted 30", "proved", False),
        ("0 refuted 10 proved 22 refuted 30", "proved", False),
        ("0 refuted 8.5 undecided 10 proved 20 refuted 30", "proved", None),
        ("0 refuted 10 proved 20 undecided 21.5 refuted 30", "proved", None),
        ("0 refuted 10 proved 21 undecided 30", "proved", None),
        ("0 undecided 9 proved 20 refuted 30", "proved", None),
        ("10 proved 20", "proved", None),
        ("0 undecided 11 proved 20 refuted 30", "undecided", None),
        ("0 undecided 11 proved 19 refuted 30", "refuted", None),
    ],
)
def test_a_claimed_interval_is_judged_by_its_pieces(pieces, verdict, sharp):
    judged = judge_interval(pieces_of(pieces), ((Fraction(10), Fraction(20)),), Fraction(1))
    assert (judged.verdict, judged.sharp) == (verdict, sharp)
    assert judged.slivers == (((10, 11),),) * (verdict == "undecided")
    assert 19 <= judged.witness[0] < 20 if verdict == "refuted" else judged.witness is None


@pytest.mark.parametrize("claim", [(-1, "1/2"), ("1/2", 2)])
def test_a_claim_outside_the_interval_is_refused(claim):
    with pytest.raises(InputError, match="outside"):
        smoothness_range("four-point", {"w": (0, 1)}, 0, claim={"w": claim})


TWO_WEIGHTS = Scheme(3, [w, v, 1, 1 - w, 1 - v])


def test_a_box_is_proved_only_if_nothing_of_it_is_left():
    def judged(box, **options):
        found = smoothness_range(TWO_WEIGHTS, box, 0, **options)
        assert check_certificate(found.certificate())["ranges"][0]["pieces"][0]["verdict"] == found.claim.verdict
        return found.claim

    inside = {"v": ("1/2", "3/4"), "w": ("1/4", "1/2")}
    assert (judged(inside).verdict, judged(inside).box) == (
        "proved",
        (pytest.approx((0.5, 0.75)), pytest.approx((0.25, 0.5))),
    )
    assert judged(inside, time_limit=0).verdict == "undecided"
    # Only the corner with v − w = 1 diverges, and no search lands on it.
    assert judged(inside | {"v": ("1/2", "5/4")}, precision="1/8").verdict == "undecided"
    wide = {"v": ("1/2", 3), "w": ("1/4", "1/2")}
    assert audit(TWO_WEIGHTS.subs(dict(zip((v, w), judged(wide).witness, strict=True)))).convergent is False
    assert judged(wide, claim=inside).verdict == "proved"
    with pytest.raises(InputError, match="outside"):
        judged(inside, claim=wide)


@pytest.mark.parametrize("name", ["four-point", "pole", "dual-quaternary-cubic"])
def test_the_certified_family_is_the_given_one(name):
    scheme = family(name)
    record = parametric(scheme).record
    denominator, *numerators = (sum(c * w**k for c, k in p) for p in (record["denominator"], *record["numerators"]))
    assert all(sympy.cancel(n / denominator - a) == 0 for n, a in zip(numerators, scheme.mask, strict=True))
    assert parametric(scheme).member((Fraction(2, 7),)) == scheme.subs({w: "2/7"})
    assert is_certified_scheme(scheme, record)
    others = [
        scheme.subs({w: 2 * w}),
        scheme.subs({w: v}),
        scheme.subs({w: sympy.sqrt(2) * w}),
        Scheme(scheme.arity, [*scheme.mask, 1], scheme.first_index, scheme.shift),
        Scheme(scheme.arity, [*scheme.mask[:-1], 1], scheme.first_index, scheme.shift),
        Scheme(scheme.arity, scheme.mask, scheme.first_index + 1, scheme.shift),
        Scheme(scheme.arity + 1, scheme.mask, scheme.first_index, scheme.shift),
        catalogue("daubechies-2"),
    ]
    assert not any(is_certified_scheme(other, record) for other in others)


def test_a_pole_is_no_member():
    assert parametric(family("pole")).member((Fraction(0),)) is None
    assert parametric(Scheme(2, [w, w])).member((Fraction(0),)) is None


@pytest.mark.parametrize(
    ("scheme", "over", "start", "peak"),
    [
        *((Scheme(2, [w, 1, 1 - w]), (0, 2), start, 1) for start in ("3/10", "1/2", 2)),
        (FAMILIES["rising"], (0, "2/5"), "1/5", 3),
        (FAMILIES["sum rule"], (0, "3/5"), "1/5", 1),
    ],
)
def test_the_bound_holds_however_poor_the_search_for_the_peak(monkeypatch, scheme, over, start, peak):
    monkeypatch.setattr(peaks.PeakSearch, "explore", lambda search: search.examine([(Fraction(start),)]))
    monkeypatch.setattr(peaks.PeakSearch, "descend_from", lambda *_: None)
    assert peak <= optimize(scheme, {"w": over}, precision="1/100").bound <= peak + Fraction(1, 100)


def test_no_bound_is_claimed_when_the_time_is_up():
    best = optimize(family("pole"), {"w": (1, 3)}, time_limit=0)
    assert best.bound is best.to_json()["bound"] is None
