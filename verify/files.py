"""Reading users' files, and writing files so that a failure never destroys an earlier one."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from verify import limits
from verify.errors import InputError, quoted


def read_bytes(path: str | Path) -> bytes:
    """The file, or standard input for `-`."""
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {quoted(path, 200)}: {getattr(error, 'strerror', error)}") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{quoted(path, 200)} is larger than {limits.FILE_BYTES} bytes")
    return data


def write_atomically(path: str | Path, content: str | bytes | Iterable[str]) -> None:
    parts = [content] if isinstance(content, str | bytes) else content
    chunks = (part.encode("utf-8", "backslashreplace") if isinstance(part, str) else part for part in parts)
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe must be written to, not replaced.
            with open(path, "wb") as file:
                file.writelines(chunks)
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
        try:
            with open(draft, "xb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {quoted(path, 200)}: {error.strerror}") from None
