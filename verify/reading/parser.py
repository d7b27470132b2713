"""From tokens to values, by the grammar in mask.lark."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from importlib import resources
from typing import Any, TypeAlias

import sympy
from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedToken
from lark.lark import PostLex

from verify import limits
from verify.algebra.fields import Expr
from verify.errors import InputError, quoted
from verify.reading.arithmetic import Arithmetic, Value, constant, literal
from verify.reading.characters import error_at
from verify.reading.layout import Cell, Item, fail, first_token, nest, tokens_of
from verify.reading.names import parameter_name
from verify.schemes.scheme import Z

Parsed: TypeAlias = "Value | list[Parsed]"
Node: TypeAlias = Tree[Token]

_ROOTS = {"sqrt": 2, "Sqrt": 2, "cbrt": 3}
_FULL_STOP = re.compile(r"(?<![0-9.])\.(?=[\s$}]{0,40}(\\end|\\\]|\Z))")
_DEEPEST_TREE = 4 * limits.NESTING


@cache
def _grammar() -> Lark:
    text = resources.files(__package__).joinpath("mask.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", postlex=_KeepLayout())


class _KeepLayout(PostLex):
    """Lark drops terminals that no rule uses, unless a post-lexer asks for them."""

    always_accept = ("TARGET", "ROW", "DELIMITER")

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        for token in stream:
            # In a symbol, wz is w times z.
            if token.type == "NAME" and token.endswith("z") and parameter_name(token[:-1]):
                yield Token.new_borrow_pos("NAME", token[:-1], token)
                yield Token.new_borrow_pos("STAR", "*", token)
                token = Token.new_borrow_pos("NAME", "z", token)
            yield token


def items_of(text: str) -> list[Item]:
    """The tokens of a text whose characters are already plain."""
    try:
        return nest(_grammar().lex(_FULL_STOP.sub(" ", text)))
    except UnexpectedCharacters as error:
        raise error_at(error.line, error.column, f"unexpected character {quoted(error.char)}") from None


def offset_of(index: str) -> int:
    """The constant in an index such as `i - 1` or `3i+2`."""
    found = re.search(r"[ijkln] *([-+]) *([0-9]+)", index)
    return int(found[1] + found[2]) if found else 0


def without_level(point: str) -> str:
    """`p^{k+1}_{2i}` without its superscript."""
    return re.sub(r"\^(\{[^{}]*\}|\w)", "", point)


class Evaluator:
    """Evaluates the entries of one text, which share their parameters and named values."""

    def __init__(self) -> None:
        self.arithmetic = Arithmetic()
        self.variables: dict[str, Parsed] = {}
        self.points: dict[int, Expr] = {}
        self._point_names: set[str] = set()

    def cell(self, cell: Cell, in_list: bool) -> Parsed:
        parser: Any = _grammar().parse_interactive("")
        try:
            for token in tokens_of(cell, in_list):
                parser.feed_token(token)
            tree = parser.feed_eof(first_token(cell[-1]))
        except UnexpectedToken as error:
            at_end = error.token.type in ("$END", "_NEXT")
            cause = "an entry is incomplete" if at_end else f"unexpected {quoted(error.token)}"
            raise error_at(error.line, error.column, cause) from None
        return self._evaluate(tree, 0)

    def _evaluate(self, node: Node, depth: int) -> Parsed:
        tokens = [child for child in node.children if isinstance(child, Token)]
        if depth > _DEEPEST_TREE:
            raise fail(tokens[0], f"an expression is nested more than {limits.NESTING} deep")
        operands = [self._evaluate(child, depth + 1) for child in node.children if isinstance(child, Tree)]
        if node.data == "group":
            return operands[0] if len(operands) == 1 else operands
        if node.data in ("sum", "product"):
            total = operands[0]
            for token, operand in zip(tokens, operands[1:], strict=True):
                total = _located(token, partial(self._binary, token.type, total, operand))
            return total
        return _located(tokens[0], partial(self._apply, str(node.data), tokens[0], operands))

    def _apply(self, rule: str, token: Token, operands: list[Parsed]) -> Parsed:
        if rule == "number":
            return literal(token)
        if rule == "vulgar":
            return constant(Fraction(unicodedata.normalize("NFKC", token).replace("⁄", "/")))
        if rule == "name":
            return self._name(token)
        if rule == "point":
            return self._point(token)
        if rule == "sign":
            return self._binary("STAR", constant(-1 if token.type == "MINUS" else 1), operands[0])
        if rule == "fraction":
            return self._binary("SLASH", *operands)
        if rule == "call":
            return self._call(token.rpartition(".")[2], operands[0])
        if rule == "power":
            return self._binary("POWER", *operands)
        if rule == "superscript":
            digits = unicodedata.normalize("NFKC", token).replace("−", "-")
            return self._binary("POWER", operands[0], constant(int(digits[:9])))
        order = 2 if rule == "square_root" else int(re.sub(r"\D", "", token) or 3)
        return self._binary("POWER", operands[0], self.arithmetic.invert(constant(order)))

    def _name(self, word: str) -> Parsed:
        name = parameter_name(word)
        if (name or word) in self.variables:
            return self.variables[name or word]
        if name is not None:
            return self.arithmetic.atom(sympy.Symbol(name))
        raise InputError(f"{quoted(word)} is not a number, a parameter or a known function")

    def _point(self, token: str) -> Value:
        self._point_names.add(re.split(r"[_^\[(]", token)[0])
        if len(self._point_names) > 1:
            raise InputError(f"the rules combine different sequences: {', '.join(sorted(self._point_names))}")
        offset = offset_of(without_level(token))
        return self.arithmetic.atom(self.points.setdefault(offset, sympy.Dummy()))

    def _call(self, function: str, argument: Parsed) -> Parsed:
        if function in _ROOTS:
            return self._binary("POWER", argument, constant(Fraction(1, _ROOTS[function])))
        if function in ("Rational", "Fraction", "CRootOf", "RootOf") and isinstance(argument, list):
            if len(argument) != 2 or not (isinstance(argument[0], Value) and isinstance(argument[1], Value)):
                raise InputError(f"{function} takes two numbers")
            if function.endswith("RootOf"):
                return self.arithmetic.real_root(argument[0], argument[1])
            return self._binary("SLASH", argument[0], argument[1])
        return argument

    def _binary(self, operator: str, left: Parsed, right: Parsed) -> Parsed:
        if isinstance(left, list) and isinstance(right, list):
            raise InputError("two lists cannot be combined; write the mask as one list")
        if isinstance(left, list):
            if operator not in ("STAR", "SLASH"):
                raise InputError("a list can only be multiplied or divided by a number")
            return [self._binary(operator, entry, right) for entry in left]
        if isinstance(right, list):
            if operator != "STAR":
                raise InputError("a list can only be multiplied or divided by a number")
            return [self._binary(operator, left, entry) for entry in right]
        arithmetic = self.arithmetic
        if operator == "POWER":
            return arithmetic.power(left, right)
        if operator in ("PLUS", "MINUS"):
            return arithmetic.add(left, right if operator == "PLUS" else arithmetic.multiply(constant(-1), right))
        return arithmetic.multiply(left, right if operator == "STAR" else arithmetic.invert(right))

    def is_symbol(self, value: Parsed) -> bool:
        return isinstance(value, Value) and self.arithmetic.mentions(value, Z)


def _located(token: Token, operation: Callable[[], Parsed]) -> Parsed:
    try:
        return operation()
    except InputError as error:
        raise fail(token, str(error)) from None
