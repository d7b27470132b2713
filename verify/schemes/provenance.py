"""A scheme together with what happened while it was read."""

from dataclasses import dataclass
from fractions import Fraction

from verify.algebra.balls import significant
from verify.errors import InputError, quoted
from verify.schemes.catalogue import AnyScheme, catalogue


@dataclass(frozen=True)
class Notice:
    """Something that was changed, inferred or noticed."""

    code: str
    message: str


@dataclass(frozen=True)
class Repair:
    """The audited mask is not the one given: its entries differ by at most `distance`."""

    input_mask: tuple[str, ...]
    distance: Fraction
    accepted: bool
    """Whether the user set the tolerance, and so accepts verdicts about the repaired mask."""

    def to_json(self) -> dict[str, object]:
        return {"input_mask": list(self.input_mask), "distance": significant(self.distance, 3, "ROUND_UP")}


@dataclass(frozen=True)
class Reading:
    """A scheme as `read_scheme` found it. Pass the whole of it to `audit`, so that no repair is forgotten."""

    scheme: AnyScheme
    name: str = "scheme"
    notices: tuple[Notice, ...] = ()
    repaired: Repair | None = None
    rounding: Fraction = Fraction(0)
    expect: tuple[str, ...] = ()


@dataclass(frozen=True)
class Failure:
    """An entry of a batch that could not be read or audited."""

    name: str
    error: str

    def to_json(self) -> dict[str, object]:
        return {"name": self.name, "error": self.error}


Subject = AnyScheme | Reading | str


def as_reading(subject: Subject) -> Reading:
    if isinstance(subject, str):
        return Reading(catalogue(subject), subject)
    if not isinstance(subject, Reading | AnyScheme):
        raise InputError(f"expected a Scheme, a Reading or a catalogue name, not {quoted(subject)}")
    return subject if isinstance(subject, Reading) else Reading(subject)
