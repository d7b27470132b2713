"""Where rational functions of parameters vanish, and where they have poles."""

from collections.abc import Mapping, Sequence
from itertools import combinations, islice

import sympy

from verify.algebra import polynomials
from verify.algebra.fields import Element, Expr, Field, common_field, to_expr
from verify.algebra.linear import solve
from verify.errors import InputError

_MOST_SUBSETS = 64


def poles_of(field: Field, elements: Sequence[Element]) -> tuple[Expr, ...]:
    """The irreducible factors of the denominators."""
    if not field.is_FractionField:
        return ()
    if not field.domain.is_QQ:
        return tuple(dict.fromkeys(e.denom.monic().as_expr() for e in elements if not e.denom.is_ground))
    denominators = [polynomials.to_flint(element.denom) for element in elements]
    return tuple(polynomials.flint_to_expr(field, f) for f in polynomials.irreducible_factors(denominators))


def vanishing_conditions(field: Field, defects: Sequence[Element], defined: Sequence[Element]) -> tuple[Expr, ...]:
    """Polynomials that all vanish exactly where the defects do, away from the poles of `defined`."""
    if not field.domain.is_QQ:
        return tuple(dict.fromkeys(defect.numer.monic().as_expr() for defect in defects if defect))
    numerators = [polynomials.to_flint(defect.numer) for defect in defects if defect]
    if len(field.symbols) == 1:
        numerators = [polynomials.common_factor(numerators)]
    poles = polynomials.irreducible_factors([polynomials.to_flint(element.denom) for element in defined])
    conditions = []
    for numerator in numerators:
        factors = [f for f in polynomials.irreducible_factors([numerator]) if f not in poles]
        conditions.append(sympy.Mul(*(polynomials.flint_to_expr(field, f) for f in factors)))
    return tuple(dict.fromkeys(conditions))


def solve_conditions(
    conditions: Sequence[Expr], parameters: Sequence[Expr], defined: Sequence[Expr]
) -> tuple[Mapping[Expr, Expr], ...] | None:
    """The real solutions, if the conditions have one parameter or are linear in some. Else None.

    A solution for some parameters in terms of the others holds where its denominators do not vanish.
    """
    if any(condition.is_number for condition in conditions):
        return ()
    if len(parameters) == len(conditions) == 1 and (form := sympy.Poly(conditions[0], *parameters)).domain.is_ZZ:
        return tuple({parameters[0]: root} for root in form.real_roots())
    subsets = (subset for size in range(len(parameters), 0, -1) for subset in combinations(parameters, size))
    for unknowns in islice(subsets, _MOST_SUBSETS):
        if all(sympy.Poly(condition, *unknowns).total_degree() <= 1 for condition in conditions):
            solution = _solve_linear(conditions, unknowns)
            if solution is None and len(unknowns) == len(parameters):
                return ()
            if solution is not None and _stays_defined(defined, solution):
                return (solution,)
    return None


def _solve_linear(conditions: Sequence[Expr], unknowns: Sequence[Expr]) -> dict[Expr, Expr] | None:
    forms = [sympy.Poly(condition, *unknowns) for condition in conditions]
    width = len(unknowns) + 1
    field, flat = common_field([form.coeff_monomial(x) for form in forms for x in (*unknowns, 1)])
    rows = [flat[i : i + width] for i in range(0, len(flat), width)]
    space = solve(field, [row[:-1] for row in rows], [-row[-1] for row in rows])
    if space is None:
        return None
    free = list(zip(space.free, space.directions, strict=True))
    return {
        unknown: to_expr(field, space.point[j]) + sum(to_expr(field, d[j]) * unknowns[f] for f, d in free)
        for j, unknown in enumerate(unknowns)
        if j not in space.free
    }


def _stays_defined(expressions: Sequence[Expr], values: Mapping[Expr, Expr]) -> bool:
    try:
        common_field([expression.xreplace(values) for expression in expressions])
    except InputError:
        return False
    return True
