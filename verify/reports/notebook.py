"""Results in Jupyter. This is the one module that lower layers import, and they do so lazily."""

from html import escape

from verify.auditing.result import Audit
from verify.construction.solver import Construction
from verify.explore.optimum import Optimum
from verify.explore.ranges import Range
from verify.proofs.runner import Proof, Proofs
from verify.reports.construction_text import construction_report
from verify.reports.document import audit_blocks, proofs_document
from verify.reports.exploration_text import optimum_report, range_report
from verify.reports.html import fragment


def to_html(result: Audit | Proof | Proofs | Construction | Range | Optimum) -> str:
    if isinstance(result, Audit):
        return fragment(audit_blocks(result))
    if isinstance(result, Proof | Proofs):
        return fragment(proofs_document([result] if isinstance(result, Proof) else result))
    if isinstance(result, Construction):
        text = construction_report(result)
    else:
        text = range_report("The family", result) if isinstance(result, Range) else optimum_report(result)
    return f"<pre>{escape(text)}</pre>"
