"""What spreadsheets and documents put around numbers: titles, headers, labels and decimal commas."""

import re
from fractions import Fraction
from itertools import pairwise

from verify.errors import InputError, quoted
from verify.reading.characters import blank, error_at
from verify.reading.names import parameter_name
from verify.schemes.provenance import Notice

_WORD = re.compile(r"(?<![\\\w.])[^\W\d_]{2,}(?![\w]*[(\[.]\S)")
_NOT_A_NUMBER = re.compile(r"(?i)\W*(nan|inf|infinity|na|n/a|null|none|true|false)\W*$")
_NUMBER = re.compile(r"[-+]?[0-9.,/]*[0-9][0-9.,/]*([eE][-+]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?")
_LABEL = re.compile(
    r"(?i)\s*\"?(?:[^\W\d][\w ()-]{0,60}:(?!=)"
    r"|(?:mask|values?|coefficients?|coeffs?|weights?|index|indices|a_k)\"?\s*[,;\t])"
)
_MATLAB_HEADING = re.compile(r"\s*Columns? [0-9]+( (through|to|and) [0-9]+)?:?\s*")
_MATLAB_FACTOR = re.compile(r"(?m)^ {0,40}1\.0e[-+][0-9]+ \*(?= *$)")
_BRACKETED = r'(?:^|[,;\t]) {0,9}"?(\([0-9]{1,40}(?:[.,][0-9]{1,40})?\))"? {0,9}(?:$|[,;\t])'
_DOUBTFUL = {
    r"(?i)\b(n/a)\b": "is not a number",
    _BRACKETED: "may be negative; use a minus sign, or no brackets",
    r"^ {0,40}([-+]) {0,40}$": "stands alone on its line",
}
_RULER = re.compile(r"(?=.*(---|===|___))[\s|:+=_-]*")


def cells_of(line: str) -> list[str]:
    return [cell for cell in re.split(r"[\s;|\"']+|,(?![0-9])|(?<![0-9]),", line) if cell]


def is_prose(line: str) -> bool:
    """A line of words, such as a title. One that starts with a number or holds an assignment is data."""
    cells = cells_of(line)
    if not cells or _NOT_A_NUMBER.match(cells[0]) or re.match(r"[^\s=]{1,60}\s{0,9}[:&]?=|[\\\[({$#]", line.strip()):
        return False
    words = [word for word in _WORD.findall(line) if not parameter_name(word.removesuffix("z") or word)]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    if _NUMBER.fullmatch(cells[0]):
        return len(words) >= 2 and numbers == 1
    # "Table 2" is a title, and "about 0.25" is an entry that cannot be read.
    return len(words) > 1 or (
        bool(words) and (not numbers or bool(re.fullmatch(r"\s*\w+,? [1-9][0-9]*[\s:,;]*", line)))
    )


def _is_header(line: str, rest: list[str]) -> bool:
    """`k, a_k` above rows that hold no parameter."""
    names = all(
        re.fullmatch(r"[^\W\d][\w{}()\[\]]*", cell) and not _NOT_A_NUMBER.match(cell) for cell in cells_of(line)
    )
    words = (
        word for other in rest if names and not is_prose(other) for word in re.findall(r"(?<![\w.])[^\W\d]\w*", other)
    )
    return names and not any(map(parameter_name, words))


def _is_footer(line: str, after_gap: bool) -> bool:
    return is_prose(line) and (
        after_gap or len(_WORD.findall(line)) > 1 or bool(re.match(r"(?i)\W*(total|sum)\b", line))
    )


def without_prose(text: str) -> tuple[str, list[str], list[Notice]]:
    """The text with its titles, headers, labels and footers blanked, and the lines that were above it."""
    lines = [blank(x) if _MATLAB_HEADING.fullmatch(x) or _RULER.fullmatch(x) else x for x in text.split("\n")]
    filled = [i for i, line in enumerate(lines) if cells_of(line)]
    skipped: list[int] = []
    while len(filled) > 1 and len(skipped) < 50:
        first, rest = lines[filled[0]], [lines[i] for i in filled[1:]]
        label = _LABEL.match(first)
        numbers_follow = (
            label and sum(bool(_NUMBER.fullmatch(c)) for c in re.split(r"[\s,;\"\[\]]+", first[label.end() :])) > 1
        )
        if numbers_follow or not (is_prose(first) or _is_header(first, rest)):
            break
        skipped.append(filled.pop(0))
    titles = [lines[i] for i in skipped]
    while len(filled) > 1 and _is_footer(lines[filled[-1]], filled[-1] - filled[-2] > 1):
        skipped.append(filled.pop())
    notices = [
        Notice("skipped-line", f"line {i + 1} is taken as text: {quoted(lines[i].strip())}") for i in sorted(skipped)
    ]
    kept = set(filled)
    for i in range(max((i for i in skipped if i < filled[0]), default=-1) + 1, filled[-1]) if filled else ():
        if lines[i].strip() == '""':
            raise error_at(i + 1, 1, "this cell is empty")
    for i, line in enumerate(lines):
        if i not in kept:
            lines[i] = blank(line)
        elif label := _LABEL.match(line):
            lines[i] = blank(label[0]) + line[label.end() :]
    return "\n".join(lines), titles, notices


def refuse_doubtful_cells(text: str) -> None:
    """Cells that are formulas to the grammar, and something else to a spreadsheet."""
    for pattern, cause in _DOUBTFUL.items():
        if found := re.search(pattern, text, re.MULTILINE):
            start = found.start(1)
            raise error_at(
                text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start), f"{quoted(found[1])} {cause}"
            )


def with_plain_cells(text: str, titles: list[str], arity: int | None) -> tuple[str, list[Notice]]:
    """A bare table with points for its decimal commas, and semicolons for its tabs."""
    if factor := _MATLAB_FACTOR.search(text):
        return f"{text[: factor.end()]} [{text[factor.end() :]}]", []
    if re.search(r"[\[\]{}=\\]", text):
        return text, []
    refuse_doubtful_cells(text)
    if ";" not in text and not re.search(r",[ \t]*\t|\t[ \t]*,", text):
        text = text.replace("\t", ";")
    cells = [cell for cell in re.split(r"[\s;|]+|\",|,\"|\"", text) if cell.strip(",")]
    with_commas = [cell for cell in cells if "," in cell]
    if len(cells) < 2 or not with_commas or not all(map(_DECIMAL_COMMA.fullmatch, with_commas)):
        return text, []
    if "." in text:
        raise InputError(f"{quoted(with_commas[0])} may have a decimal comma, but other numbers have a point")
    if not re.search(r"[;\"|]", text) and _are_indexed_rows(text, cells, titles, arity):
        return text, []
    # In 1,"0,25" the first comma follows a digit too, but a quote follows it.
    notice = Notice("decimal-commas", "commas between digits are read as decimal commas")
    return re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text), [notice]


def _are_indexed_rows(text: str, cells: list[str], titles: list[str], arity: int | None) -> bool:
    """Whether lines such as `1,3` hold an index and a value, not one decimal."""
    if len(cells) != sum(1 for line in text.split("\n") if line.strip()) or not all(
        re.fullmatch(r"[-+]?[0-9]{1,9},[0-9]{1,99}", cell) for cell in cells
    ):
        return False
    if not all(a < b for a, b in pairwise(int(cell.split(",")[0]) for cell in cells)):
        return False
    if not (titles and "," in titles[-1]) and sum(Fraction(cell.replace(",", ".")) for cell in cells) in (1, arity):
        raise InputError(f"{quoted(cells[0])} may be a decimal or an index and a value; use points, or add a header")
    return True
