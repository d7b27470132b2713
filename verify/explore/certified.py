"""Whether a certificate is about a given scheme or family."""

from collections.abc import Mapping
from typing import Any

from verify.certificates import checker, range_checker
from verify.explore.parametric import parametric
from verify.schemes.catalogue import AnyScheme
from verify.schemes.scheme import Scheme, require_no_parameters


def is_certified_scheme(scheme: AnyScheme, certified: Mapping[str, Any]) -> bool:
    """Whether the scheme of an accepted certificate is this one."""
    place = (
        checker.integer(certified["arity"]),
        checker.integer(certified["first_index"]),
        checker.rational(certified["shift"]),
    )
    if not isinstance(scheme, Scheme) or place != (scheme.arity, scheme.first_index, scheme.tau):
        return False
    if "mask" in certified:
        require_no_parameters(scheme)
        return scheme == Scheme(
            scheme.arity, list(map(checker.rational, certified["mask"])), scheme.first_index, scheme.shift
        )
    if list(map(str, scheme.parameters)) != certified["parameters"] or not scheme.polynomial.field.domain.is_QQ:
        return False
    ours, theirs = parametric(scheme).family, range_checker.Family(certified)
    pairs = zip(ours.mask, theirs.mask, strict=False)
    return len(ours.mask) == len(theirs.mask) and not any(
        a * theirs.denominator - b * ours.denominator for a, b in pairs
    )
