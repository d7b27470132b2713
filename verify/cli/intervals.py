"""The text of `--over`, `--claim` and of ranges of integers."""

import re
from collections.abc import Sequence

from verify.algebra.fields import Expr
from verify.cli.inputs import assignments
from verify.errors import InputError, quoted
from verify.reading.names import parameter_name
from verify.reading.text import parse_number


def number(text: str, flag: str) -> Expr:
    try:
        return parse_number(text).value
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def intervals(texts: Sequence[str], flag: str) -> dict[str, tuple[Expr, Expr]]:
    found = {}
    for name, ends in assignments(texts, flag, "w=-20:20").items():
        if ends.count(":") != 1:
            raise InputError(f"{flag} takes an interval as A:B, not {quoted(ends)}")
        low, high = ends.split(":")
        found[parameter_name(name) or name] = number(low, flag), number(high, flag)
    return found


def integers(text: str, flag: str, least: int, most: int) -> list[int]:
    """`3`, `3..8` or `3,5..6`."""
    found: list[int] = []
    for part in text.split(","):
        ends = re.fullmatch(r"\s*([0-9]{1,6})(?:(?:\.\.|:|-)([0-9]{1,6}))?\s*", part)
        if ends is None or not least <= int(ends[1]) <= int(ends[2] or ends[1]) <= most:
            raise InputError(f"{flag} takes a number or A..B, from {least} to {most}; got {quoted(text)}")
        found += range(int(ends[1]), int(ends[2] or ends[1]) + 1)
    return sorted(set(found))
