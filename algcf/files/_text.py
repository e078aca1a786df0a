"""From the lines of a text table to rows of cells: delimiters, titles and headers."""

from __future__ import annotations

import csv
import re
from typing import NamedTuple

from rings.exact import shown

from ._lines import SPREADSHEET_ERROR, Line, all_lines, content_lines

_NUMERIC = re.compile(r"[-+(\s'=]*([.,]?\d|(nan|inf)(inity)?[ij]?\b|[ij]\s*(\*|$))", re.IGNORECASE)
_LONE_REAL = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?", re.IGNORECASE)
_SIGNED_IMAGINARY = re.compile(r"[-+][\d.]*(e[-+]?\d+)?[ij]", re.IGNORECASE)
_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces", "|": "bars", ":": "colons"}


class Row(NamedTuple):
    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Cells(NamedTuple):
    """A table's rows of data, the rows above them that may name its columns, and how it was split."""

    rows: list[Row]
    headers: list[list[str]]
    delimiter: str
    notes: list[str]
    assumptions: list[str]


def _delimiter(lines: list[Line], decimal: str | None) -> str:
    """Choose the delimiter by the last line that holds a digit, which no title can be."""
    sample = next((text for _, text in reversed(lines) if re.search(r"\d", text)), lines[-1].text)
    bare = re.sub(r'"[^"]*"', "x", sample).strip(" \t;").replace(",\t", ",")
    return next((mark for mark in ";\t|," if mark in bare and mark != decimal), " ")


def split_on_spaces(text: str, assumptions: list[str]) -> list[str]:
    """Split as MATLAB does: ``1 + 2i`` is one entry, and ``1 -2i`` is two."""
    joined = re.sub(r"(?<=\S)\s+([-+])\s+|(?<=[\dijIJ.])([-+])\s+", r"\1\2", text)
    cells: list[str] = []
    for quoted, token in re.findall(r'"([^"]*)"|(\([^()]*\)(?!\S)|[^\s;]+)', joined):
        if cells and _LONE_REAL.fullmatch(last := cells[-1]) and _SIGNED_IMAGINARY.fullmatch(token):
            # NumPy pads between the two parts, and nobody writes a separate entry with a plus.
            if token[0] == "+" or (token[-1] == "j" and "." in last and "." in token):
                cells[-1] += token
                continue
            assumptions[:] = [f"'{last} {token}' was read as two entries; write '{last}{token}' for one"]
        cells.append(quoted or token)
    return cells


def _split(line: Line, delimiter: str, assumptions: list[str]) -> Row:
    if delimiter == " ":
        return Row(line.number, split_on_spaces(line.text, assumptions))
    text = line.text if delimiter == ";" else line.text.rstrip("; ")
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"Row {line.number} cannot be split into cells: {error}.") from None
    return Row(line.number, [cell.strip() for cell in cells])


def _is_heading(row: Row, width: int) -> bool:
    """A heading holds no number, or starts with a word and is not a row of data with one bad cell."""
    if row.cells == ["", *map(str, range(width - 1))] and width > 1:
        return True  # What pandas writes above its index column.
    numbers = [cell for cell in row.filled if _NUMERIC.match(cell) or SPREADSHEET_ERROR.match(cell)]
    if not numbers:
        return True
    starts_with_word = row.filled[0] != numbers[0] and row.filled[0][:2].isalpha()
    return starts_with_word and (len(row.filled) != width or len(row.filled) - len(numbers) > 1)


def _comment_names(above: str, first: Row, delimiter: str) -> list[list[str]]:
    """Return the names in a comment just above the data, where ``numpy.savetxt`` puts them."""
    names = [name.strip() for name in above.lstrip("#% ").split(None if delimiter == " " else delimiter)]
    return [names] if above.startswith(("#", "%")) and len(names) == len(first.cells) > 1 else []


def split_table(text: str, delimiter: str | None, decimal: str | None, skip_rows: int) -> Cells:
    """Split a text into cells, and set aside its titles and headers."""
    lines = all_lines(text)
    if not (content := content_lines(lines[skip_rows:])):
        raise ValueError("It holds no numbers.")
    delimiter = delimiter or _delimiter(content, decimal)
    assumptions: list[str] = []
    rows = [_split(line, delimiter, assumptions) for line in content]
    width = len(rows[-1].filled)
    start = next((index for index, row in enumerate(rows) if not _is_heading(row, width)), None)
    if start is None:
        raise ValueError(f"It holds no numbers: row {content[0].number} is {shown(content[0].text)}.")
    headings, rows = rows[:start], rows[start:]
    headers = [row.cells for row in headings if len(row.cells) >= width and len(row.filled) >= width - 1]
    headers = headers or _comment_names(lines[max(rows[0].number - 2, 0)].text, rows[0], delimiter)
    notes = [f"split at {_NAMES[delimiter]}"] if width > 1 else []
    if headings:
        notes.append(f"passing over the heading in row {', '.join(str(row.number) for row in headings)}")
    return Cells(rows, headers, delimiter, notes, assumptions)
