"""Hypothesis strategies and assertions, for tests of your own schemes and code."""

from verify.testing.assertions import assert_identities, assert_scheme
from verify.testing.strategies import convergent_schemes, dual_interpolatory_schemes, masks

__all__ = ["assert_identities", "assert_scheme", "convergent_schemes", "dual_interpolatory_schemes", "masks"]
