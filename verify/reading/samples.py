"""The text of `construct --samples`."""

import re

from verify.algebra.fields import Expr
from verify.errors import InputError, quoted
from verify.reading.text import parse_mask, parse_number


def parse_samples(text: str) -> str | list[Expr] | dict[Expr, Expr]:
    """A name such as dd4, a list of values, or point:value pairs."""
    if re.fullmatch(r"\s*dd[0-9]*\s*", text):
        return text.strip()
    if ":" not in text:
        return [entry.value for entry in parse_mask(text).entries]
    _, *pieces = parts = re.split(r"(?:^|[,;\s])\s*([-+−]?[0-9./]+)\s*:", text.strip().strip("{}[]"))
    if parts[0].strip() or not pieces:
        raise InputError(f"{quoted(text)} is not a list of point:value pairs")
    points = [parse_number(point).value for point in pieces[::2]]
    if len(set(points)) < len(points):
        raise InputError("a point is given twice among the samples")
    return {point: parse_number(value.rstrip(",; ")).value for point, value in zip(points, pieces[1::2], strict=True)}
