"""Lemma 3.1."""

from theorems.characterization import SECTION
from theorems.characterization.shared_methods import dual_methods
from verify.identities import DUAL, Identity
from verify.proofs.claim import Claim


def claim(identity: Identity = DUAL) -> Claim:
    return Claim(
        "dual-necessary-condition",
        "Lemma 3.1",
        "The sub-symbols and the values of φ at the half-integers satisfy (18).",
        dual_methods(identity, converse=False),
        hypotheses=("The scheme converges, with shift 1/2.", "φ(k) = δₖ at the integers."),
        section=SECTION,
    )
