"""The command line. Each command imports what it needs only when it runs, so that `--help` and `check` are quick."""

import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from types import ModuleType

from verify.cli.arguments import parse
from verify.cli.output import warn
from verify.errors import InputError


def _load(command: str, owns_process: bool) -> ModuleType:
    """Imports make many objects and no garbage, so the collector is kept away from them, at exit too."""
    if not owns_process:
        return importlib.import_module(f"verify.cli.{command}")
    gc.disable()
    module = importlib.import_module(f"verify.cli.{command}")
    gc.freeze()
    gc.enable()
    return module


def main(arguments: Sequence[str] | None = None) -> int:
    # The searches bring their own threads and processes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        parsed = parse(sys.argv[1:] if arguments is None else arguments)
        code: int = _load(parsed.command, owns_process=arguments is None).run(parsed)
        sys.stdout.flush()
        return code
    except InputError as error:
        warn(f"error: {error}")
        return 2
    except BrokenExecutor:
        warn("error: a worker process died, perhaps for lack of memory; try --jobs 1")
        return 3
    except KeyboardInterrupt:
        warn("interrupted")
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
