"""Comparing audits with an earlier `--json` output."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from verify.errors import InputError
from verify.expectations import Outcome, Record, holder_bounds
from verify.verdict import Verdict

_FACTS = ("arity", "support", "symmetric", "convergent", "interpolatory", "stepwise")
_MORE_FACTS = ("generation_degree", "reproduction_degree", "samples")
# Searches on two machines may end in different last digits.
_SAME_BOUND = Fraction(1, 10**9)


def earlier_records(document: Any) -> list[Record]:
    records = document.get("schemes") if isinstance(document, dict) else None
    if not isinstance(records, list) or not all(isinstance(r, dict) and "name" in r for r in records):
        raise InputError("--against needs a file that audit --json wrote")
    try:
        for record in records:
            holder_bounds(record)
            int(record.get("smoothness") or 0)
    except (AttributeError, TypeError, ValueError, ZeroDivisionError):
        raise InputError("--against: the earlier file has a malformed 'holder' or 'smoothness'") from None
    return [record for record in records if "error" not in record]


def pair_up(records: Sequence[Record], earlier: Sequence[Record]) -> tuple[list[Record | None], list[Record]]:
    """The earlier record of each scheme, by name and then by mask, and the earlier ones left over."""
    left = list(earlier)
    partners: list[Record | None] = [None] * len(records)
    for keys in (("name", "mask"), ("name",), ("arity", "mask", "first_index", "shift")):
        for position, record in enumerate(records):
            match = next((old for old in left if all(old.get(k) == record.get(k) for k in keys)), None)
            if partners[position] is None and match is not None:
                partners[position] = match
                left.remove(match)
    if len(records) == len(earlier) == len(left) == 1:
        return [left[0]], []
    return partners, left


def compare(record: Record, old: Record) -> Outcome:
    regressions = list(_regressions(record, old))
    if regressions:
        return Outcome("against", Verdict.REFUTED, "; ".join(regressions))
    return Outcome("against", Verdict.PROVED, "nothing that was proved before is lost")


def _above(lower: Fraction | None, upper: Fraction | None) -> bool:
    return lower is not None and upper is not None and lower > upper


def _regressions(record: Record, old: Record) -> Iterator[str]:
    for key in _FACTS + _MORE_FACTS:
        if old.get(key) is not None and record[key] != old[key]:
            now = "undecided" if key in record["undecided"] else record[key]
            yield "the samples differ" if key == "samples" else f"{key} was {old[key]}, and is now {now}"
    if old.get("smoothness") is not None and (
        record["smoothness"] is None or record["smoothness"] < int(old["smoothness"])
    ):
        yield f"C{old['smoothness']} was proved, and is not now"
    (lower, upper), (old_lower, old_upper) = holder_bounds(record), holder_bounds(old)
    if old_lower is not None and (lower is None or lower < old_lower - _SAME_BOUND):
        yield f"the exponent was proved at least {old['holder']['lower']}, and is not now"
    elif old_upper is not None and (upper is None or upper > old_upper + _SAME_BOUND):
        yield f"the exponent was proved at most {old['holder']['upper']}, and is not now"
    elif _above(lower, old_upper) or _above(old_lower, upper):
        yield "the exponent's bracket excludes the earlier one"
    elif (old.get("holder") or {}).get("exact") and not (record["holder"] or {}).get("exact"):
        yield "the exponent had a closed form, and has none now"
    now_satisfied = {check["theorem"]: check["satisfied"] for check in record["identities"]}
    for check in old.get("identities") or ():
        if isinstance(check, dict) and check.get("satisfied") not in (
            None,
            now_satisfied.get(str(check.get("theorem"))),
        ):
            yield f"{check.get('theorem')} has changed"
