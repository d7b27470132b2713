"""The commonest claim of a paper: that a scheme has some properties."""

from verify.auditing.run import DEFAULT_TIME_LIMIT, audit
from verify.expectations import parse_expectations
from verify.proofs.claim import Claim, Finding, Settings
from verify.schemes.provenance import Subject
from verify.verdict import Verdict


def scheme_claim(id: str, where: str, scheme: Subject, expect: str, *, time_limit: float = DEFAULT_TIME_LIMIT) -> Claim:
    """The claim that a scheme meets these expectations, written as for `audit --expect`.

    >>> scheme_claim("our-scheme", "Theorem 1", "dd6", "interpolatory,C2").statement
    'The scheme meets: interpolatory, C2.'
    """
    words = parse_expectations(expect)

    def by_audit(settings: Settings) -> Finding:
        outcomes = audit(scheme, time_limit=time_limit).expect(*words)
        for verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
            if failing := [f"{o.expectation}: {o.found}" for o in outcomes if o.verdict == verdict]:
                return Finding(verdict, "this scheme", len(words), "; ".join(failing))
        return Finding(Verdict.PROVED, f"this scheme: {', '.join(words)}", len(words))

    return Claim(id, where, f"The scheme meets: {', '.join(words)}.", {"exact": by_audit})
