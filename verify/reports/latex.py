"""LaTeX that compiles with pdflatex whatever characters the user's text holds."""

import math
import unicodedata
from collections.abc import Sequence

import sympy

from verify.reports.document import FOOTNOTE, Block, Heading, Paragraph
from verify.reports.safe_text import printable
from verify.schemes.scheme import Scheme

_MATH = {
    "−": "-",
    "≥": r"\geq",
    "≤": r"\leq",
    "≈": r"\approx",
    "≡": r"\equiv",
    "→": r"\to",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "′": "'",
    "ℤ": r"\mathbf{Z}",
    "<": "<",
    ">": ">",
    "|": "|",
    "\\": r"\backslash",
    "{": r"\{",
    "}": r"\}",
    "~": r"\sim",
    "φ": r"\varphi",
    "λ": r"\lambda",
    "Φ": r"\Phi",
    "Σ": r"\Sigma",
    "ω": r"\omega",
    "τ": r"\tau",
    "μ": r"\mu",
    "θ": r"\theta",
    "δ": r"\delta",
}
_TEXT = {c: "\\" + c for c in "#$%&_"} | {
    "^": r"\^{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    '"': "''",
    "`": "{`}",
    "-": "-{}",
    "…": r"\dots{}",
    "–": "--",
    "§": r"\S{}",
    "ß": r"\ss{}",
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u030c": "v", "\u0327": "c"}
_PER_LINE = 6


def _character(character: str) -> str:
    if character in _MATH:
        return f"\\ensuremath{{{_MATH[character]}}}"
    if character.isascii() or character in _TEXT:
        return _TEXT.get(character, character)
    kind = unicodedata.decomposition(character).partition(" ")[0]
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if kind in ("<super>", "<sub>") and base.isascii() and base.isalnum():
        return f"\\ensuremath{{{{}}{'^' if kind == '<super>' else '_'}{base}}}"
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def escape(text: str) -> str:
    hatted = r"\ensuremath{\widehat\varphi}"
    return hatted.join("".join(map(_character, part)) for part in printable(text).split("φ̂"))


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"\\subsection*{{{escape(block.text)}}}"
    if isinstance(block, Paragraph):
        return f"\\noindent\\textbf{{{escape(block.text)}}}" if block.strong else f"\\noindent {escape(block.text)}"
    columns = "".join(
        rf">{{\raggedright\arraybackslash}}p{{\dimexpr{width / 100}\linewidth-2\tabcolsep}}" for width in block.widths
    )
    header = [" & ".join(map(escape, block.header)) + r" \\ \hline \endhead"] if block.header else []
    rows = [" & ".join(map(escape, row)) + r" \\" for row in block.rows]
    return "\n".join(
        [
            rf"{{\footnotesize\setlength{{\tabcolsep}}{{3pt}}\begin{{longtable}}{{{columns}}}",
            r"\hline",
            *header,
            *rows,
            r"\hline",
            r"\end{longtable}}",
        ]
    )


def document(title: str, blocks: Sequence[Block]) -> str:
    body = "\n\n".join(map(_block, [*blocks, FOOTNOTE]))
    return f"""\\documentclass{{article}}
\\usepackage{{array,longtable}}
\\addtolength{{\\textwidth}}{{4cm}}\\addtolength{{\\oddsidemargin}}{{-2cm}}
\\begin{{document}}
% For an appendix, copy from here to the end, and load the two packages above.
\\section*{{{escape(title)}}}

{body}
\\end{{document}}
"""


def mask_formula(scheme: Scheme) -> str:
    """The mask as the paper displays its own, over a common denominator if that is short."""
    mask, factor = scheme.mask, ""
    if all(a.is_Rational for a in mask) and 1 < (denominator := math.lcm(*(a.q for a in mask))) < 10**12:
        mask, factor = tuple(a * denominator for a in mask), f"\\frac{{1}}{{{denominator}}}"
    entries = [sympy.latex(a).replace("λ", r"\lambda ") for a in mask]
    lines = [r",\; ".join(entries[i : i + _PER_LINE]) for i in range(0, len(entries), _PER_LINE)]
    last = scheme.first_index + len(mask) - 1
    return (
        f"\\{{a_k\\}}_{{k={scheme.first_index}}}^{{{last}}} = {factor}\\bigl\\{{" + ",\\;\n  ".join(lines) + "\\bigr\\}"
    )
