"""A quick sufficient test for convergence, for generators that must judge many masks."""

from flint import fmpq_poly

from verify.algebra.fields import to_fmpq
from verify.schemes.scheme import Scheme
from verify.schemes.symbols import smoothing_factors

_LONGEST_ITERATE = 3_000


def is_contractive(scheme: Scheme) -> bool:
    """Whether some low power of the highest difference scheme has norm below 1. For rational masks."""
    if not scheme.satisfies_sum_rules:
        return False
    quotient = fmpq_poly(
        [to_fmpq(b) for b in smoothing_factors(scheme.polynomial, scheme.arity)[1].to_list()]
    )
    iterate, stride = quotient, scheme.arity
    while max(iterate.length(), stride) <= _LONGEST_ITERATE:
        sizes = [abs(int(c)) for c in iterate.numer().coeffs()]
        if all(sum(sizes[residue::stride]) < iterate.denom() for residue in range(min(stride, len(sizes)))):
            return True
        iterate, stride = quotient * iterate(fmpq_poly([0] * scheme.arity + [1])), stride * scheme.arity
    return False
