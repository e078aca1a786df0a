"""From rows of cells to numbers: decimal commas, the choice of columns, and named re and im parts."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings.exact import LimitError, parse_number, shown

from ._text import Cells

_UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[ed][-+]?[0-9]+)?"
_IMAGINARY = rf"(?:(?:{_UNSIGNED} ?\*? ?)?[ij]|[ij] ?\*? ?{_UNSIGNED})"
_SIGN, _JOIN = r"(?:[-+] *)?", r" *[-+] *-?"
#: Narrower than typed numbers, so that a date such as 2024-01-02 or 1/2/24 is never taken for arithmetic.
_CELL = re.compile(rf"{_SIGN}(?:{_UNSIGNED}(?:{_JOIN}{_IMAGINARY})?|{_IMAGINARY}(?:{_JOIN}{_UNSIGNED})?)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_PART = re.compile(r"(?<![a-z])(real|re|imaginary|imag|im)(?![a-z])")
_BOOKKEEPING = re.compile(
    r"|unnamed.*|id|index|idx|no\.?|row|time|timestamp|date|snr.*|sample|packet|user|antenna|relay|tone|subcarrier"
)


def read_cell(cell: str, exact: bool) -> Any:
    """Read one number of a file, as a complex or exactly."""
    text = cell.lower().lstrip("'").strip()
    if text[:1] + text[-1:] == "()":
        text = text[1:-1].strip()
        if re.fullmatch(_UNSIGNED, text):
            raise ValueError(f"{shown(cell)} may be a spreadsheet's negative number; write it with its sign")
    if len(text) > 2000 or not _CELL.fullmatch(text):
        finite = "a finite number" if re.search("nan|inf", text) else "a number such as 0.3-2i"
        raise ValueError(f"{shown(cell)} is not {finite}" if cell else "the cell is empty")
    text = re.sub(r"([ij]) ?(?=[\d.])", r"\1*", text)
    try:
        value = complex(text.replace("i", "j").replace(" ", ""))
    except ValueError:
        value = None
    try:
        if exact or value is None:
            number = parse_number(text)
            return number if exact else complex(number)
    except OverflowError:
        value = complex("inf")
    if not np.isfinite(value):
        raise ValueError(f"{shown(cell)} is past the range of doubles")
    return value


def _decimal_mark(table: Cells, given: str | None) -> str:
    cells = [cell for line in table.rows for cell in line.cells]
    commas = [cell for cell in cells if "," in cell]
    if given is not None or not commas:
        return given or "."
    pointed = next((cell for cell in cells if "." in cell), None)
    if pointed is not None:
        raise ValueError(
            f"It has both {shown(commas[0])} and {shown(pointed)}, so its decimal mark is unclear; "
            "use one mark, and no thousands separators."
        )
    if table.delimiter != ";" and all(_GROUPED.fullmatch(cell) for cell in commas):
        raise ValueError(
            f"The comma in {shown(commas[0])} may mark decimals or thousands; say which with the option 'decimal'."
        )
    return ","


def _chosen_columns(table: Cells, names: list[str], columns: Sequence[int | str] | None) -> list[int]:
    """Return the columns that hold channel gains."""
    filled = [j for j in range(len(names)) if any(j < len(line.cells) and line.cells[j] for line in table.rows)]
    listing = ", ".join(f"{j + 1} {shown(names[j])}" if names[j] else str(j + 1) for j in filled[:20])
    if columns is not None:
        lookup = {str(j + 1): j for j in filled} | {names[j]: j for j in filled if names[j]}
        for column in columns or [""]:
            if str(column).strip() not in lookup:
                raise ValueError(f"It has no column {shown(column)}; its columns are {listing}.")
        return [lookup[str(column).strip()] for column in columns]
    parted = [j for j in filled if _part(names[j])]
    for j in filled if any(names) else []:
        if (parted and j not in parted) or _BOOKKEEPING.fullmatch(names[j].lower()):
            raise ValueError(
                f"Column {j + 1}, {shown(names[j])}, may not hold gains; pick from {listing} with the option 'columns'."
            )
    # In a header as wide as the table, a name with nothing under it is a missing user, not a margin.
    named = [j for j in range(len(names)) if names[j] and j < len(table.rows[0].cells)]
    return list(range(min(filled + named), max(filled + named) + 1))


def _part(name: str) -> tuple[str, str] | None:
    """Return ("re" or "im", the rest of the name) for a column of real or imaginary parts."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()
    if match := _PART.search(spaced):
        return match[1][:2], re.sub(r"[\W_]", "", spaced[: match.start()] + spaced[match.end() :])
    if match := re.fullmatch(r"(.*[_ .]|)([IQ])[_ ]?(\d*)", name):
        return "re" if match[2] == "I" else "im", match[1] + match[3]
    return None


def _join_parts(values: NDArray[Any], names: list[str]) -> NDArray[Any]:
    """Pair each column of real parts with the next unused column of imaginary parts of the same name."""
    parts = [_part(name) for name in names]
    real = [j for j, part in enumerate(parts) if part and part[0] == "re"]
    free, imaginary = [j for j in range(len(names)) if j not in real], []
    for j in real:
        partner = next((m for m in free if parts[m] == ("im", (parts[j] or "  ")[1])), None)
        if partner is None:
            raise ValueError(f"Column {shown(names[j])} has no column of imaginary parts to go with it.")
        imaginary.append(free.pop(free.index(partner)))
    if free:
        raise ValueError(f"Column {shown(names[free[0]])} has no column of real parts to go with it.")
    return join(values[:, real], values[:, imaginary])


def join(real: NDArray[Any], imaginary: NDArray[Any]) -> NDArray[Any]:
    """Return ``real + i·imaginary``, for doubles or for exact numbers."""
    if real.shape != imaginary.shape:
        raise ValueError(f"Its real parts have shape {real.shape}, and its imaginary parts {imaginary.shape}.")
    if not (all_real(real) and all_real(imaginary)):
        raise ValueError("What should be real and imaginary parts holds complex numbers.")
    return np.asarray(real + imaginary * (parse_number("i") if real.dtype == object else 1j))


def all_real(values: NDArray[Any]) -> bool:
    return not any(z.imag for z in values.flat) if values.dtype == object else not values.imag.any()


def read_table(
    table: Cells, columns: Sequence[int | str] | None, decimal: str | None, exact: bool
) -> tuple[NDArray[Any], bool]:
    """Return a table's numbers, and whether its header settles that no column is an imaginary part."""
    width = max(len(line.cells) for line in table.rows)
    # Of several headers, such as names above units, one that labels real and imaginary parts counts first.
    header = max(reversed(table.headers), key=lambda names: any(map(_part, names)), default=[])
    names = [*header, *[""] * width][: max(width, len(header))]
    chosen = _chosen_columns(table, names, columns)
    kept = [line._replace(cells=[line.cells[j] if j < len(line.cells) else "" for j in chosen]) for line in table.rows]
    mark = _decimal_mark(table._replace(rows=kept), decimal)
    values = np.empty((len(kept), len(chosen)), object if exact else complex)
    for row, line in enumerate(kept):
        for index, cell in enumerate(line.cells):
            try:
                if mark == "," and "." in cell:
                    raise ValueError(f"{shown(cell)} has a point, but the decimal mark is a comma")
                grouped = mark == "." and _GROUPED.fullmatch(cell.partition(".")[0])
                values[row, index] = read_cell(cell.replace(",", "" if grouped else "." if mark == "," else ","), exact)
            except (ValueError, LimitError) as error:
                reason = str(error).rstrip(".")
                raise type(error)(f"Row {line.number}, column {chosen[index] + 1}: {reason}.") from None
    if mark == ",":
        table.notes.append("with decimal commas")
    names = [names[j] for j in chosen]
    if any(map(_part, names)):
        table.notes.append("with real and imaginary parts in named columns")
        return _join_parts(values, names), True
    return values, False
