"""From a mask as written to a scheme: its place, arity, scale and rounding, each change with a notice."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import sympy

from verify import limits
from verify.algebra.balls import significant
from verify.algebra.convert import exact, exact_arity
from verify.algebra.fields import Expr, common_field, to_expr, to_fraction
from verify.errors import InputError, quoted
from verify.reading.repair import LEAST_ALLOWANCE, project, recover_rationals
from verify.reading.text import Entry, Written
from verify.schemes.provenance import Notice, Reading, Repair
from verify.schemes.scheme import Scheme
from verify.schemes.symbols import sum_rule_defects

_TYPO = Fraction(1, 50)
_HIGHER_RULE_TYPO = 1000


@dataclass(frozen=True)
class Options:
    """What the user says beside the mask."""

    arity: int | None = None
    first_index: int | None = None
    shift: Fraction | None = None
    values: Mapping[str, Expr] = field(default_factory=dict)
    tolerance: Fraction | None = None
    exact: bool = False


def with_values(scheme: Scheme, values: Mapping[str, Expr]) -> Scheme:
    own = {name: value for name, value in values.items() if name in map(str, scheme.parameters)}
    return scheme.subs(own) if own else scheme


def interpret(written: Written, options: Options, name: str) -> tuple[Reading, set[str]]:
    """The reading, and the names of the parameters that the mask had."""
    notices = list(written.notices)
    first_index = written.first_index if options.first_index is None else options.first_index
    if written.first_index not in (None, first_index):
        notices.append(Notice("moved", f"the mask starts at {first_index}, as asked, not at {written.first_index}"))
    # The arity has no part in placing a mask.
    placed = Scheme(2, [entry.value for entry in written.entries], first_index, options.shift)
    if len(placed.mask) < len(written.entries):
        notices.append(
            Notice("stripped-zeros", f"{len(written.entries) - len(placed.mask)} zeros at the ends are dropped")
        )
    scheme = with_values(placed, options.values)
    allowances = [Fraction(0)] * len(scheme.mask)
    entries: Sequence[Entry] = ()
    if not placed.parameters and placed.polynomial.field.is_QQ and not options.exact:
        start = next(i for i, entry in enumerate(written.entries) if entry.value != 0)
        entries = written.entries[start : start + len(placed.mask)]
        allowances = [_allowance(entry, options.tolerance) for entry in entries]
    elif any(entry.unit for entry in written.entries) and not options.exact:
        notices.append(Notice("decimals-exact", "beside parameters or surds, decimals are taken as exact"))
    if None not in (options.arity, written.arity) and options.arity != written.arity:
        raise InputError(f"the input has arity {written.arity}, not {options.arity}")
    stated = written.arity if options.arity is None else options.arity
    total = _Total(scheme, sum(allowances, Fraction(0)))
    arity = total.infer_arity(notices) if stated is None else exact_arity(stated)
    scale = total.scale_for(arity, notices)
    reading = Reading(Scheme(arity, [a * scale for a in scheme.mask], scheme.first_index, scheme.shift), name)
    if any(allowances):
        reading = _repaired(reading, entries, allowances, scale, options, notices)
    assert isinstance(reading.scheme, Scheme)
    notices += _typo_in_sum_rules(reading.scheme)
    notices.sort(key=lambda notice: notice.code != "repaired")
    return replace(reading, notices=tuple(notices)), set(map(str, placed.parameters))


def _allowance(entry: Entry, tolerance: Fraction | None) -> Fraction:
    if tolerance is not None:
        return tolerance * entry.is_decimal
    return max(entry.unit, LEAST_ALLOWANCE) if entry.unit else Fraction(0)


class _Total:
    """The sum of a mask, known to within its rounding."""

    def __init__(self, scheme: Scheme, slack: Fraction) -> None:
        self._mask, self._slack = scheme.polynomial, slack
        self._all_integers = all(a.is_Integer for a in scheme.mask) and not slack
        self._length = len(scheme.mask)
        self.value = to_expr(self._mask.field, self._mask.at_one())

    def _equals(self, target: Expr, times: int = 1) -> bool:
        if self._slack:
            return bool(abs(self.value - target) <= exact(self._slack * times))
        return self.value.is_number and not common_field([self.value - target])[1][0]

    def _balanced(self, arity: int) -> bool:
        """Whether the residue classes have equal sums."""
        sums = [self._mask.residue_class(r, arity).at_one() for r in range(arity)]
        return all(abs(to_fraction(s - sums[0])) <= self._slack if self._slack else not s - sums[0] for s in sums)

    def infer_arity(self, notices: list[Notice]) -> int:
        arities = range(2, min(self._length, limits.ARITY) + 1)
        size = min(abs(self.value), 10**6) if self.value.is_number else 0
        direct = [m for m in (round(float(size)),) if m in arities and self._equals(m)]
        squared = [m for m in (round(float(size) ** 2),) if m in arities and self._equals(sympy.sqrt(m))]
        if self._all_integers:
            fits = direct if direct == [m for m in arities if self._balanced(m)] else []
        else:
            fits = direct + [m for m in squared if not direct or self._balanced(m)]
        if len(fits) != 1:
            shown = f"{float(self.value):.10g}" if self._slack and size < 10**6 else quoted(self.value).strip("'")
            raise InputError(f"the mask sums to {shown}, which does not settle its arity; give --arity")
        notices.append(Notice("inferred-arity", f"the arity is taken to be {fits[0]}, from the sum of the mask"))
        return fits[0]

    def scale_for(self, arity: int, notices: list[Notice]) -> Expr:
        if self._equals(arity) or not self.value.is_number:
            return sympy.S.One
        root = sympy.sqrt(arity)
        # A typo in a rounded filter should not hide which convention it follows.
        for times in (1, _HIGHER_RULE_TYPO) if 0 < self._slack * _HIGHER_RULE_TYPO < _TYPO else (1,):
            for target, scale in ((1, exact(arity)), (root, root)):
                if self._equals(target, times):
                    notices.append(Notice("rescaled", f"the mask sums to {target}, so it is multiplied by {scale}"))
                    return (
                        exact(Fraction(math.isqrt(arity * 10**60), 10**30)) if self._slack and scale == root else scale
                    )
        if self._all_integers and self.value != 0:
            notices.append(
                Notice("rescaled", f"the integers sum to {self.value}, so they are divided by {self.value / arity}")
            )
            return arity / self.value
        return sympy.S.One


def _repaired(
    reading: Reading,
    entries: Sequence[Entry],
    allowances: list[Fraction],
    scale: Expr,
    options: Options,
    notices: list[Notice],
) -> Reading:
    scheme, factor = reading.scheme, to_fraction(scale)
    assert isinstance(scheme, Scheme)
    typed = [to_fraction(a) for a in scheme.mask]
    allowances = [Fraction(significant(allowance * factor, 3)) for allowance in allowances]
    rounding = max(allowances)
    projection = project(typed, allowances, scheme.arity)
    if projection.factors and projection.next_miss and projection.next_miss < _HIGHER_RULE_TYPO * rounding < _TYPO:
        miss = significant(projection.next_miss, 2)
        message = f"generation of degree {projection.factors} is missed by {miss}, more than rounding explains: a typo?"
        notices.append(Notice("likely-typo", message))
    if projection.mask == typed:
        return replace(reading, rounding=rounding)
    # A double is good to about 16 digits, however many are printed.
    printed = [
        max(e.unit * factor / 2, abs(a) / 2**51) if e.unit else Fraction(0) for e, a in zip(entries, typed, strict=True)
    ]
    attempts = (
        recover_rationals(typed, errors, scheme.arity, projection.factors)
        for errors in (printed, allowances)
        if any(errors)
    )
    recovered = next(filter(None, attempts), None)
    mask = recovered or projection.mask
    distance = max(abs(a - b) for a, b in zip(mask, typed, strict=True))
    shown = tuple(significant(to_fraction(entry.value), 40) for entry in entries)
    how = (
        f"the mask with denominator {math.lcm(*(a.denominator for a in mask))} that the decimals round from"
        if recovered
        else f"the nearest mask that generates polynomials of degree {projection.factors - 1}"
    )
    notices.append(
        Notice(
            "repaired",
            f"the verdict is about {how}, at most {significant(distance, 2, 'ROUND_UP')} from each entry given",
        )
    )
    repair = Repair(shown, distance, options.tolerance is not None)
    return Reading(Scheme(scheme.arity, mask, scheme.first_index, scheme.shift), reading.name, (), repair, rounding)


def _typo_in_sum_rules(scheme: Scheme) -> list[Notice]:
    if not scheme.polynomial.field.is_QQ:
        return []
    misses = [abs(to_fraction(defect)) for defect in sum_rule_defects(scheme.polynomial, scheme.arity)]
    if not 0 < max(misses) <= _TYPO:
        return []
    message = (
        f"the entries at indices ≡ {misses.index(max(misses))} (mod {scheme.arity}) miss their sum rule by only "
        f"{significant(max(misses), 2)}, more than rounding explains. This is likely a typo, and is not repaired"
    )
    pairs = enumerate(zip(scheme.mask, scheme.mask[::-1], strict=True), scheme.first_index)
    unequal = [k for k, (a, b) in pairs if a != b]
    if len(unequal) == 2 < len(scheme.mask) - 1:
        message += f"; the mask is symmetric but for the entries at {unequal[0]} and {unequal[1]}"
    return [Notice("likely-typo", message + ". If the digits are merely few, --tolerance allows for them")]
