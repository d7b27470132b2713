"""Finding the claims of a module, and running their methods."""

import importlib
import os
import pkgutil
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from types import ModuleType
from typing import Any

from verify.errors import InputError, quoted, unknown
from verify.progress import Progress, silent
from verify.proofs.claim import Claim, Finding, Settings
from verify.verdict import Verdict

DEFAULT_MODULE = "theorems"
_EVIDENCE_ONLY = ("numeric", "random")
_PRECEDENCE = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.PROVED, Verdict.SUPPORTED)


@dataclass(frozen=True)
class Proof:
    """A claim, and what each of its methods found."""

    claim: Claim
    findings: Mapping[str, Finding]
    seconds: float

    @property
    def verdict(self) -> Verdict:
        found = {finding.verdict for finding in self.findings.values()}
        return next((verdict for verdict in _PRECEDENCE if verdict in found), Verdict.UNDECIDED)

    @property
    def standing(self) -> Verdict:
        """Proved if the claim reached its expected verdict, refuted if it reached the opposite one."""
        if self.verdict == self.claim.expected != Verdict.UNDECIDED:
            return Verdict.PROVED
        return Verdict.UNDECIDED if self.verdict in (Verdict.UNDECIDED, Verdict.SUPPORTED) else Verdict.REFUTED

    @property
    def _decisive(self) -> list[Finding]:
        return [finding for finding in self.findings.values() if finding.verdict == self.verdict]

    @property
    def scope(self) -> str:
        return "; ".join(finding.scope for finding in self._decisive) or "the claim has no method"

    @property
    def witness(self) -> str | None:
        return next((finding.witness for finding in self._decisive if finding.witness), None)

    def to_json(self) -> dict[str, Any]:
        claim = self.claim
        return {
            "id": claim.id,
            "where": claim.where,
            "verdict": self.verdict.value,
            "expected": Verdict(claim.expected).value,
            "scope": self.scope,
            "statement": claim.statement,
            "hypotheses": list(claim.hypotheses),
            "section": claim.section,
            "witness": self.witness,
            "erratum": claim.erratum
            and {"kind": claim.erratum.kind, "printed": claim.erratum.printed, "correct": self.witness},
            "seconds": round(self.seconds, 3),
            "methods": [
                {
                    "method": name,
                    "verdict": f.verdict.value,
                    "cases": f.cases,
                    "scope": f.scope,
                    "classes": dict(f.classes),
                }
                for name, f in self.findings.items()
            ],
        }

    def _repr_html_(self) -> str:
        from verify.reports.notebook import to_html

        return to_html(self)


class Proofs(list[Proof]):
    """A list that Jupyter shows as a table."""

    def _repr_html_(self) -> str:
        from verify.reports.notebook import to_html

        return to_html(self)


def load_module(name: str) -> ModuleType:
    """As `python -m` would, this also looks in the current folder."""
    if not all(part.isidentifier() for part in name.split(".")):
        raise InputError(f"{quoted(name)} is not the name of a module; write my_paper, not my_paper.py")
    if name != DEFAULT_MODULE and os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        return importlib.import_module(name)
    except Exception as error:
        raise InputError(f"cannot import {quoted(name)}: {type(error).__name__}: {error}") from None


def claims_of(module: ModuleType) -> list[Claim]:
    """Its `CLAIMS`, or else every Claim that it and its submodules define."""
    if hasattr(module, "CLAIMS"):
        found = list(module.CLAIMS)
    else:
        found = [value for value in vars(module).values() if isinstance(value, Claim)]
        for child in pkgutil.iter_modules(getattr(module, "__path__", [])):
            if not child.name.startswith("_"):
                found += claims_of(load_module(f"{module.__name__}.{child.name}"))
    by_id: dict[str, Claim] = {}
    for claim in found:
        if not isinstance(claim, Claim):
            raise InputError(f"{module.__name__}.CLAIMS holds {quoted(claim)}, which is not a Claim")
        if by_id.setdefault(claim.id, claim) is not claim:
            raise InputError(f"two claims have the id {quoted(claim.id)}")
    return list(by_id.values())


def select(module: ModuleType, ids: Iterable[str]) -> list[Claim]:
    claims = {claim.id: claim for claim in claims_of(module)}
    if not claims:
        raise InputError(f"the module {quoted(module.__name__)} defines no claim")
    for wanted in ids:
        if wanted not in claims:
            raise unknown("claim", wanted, claims)
    return [claims[wanted] for wanted in dict.fromkeys(ids) or claims]


def run_claim(claim: Claim, settings: Settings, module: str = DEFAULT_MODULE) -> Proof:
    start = time.perf_counter()
    findings = {}
    for name, method in claim.methods.items():
        try:
            finding = method(settings)
            finding = replace(finding, verdict=Verdict(finding.verdict))
        except Exception as error:
            finding = Finding(Verdict.UNDECIDED, f"the {name} method failed with {type(error).__name__}: {error}", 0)
        if finding.verdict == Verdict.PROVED and name in _EVIDENCE_ONLY:
            finding = replace(finding, verdict=Verdict.SUPPORTED)
        if finding.verdict == Verdict.REFUTED and name == "random":
            origin = "" if module == DEFAULT_MODULE else f" --from {module}"
            replay = f"subdiv-verify prove {claim.id} --seed {settings.seed} --examples {settings.examples}{origin}"
            finding = replace(finding, witness=f"{finding.witness}. Replay with: {replay}")
        findings[name] = finding
    return Proof(claim, findings, time.perf_counter() - start)


def run_claims(claims: Sequence[Claim], settings: Settings, module: str, progress: Progress = silent) -> list[Proof]:
    proofs: list[Proof] = []
    for claim in claims:
        progress(len(proofs), len(claims))
        proofs.append(run_claim(claim, settings, module))
    return proofs


def prove(*ids: str, module: str = DEFAULT_MODULE, settings: Settings | None = None) -> Proofs:
    """Check the claims with these ids, or all, of the paper or of your own module.

    >>> [proof.verdict.value for proof in prove("ternary-mask", "hassan-regularity")]
    ['proved', 'refuted']
    """
    return Proofs(run_claims(select(load_module(module), ids), settings or Settings(), module))
