"""The prescribed values of φ at the half-integers."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from verify import limits
from verify.algebra.convert import exact, exact_rational
from verify.algebra.fields import Expr, common_field, ratio, to_expr
from verify.algebra.laurent import Laurent
from verify.errors import InputError, quoted
from verify.schemes.classical import lagrange_weights

Samples = dict[int, Expr]
"""φ(j/2) by odd j."""

_MOST_SAMPLES = 400


def dubuc_deslauriers_samples(points: int) -> Samples:
    return {1 - 2 * node: exact(weight) for node, weight in lagrange_weights(points, Fraction(1, 2)).items()}


def samples_from(given: Any, symmetric: bool) -> Samples:
    """From a name such as dd4, the values at ±1/2, ±3/2, …, or a mapping from points to values."""
    if isinstance(given, str):
        name = re.fullmatch(r"dd([0-9]{1,3})", given)
        if name is None or int(name[1]) % 2 or not 0 < int(name[1]) <= _MOST_SAMPLES:
            raise InputError(f"{quoted(given)} names no samples; use dd2, dd4, dd6, … or give the values")
        return dubuc_deslauriers_samples(int(name[1]))
    if isinstance(given, Mapping):
        samples = _at_points(given)
        samples = {-j: value for j, value in samples.items() if symmetric} | samples
    elif isinstance(given, Iterable):
        samples = {sign * (2 * i + 1): exact(value) for i, value in enumerate(given) for sign in (1, -1)}
    else:
        raise InputError("the samples must be a name, a list or a mapping")
    if not samples or max(map(abs, samples)) > min(_MOST_SAMPLES, limits.MASK_LENGTH):
        raise InputError(f"there must be from 1 to {_MOST_SAMPLES} samples")
    return samples


def _at_points(given: Mapping[Any, Any]) -> Samples:
    samples = {}
    for point, value in given.items():
        twice = 2 * exact_rational(point, "the point of a sample")
        if twice.denominator != 1:
            raise InputError(f"the sample at {twice / 2} is not at a half-integer")
        if twice % 2:
            samples[int(twice)] = exact(value)
        elif exact(value) != int(twice == 0):
            raise InputError(f"an interpolatory scheme has φ({twice / 2}) = {int(twice == 0)}, not {value}")
    return samples


def sample_polynomial(samples: Samples) -> Laurent:
    """With φ(0) = 1, and zeros at the other integers."""
    field, values = common_field([sympy.S.One, *samples.values()])
    return Laurent(field, zip([0, *samples], values, strict=True))


def least_half_length(samples: Laurent, arity: int, factors: int) -> int:
    """The least k* whose support (41) holds the samples, and whose mask has room for the factors."""
    reach = max(-samples.lowest, samples.highest)
    return max((reach * (arity - 1) + 2) // 2, factors * (arity - 1) // 2 + 1)


def fault_of(samples: Laurent, degree: int, symmetric: bool) -> str | None:
    """Why no mask of any length can have these samples, if they alone are the cause."""
    field, halves = samples.field, samples.residue_class(1, 2)
    if symmetric and halves != halves.at_power(-1):
        return "the samples are not symmetric, so no symmetric mask has them; use --no-symmetry"
    for order in range(degree + 1):
        total = sum((ratio(field, j**order, 2**order) * v for j, v in halves.terms.items()), field.zero)
        if total - ratio(field, int(order == 0)):
            found = (
                f"Σ xᵖ·φ(x) over the half-integers is {to_expr(field, total)} for p = {order}, not {int(order == 0)}"
            )
            return f"the samples cannot reproduce degree {order}: {found}"
    return None
