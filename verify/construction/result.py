"""The result of a construction."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from verify.algebra.fields import Expr
from verify.construction.system import System
from verify.display import Displayed
from verify.schemes.scheme import Scheme


@dataclass(frozen=True)
class Construction(Displayed):
    """The solutions of the paper's system. Solving it does not make a scheme converge: audit `scheme`.

    For "none", `combination` weights the named equations so that they add up to 0 = 1. If the samples
    have parameters, that holds only where `conditions` do not all vanish. For a family, `degenerate`
    pairs polynomials in the parameters with what happens where they vanish.
    """

    solution: Literal["unique", "family", "none"]
    arity: int
    half_length: int | None
    scheme: Scheme | None = None
    reason: str | None = None
    combination: tuple[tuple[str, Expr], ...] = ()
    conditions: tuple[Expr, ...] = ()
    degenerate: tuple[tuple[Expr, str], ...] = ()
    forced: Mapping[Expr, Expr] = field(default_factory=dict)
    searched_to: int | None = None
    system: System | None = field(default=None, repr=False, compare=False)

    @property
    def parameters(self) -> tuple[Expr, ...]:
        return self.scheme.parameters if self.scheme else ()

    def to_json(self) -> dict[str, Any]:
        """The record that `construct --json` prints, without the audit."""
        scheme = self.scheme
        return {
            "solution": self.solution,
            "half_length": self.half_length,
            "parameters": list(map(str, self.parameters)),
            "arity": self.arity,
            "mask": scheme and list(map(str, scheme.mask)),
            "first_index": scheme and scheme.first_index,
            "shift": "1/2",
            "reason": self.reason,
            "combination": [{"equation": label, "weight": str(weight)} for label, weight in self.combination],
            "conditions": list(map(str, self.conditions)),
            "degenerate": [{"where": f"{where} = 0", "effect": effect} for where, effect in self.degenerate],
            "forced": {str(name): str(value) for name, value in self.forced.items()},
            "searched_to": self.searched_to,
        }
