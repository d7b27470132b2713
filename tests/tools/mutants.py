"""The mutants of one source file, from cosmic-ray's operators and a few edits that it lacks."""

import copy
import itertools
import re
from collections import Counter

import parso
from cosmic_ray.ast import ast_nodes
from cosmic_ray.plugins import get_operator

SWAPS = {
    "ReplaceBinaryOperator": "Add_Sub Sub_Add Mul_Add Div_Mul FloorDiv_Mul Mod_FloorDiv Pow_Mul LShift_RShift",
    "ReplaceComparisonOperator": (
        "Eq_NotEq NotEq_Eq Lt_LtE LtE_Lt Gt_GtE GtE_Gt Lt_Gt Gt_Lt LtE_GtE GtE_LtE Is_IsNot IsNot_Is"
    ),
    "ReplaceUnaryOperator": "Delete_USub Delete_Not",
}
OPERATORS = [f"{kind}_{swap}" for kind, swaps in SWAPS.items() for swap in swaps.split()]
OPERATORS += [
    "ReplaceAndWithOr",
    "ReplaceOrWithAnd",
    "ReplaceTrueWithFalse",
    "ReplaceFalseWithTrue",
    "ZeroIterationForLoop",
    "NumberReplacer",
]
# What cosmic-ray lacks, and a checker most needs: a guard that is gone, and a quantifier that is turned.
EDITS = {
    r"\brequire\((?!condition)": "print(",
    r"\ball\(": "any(",
    r"\bany\(": "all(",
    r"\bmax\(": "min(",
    r"\bmin\(": "max(",
    r"\babs\(": "(",
}


def mutants_of(source):
    text = source.read_text(encoding="utf-8")
    nodes = list(ast_nodes(parso.parse(text)))
    lines = text.splitlines(keepends=True)
    for operator, node in itertools.product([get_operator(f"core/{name}")() for name in OPERATORS], nodes):
        # Each number has two mutants; the first adds one.
        for index, _ in itertools.islice(
            enumerate(operator.mutation_positions(node)), 1 if node.type == "number" else None
        ):
            (first, start), (last, end) = node.get_start_pos_of_prefix(), node.end_pos
            code = operator.mutate(copy.deepcopy(node, {id(node.parent): node.parent}), index).get_code()
            yield "".join([*lines[: first - 1], lines[first - 1][:start], code, "".join(lines[last - 1 :])[end:]])
    for pattern, replacement in EDITS.items():
        yield from (text[: found.start()] + replacement + text[found.end() :] for found in re.finditer(pattern, text))


def described(path):
    """Each mutant under a key that survives edits elsewhere in the file."""
    original, seen = path.read_text(encoding="utf-8").splitlines(), Counter()
    for mutant in filter(None, mutants_of(path)):
        number, (old, new) = next(
            (n, pair)
            for n, pair in enumerate(zip(original, mutant.splitlines(), strict=False), 1)
            if pair[0] != pair[1]
        )
        try:
            compile(mutant, path.name, "exec")
        except SyntaxError:
            continue
        seen[old, new] += 1
        yield f"{old.strip()} -> {new.strip()} #{seen[old, new]}", number, mutant
