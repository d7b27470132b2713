"""Several findings that all have to hold."""

from collections.abc import Callable

from verify.proofs.claim import Finding
from verify.verdict import Verdict


def all_of(*steps: Callable[[], Finding], cited: str = "") -> Finding:
    """The first step that fails, or else all their scopes. `cited` names what no machine checked."""
    findings = []
    for step in steps:
        findings.append(step())
        if findings[-1].verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
            return findings[-1]
    verdict = Verdict.PROVED if all(f.verdict == Verdict.PROVED for f in findings) else Verdict.SUPPORTED
    scopes = [finding.scope for finding in findings] + [f"not machine-checked: {cited}"] * bool(cited)
    return Finding(verdict, "; ".join(scopes), sum(finding.cases for finding in findings))
