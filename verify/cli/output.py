"""What all commands print in the same way."""

import json
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from verify.progress import Progress, silent
from verify.reports.safe_text import printable
from verify.version import JSON_FORMAT, VERSION


def warn(message: str) -> None:
    print(printable(message), file=sys.stderr)


def print_json(body: Mapping[str, Any]) -> None:
    print(json.dumps({"format": JSON_FORMAT, "version": VERSION, **body}, indent=1))


@contextmanager
def progress_bar(description: str, wanted: bool = True) -> Iterator[Progress]:
    """On standard error, if that is a terminal."""
    if not (wanted and sys.stderr.isatty()):
        yield silent
        return
    from rich import progress
    from rich.console import Console

    parts = (
        progress.TextColumn(description),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    # Without its refresh thread, so that worker processes can be forked safely.
    with progress.Progress(
        *parts, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
    ) as bar:
        task = bar.add_task(description, total=1)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)
