"""Mutation testing of the steps that lead to "proved":  tox -e mutation -- [FILE ...]

cosmic-ray's operators make the mutants. Each is tested in a fork of one warm process, in a copy of
the checkout, since starting Python anew would take longer than most kills. A rerun tests only the
mutants that the results file does not list as killed; FILE:12,40 retries survivors on those lines only.
"""

import argparse
import copy
import gc
import importlib
import importlib.machinery
import importlib.util
import itertools
import json
import os
import pickle
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "HYPOTHESIS_PROFILE": "no-shrinking", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}

import parso
import pytest
from cosmic_ray.ast import ast_nodes
from cosmic_ray.plugins import get_operator

ROOT = Path(__file__).resolve().parents[2]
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

SAVE_AUDITS = "import pickle, support as s; pickle.dump({n: s.audited(n) for n in s.CASES}, open('audits', 'wb'))"
EXACT = "closed_form or number_field or edge_of or conjugate"
ENGINE = "test_regularity.py test_audit.py"
TARGETS = {
    "verify/certificates/checker.py": ("test_certificates.py", "not (says[hard or bare or third or no_edit)"),
    "verify/certificates/range_checker.py": (
        "test_range_checker.py test_ranges.py",
        "test_range_checker or false_piece_is or boxes",
    ),
    "verify/regularity/bounds.py": (
        ENGINE,
        f"{EXACT} or enclosed_f or floor_reaches or effect or hard_families or known_exp",
    ),
    "verify/regularity/closure.py": (ENGINE, f"{EXACT} or closure"),
    "verify/regularity/exponent.py": (ENGINE, f"{EXACT} or decimal_bounds or integer_exp"),
    "verify/regularity/analysis.py": (ENGINE, f"{EXACT} or unstable or not_proved or spent or solving or enclosed_v"),
    "verify/regularity/stability.py": (
        "test_regularity.py test_audit.py",
        "stab or dependent",
    ),
    "verify/regularity/contraction.py": ("test_regularity.py", "quick_test"),
    "verify/algebra/real_field.py": ("test_regularity.py test_audit.py", "field or closed_form or closure"),
    "verify/schemes/symbols.py": (
        "test_schemes.py test_audit.py",
        "(reference and not reference_cases[hard) or broken",
    ),
    "verify/schemes/values.py": (
        "test_schemes.py test_audit.py",
        "values or solving",
    ),
    "verify/schemes/enclosed.py": ("test_audit.py", "enclos or (daubechies and not 42 and not 20 and not 15)"),
    "verify/expectations.py": (
        "test_audit.py test_certificates.py test_reading.py",
        "expectation or asymmetric or ties_a or said_first",
    ),
    "verify/explore/pieces.py": ("test_ranges.py", "isolated or spent or merg"),
    "verify/identities.py": ("test_theorems.py", "generic or true_identity"),
    "theorems/methods/lemmas.py": ("test_theorems.py", "lemma and not display or context or converse or cannot_see"),
    "theorems/methods/symbolic.py": ("test_theorems.py", "generic or converse or cannot_see"),
    "theorems/methods/exact.py": (
        "test_theorems.py",
        "helpers or as_sets or erratum or regularity or equal_exp or invertible",
    ),
    "theorems/methods/combining.py": ("test_theorems.py", "helpers or first_failing"),
    "theorems/characterization/remarks.py": (
        "test_theorems.py",
        "cantor or shift-is or fourier or display or both-ends or symmetric",
    ),
    "theorems/examples/method.py": ("test_theorems.py", "system or sample"),
    "theorems/examples/ternary.py": ("test_theorems.py", "(ternary and not quaternary) or hassan"),
    "theorems/examples/quinary.py": ("test_theorems.py", "quinary or table_1"),
    "theorems/examples/quaternary.py": ("test_theorems.py", "quaternary or quintic"),
    "theorems/examples/comparison.py": ("test_theorems.py", "captions or showcase"),
    "theorems/printed.py": (
        "test_theorems.py",
        "(is_proved or erratum) and (nary or quintic or captions or dd-samples or hassan)",
    ),
    "theorems/characterization/binary_impossibility.py": ("test_theorems.py", "binary_arg or (three_ways and binary)"),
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


class Injected(importlib.machinery.SourceFileLoader):
    """Imports one module from a text in place of its file."""

    def __init__(self, path, source):
        super().__init__(path.removesuffix(".py").replace("/", "."), os.path.abspath(path))
        self.source = source

    def find_spec(self, name, path=None, target=None):
        return importlib.util.spec_from_file_location(name, self.path, loader=self) if name == self.name else None

    def get_code(self, name):
        return compile(self.source, self.path, "exec")


class Ordering:
    """First the tests that killed the last mutants, then the quickest. The run reports back through a file."""

    def __init__(self, order):
        self.ranks, self.seconds = {test: rank for rank, test in enumerate(order)}, {}

    def pytest_collection_modifyitems(self, items):
        items.sort(key=lambda item: self.ranks.get(item.nodeid, len(self.ranks)))

    def pytest_runtest_logreport(self, report):
        self.seconds[report.nodeid] = -1 if report.failed else self.seconds.get(report.nodeid, 0) + report.duration
        if report.failed:
            self.pytest_sessionfinish()
            os._exit(1)

    def pytest_sessionfinish(self):
        Path(f"order-{os.getpid()}").write_text(json.dumps(sorted(self.seconds, key=self.seconds.get)))


def reported_order(process):
    report = Path(f"order-{process}")
    return json.loads(report.read_text()) if report.exists() else []


def start(path, source, order, seconds):
    if process := os.fork():
        return process
    try:
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        signal.alarm(5 * seconds)
        sys.meta_path.insert(0, Injected(path, source))
        if "certificates" in path:
            # A checker is tried on the certificates of the engine as it is.
            importlib.import_module("support").audited = pickle.loads(Path("audits").read_bytes()).get
        files, selection = TARGETS[path]
        options = ["-q", "--tb=no", "--assert=plain", "-p", "no:cacheprovider", "-o", "addopts=", "-k", selection]
        os._exit(pytest.main([*options, *(f"tests/{name}" for name in files.split())], [Ordering(order)]))
    finally:
        os._exit(1)


def test_file(target, results, log, jobs):
    path, _, lines = target.partition(":")
    begun = time.monotonic()
    process, status = os.waitpid(start(path, Path(path).read_text(encoding="utf-8"), [], 600), 0)
    if status:
        raise SystemExit(f"the tests of {path} fail without any mutation")
    seconds = int(1.5 * (time.monotonic() - begun)) + 2
    mutants = sorted(described(Path(path)), key=lambda mutant: mutant[1])
    retried = ("survived" if not lines or str(number) in lines.split(",") else None for _, number, _ in mutants)
    queue = [m for m, again in zip(mutants, retried, strict=True) if results.get((path, m[0]), again) == again][::-1]
    running, order = {}, reported_order(process)
    while queue or running:
        if queue and len(running) < jobs:
            key, _, source = queue.pop()
            running[start(path, source, order, seconds)] = key
            continue
        process, status = os.wait()
        key = running.pop(process)
        results[path, key] = "timed out" if os.WIFSIGNALED(status) else "killed" if status else "survived"
        if status:
            order = list(dict.fromkeys(reported_order(process)[:1] + order))
        print(json.dumps([path, key, results[path, key]]), file=log, flush=True)
    print(path, dict(Counter(results[path, key] for key, _, _ in mutants)), flush=True)
    for key, number, _ in mutants:
        if results[path, key] == "survived":
            print(f"  {number}: {key.partition(' -> ')[2]}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=list(TARGETS))
    parser.add_argument("--results", type=Path, default=ROOT / "build" / "mutation.jsonl")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    arguments.results.parent.mkdir(parents=True, exist_ok=True)
    for library in (
        "sympy",
        "sympy.tensor.tensor",
        "flint",
        "numpy",
        "mpmath",
        "z3",
        "lark",
        "hypothesis.strategies",
        "cmaes",
    ):
        importlib.import_module(library)
    with tempfile.TemporaryDirectory() as folder, arguments.results.open("a+", encoding="utf-8") as log:
        log.seek(0)
        results = {(path, key): outcome for path, key, outcome in map(json.loads, log)}
        shutil.copytree(
            ROOT,
            folder,
            dirs_exist_ok=True,
            ignore=shutil.ignore_patterns(".git", ".tox", ".venv", ".*_cache", "build"),
        )
        os.chdir(folder)
        sys.path[:0] = [folder, f"{folder}/tests"]
        subprocess.run([sys.executable, "-c", SAVE_AUDITS], check=True, env=os.environ | {"PYTHONPATH": ".:tests"})
        # The collector would touch, and so copy, every page that a fork shares.
        gc.freeze()
        for path in arguments.files:
            test_file(path, results, log, arguments.jobs)


if __name__ == "__main__":
    main()
