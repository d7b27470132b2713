"""Evidence as JSON that every reader keeps whole."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any


def portable(evidence: Any) -> Any:
    """A copy with its long integers as strings."""
    if isinstance(evidence, Mapping):
        return {key: portable(value) for key, value in evidence.items()}
    if isinstance(evidence, list):
        return [portable(value) for value in evidence]
    if type(evidence) is int and abs(evidence) >= 2**53:
        return str(Decimal(evidence))  # str() alone refuses long integers
    return evidence
