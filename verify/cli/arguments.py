"""The commands and their flags."""

import math
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from verify.errors import InputError, quoted
from verify.version import VERSION

_EXIT_CODES = "Exit codes: 0 done; 1 a claim, expectation or certificate fails; 2 bad input; 3 undecided."
_SOURCE = "a file, - for standard input, or a name in the catalogue"


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _between(low: int, high: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not re.fullmatch(r"-?[0-9]{1,30}", text) or not low <= int(text) <= high:
            raise ArgumentTypeError(f"{quoted(text)} is not a whole number from {low} to {high}")
        return int(text)

    return whole_number


def seconds(text: str) -> float:
    if math.isnan(float(text)) or float(text) <= 0:
        raise ArgumentTypeError("it must be a positive number of seconds")
    return float(text)


def _add_scheme_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("giving a scheme")
    group.add_argument(
        "--mask",
        action="append",
        default=[],
        metavar="TEXT",
        help="a mask, symbol or set of rules, as you would write it",
    )
    group.add_argument("--arity", metavar="M", help="inferred from the sum of the mask where that is unambiguous")
    group.add_argument("--first-index", metavar="K", help="the index of the first entry (default: centred)")
    group.add_argument("--shift", metavar="TAU", help="0 for primal, 1/2 for dual (default: by the mask's length)")
    group.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="an exact value for a parameter; repeatable"
    )
    group.add_argument(
        "--tolerance", metavar="EPS", help="how far each decimal may be moved to make the sum rules exact"
    )
    group.add_argument("--exact", action="store_true", help="take every decimal as exact, and repair nothing")


def _add_worker_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=_between(1, 1024), metavar="N", help="local processes (default: one for each core)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def _add_time_limit(parser: ArgumentParser, default: float, scope: str) -> None:
    parser.add_argument(
        "--time-limit", type=seconds, default=default, metavar="SECONDS", help=f"{scope} (default: {default:g})"
    )


def _add_report_options(parser: ArgumentParser) -> None:
    parser.add_argument("--junit", metavar="FILE", help="also write JUnit XML")
    parser.add_argument("--report", metavar="FILE", help="also write a report, as .html or .tex")


def _prove(parser: ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="the claims to check (default: all)")
    parser.add_argument(
        "--examples", type=_between(1, 10**6), metavar="N", help="random schemes for each theorem (default: 200)"
    )
    parser.add_argument(
        "--seed", type=_between(-(2**64), 2**64), metavar="S", help="of the random schemes (default: fixed)"
    )
    parser.add_argument("--digits", type=_between(10, 5000), metavar="D", help="of the numeric checks (default: 50)")
    parser.add_argument(
        "--from", dest="module", default="theorems", metavar="MODULE", help="import the claims from your own module"
    )
    _add_report_options(parser)


def _audit(parser: ArgumentParser) -> None:
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=_SOURCE)
    parser.add_argument(
        "--expect",
        action="append",
        default=[],
        metavar="LIST",
        help="for example interpolatory,C2,reproduces=3,min-holder=2.27",
    )
    parser.add_argument(
        "--against", metavar="OLD.json", help="fail where a result contradicts, or proves less than, this --json output"
    )
    parser.add_argument("--certificate", metavar="PATH", help="write the evidence; a folder for several schemes")
    parser.add_argument("--show-rules", action="store_true", help="print the refinement rules")
    _add_time_limit(parser, 10, "for each scheme")
    _add_report_options(parser)
    _add_worker_options(parser)
    _add_scheme_options(parser)


def _check(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE")
    parser.add_argument("--scheme", metavar="SOURCE", help="the scheme that the certificate must be about")
    parser.add_argument("--expect", action="append", default=[], metavar="LIST", help="what its claims must show")
    _add_scheme_options(parser)


def _construct(parser: ArgumentParser) -> None:
    parser.add_argument("--arity", required=True, metavar="M")
    parser.add_argument(
        "--samples", required=True, help="dd4, dd6, …; the values at ±1/2, ±3/2, …; or point:value pairs"
    )
    parser.add_argument(
        "--reproduce", required=True, metavar="DEGREE", help="the degree of the polynomials to reproduce"
    )
    parser.add_argument("--half-length", metavar="K", help="the mask runs from 1 − K to K (default: the shortest)")
    parser.add_argument("--no-symmetry", action="store_true", help="allow masks that are not symmetric")
    parser.add_argument("--show-system", action="store_true", help="print the matrices")
    parser.add_argument("--latex", action="store_true", help="print the mask as LaTeX")
    _add_time_limit(parser, 10, "for the audit of a unique mask")


def _add_family_options(parser: ArgumentParser, time_limit: float) -> None:
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=_SOURCE)
    parser.add_argument(
        "--over", action="append", required=True, metavar="NAME=A:B", help="the interval of a parameter; repeatable"
    )
    _add_time_limit(parser, time_limit, "for the search")
    _add_worker_options(parser)
    _add_scheme_options(parser)


def _range(parser: ArgumentParser) -> None:
    parser.add_argument("--smoothness", required=True, metavar="K", help="the k of Cᵏ, or several, as 0..5")
    parser.add_argument(
        "--precision", default="1e-4", metavar="EPS", help="the widest remainder at a boundary (default: 1e-4)"
    )
    parser.add_argument(
        "--claim",
        action="append",
        default=[],
        metavar="A:B",
        help="expect Cᵏ on this open interval; one for each --over",
    )
    parser.add_argument("--certificate", metavar="FILE", help="write the evidence")
    _add_family_options(parser, 300)


def _optimize(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--precision",
        default="1e-4",
        metavar="EPS",
        help="how near the proved bound should come to the best exponent (default: 1e-4)",
    )
    _add_family_options(parser, 120)


def _atlas(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--output",
        "-o",
        default="atlas.jsonl",
        metavar="FILE",
        help="results are appended here, and a rerun resumes (default: atlas.jsonl)",
    )
    parser.add_argument("--arity", "--arities", default="3..8", metavar="A..B", help="(default: 3..8)")
    parser.add_argument(
        "--reproduce", "--degrees", default="1..7", metavar="A..B", help="degrees of reproduction (default: 1..7)"
    )
    parser.add_argument(
        "--lengths", type=_between(1, 40), default=4, metavar="N", help="half-lengths from the shortest up (default: 4)"
    )
    parser.add_argument(
        "--effort",
        type=_between(10, 10**7),
        default=600,
        metavar="N",
        help="trial masks for each free parameter of a cell (default: 600)",
    )
    _add_worker_options(parser)


def _add_polygon_options(parser: ArgumentParser, required: bool) -> None:
    parser.add_argument(
        "--polygon", "--points", required=required, metavar="FILE", help="a CSV file with one point on each line"
    )
    parser.add_argument("--closed", action="store_true", help="join the last point to the first")
    parser.add_argument("--steps", "--levels", type=_between(0, 64), metavar="N", help="how many times to refine")


def _refine(parser: ArgumentParser) -> None:
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=_SOURCE)
    _add_polygon_options(parser, required=True)
    parser.add_argument("--parameter", action="store_true", help="start each line with the point's parameter t")
    parser.add_argument("--output", "-o", metavar="FILE", help="(default: standard output)")
    _add_scheme_options(parser)
    parser.epilog = "One step by default. With --exact, the arithmetic is exact too, and the output holds fractions."


def _plot(parser: ArgumentParser) -> None:
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=_SOURCE)
    parser.add_argument("--output", "-o", required=True, metavar="FILE", help="a .png, .svg or .pdf file")
    parser.add_argument(
        "--derivatives", type=_between(0, 8), default=0, metavar="K", help="also draw the first K derivatives of φ"
    )
    parser.add_argument(
        "--over", action="append", default=[], metavar="NAME=A:B", help="draw the exponent along this parameter"
    )
    _add_polygon_options(parser, required=False)
    _add_worker_options(parser)
    _add_scheme_options(parser)


_COMMANDS: dict[str, tuple[Callable[[ArgumentParser], None], str]] = {
    "audit": (_audit, "prove what can be proved about schemes"),
    "check": (_check, "replay a certificate"),
    "prove": (_prove, "check the claims of the paper, or your own"),
    "construct": (_construct, "solve for dual interpolatory masks"),
    "range": (_range, "find where a family is Cᵏ"),
    "optimize": (_optimize, "find the smoothest member of a family"),
    "atlas": (_atlas, "search for the smoothest dual interpolatory schemes"),
    "refine": (_refine, "apply a scheme to a polygon"),
    "plot": (_plot, "draw limit functions, curves or exponents"),
    "catalogue": (lambda parser: None, "list the named schemes"),
}


def _with_negative_values_attached(arguments: Sequence[str]) -> list[str]:
    """argparse takes `--claim -4:1` for two flags."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[0-9.(\\]|-\w+[ ,;/*]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def parse(arguments: Sequence[str]) -> Namespace:
    parser = _Parser(
        prog="subdiv-verify",
        description="Exact proofs about univariate subdivision schemes.",
        epilog=_EXIT_CODES,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")
    commands: Any = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (add_arguments, summary) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        command.add_argument("--json", action="store_true", help="write one JSON object to standard output")
        add_arguments(command)
    parsed, extra = parser.parse_known_args(_with_negative_values_attached(arguments))
    # Sources and ids may stand on both sides of a flag.
    positionals = getattr(parsed, "sources", getattr(parsed, "ids", None))
    if extra and (positionals is None or any(word.startswith("-") and word != "-" for word in extra)):
        raise InputError(f"unrecognized arguments: {' '.join(extra)} (see subdiv-verify {parsed.command} --help)")
    if positionals is not None:
        positionals += extra
    return parsed
