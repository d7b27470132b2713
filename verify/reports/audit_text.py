"""Audits for a terminal."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from verify.auditing.result import Audit
from verify.expectations import Outcome
from verify.reports.audit_facts import COMPARISON_COLUMNS, comparison_row, facts, headline, rules
from verify.reports.safe_text import printable

WIDTH = 100
_LABEL_WIDTH = 17
_LONG_FACTS = {"Mask": 3, "Symbol": 3, "Samples": 2}


def labelled(label: str, text: str, most_lines: int | None = None) -> str:
    # A coefficient stays on the line of its power of z.
    filled = textwrap.fill(
        re.sub(r"(?<=[0-9)]) (?=z)", "\0", printable(text)),
        WIDTH,
        initial_indent=f"  {label}".ljust(_LABEL_WIDTH - 1) + " ",
        subsequent_indent=" " * _LABEL_WIDTH,
        break_on_hyphens=False,
        break_long_words=False,
        max_lines=most_lines,
        placeholder=" …",
    )
    return filled.replace("\0", " ")


def audit_report(audit: Audit, outcomes: Iterable[Outcome] = (), *, show_rules: bool = False) -> str:
    lines = [f"Repaired input: {notice.message}." for notice in audit.notices if notice.code == "repaired"]
    lines.append(f"{printable(audit.name)}: {printable(headline(audit))}")
    lines += [labelled("Expected", f"{o.expectation} is {o.verdict.upper()}: {o.found}") for o in outcomes]
    lines += [labelled(label, text, _LONG_FACTS.get(label)) for label, text in facts(audit)]
    if show_rules:
        lines += ["  Rules", *(f"    {printable(rule)}" for rule in rules(audit))]
    return "\n".join(lines)


def columns(rows: Sequence[Sequence[str]], align: str = "<") -> str:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(f"{cell:{align}{width}}" for cell, width in zip(row, widths, strict=True)).rstrip() for row in cells
    )


def comparison_table(audits: Sequence[Audit]) -> str:
    return columns([COMPARISON_COLUMNS, *map(comparison_row, audits)])
