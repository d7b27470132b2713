"""A polygon in a CSV file: one point on each line, with any number of coordinates."""

import csv
import math
import re
from collections.abc import Iterator

from verify import limits
from verify.algebra.fields import Expr
from verify.errors import InputError, quoted
from verify.reading.characters import error_at, plain
from verify.reading.tables import refuse_doubtful_cells, without_prose
from verify.reading.text import parse_number
from verify.schemes.provenance import Notice

_DECIMAL = re.compile(r"[-+]?(?:[0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,2})?")
_COMMA_PAIR = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")


def _delimiter(text: str) -> str | None:
    """None stands for any whitespace."""
    for mark in ";\t|":
        if re.search(rf"\S *{re.escape(mark)} *\S", text) and not re.search(rf", *{re.escape(mark)}", text):
            return mark
    words = text.split()
    pairs_in_a_row = re.search(r"[0-9] +[-+]?[0-9]", text) and all(_COMMA_PAIR.fullmatch(w) for w in words if "," in w)
    return "," if "," in text and not pairs_in_a_row else None


def _rows(text: str) -> Iterator[tuple[int, str, list[str]]]:
    delimiter = _delimiter(text)
    for number, line in enumerate(text.split("\n"), 1):
        content = line.rstrip().removesuffix(";") if delimiter != ";" else line
        try:
            cells = (
                next(csv.reader([content], delimiter=delimiter, skipinitialspace=True), [])
                if delimiter
                else content.split()
            )
        except csv.Error as error:
            raise error_at(number, 1, str(error)) from None
        if any(cells := [cell.strip().strip("\"'") for cell in cells]):
            yield number, line, cells


def _coordinate(cell: str, exact: bool) -> Expr | float:
    if not exact and _DECIMAL.fullmatch(cell):
        return float(cell)
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", cell):
        raise InputError("the comma may mark decimals or thousands; use a point")
    value = parse_number(cell).value
    if value.free_symbols:
        raise InputError("it has a parameter")
    if not exact and math.isinf(float(value)):
        raise InputError("it is too large for floating point")
    return value if exact else float(value)


def parse_polygon(text: str, exact: bool) -> tuple[list[list[Expr | float]], list[Notice]]:
    text, titles, notices = without_prose(plain(text, limits.FILE_BYTES))
    refuse_doubtful_cells(text)
    rows = list(_rows(text))
    if not rows:
        raise InputError("the polygon has no points")
    used = sorted({j for _, _, cells in rows for j, cell in enumerate(cells) if cell})
    # A data frame writes its row numbers under an empty heading.
    if titles and len(used) > 1 and re.match(r'\s*("")?[,;\t]"?\w', titles[-1]) and used[0] == 0:
        notices.append(Notice("skipped-column", "the first column has no heading, and is taken as row numbers"))
        used.pop(0)
    points = []
    for number, line, cells in rows:
        if used[-1] >= len(cells) or not all(cells[j] for j in used):
            raise error_at(
                number, 1, f"this point has {sum(map(bool, cells))} coordinates, and others have {len(used)}"
            )
        point = []
        for j in used:
            try:
                point.append(_coordinate(cells[j], exact))
            except InputError as error:
                cause = re.sub(r"^line 1, column [0-9]+: ", "", str(error))
                raise error_at(
                    number, line.find(cells[j]) + 1, f"{quoted(cells[j])} is not a coordinate: {cause}"
                ) from None
        points.append(point)
    return points, notices
