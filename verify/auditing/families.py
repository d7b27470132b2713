"""The audit of a family: what holds identically, and the conditions for one more degree."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from verify.algebra.conditions import poles_of, solve_conditions, vanishing_conditions
from verify.algebra.fields import Element, Expr
from verify.auditing.exact import algebraic_facts, broken_sum_rule, formal_values
from verify.auditing.identity_checks import check_identities
from verify.auditing.regularity_facts import divergent
from verify.auditing.result import Audit, FamilyFacts, Step
from verify.schemes import symbols
from verify.schemes.scheme import Scheme, by_point
from verify.schemes.values import sample_lattice


def audit_family(scheme: Scheme, name: str) -> Audit:
    field = scheme.polynomial.field
    quotient = symbols.smoothing_factors(scheme.polynomial, scheme.arity)[1]
    residues = [quotient.residue_class(r, scheme.arity).at_one() for r in range(scheme.arity)]
    one_more_factor = _conditions(scheme, [total - residues[0] for total in residues])
    facts = FamilyFacts(
        scheme.parameters,
        poles_of(field, scheme.polynomial.to_list()),
        scheme.satisfies_sum_rules,
        scheme.satisfies_sum_rules and _solutions(scheme, one_more_factor) == (),
        steps_to_higher_degrees(scheme),
    )
    values = formal_values(scheme) if facts.sum_rules else None
    audit = replace(algebraic_facts(scheme, name), family=facts, identities=check_identities(scheme, values))
    if reason := broken_sum_rule(scheme):
        return divergent(audit, reason)
    undecided = ["convergent", "interpolatory", "smoothness", "holder"] + ["samples"] * (values is None)
    if not facts.sum_rules:
        audit = replace(audit, generation_degree=None, reproduction_degree=None)
        undecided += ["generation_degree", "reproduction_degree"]
    return replace(
        audit,
        samples=None if values is None else by_point(values, sample_lattice(scheme.tau)),
        undecided=tuple(undecided),
        reasons={"convergent": "it depends on the parameters; use --set, or the range command"},
    )


def steps_to_higher_degrees(scheme: Scheme) -> tuple[Step, ...]:
    """The conditions for one more degree, and so on while their solution is a single family."""
    mask, order = scheme.polynomial, scheme.reproduction_degree + 1
    centre = symbols.centre_of(mask, scheme.arity)
    # Degree j is reproduced when, beside the lower ones, each residue class has a zero j-th moment.
    defects = (
        [symbols.moment(mask.residue_class(r, scheme.arity), order, centre) for r in range(scheme.arity)]
        if order
        else symbols.sum_rule_defects(mask, scheme.arity)
    )
    conditions = _conditions(scheme, defects)
    step = Step(order, conditions, _solutions(scheme, conditions))
    if step.solutions and len(step.solutions) == 1 and (member := scheme.subs(step.solutions[0])).parameters:
        return (step, *steps_to_higher_degrees(member))
    return (step,)


def _conditions(scheme: Scheme, defects: Sequence[Element]) -> tuple[Expr, ...]:
    return vanishing_conditions(scheme.polynomial.field, defects, scheme.polynomial.to_list())


def _solutions(scheme: Scheme, conditions: Sequence[Expr]) -> tuple[Mapping[Expr, Expr], ...] | None:
    return solve_conditions(conditions, scheme.parameters, scheme.mask)
