"""What whitespace means: a gap between entries, a product, or nothing.

In `[1 -1]` it separates and in `{1 - w, 3 w}` it does not, so each bracket is judged as a whole
before the grammar sees it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from lark import Token

from verify import limits
from verify.errors import InputError, quoted
from verify.reading.characters import error_at

_VALUES = {"NUMBER", "VULGAR", "NAME", "POINT"}
_PREFIXES = {"FUNCTION", "FRAC", "ROOT", "NTH_ROOT"}
_CLOSERS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "\\lbrace": "\\rbrace"}


@dataclass
class Bracket:
    opener: Token
    items: list["Item"] = field(default_factory=list)
    closer: Token | None = None


Item = Token | Bracket
Cell = list[Item]


def fail(item: Item, cause: str) -> InputError:
    return error_at(first_token(item).line, first_token(item).column, cause)


def first_token(item: Item) -> Token:
    return item.opener if isinstance(item, Bracket) else item


def _last_token(item: Item) -> Token:
    return (item.closer or item.opener) if isinstance(item, Bracket) else item


def kind(item: Item) -> str:
    return "BRACKET" if isinstance(item, Bracket) else item.type


def nest(tokens: Iterable[Token]) -> list[Item]:
    """The tokens, with each bracket and its contents as one item."""
    top: list[Item] = []
    open_brackets: list[Bracket] = []
    for token in tokens:
        if token.type == "CLOSE":
            if not open_brackets:
                raise fail(token, f"{quoted(token)} closes no bracket")
            bracket = open_brackets.pop()
            if token != _CLOSERS.get(bracket.opener, bracket.opener.replace("begin", "end")):
                raise fail(token, f"{quoted(token)} does not match {quoted(bracket.opener)}")
            bracket.closer = token
            continue
        item = Bracket(token) if token.type == "OPEN" else token
        (open_brackets[-1].items if open_brackets else top).append(item)
        if isinstance(item, Bracket):
            open_brackets.append(item)
            if len(open_brackets) > limits.NESTING:
                raise fail(token, f"brackets are nested more than {limits.NESTING} deep")
    if open_brackets:
        raise fail(open_brackets[-1], f"{quoted(open_brackets[-1].opener)} is never closed")
    return top


def _touching(left: Item, right: Item) -> bool:
    return _last_token(left).end_pos == first_token(right).start_pos


def _ends_value(item: Item) -> bool:
    return kind(item) in _VALUES | {"BRACKET", "SUPERSCRIPT"}


def _starts_value(item: Item) -> bool:
    return kind(item) in _VALUES | _PREFIXES | {"BRACKET"}


def with_fraction_digits(items: list[Item]) -> Iterator[Item]:
    """LaTeX reads \\frac12 as one half."""
    owed = 0
    for item in items:
        while owed and isinstance(item, Token) and item.type == "NUMBER" and len(item) > 1 and item.isdigit():
            yield Token.new_borrow_pos("NUMBER", item[0], item)
            item, owed = Token.new_borrow_pos("NUMBER", item[1:], item), owed - 1
        yield item
        owed = 2 if kind(item) == "FRAC" else max(0, owed - 1)


def _joints(items: list[Item]) -> set[int]:
    """The positions at which one whole value directly follows another."""
    joints, owed = set(), [0]
    for position, item in enumerate(items):
        if position and not owed[-1] and _ends_value(items[position - 1]) and _starts_value(item):
            joints.add(position)
        if kind(item) in _PREFIXES:
            owed.append(2 if kind(item) == "FRAC" else 1)
        else:
            # A finished \frac or root is itself an argument of the one before it.
            while len(owed) > 1:
                owed[-1] -= 1
                if owed[-1]:
                    break
                owed.pop()
    return joints


def _is_sign_of_next(items: list[Item], position: int) -> bool:
    """`1 -2`: a sign that has a space before it and none after."""
    return (
        kind(items[position]) in ("PLUS", "MINUS")
        and 0 < position < len(items) - 1
        and _ends_value(items[position - 1])
        and not _touching(items[position - 1], items[position])
        and _touching(items[position], items[position + 1])
    )


def _mentions(items: list[Item], test: str) -> bool:
    """Whether a symbol in z or a rule is among the items, at any depth."""
    return any(
        _mentions(item.items, test)
        if isinstance(item, Bracket)
        else item.type == "POINT" or (item.type == "NAME" and item.endswith(test))
        for item in items
    )


def _numbers_abut(items: list[Item]) -> bool:
    return any(
        kind(items[joint]) in ("NUMBER", "VULGAR") and not _touching(items[joint - 1], items[joint])
        for joint in _joints(items)
    )


def _is_list(item: Item) -> bool:
    if not isinstance(item, Bracket):
        return False
    inner = list(with_fraction_digits(item.items))
    separated = any(kind(part) in ("DELIMITER", "ROW") for part in inner) or _numbers_abut(inner)
    spaced = item.opener == "[" and any(_is_sign_of_next(inner, i) for i in range(len(inner)))
    return separated or spaced or any(map(_holds_list, _not_arguments(inner)))


def _holds_list(item: Item) -> bool:
    return isinstance(item, Bracket) and _is_list(item)


def _not_arguments(items: list[Item]) -> Iterator[Item]:
    """All but the arguments of Rational(1, 2) and its like, which hold a comma and are no list."""
    for before, item in zip([None, *items], items, strict=False):
        if not (isinstance(before, Token) and before.endswith(("Rational", "Fraction", "RootOf"))):
            yield item


def _split_on_spaces(items: list[Item]) -> list[Cell]:
    joints = _joints(items)
    cells: list[Cell] = [[]]
    for position, item in enumerate(items):
        if (position in joints and not _touching(items[position - 1], item)) or _is_sign_of_next(items, position):
            cells.append([])
        cells[-1].append(item)
    return cells


def _without_continuations(items: list[Item]) -> list[Item]:
    """Drop the line ends that fall inside a formula, or after the comma of a list that goes on."""
    kept: list[Item] = []
    for position, item in enumerate(items):
        if kind(item) == "ROW":
            after = items[position + 1 : position + 3]
            if (
                not kept
                or not after
                or kind(after[0]) == "ROW"
                or not (_ends_value(kept[-1]) or kind(kept[-1]) == "DELIMITER")
            ):
                continue
            spaced_sign = kind(after[0]) in ("PLUS", "MINUS") and len(after) == 2 and not _touching(*after)
            if kind(after[0]) in ("STAR", "SLASH") or (spaced_sign and _ends_value(kept[-1])):
                continue
        kept.append(item)
    return kept


def rows_of(items: list[Item], spaces_separate: bool) -> list[list[Cell]]:
    """Lines of cells. A cell between two delimiters may be empty."""
    items = list(with_fraction_digits(items))
    formula = _mentions(items, "z")
    delimited = any(kind(item) == "DELIMITER" for item in items)
    if formula and not delimited:
        return [[[item for item in items if kind(item) != "ROW"]]]
    rows: list[list[Cell]] = [[[]]]
    for item in _without_continuations(items):
        if kind(item) == "ROW":
            rows.append([[]])
        elif kind(item) == "DELIMITER":
            rows[-1].append([])
        else:
            rows[-1][-1].append(item)
    for row in rows:
        if len(row) == 1 and not delimited and not any(map(_holds_list, _not_arguments(row[0]))):
            if spaces_separate or _numbers_abut(row[0]):
                row[:] = _split_on_spaces(row[0])
        elif len(row) == 1 and row[0] and all(map(_holds_list, row[0])):
            row[:] = [[item] for item in row[0]]
    return rows


def entries_of(rows: list[list[Cell]], place: Item) -> list[Cell]:
    """The cells of lines that only continue one another."""
    cells = []
    for row in rows:
        filled = [i for i, cell in enumerate(row) if cell]
        for i in range(filled[0], filled[-1]) if filled else ():
            if not row[i]:
                raise fail(row[i - 1][-1], "the entry after this one is empty")
        cells += [row[i] for i in filled]
    if not cells:
        raise fail(place, "the mask is empty")
    if len(cells) > 2 * limits.MASK_LENGTH:
        raise fail(place, f"the mask has more than {limits.MASK_LENGTH} entries")
    return cells


def tokens_of(cell: Cell, in_list: bool) -> Iterator[Token]:
    """One entry as the grammar reads it."""
    joints = _joints(cell)
    for position, item in enumerate(cell):
        if kind(item) == "TARGET":
            raise fail(item, f"{quoted(item)} cannot stand inside a list")
        if position in joints:
            _refuse_doubtful_product(cell, position)
            yield Token.new_borrow_pos("STAR", "*", first_token(item))
        if (
            in_list
            and _is_sign_of_next(cell, position)
            and {kind(cell[position - 1]), kind(cell[position + 1])} == {"NUMBER"}
        ):
            raise fail(item, "this could be a difference or a new entry; separate all entries in one way")
        if isinstance(item, Token):
            yield item
            continue
        cells = entries_of(rows_of(item.items, item.opener in ("[", "\\{") and not in_list), item)
        _refuse_matrix(item)
        yield item.opener
        for index, inner in enumerate(cells):
            if index:
                yield Token.new_borrow_pos("_NEXT", ",", first_token(inner[0]))
            yield from tokens_of(inner, in_list or len(cells) > 1)
        yield _last_token(item)


def _refuse_matrix(bracket: Bracket) -> None:
    marks = [item for item in bracket.items if isinstance(item, Token) and item.type == "DELIMITER"]
    if {",", ";"} <= set(map(str, marks)):
        raise fail(marks[0], "both commas and semicolons separate entries here; a mask is one row or one column")


def _refuse_doubtful_product(cell: Cell, position: int) -> None:
    item, before = cell[position], cell[position - 1]
    if kind(item) in ("NUMBER", "VULGAR") and (kind(before) != "BRACKET" or not _touching(before, item)):
        raise fail(item, f"a comma or an operator is missing before {quoted(item)}")
    if position >= 2 and kind(cell[position - 2]) == "SLASH" and kind(item) != "BRACKET" and _touching(before, item):
        raise fail(item, f"is {quoted(item)} part of the denominator? Add brackets or a *")
