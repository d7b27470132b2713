"""Theorem 3.5."""

from theorems.characterization import SECTION
from theorems.characterization.shared_methods import dual_methods
from verify.identities import EVEN, Identity
from verify.proofs.claim import Claim


def claim(identity: Identity = EVEN) -> Claim:
    return Claim(
        "even-characterization",
        "Theorem 3.5",
        "The scheme is interpolatory if and only if (26) holds.",
        dual_methods(identity, converse=True),
        hypotheses=(
            "The arity is even, and at least 4.",
            "The scheme converges.",
            "Dual means shift 1/2; the support need not be symmetric.",
        ),
        section=SECTION,
    )
