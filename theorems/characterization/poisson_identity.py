"""Theorem 2.2."""

from fractions import Fraction
from functools import partial

from theorems.characterization import SECTION
from theorems.characterization.populations import converges, satisfies
from theorems.characterization.shared_methods import in_symbols
from theorems.methods import numeric
from theorems.methods.combining import all_of
from theorems.methods.poisson_formula import poisson_formula
from theorems.methods.sampling import Class, on_random_schemes
from verify.identities import POISSON, Identity
from verify.proofs.claim import Claim, Finding, Settings
from verify.schemes import paper
from verify.schemes.classical import bspline, dubuc_deslauriers
from verify.schemes.scheme import Scheme
from verify.testing import convergent_schemes


def claim(identity: Identity = POISSON) -> Claim:
    def in_numbers(settings: Settings) -> Finding:
        lopsided = Scheme(2, [Fraction(a, 48) for a in (1, 7, 20, 30, 25, 11, 2)], -3, Fraction(1, 3))
        smooth = [
            bspline(5),
            bspline(4, 3),
            dubuc_deslauriers(4),
            Scheme(2, [Fraction(a, 128) for a in (-5, -7, 35, 105, 105, 35, -7, -5)]),
            lopsided,
        ]
        rough = [paper.cantor(), paper.dual_ternary(), Scheme(4, bspline(2, 4).mask, -4, Fraction(3, 4))]
        return all_of(
            lambda: numeric.on_circle(identity, smooth + rough, [], settings.digits),
            lambda: poisson_formula(smooth, settings.digits),
        )

    def at_random(settings: Settings) -> Finding:
        holds = partial(satisfies, identity)
        return on_random_schemes(
            [Class(f"arity {m}, convergent", convergent_schemes(m), converges, holds) for m in range(2, 9)], settings
        )

    return Claim(
        "poisson-identity",
        "Theorem 2.2",
        "The sub-symbols of a scheme and the values of its limit function on ℤ/T satisfy (10).",
        {"symbolic": in_symbols(identity), "numeric": in_numbers, "random": at_random},
        hypotheses=("The scheme converges.", "The shift τ is rational, and τT is an integer."),
        section=SECTION,
    )
