"""Moving between balls, rationals and decimals."""

import math
from decimal import Context, Decimal
from fractions import Fraction

from flint import arb, fmpq


def midpoint(ball: arb) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def lower_end(ball: arb) -> fmpq:
    return midpoint(ball) - midpoint(ball.rad())


def log_of(value: Fraction) -> float:
    """Roughly, and also where the value is beyond the range of floats."""
    return math.log(value.numerator) - math.log(value.denominator) if value else -math.inf


def fixed_point(value: Fraction, places: int) -> str:
    """The value rounded down to so many decimal places."""
    scaled = math.floor(value * 10**places)
    whole, part = divmod(abs(scaled), 10**places)
    return f"{'-' if scaled < 0 else ''}{whole}" + (f".{part:0{places}d}" if places else "")


def significant(value: Fraction, digits: int, rounding: str = "ROUND_HALF_EVEN") -> str:
    """The value to so many significant digits, at any magnitude."""
    context = Context(prec=digits, rounding=rounding)
    return format(context.divide(Decimal(value.numerator), Decimal(value.denominator)), "g")


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The rational of least denominator in the closed interval."""
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest_between(-high, -low)
    if math.ceil(low) <= high:
        return Fraction(math.ceil(low))
    whole = math.floor(low)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
