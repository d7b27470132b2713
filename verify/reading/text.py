"""A mask in a text: a list, a symbol, a table, a set of entries, or the refinement rules."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from lark import Token

from verify import limits
from verify.algebra.fields import Expr
from verify.errors import InputError, quoted
from verify.reading import layout
from verify.reading.arithmetic import Value, constant
from verify.reading.characters import plain
from verify.reading.layout import Cell, Item, fail, kind
from verify.reading.names import parameter_name
from verify.reading.parser import Evaluator, Parsed, items_of, offset_of, without_level
from verify.reading.tables import with_plain_cells, without_prose
from verify.schemes.provenance import Notice
from verify.schemes.scheme import Z

_RULE = re.compile(r"\w+'?[_\[({]+ *([0-9]{1,3}) *\*? *[ijkln] *(?:[-+] *[0-9]{1,4} *)?[\])}]+")
_ENTRY = re.compile(
    r"[A-Za-z]+(?:_\{ *([-+]?[0-9]{1,6}) *\}|_([0-9]{1,6})|[\[(] *([-+]?[0-9]{1,6}) *[\])])|([-+]?[0-9]+) ?:"
)
_RANGE = re.compile(r"_\{\s*\w\s*=\s*([-+]?[0-9]{1,6})\b")


@dataclass(frozen=True)
class Entry:
    """One entry as written. `unit` is its last decimal place if it is long enough to be rounded."""

    value: Expr
    unit: Fraction = Fraction(0)
    is_decimal: bool = False


@dataclass(frozen=True)
class Written:
    """A mask as written, with whatever the text says of its place and arity."""

    entries: Sequence[Entry]
    first_index: int | None = None
    arity: int | None = None
    notices: Sequence[Notice] = ()


def from_indexed(entries: Mapping[int, Entry]) -> Written:
    if not entries:
        raise InputError("the mask is zero")
    first, last = min(entries), max(entries)
    if last - first >= limits.MASK_LENGTH:
        raise InputError(f"the mask has more than {limits.MASK_LENGTH} entries")
    return Written([entries.get(k, Entry(Z * 0)) for k in range(first, last + 1)], first)


def from_rules(arity: int, rules: Sequence[tuple[int, Mapping[int, Entry]]]) -> Written:
    """Each rule is r and the weights of p[i + offset] in the new point at arity·i + r."""
    residues = sorted(r % arity for r, _ in rules)
    if residues != list(range(arity)):
        raise InputError(f"arity {arity} needs one rule for each residue; these rules cover {residues}")
    entries = {r - arity * offset: entry for r, weights in rules for offset, entry in weights.items()}
    notice = Notice("rules", f"the mask is assembled from {arity} refinement rules")
    return replace(from_indexed(entries), arity=arity, notices=[notice])


def parse_number(text: str) -> Entry:
    """One number or formula."""
    if re.fullmatch(r"-?[1-9][0-9]{0,400}(/[1-9][0-9]{0,400})?|0", text):
        return Entry(Z * 0 + Fraction(text))
    reader = _Reader()
    items = items_of(re.sub(r"^(\s*[-+]?[0-9]+),([0-9]+\s*)$", r"\1.\2", plain(text)).strip("\n"))
    if not items:
        raise InputError("a number is missing")
    rows = layout.rows_of(items, spaces_separate=False)
    if len(rows) > 1 or len(rows[0]) > 1 or not rows[0][0]:
        raise InputError(f"{quoted(text)} is not one number")
    return reader.entry(reader.evaluator.cell(rows[0][0], in_list=True), items[0])


def parse_mask(text: str, arity: int | None = None) -> Written:
    text, titles, notices = without_prose(plain(text))
    text, more = with_plain_cells(text, titles, arity)
    items = items_of(text)
    if not any(kind(item) not in ("ROW", "DELIMITER") for item in items):
        raise InputError("the mask is empty")
    written = _Reader().read(items)
    return replace(written, notices=[*notices, *more, *written.notices])


def _unwrapped(items: list[Item]) -> list[Item]:
    """Without the braces that LaTeX puts around a whole display."""
    content = [item for item in items if kind(item) not in ("ROW", "DELIMITER")]
    if len(content) == 1 and isinstance(content[0], layout.Bracket):
        inner = _unwrapped(content[0].items)
        if any(kind(item) == "TARGET" for item in inner):
            return inner
    return items


def _statements(items: list[Item]) -> list[tuple[list[Token], list[Item]]]:
    """Each run of assignment targets, and what follows it up to the next."""
    statements: list[tuple[list[Token], list[Item]]] = [([], [])]
    for item in _unwrapped(items):
        if isinstance(item, Token) and item.type == "TARGET":
            if statements[-1][1]:
                statements.append(([], []))
            statements[-1][0].append(item)
        elif statements[-1][1] or kind(item) != "ROW":
            statements[-1][1].append(item)
    for targets, body in statements:
        while body and (kind(body[-1]) == "ROW" or (targets and kind(body[-1]) == "DELIMITER")):
            body.pop()
        if targets and not body:
            raise fail(targets[-1], "nothing follows this assignment")
    return [(targets, body) for targets, body in statements if any(kind(i) not in ("ROW", "DELIMITER") for i in body)]


@dataclass
class _Reader:
    evaluator: Evaluator = field(default_factory=Evaluator)
    masks: dict[str, Written] = field(default_factory=dict)
    indexed: dict[int, Entry] = field(default_factory=dict)
    rules: list[tuple[int, int, dict[int, Entry]]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def read(self, items: list[Item]) -> Written:
        statements = _statements(items)
        if len(statements) > limits.MASK_LENGTH:
            raise InputError(f"the mask has more than {limits.MASK_LENGTH} entries")
        for position, (targets, body) in enumerate(statements):
            self._statement(targets, body, position == len(statements) - 1)
        if self.rules:
            arities = {arity for arity, _, _ in self.rules}
            if len(arities) > 1 or min(arities) < 2:
                raise InputError(f"the rules must share one arity of at least 2, not {sorted(arities)}")
            self.masks["the rules"] = from_rules(arities.pop(), [(r, weights) for _, r, weights in self.rules])
        if self.indexed and not self.masks:
            self.masks["the entries"] = from_indexed(self.indexed)
        if len(self.masks) != 1:
            raise InputError(f"the text holds {len(self.masks)} masks, not one: {', '.join(self.masks)[:200]}")
        (written,) = self.masks.values()
        stated = self.evaluator.variables.get("arity", self.evaluator.variables.get("m"))
        if written.arity is None and isinstance(stated, Value) and (stated.rational or Fraction(1, 2)).denominator == 1:
            written = replace(written, arity=int(stated.rational or 0))
        return replace(written, notices=[*self.notices, *written.notices])

    def _statement(self, targets: list[Token], body: list[Item], is_last: bool) -> None:
        names = [re.sub(r"(?:[ \t&]|\\[,;:! ])*(?::=|=|<-|←)&?$", "", target) for target in targets]
        if names and (rule := _RULE.fullmatch(without_level(names[0]))):
            self.rules.append((int(rule[1]), offset_of(rule[0]), self._weights(body)))
            return
        indices = [int(next(filter(None, found.groups()))) for found in map(_ENTRY.fullmatch, names) if found]
        rows = layout.rows_of(body, spaces_separate=not indices and (is_last or not targets))
        value, first_index = self._table(rows, body[0])
        label = names[0] if names else "a list"
        if isinstance(value, list) or self.evaluator.is_symbol(value) or (not targets and is_last):
            stated = _RANGE.search(label)
            self.masks[label] = self._mask(value, int(stated[1]) if stated else first_index, body[0])
        elif not targets:
            raise fail(body[0], "this is neither a mask nor an assignment")
        elif indices:
            if repeated := [k for k in indices if k in self.indexed]:
                raise fail(targets[0], f"index {repeated[0]} is given twice")
            self.indexed |= dict.fromkeys(indices, self.entry(value, body[0]))
        else:
            self.notices.append(
                Notice("assignment", f"{label} is set to {self.entry(value, body[0]).value} by the text")
            )
        for name in names:
            self.evaluator.variables[parameter_name(name) or name] = value

    def _table(self, rows: list[list[Cell]], place: Item) -> tuple[Parsed, int | None]:
        """One row or one column of values, with its first index if another holds the indices."""
        rows = [row for row in rows if any(row)]
        if len(rows) > 1:
            used = {j for row in rows for j, cell in enumerate(row) if cell}
            goes_on = all(len(row) > 1 and not row[-1] for row in rows[:-1]) and bool(rows[-1][-1])
            if not goes_on and len(used) > 1 and len({len(row) for row in rows}) == 1:
                return self._grid([[row[j] for j in sorted(used)] for row in rows], place)
            if len(used) > 1:
                self._refuse_ragged_columns(rows, goes_on)
                self.notices.append(Notice("joined-lines", f"{len(rows)} lines are read as one list"))
        if len(rows) == 1 and not rows[0][0]:
            raise fail(next(filter(None, rows[0]))[0], "the entry before this one is empty")
        cells = layout.entries_of(rows, place)
        values = [self.evaluator.cell(cell, in_list=len(cells) > 1) for cell in cells]
        return (values[0] if len(values) == 1 else values), None

    def _refuse_ragged_columns(self, rows: list[list[Cell]], goes_on: bool) -> None:
        widths = [sum(map(bool, row)) for row in rows]
        if not goes_on and max(widths) <= 3 and len(rows) > 2:
            odd = next((row for row, width in zip(rows, widths, strict=True) if width != widths[0]), rows[-1])
            raise fail(next(filter(None, odd))[0], "this line does not have the same columns as the others")

    def _grid(self, cells: list[list[Cell]], place: Item) -> tuple[Parsed, int | None]:
        if len(cells) * len(cells[0]) > 3 * limits.MASK_LENGTH:
            raise InputError(f"the mask has more than {limits.MASK_LENGTH} entries")
        for row in cells:
            if not all(row):
                raise fail(next(filter(None, row))[0], "this line has an empty cell")
        return self._pairs([[self.evaluator.cell(cell, in_list=True) for cell in row] for row in cells], place)

    def _pairs(self, grid: list[list[Parsed]], place: Item) -> tuple[list[Parsed], int]:
        """Indices and values, in two columns or two rows."""
        columns = [list(column) for column in zip(*grid, strict=True)]
        swapped = [columns[::-1]] if len(columns) == 2 and len(grid) > 2 else []
        for lines in (columns, grid, *swapped):
            # A spreadsheet may number its rows in a column of its own.
            if 2 <= len(lines) <= 3 and all(map(_as_indices, lines[:-1])) and (lines is columns or len(lines[0]) > 2):
                placed = dict(zip(_as_indices(lines[-2]), lines[-1], strict=True))
                if max(placed) - min(placed) >= limits.MASK_LENGTH:
                    raise InputError(f"the mask has more than {limits.MASK_LENGTH} entries")
                self.notices.append(Notice("indices", f"the table gives the indices, from {min(placed)}"))
                return [placed.get(k, constant(0)) for k in range(min(placed), max(placed) + 1)], min(placed)
        raise fail(
            place, f"a {len(grid)} × {len(columns)} table is neither one list, nor indices in order beside values"
        )

    def _mask(self, value: Parsed, first_index: int | None, place: Item) -> Written:
        if isinstance(value, Value) and self.evaluator.is_symbol(value):
            terms = self.evaluator.arithmetic.coefficients(value, Z)
            return from_indexed({k: self.entry(c, place) for k, c in terms.items()})
        values = value if isinstance(value, list) else [value]
        nested = [row for row in values if isinstance(row, list)]
        if len(nested) == len(values) and len({len(row) for row in nested}) == 1:
            values, first_index = self._pairs(nested, place)
        return Written([self.entry(entry, place) for entry in values], first_index)

    def _weights(self, body: list[Item]) -> dict[int, Entry]:
        formula = layout.with_fraction_digits([item for item in body if kind(item) != "ROW" and item != "&"])
        value = self.evaluator.cell(list(formula), in_list=False)
        arithmetic, weights = self.evaluator.arithmetic, {}
        for offset, point in self.evaluator.points.items():
            if isinstance(value, Value) and arithmetic.mentions(value, point):
                terms = arithmetic.coefficients(value, point)
                if set(terms) - {0, 1}:
                    break
                weights[offset], value = self.entry(terms[1], body[0]), terms.get(0, constant(0))
        if not isinstance(value, Value) or value.rational != 0:
            raise fail(body[0], "a rule must be a linear combination of old points, such as p[i] and p[i+1]")
        return weights

    def entry(self, value: Parsed, place: Item) -> Entry:
        if isinstance(value, list):
            raise fail(place, "a list stands where a number should")
        if any(self.evaluator.arithmetic.mentions(value, x) for x in (Z, *self.evaluator.points.values())):
            raise fail(place, "z, or a point of a rule, stands inside an entry")
        return Entry(self.evaluator.arithmetic.to_expr(value), value.unit, value.is_decimal)


def _as_indices(values: list[Parsed]) -> list[int]:
    """The values if they are integers in strict order, else nothing."""
    numbers = [value.rational if isinstance(value, Value) else None for value in values]
    indices = [int(number) for number in numbers if number is not None and number.denominator == 1]
    steps = {(a < b) - (a > b) for a, b in pairwise(indices)}
    return indices if len(indices) == len(values) and steps in ({1}, {-1}) else []
