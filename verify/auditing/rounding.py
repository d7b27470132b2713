"""For rounded input, an equality that fails by no more than the rounding explains is undecided."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from verify.algebra.convert import exact
from verify.auditing.result import Audit
from verify.schemes.scheme import Scheme
from verify.schemes.symbols import centre_of, moment

# How much the refinement equation is taken to amplify an error in each entry. Too large a value
# only turns a refutation into "undecided".
_AMPLIFICATION = 20


def with_rounding(audit: Audit, scheme: Scheme, rounding: Fraction) -> Audit:
    allowance = 2 * exact(rounding)
    near: list[str] = []
    if audit.symmetric is False and all(
        abs(a - b) <= allowance for a, b in zip(audit.mask, audit.mask[::-1], strict=True)
    ):
        near.append("symmetric")
    kept = [a - int(k == 0) for k, a in enumerate(audit.mask, audit.first_index) if k % audit.arity == 0]
    if audit.stepwise is False and audit.shift == 0 and kept and all(abs(a) <= allowance for a in kept):
        near.append("stepwise")
    if audit.samples is not None and audit.interpolatory is False:
        misses = [value for x, value in audit.samples.items() if x.is_Integer and x != 0]
        if all(abs(miss) <= allowance * _AMPLIFICATION * len(audit.mask) for miss in misses):
            near.append("interpolatory")
    if audit.reproduction_degree is not None and audit.reproduction_degree != audit.generation_degree:
        order, centre = audit.reproduction_degree + 1, centre_of(scheme.polynomial, scheme.arity)
        weight = sum(abs(exact(k - centre)) ** order for k in scheme.polynomial.terms)
        if abs(exact(moment(scheme.polynomial, order, centre))) <= allowance * weight:
            near.append("reproduction_degree")
    identities = audit.identities
    if {"interpolatory", "stepwise"} & set(near):
        identities = tuple(check if check.satisfied else replace(check, satisfied=None) for check in identities)
    unknown: dict[str, Any] = dict.fromkeys(near)
    reasons = {**audit.reasons, **dict.fromkeys(near, "an equality fails only within the rounding of the input")}
    return replace(audit, **unknown, identities=identities, undecided=(*audit.undecided, *near), reasons=reasons)
