"""One self-contained HTML page, or a fragment for Jupyter."""

from collections.abc import Sequence
from html import escape

from verify.reports.document import FOOTNOTE, Block, Heading, Paragraph
from verify.reports.safe_text import printable

_STYLE = """
:root { color-scheme: light dark; }
body { font: 16px/1.45 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin: 2rem 0 .4rem; font-size: 1.2rem; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .6rem; vertical-align: top; border-top: 1px solid #8884; }
h2, p, td { overflow-wrap: anywhere; }
thead th { border-top: none; border-bottom: 2px solid #8888; }
footer { margin-top: 2rem; font-size: .85rem; opacity: .75; }
"""
_LEFT = ' style="text-align:left"'


def _text(text: str) -> str:
    return escape(printable(text))


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h2>{_text(block.text)}</h2>"
    if isinstance(block, Paragraph):
        return f"<p><strong>{_text(block.text)}</strong></p>" if block.strong else f"<p>{_text(block.text)}</p>"
    columns = "".join(f'<col style="width:{width}%">' for width in block.widths)
    header = "".join(f'<th scope="col"{_LEFT}>{_text(name)}</th>' for name in block.header)
    rows = [
        f'<tr><th scope="row"{_LEFT}>{_text(label)}</th>'
        + "".join(f"<td{_LEFT}>{_text(cell)}</td>" for cell in cells)
        + "</tr>"
        for label, *cells in block.rows
    ]
    head = f"<thead><tr>{header}</tr></thead>" if header else ""
    return "\n".join(
        [
            f'<div style="overflow-x:auto"><table><colgroup>{columns}</colgroup>{head}<tbody>',
            *rows,
            "</tbody></table></div>",
        ]
    )


def fragment(blocks: Sequence[Block]) -> str:
    # These classes keep a notebook from typesetting dollar signs in names.
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(map(_block, blocks)) + "\n</div>"


def page(title: str, blocks: Sequence[Block]) -> str:
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{_text(title)}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{_text(title)}</h1>
{fragment(blocks)}
<footer>{_block(FOOTNOTE)}</footer>
</body>
</html>
"""
