"""What a user expects of a scheme, judged against the JSON record of an audit or a certificate."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from verify.errors import InputError, quoted, unknown
from verify.verdict import Verdict, verdict_of

Record = Mapping[str, Any]

_PROPERTIES = ("convergent", "interpolatory", "stepwise", "dual", "primal", "symmetric")
_EXAMPLES = (*_PROPERTIES, "C2", "reproduces=3", "generates=3", "min-reproduces=3", "min-holder=2.27", "holder=2.2760")
_WORD = re.compile(
    rf"(?P<negated>not-)?(?:(?P<property>{'|'.join(_PROPERTIES)})|C(?P<order>[0-9]{{1,4}}))"
    r"|(?P<degree>reproduces|generates|min-reproduces)=(?P<count>[0-9]{1,4})"
    r"|(?P<exponent>holder|min-holder)=(?P<digits>[0-9]{1,4}(?:\.[0-9]{1,60})?)"
)


@dataclass(frozen=True)
class Outcome:
    """Whether one expectation holds, and what was found."""

    expectation: str
    verdict: Verdict
    found: str

    def to_json(self) -> dict[str, str]:
        return {"expectation": self.expectation, "verdict": self.verdict.value, "found": self.found}


def parse_expectations(words: str | Iterable[object]) -> tuple[str, ...]:
    """The words of a comma-separated text or of a list, all known."""
    parsed = []
    for word in words.split(",") if isinstance(words, str) else words:
        if not isinstance(word, str):
            raise InputError(f"the expectation {quoted(word)} is not a word")
        compact = "".join(word.split())
        if not _WORD.fullmatch(compact):
            raise unknown("expectation", word, [*_EXAMPLES, *(f"not-{name}" for name in _PROPERTIES)])
        parsed.append(compact)
    return tuple(parsed)


def judge(word: str, record: Record, *, repair_accepted: bool) -> Outcome:
    truth, found = _truth(word, record)
    if record.get("repaired") and not repair_accepted:
        return Outcome(word, Verdict.UNDECIDED, f"{found}, but for a repaired mask; --tolerance accepts the repair")
    return Outcome(word, verdict_of(truth), found)


def holder_bounds(record: Record) -> tuple[Fraction | None, Fraction | None]:
    holder = record.get("holder") or {}
    if re.fullmatch(r"[0-9]+(/[1-9][0-9]*)?", holder.get("exact") or ""):
        return Fraction(holder["exact"]), Fraction(holder["exact"])
    lower, upper = (None if holder.get(end) is None else Fraction(holder[end]) for end in ("lower", "upper"))
    return lower, upper


def _truth(word: str, record: Record) -> tuple[bool | None, str]:
    parts = _WORD.fullmatch(word)
    assert parts is not None
    if parts["property"]:
        truth, found = _property(parts["property"], record)
    elif record.get("convergent") is False:
        truth, found = False, "the scheme diverges"
    elif parts["degree"]:
        truth, found = _degree(parts["degree"], int(parts["count"]), record)
    else:
        lower, upper = holder_bounds(record)
        holder = record.get("holder") or {}
        found = f"the exponent is from {holder.get('lower')} to {holder.get('upper') or 'an unknown bound'}"
        if parts["order"]:
            truth = _smooth(int(parts["order"]), lower, upper, record)
        else:
            truth = _exponent(parts["exponent"], parts["digits"], lower, upper)
        if lower is None:
            found = "no exponent is proved"
    return (truth if truth is None or not parts["negated"] else not truth), found


def _property(name: str, record: Record) -> tuple[bool | None, str]:
    if name in ("dual", "primal"):
        return Fraction(record["shift"]) == Fraction(name == "dual", 2), f"the shift is {record['shift']}"
    value = record.get(name)
    if record.get("family") and value is False and name in ("symmetric", "stepwise"):
        return None, f"the family is not {name} for all values of its parameters"
    return (value, f"{name} is undecided" if value is None else f"the scheme is {'' if value else 'not '}{name}")


def _degree(kind: str, expected: int, record: Record) -> tuple[bool | None, str]:
    noun = "generation" if kind == "generates" else "reproduction"
    degree = record.get(f"{noun}_degree")
    if degree is None:
        return None, f"the {noun} degree is undecided"
    family = record.get("family")
    # Some members of a family may do better than all of it does.
    if family and expected >= degree + (kind == "min-reproduces") and not family[f"uniform_{noun}"]:
        return None, f"the {noun} degree is at least {degree}, and may be higher for some parameter values"
    truth, found = (
        degree >= expected if kind == "min-reproduces" else degree == expected,
        f"the {noun} degree is {degree}",
    )
    if family:
        return truth, f"{found} wherever the scheme converges"
    # A divergent scheme has no degree, so a longer search could still refute this.
    return (None, f"{found} if the scheme converges") if truth and not _converges(record) else (truth, found)


def _converges(record: Record) -> bool:
    return bool(record.get("convergent") or record.get("holder")) or record.get("smoothness") is not None


def _smooth(order: int, lower: Fraction | None, upper: Fraction | None, record: Record) -> bool | None:
    if order == 0:
        return _converges(record) or None
    if order <= (record.get("smoothness") or 0) or (lower is not None and order < lower):
        return True
    return False if upper is not None and upper <= order else None


def _exponent(kind: str, digits: str, lower: Fraction | None, upper: Fraction | None) -> bool | None:
    if lower is None:
        return None
    value, unit = Fraction(digits), Fraction(1, 10 ** len(digits.partition(".")[2]))
    if kind == "min-holder":
        return True if lower >= value else False if upper is not None and upper < value else None
    # The exponents that round or truncate to the digits.
    start, end = value - unit / 2, value + unit
    if lower >= end or (upper is not None and upper < start):
        return False
    return True if upper is not None and start <= lower and upper < end else None
