"""The one exception that bad input raises."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""


def quoted(text: object, limit: int = 60) -> str:
    """A piece of the user's input, short and safe to put in a message."""
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[: limit - 1] + "…")


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """An error for a name that is not among the known ones, with the nearest of them."""
    choices = list(known)
    nearest = difflib.get_close_matches(name[:200], choices, n=1, cutoff=0.4)
    if nearest:
        hint = f"did you mean {nearest[0]!r}?"
    else:
        hint = "choose from " + ", ".join(choices) if choices else "there are none"
    return InputError(f"unknown {kind} {quoted(name)}; {hint}")
