"""The results of `prove` for a terminal."""

from collections.abc import Sequence
from itertools import groupby

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from verify.proofs.proof import Proof
from verify.reports import proof_facts
from verify.reports.safe_text import printable
from verify.verdict import Verdict


def _text(text: str, style: str = "") -> Text:
    """A Text object is never read as markup."""
    return Text(printable(text), style)


def _table(*columns: Column) -> Table:
    return Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)


def print_proofs(proofs: Sequence[Proof], not_checked: proof_facts.NotChecked) -> None:
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, 140)
    claim, where, verdict, scope, time = proof_facts.PROOF_COLUMNS
    table = _table(
        Column(claim, overflow="fold", min_width=min(28, max(len(proof.claim.id) for proof in proofs)), max_width=28),
        Column(where, max_width=20, overflow="fold"),
        Column(verdict, max_width=17, min_width=9),
        Column(scope, overflow="fold"),
        Column(time, justify="right", no_wrap=True),
    )
    for section, members in groupby(proofs, lambda proof: proof.claim.section):
        if section:
            table.add_row(_text(section, "bold"))
        for proof in members:
            cells = list(map(_text, proof_facts.proof_row(proof)))
            cells[2].stylize(
                "bold red" if proof.standing != Verdict.PROVED else "yellow" if proof.claim.erratum else "green"
            )
            table.add_row(*cells)
        table.add_section()
    console.print(table)
    if errata := proof_facts.errata_rows(proofs):
        corrections = _table(*(Column(name, overflow="fold") for name in proof_facts.ERRATA_COLUMNS))
        for row in errata:
            corrections.add_row(*map(_text, row))
        console.print(_text(""), _text("Printed statements to correct", "bold"), corrections, sep="\n")
    if not_checked:
        console.print(_text(""), _text("Not checked", "bold"), sep="\n")
        for place, what in not_checked:
            console.print(_text(f"  {place}: {what}"))
    console.print()
    for line in proof_facts.surprises(proofs):
        console.print(_text(line, "red"), soft_wrap=True)
    console.print(_text(proof_facts.summary(proofs), "bold"), soft_wrap=True)
