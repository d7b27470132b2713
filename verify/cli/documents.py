"""The files behind `--report`."""

from collections.abc import Callable, Sequence
from pathlib import Path

from verify.errors import InputError, quoted
from verify.reports import html, latex
from verify.reports.document import Block


def renderer_for(path: str) -> Callable[[str, Sequence[Block]], str]:
    renderers = {".html": html.page, ".htm": html.page, ".tex": latex.document}
    if Path(path).suffix.lower() not in renderers:
        raise InputError(f"--report needs a file that ends in .html or .tex, not {quoted(path, 200)}")
    return renderers[Path(path).suffix.lower()]
