"""The atlas file: one header line, then one JSON line for each finished cell."""

import json
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from fractions import Fraction
from pathlib import Path
from typing import Any

from verify.errors import InputError, quoted
from verify.explore.atlas_cells import Cell, search_cell, shortest_half_length
from verify.files import read_bytes, write_atomically
from verify.parallel import as_finished
from verify.progress import Progress, silent
from verify.version import JSON_FORMAT

Line = dict[str, Any]

_HEADER = {"format": JSON_FORMAT, "kind": "atlas"}


def cells_for(arities: Iterable[int], degrees: Sequence[int], lengths: int, effort: int) -> list[Cell]:
    starts = ((arity, degree, shortest_half_length(arity, degree)) for arity in arities for degree in degrees)
    return [Cell(arity, degree, start + extra, effort) for arity, degree, start in starts for extra in range(lengths)]


def _cell_of(line: Line) -> Cell:
    if line["scheme"] is not None:
        _ = (
            support_length(line),
            exponent(line),
            int(line["scheme"]["smoothness"]),
            int(line["scheme"]["reproduction_degree"]),
        )
    return Cell(*(int(line[key]) for key in ("arity", "degree", "half_length", "effort")))


def read_atlas(path: Path) -> dict[Cell, Line]:
    """A last line that an interruption cut short is not a result, and is left out."""
    lines = [line for line in read_bytes(path).splitlines(keepends=True) if line.strip()]
    found: dict[Cell, Line] = {}
    for number, text in enumerate(lines, 1):
        try:
            line = json.loads(text)
            if number > 1:
                found[_cell_of(line)] = line
            elif line != _HEADER:
                raise ValueError
        except (ValueError, KeyError, TypeError, ZeroDivisionError, RecursionError):
            is_torn = (
                number == len(lines)
                and not text.endswith(b"\n")
                and (number > 1 or json.dumps(_HEADER).encode().startswith(text))
            )
            if not is_torn:
                raise InputError(
                    f"{quoted(path, 200)}, line {number}: this is not an atlas file of format {JSON_FORMAT}; "
                    "it is left as it is"
                ) from None
    return found


def _rewrite(path: Path, found: dict[Cell, Line]) -> None:
    write_atomically(
        path, "".join(json.dumps(line) + "\n" for line in (_HEADER, *(found[cell] for cell in sorted(found))))
    )


def run_atlas(path: Path, cells: Sequence[Cell], executor: Executor | None, progress: Progress = silent) -> list[Line]:
    """Search the cells that the file lacks. Each result is on the disk before the next is awaited."""
    found = read_atlas(path) if path.exists() else {}
    _rewrite(path, found)
    missing = [cell for cell in cells if cell not in found]
    with open(path, "a", encoding="utf-8") as file:
        for done, (position, line) in enumerate(as_finished(search_cell, missing, executor), 1):
            found[missing[position]] = line
            file.write(json.dumps(line) + "\n")
            file.flush()
            os.fsync(file.fileno())
            progress(len(cells) - len(missing) + done, len(cells))
    _rewrite(path, found)
    return [found[cell] for cell in cells]


def support_length(line: Line) -> Fraction:
    left, right = map(Fraction, line["scheme"]["support"])
    return right - left


def exponent(line: Line) -> Fraction:
    return Fraction(line["scheme"]["holder"]["lower"])


def trade_offs(lines: Iterable[Line], gain: Fraction = Fraction(1, 1000)) -> list[Line]:
    """Those that are smoother, by the gain, than all of their arity with no longer support and no lower degree."""
    kept: list[Line] = []
    solved = [line for line in lines if line["scheme"]]
    for line in sorted(
        solved, key=lambda x: (x["arity"], support_length(x), -x["scheme"]["reproduction_degree"], -exponent(x))
    ):
        rivals = [
            x
            for x in kept
            if x["arity"] == line["arity"]
            and x["scheme"]["reproduction_degree"] >= line["scheme"]["reproduction_degree"]
        ]
        if all(
            exponent(line) >= exponent(x) + gain or line["scheme"]["smoothness"] > x["scheme"]["smoothness"]
            for x in rivals
        ):
            kept.append(line)
    return sorted(kept, key=lambda x: (x["arity"], x["scheme"]["reproduction_degree"], support_length(x)))
