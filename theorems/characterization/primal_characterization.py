"""Equation (6).

With φ(k) = δₖ put in, the refinement equation on ℤ is (6). So an interpolatory scheme satisfies (6),
and under (6) the sequence δ solves that equation, whose solution is unique for a convergent scheme.
"""

from collections.abc import Iterator
from functools import partial

from hypothesis import strategies as st

from theorems.characterization import SECTION, populations
from theorems.characterization.shared_methods import in_symbols
from theorems.methods import numeric
from theorems.methods.sampling import Class, on_random_schemes
from verify.identities import PRIMAL, Identity
from verify.proofs.claim import Claim, Finding, Settings
from verify.schemes.classical import bspline, dubuc_deslauriers
from verify.schemes.scheme import Scheme
from verify.testing import convergent_schemes


def _classes(identity: Identity) -> Iterator[Class]:
    holds = partial(populations.satisfies, identity)

    def agrees(scheme: Scheme) -> bool:
        return holds(scheme) == populations.interpolates(scheme)

    for arity in range(2, 9):
        # A nudge in residue class 0 breaks (6), and any other keeps it.
        start = st.builds(dubuc_deslauriers, st.sampled_from([2, 4, 6]), st.just(arity))
        near = st.builds(populations.nudged, start, st.integers(0, 40), st.integers(8, 200))
        yield Class(
            f"arity {arity}, interpolatory", near.filter(populations.interpolates), populations.interpolates, holds
        )
        yield Class(f"arity {arity}, near Dubuc-Deslauriers", near, populations.converges, agrees)
        others = convergent_schemes(arity, shift=0)
        yield Class(f"arity {arity}, not interpolatory", others, populations.converges_without_interpolating, agrees)


def claim(identity: Identity = PRIMAL) -> Claim:
    def in_numbers(settings: Settings) -> Finding:
        schemes = [
            build(order, arity) for arity in (2, 3, 4) for build, order in ((dubuc_deslauriers, 4), (bspline, 3))
        ]
        # The cascade algorithm, not the construction, says which of them interpolate.
        holding = [
            s for s in schemes if numeric.is_cardinal(numeric.cascade(s, 1, settings.digits), 1, settings.digits)
        ]
        return numeric.on_circle(identity, holding, [s for s in schemes if s not in holding], settings.digits)

    return Claim(
        "primal-characterization",
        "(6)",
        "The scheme is interpolatory if and only if A₀(z) = 1/m.",
        {
            "symbolic": in_symbols(
                identity, cited="for the converse that its values on ℤ are the only solution with sum 1"
            ),
            "numeric": in_numbers,
            "random": lambda s: on_random_schemes(list(_classes(identity)), s),
        },
        hypotheses=("The scheme converges, with shift 0.",),
        section=SECTION,
    )
