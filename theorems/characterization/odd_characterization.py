"""Theorem 3.4."""

from theorems.characterization import SECTION
from theorems.characterization.shared_methods import dual_methods
from verify.identities import ODD, Identity
from verify.proofs.claim import Claim


def claim(identity: Identity = ODD) -> Claim:
    return Claim(
        "odd-characterization",
        "Theorem 3.4",
        "The scheme is interpolatory if and only if (21) holds.",
        dual_methods(identity, converse=True),
        hypotheses=(
            "The arity is odd.",
            "The scheme converges.",
            "Dual means shift 1/2; the support need not be symmetric.",
        ),
        section=SECTION,
    )
