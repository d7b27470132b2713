"""From bytes to plain characters. Every change keeps lines and columns, so errors point at the source."""

import codecs
import re

from verify import limits
from verify.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("×·⋅∗•", "*")
    | dict.fromkeys("⁄∕÷", "/")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u200b\u202f\u2060\u3000\ufeff", " ")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
    | dict(zip("０１２３４５６７８９．", "0123456789.", strict=True))
    | {"µ": "μ", "，": ",", "；": ";", "＋": "+"}
)
_COMMENT = re.compile(
    # A spreadsheet's #N/A and a percentage are values gone wrong, not comments.
    r"#(?!N/A|DIV/0|VALUE!|REF!|NAME\?|NUM!|NULL!|###+[ \t]*(?:[,;\t]|$)).*"
    r"|(?<![0-9\\])%.*|(?<![\w)\]] )(?<![\w)\]])//.*"
    r"|\(\*[^*]{0,2000}\*\)|^[ \t]*(?:import|from|using|clear|clc|close|format|syms)\b.*|^sep=.$|^[ \t]*>>>?|^```\w*$",
    re.MULTILINE,
)


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    for attempt in (encoding,) if encoding else ("utf-8-sig", "cp1252"):
        try:
            return data.decode(attempt)
        except UnicodeDecodeError:
            continue
    raise InputError("this is not a text file in UTF-8, UTF-16 or Windows-1252")


def blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def plain(text: str, longest: int = limits.TEXT_CHARACTERS) -> str:
    """With one kind of line end, ASCII operators and spaces, and comments blanked."""
    if len(text) > longest:
        raise InputError(f"the text is longer than {longest} characters")
    text = re.sub(r"\r+\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", text.rstrip("\x1a\0")).translate(_PLAIN)
    return _COMMENT.sub(lambda comment: blank(comment[0]), text)


def error_at(line: int | None, column: int | None, cause: str) -> InputError:
    return InputError(f"line {line}, column {column}: {cause}")
