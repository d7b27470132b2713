"""Schemes by name."""

import json
import re
from collections.abc import Callable
from functools import cache, partial
from importlib import resources
from typing import Any

from verify import limits
from verify.algebra.convert import exact_arity
from verify.errors import InputError, unknown
from verify.schemes import classical, paper
from verify.schemes.daubechies import daubechies
from verify.schemes.enclosed import EnclosedScheme
from verify.schemes.scheme import Scheme

AnyScheme = Scheme | EnclosedScheme

_MOST_MOMENTS = 300
_SERIES = re.compile(r"(dd|bspline-|daubechies-)([0-9]{1,6})")
_SERIES_NOTES = {
    "dd4, dd6, …": "Dubuc-Deslauriers, by number of points; takes --arity",
    "bspline-N": "the B-spline of degree N; takes --arity",
    "daubechies-N": "Daubechies, with N vanishing moments; known by enclosures",
}
_FIXED: dict[str, tuple[Callable[[], Scheme], str]] = {
    "cantor": (paper.cantor, "the Cantor function's scheme, Remark 3.3"),
    "dual-ternary": (paper.dual_ternary, "(44), reproduces cubics"),
    "dual-quinary": (paper.dual_quinary, "(45), a family in w"),
    "dual-quaternary": (paper.dual_quaternary, "(47), a family in w, v and u"),
    "dual-quaternary-cubic": (paper.dual_quaternary_cubic, "(47) with (48), a family in w"),
    "dual-quaternary-quartic": (paper.dual_quaternary_quartic, "(50), reproduces quartics"),
    "chaikin": (partial(classical.bspline, 2), "corner cutting"),
    "four-point": (paper.four_point, "the binary four-point family in w"),
    "ternary-four-point": (paper.ternary_four_point, "the ternary four-point family in mu"),
}


@cache
def atlas_winners() -> dict[str, dict[str, Any]]:
    """The shipped results of the atlas, as entries of a scheme file."""
    entries = json.loads(resources.files(__package__).joinpath("atlas.json").read_text(encoding="utf-8"))
    return {entry["name"]: entry for entry in entries}


def descriptions() -> dict[str, str]:
    fixed = {name: note for name, (_, note) in _FIXED.items()}
    return fixed | _SERIES_NOTES | {name: entry["note"] for name, entry in atlas_winners().items()}


def is_catalogued(name: str) -> bool:
    return name in _FIXED or _SERIES.fullmatch(name) is not None or name in atlas_winners()


def example_names() -> list[str]:
    return [*_FIXED, "dd4", "bspline-3", "daubechies-4", *atlas_winners()]


def catalogue(name: str, arity: Any = None) -> AnyScheme:
    """The scheme or family of this name. Only B-spline and Dubuc-Deslauriers schemes take an arity.

    >>> catalogue("chaikin").mask
    (1/4, 3/4, 3/4, 1/4)
    >>> catalogue("four-point").subs({"w": "1/16"}) == catalogue("dd4")
    True
    """
    arity = None if arity is None else exact_arity(arity)
    if not is_catalogued(name):
        raise unknown("scheme", name, example_names())
    scheme = _build(name, arity or 2)
    if arity not in (None, scheme.arity):
        raise InputError(f"{name} has arity {scheme.arity}, not {arity}")
    return scheme


@cache
def _build(name: str, arity: int) -> AnyScheme:
    if name in _FIXED:
        return _FIXED[name][0]()
    series = _SERIES.fullmatch(name)
    if series is None:
        entry = atlas_winners()[name]
        return Scheme(entry["arity"], entry["mask"], entry["first_index"], entry["shift"])
    kind, number = series[1], int(series[2])
    if kind == "daubechies-":
        if not 1 <= number <= _MOST_MOMENTS:
            raise InputError(f"{name}: the number of vanishing moments must be from 1 to {_MOST_MOMENTS}")
        return classical.bspline(0) if number == 1 else daubechies(number)
    if (number * arity - 1 if kind == "dd" else (number + 1) * (arity - 1) + 1) > limits.MASK_LENGTH:
        raise InputError(f"{name}: the mask would have more than {limits.MASK_LENGTH} entries")
    if kind == "bspline-":
        return classical.bspline(number, arity)
    if number % 2 or not number:
        raise InputError(f"{name}: a Dubuc-Deslauriers scheme has an even, positive number of points")
    return classical.dubuc_deslauriers(number, arity)
