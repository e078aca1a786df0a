"""From the bytes of a text file to its numbered lines: encodings, comments and bracketed literals."""

from __future__ import annotations

import codecs
import re
from typing import NamedTuple

from rings.exact import shown

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PLAIN = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u200b": "", "\x1a": ""})
#: A % straight after a digit is a percentage, and is left for the cell's reader to refuse.
_COMMENT = re.compile(r'^\s*"?(#|%|//).*|#.*|(?<!\d)%.*')
#: A spreadsheet's #N/A or #DIV/0! is a bad cell, and no comment.
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]{1,12}[!?])(\W|$)")
_REAL = r"([-+]?[\d.]+(?:e[-+]?\d+)?)"
_OCTAVE_PAIR = re.compile(rf"\(\s*{_REAL}\s*,\s*{_REAL}\s*\)", re.IGNORECASE)
_LITERAL = re.compile(r"\s*(\w+\s*=\s*)?(?=\[[\s\[]*([-+.(\dij]|$))")


class Line(NamedTuple):
    number: int
    text: str


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Return the text and the name of its encoding. Numbers are ASCII, so any one-byte code page will do."""
    if encoding is None:
        encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:64]:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").replace("\ufeff", ""), encoding or "utf-8"
    except LookupError:
        raise ValueError(f"{shown(encoding)} is not a text encoding; use a name such as cp1252.") from None
    except UnicodeError:
        if encoding is not None:
            raise ValueError(f"It is not text in {encoding}; see the option 'encoding'.") from None
    return data.decode("cp1252", errors="replace"), "a one-byte code page"


def all_lines(text: str) -> list[Line]:
    return [Line(*item) for item in enumerate(re.split(r"\r\n|\r|\n", text.translate(_PLAIN)), 1)]


def content_lines(lines: list[Line]) -> list[Line]:
    """Drop comments and empty rows, and give each row of a MATLAB or NumPy literal a line of its own."""
    lines = [Line(number, _plain(text)) for number, text in lines]
    for index, (number, text) in enumerate(lines):
        if opening := _LITERAL.match(text):
            lines[index:] = _literal_rows([Line(number, text[opening.end() :]), *lines[index + 1 :]])
            break
    return [line for line in lines if line.text.strip(' \t,;"')]


def _plain(text: str) -> str:
    bare = text if SPREADSHEET_ERROR.search(text) else _COMMENT.sub("", text)
    return _OCTAVE_PAIR.sub(r"(\1+\2i)", bare)


def _literal_rows(lines: list[Line]) -> list[Line]:
    """NumPy ends a row with a bracket; MATLAB with a semicolon, or a line break that has no dots before it."""
    nested = re.match(r"\[\s*\[", "".join(line.text for line in lines[:2])) is not None
    rows: list[Line] = []
    continued = False
    for number, text in lines:
        for part in re.split(r";|(?<=\])", text):
            cells = re.sub(r"[\[\]]|\.\.\.\s*$", " ", part).lstrip(" ,")
            if continued:
                rows[-1] = Line(rows[-1].number, f"{rows[-1].text} {cells}")
            else:
                rows.append(Line(number, cells))
            continued = "]" not in part if nested else part.rstrip().endswith("...")
    return rows
