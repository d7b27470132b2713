"""Exact conversion from and to Sage. Sage is imported only once one of its objects is at hand."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from verify.algebra.fields import Expr
from verify.errors import InputError, quoted


def is_sage(value: Any) -> bool:
    return any(kind.__module__.startswith("sage.") for kind in type(value).__mro__)


def _is_a(value: Any, *class_names: str) -> bool:
    """By name, because a modular Sage may lack the modules that define the other classes."""
    return any(kind.__name__ in class_names for kind in type(value).__mro__)


def mask_from_sage(mask: Any) -> Any:
    """A polynomial as a mapping from exponent to coefficient; a vector or a thin matrix as a list."""
    if _is_a(mask, "Polynomial", "LaurentPolynomial_univariate"):
        return dict(mask.dict()) or [0]
    if _is_a(mask, "FreeModuleElement"):
        return list(mask)
    if _is_a(mask, "Matrix"):
        if 1 not in mask.dimensions():
            raise InputError("a matrix is a mask only if it has one row or one column")
        return mask.list()
    return mask


def from_sage(value: Any, from_float: Callable[[float], Expr]) -> Expr:
    """Sage's own `_sympy_` is not used: it turns algebraic numbers into floats."""

    def convert(part: Any) -> Expr:
        if isinstance(part, int) or _is_a(part, "Integer"):
            return sympy.Integer(int(part))
        if _is_a(part, "Rational"):
            return sympy.Rational(int(part.numerator()), int(part.denominator()))
        if isinstance(part, float) or _is_a(part, "RealNumber", "RealDoubleElement"):
            if hasattr(part, "exact_rational") and part.prec() > 53 and part != part.parent()(float(part)):
                raise InputError(f"{quoted(part)} may be rounded; give an exact number")
            return from_float(float(part))
        if _is_a(part, "AlgebraicNumber_base"):
            return _real_algebraic(part, convert)
        if _is_a(part, "NumberFieldElement"):
            return _number_field_element(part, convert)
        if _is_a(part, "FractionFieldElement"):
            return convert(part.numerator()) / convert(part.denominator())
        if _is_a(part, "Polynomial", "MPolynomial", "LaurentPolynomial"):
            return _polynomial(part, convert)
        if _is_a(part, "Expression"):
            return _symbolic(part, convert)
        raise InputError(f"the Sage value {quoted(part)} is not an exact real number")

    return convert(value)


def _polynomial(value: Any, convert: Callable[[Any], Expr]) -> Expr:
    symbols = [sympy.Symbol(name) for name in value.parent().variable_names()]
    total = sympy.S.Zero
    for exponents, coefficient in value.dict().items():
        powers = exponents if hasattr(exponents, "__iter__") else [exponents]
        total += convert(coefficient) * sympy.prod(s ** int(p) for s, p in zip(symbols, powers, strict=True))
    return total


def _real_algebraic(value: Any, convert: Callable[[Any], Expr]) -> Expr:
    from sage.rings.qqbar import AA

    if value.imag() != 0:
        raise InputError(f"{quoted(value)} is not real")
    minimal = value.minpoly()
    position = sorted(minimal.roots(AA, multiplicities=False)).index(AA(value))
    polynomial = sympy.Poly([convert(c) for c in reversed(minimal.list())], sympy.Symbol("x"))
    return sympy.CRootOf(polynomial, position, radicals=True)


def _number_field_element(value: Any, convert: Callable[[Any], Expr]) -> Expr:
    from sage.rings.qqbar import AA, QQbar

    if value.is_rational():
        return convert(-value.minpoly()[0])
    field = value.parent()
    if field.coerce_embedding() is not None:
        generator = QQbar(field.gen())
    elif field.is_absolute() and len(embeddings := field.embeddings(AA)) == 1:
        generator = QQbar(embeddings[0](field.gen()))
    else:
        raise InputError(f"{quoted(value)} has no definite real value; give its number field an embedding")
    if generator.imag() != 0:
        return convert(value.polynomial()(generator))
    root = convert(generator)
    return sympy.expand(sum(convert(c) * root**k for k, c in enumerate(value.polynomial().list())))


def _symbolic(value: Any, convert: Callable[[Any], Expr]) -> Expr:
    from sage.symbolic.operators import add_vararg, mul_vararg

    if value.is_symbol():
        return sympy.Symbol(str(value))
    if value.is_numeric():
        return convert(value.pyobject())
    builders = {add_vararg: sympy.Add, mul_vararg: sympy.Mul, operator.pow: sympy.Pow}
    if value.operator() in builders:
        return builders[value.operator()](*map(convert, value.operands()))
    from sage.rings.qqbar import QQbar

    try:
        algebraic = QQbar(value)
    except (TypeError, ValueError, NotImplementedError):
        raise InputError(f"{quoted(value)} is not an exact real algebraic number") from None
    return convert(algebraic)


def to_sage(value: Any) -> Any:
    """A result as Sage objects: rationals in QQ, other roots in AA, formulas in the symbolic ring.

    Tuples, lists and mappings are converted entry by entry. In Sage,
    ``to_sage(audit(scheme).samples)`` is a dictionary of Sage rationals.
    """
    try:
        from sage.rings.rational_field import QQ
    except ImportError:
        raise InputError("to_sage needs Sage, which is not installed") from None
    if isinstance(value, Mapping):
        return {to_sage(key): to_sage(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(to_sage, value))
    if isinstance(value, np.ndarray):
        return to_sage(value.tolist())
    if isinstance(value, sympy.Rational | Fraction):
        return QQ((int(value.numerator), int(value.denominator)))
    if isinstance(value, sympy.CRootOf):
        from sage.rings.qqbar import AA

        polynomial = QQ["x"](to_sage(value.poly.all_coeffs()[::-1]))
        return sorted(polynomial.roots(AA, multiplicities=False))[value.index]
    if isinstance(value, sympy.Expr):
        return _expression_to_sage(value)
    return value


def _expression_to_sage(value: Expr) -> Any:
    from sage.symbolic.ring import SR

    if value.is_Symbol:
        return SR.symbol(str(value))
    parts = [to_sage(argument) for argument in value.args]
    if value.is_Add:
        return sum(parts)
    if value.is_Mul:
        return parts[0] * to_sage(sympy.Mul(*value.args[1:]))
    if value.is_Pow:
        return parts[0] ** parts[1]
    if isinstance(value, sympy.log):
        return SR(parts[0]).log()
    return value._sage_()
