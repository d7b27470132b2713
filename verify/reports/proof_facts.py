"""The results of `prove` in words, for every format to lay out."""

from collections import Counter
from collections.abc import Sequence

from verify.proofs.proof import Proof
from verify.verdict import Verdict

PROOF_COLUMNS = ("claim", "where", "verdict", "scope", "time")
ERRATA_COLUMNS = ("where", "kind", "printed", "correct")

NotChecked = Sequence[tuple[str, str]]


def proof_row(proof: Proof) -> tuple[str, ...]:
    verdict = proof.verdict.value
    if proof.standing != Verdict.PROVED:
        verdict += f" (expected {proof.claim.expected})"
    elif proof.claim.erratum:
        verdict += " (erratum)"
    evidence = [
        f"{name} {f.cases}" for name, f in proof.findings.items() if f.verdict == Verdict.SUPPORTED != proof.verdict
    ]
    scope = proof.scope + (f". Supporting cases: {', '.join(evidence)}" if evidence else "")
    return proof.claim.id, proof.claim.where, verdict, scope, f"{proof.seconds:.1f} s"


def errata_rows(proofs: Sequence[Proof]) -> list[tuple[str, ...]]:
    return [
        (proof.claim.where, proof.claim.erratum.kind, proof.claim.erratum.printed, proof.witness or "")
        for proof in proofs
        if proof.claim.erratum and proof.verdict == Verdict.REFUTED
    ]


def surprises(proofs: Sequence[Proof]) -> list[str]:
    return [
        f"{proof.claim.id} is {proof.verdict}, not {proof.claim.expected}: {proof.witness or proof.scope}"
        for proof in proofs
        if proof.standing != Verdict.PROVED
    ]


def summary(proofs: Sequence[Proof]) -> str:
    errata = len(errata_rows(proofs))
    counts = Counter(proof.verdict for proof in proofs)
    counts[Verdict.REFUTED] -= errata
    parts = [f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict] or verdict == Verdict.PROVED]
    if errata:
        parts.append(f"{errata} printed statement{'s' * (errata > 1)} to correct")
    missed = len(surprises(proofs))
    ending = f"{missed} did NOT reach the expected verdict." if missed else "Each reached its expected verdict."
    return f"{len(proofs)} claim{'s' * (len(proofs) > 1)}: {', '.join(parts)}. {ending}"
