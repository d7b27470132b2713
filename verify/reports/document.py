"""A report as headings, paragraphs and tables of plain text. Each format escapes all of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.auditing.result import Audit
from verify.expectations import Outcome
from verify.proofs.proof import Proof
from verify.reports import audit_facts, proof_facts
from verify.schemes.provenance import Failure
from verify.version import VERSION


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """`widths` are shares of the page. Without a header, the first column holds labels."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[int]


Block = Heading | Paragraph | Table

FOOTNOTE = Paragraph(
    f"Written by subdiv-verify {VERSION}. Proved means by exact or outward-rounded arithmetic, over the stated scope. "
    "Equation numbers are those of Romani and Viscardi, Dual Univariate Interpolatory Subdivision of Every Arity."
)


def audit_blocks(audit: Audit, outcomes: Sequence[Outcome] = (), *, show_rules: bool = False) -> list[Block]:
    repairs = [Paragraph(f"Repaired input: {n.message}.", strong=True) for n in audit.notices if n.code == "repaired"]
    rows = [("Expected", f"{o.expectation} is {o.verdict}: {o.found}") for o in outcomes] + audit_facts.facts(audit)
    rows += [("Rule", rule) for rule in audit_facts.rules(audit) if show_rules]
    rows += [("Notice", notice.message) for notice in audit.notices if notice.code != "repaired"]
    return [
        Heading(audit.name),
        *repairs,
        Paragraph(f"Verdict: {audit_facts.headline(audit)}", strong=True),
        Table((), rows, (15, 85)),
    ]


def audits_document(results: Sequence[tuple[Audit | Failure, Sequence[Outcome]]], show_rules: bool) -> list[Block]:
    audits = [result for result, _ in results if isinstance(result, Audit)]
    blocks: list[Block] = []
    if len(audits) > 1:
        rows = [audit_facts.comparison_row(audit) for audit in audits]
        blocks += [Heading("Comparison"), Table(audit_facts.COMPARISON_COLUMNS, rows, (18, 6, 13, 11, 13, 12, 8, 19))]
    for result, outcomes in results:
        if isinstance(result, Audit):
            blocks += audit_blocks(result, outcomes, show_rules=show_rules)
        else:
            blocks += [Heading(result.name), Paragraph(f"Not audited: {result.error}", strong=True)]
    return blocks


def proofs_document(proofs: Sequence[Proof], not_checked: proof_facts.NotChecked = ()) -> list[Block]:
    blocks: list[Block] = [
        Paragraph(text, strong=True) for text in (proof_facts.summary(proofs), *proof_facts.surprises(proofs))
    ]
    for section in dict.fromkeys(proof.claim.section for proof in proofs):
        rows = [proof_facts.proof_row(proof) for proof in proofs if proof.claim.section == section]
        blocks += [Heading(section or "Claims"), Table(proof_facts.PROOF_COLUMNS, rows, (20, 15, 11, 47, 7))]
    if errata := proof_facts.errata_rows(proofs):
        blocks += [
            Heading("Printed statements to correct"),
            Table(proof_facts.ERRATA_COLUMNS, errata, (14, 13, 31, 42)),
        ]
    if not_checked:
        blocks += [Heading("Not checked"), Table((), not_checked, (25, 75))]
    return blocks
