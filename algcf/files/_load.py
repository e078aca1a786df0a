"""``load_channels``: one reader for every kind of channel file."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rings.exact import LimitError, public, shown, whole_number

from ..core import AssumptionWarning, as_numbers
from . import _containers
from ._containers import Arrays
from ._layout import PARTS, arrange, default_axes, join_parts, select
from ._lines import decode
from ._table import all_real, read_table
from ._text import split_table

MAX_TEXT_BYTES = 2**28

_ROWS = {"antennas": "kL", "channels": "NL"}
_JSON_START = re.compile(r'[\s\[]*[{]|\s*\[[\s\[]*"|\s*\[\s*\[\s*\[')
_WORDS = {"n": "channels", "k": "antennas", "l": "users"}


@public
@dataclass(frozen=True)
class ChannelFile:
    """What ``read_channel_file`` found.

    Attributes:
        channels: The channels (N, k, L).
        description: How the file was read, in a sentence.
        assumptions: Each choice that an option should confirm.
    """

    channels: NDArray[Any]
    description: str
    assumptions: tuple[str, ...]


class _TableOptions(NamedTuple):
    columns: Sequence[int | str] | None
    delimiter: str | None
    decimal: str | None
    skip_rows: int


class _Contents(NamedTuple):
    kind: str
    arrays: Arrays
    #: Whether the format or a header rules out real columns that are meant as imaginary parts.
    labelled: bool
    notes: list[str]
    assumptions: list[str]


def _kind(path: Path) -> str:
    """Tell a binary format by its first bytes. MATLAB's v4 has no mark, so it goes by its suffix."""
    with path.open("rb") as stream:
        head = stream.read(520)
    if head.startswith(b"\x93NUMPY"):
        return ".npy"
    if head.startswith(b"PK"):
        return ".npz"
    if b"\x89HDF\r\n\x1a\n" in (head[:8], head[512:]):
        return "MATLAB v7.3"
    if (head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI")) or (
        path.suffix.lower() == ".mat" and b"\0" in head[:4]
    ):
        return "MATLAB"
    if path.suffix.lower() in (".npy", ".npz"):
        raise ValueError(f"It does not start as a {path.suffix} file does, and pickles are never read.")
    return "text"


def _binary_arrays(path: Path, kind: str) -> Arrays:
    readers = {".npy": _containers.npy_arrays, ".npz": _containers.npz_arrays, "MATLAB": _containers.mat_arrays}
    try:
        return readers.get(kind, _containers.hdf5_arrays)(path)
    except (LimitError, ImportError):
        raise
    except Exception as error:  # Each library has its own exceptions for a damaged file.
        reason = " ".join(str(error).split()).rstrip(".") or type(error).__name__
        raise ValueError(
            f"{reason}." if reason.startswith("It") else f"It is not a sound {kind} file: {reason}."
        ) from None


def _one_of(value: str | None, name: str, choices: Sequence[str]) -> None:
    if value is not None and value not in choices:
        raise ValueError(f"The option '{name}' is one of {', '.join(map(repr, choices))}, not {shown(value)}.")


@public
def read_channel_file(
    path: str | os.PathLike[str],
    *,
    variable: str | None = None,
    axes: str | None = None,
    rows: str | None = None,
    parts: str | None = None,
    columns: Sequence[int | str] | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_rows: int = 0,
    exact: bool = False,
) -> ChannelFile:
    """Read channels from .npy, .npz, MATLAB .mat, JSON or a text table, and say how they were read.

    Args:
        path: The file.
        variable: The array to take, such as ``"H"``, ``"H{2}"``, ``"H{2:5}"`` or ``"csi{:}.H"``.
        axes: A letter for each axis: N for channels, k for antennas and L for users.
        rows: What a matrix's rows are: ``"antennas"`` of one channel, or separate ``"channels"``.
        parts: How unlabelled real columns are meant: ``"real"``, ``"interleaved"`` (re, im, re, im) or
            ``"split"`` (re, re, im, im).
        columns: The columns of a text table to take, by name or counted from 1.
        delimiter: A text table's delimiter.
        decimal: Its decimal mark, ``"."`` or ``","``.
        encoding: Its encoding.
        skip_rows: Lines to pass over at its top.
        exact: Return ``ExactComplex`` objects, with decimals as written, in place of doubles.

    Examples:
        >>> np.save("h.npy", np.ones((5, 3)))
        >>> read_channel_file("h.npy", rows="channels").description
        'h.npy (.npy) was read as channels × users: N = 5, k = 1, L = 3.'
    """
    _one_of(rows, "rows", list(_ROWS))
    _one_of(parts, "parts", PARTS)
    _one_of(decimal, "decimal", [".", ","])
    _one_of(delimiter, "delimiter", list(",;\t |:"))
    if rows and axes:
        raise ValueError("Give the option 'rows' or the option 'axes', not both.")
    file = Path(path)
    table = _TableOptions(columns, delimiter, decimal, whole_number(skip_rows, "skip_rows", least=0))
    try:
        contents = _read(file, table, encoding, exact)
        chosen = select(contents.arrays, variable)
        channels, axes = _lay_out(chosen, contents, axes or _ROWS.get(rows or ""), parts, exact)
    except RecursionError:
        raise LimitError(f"{file}: It nests too deep.") from None
    except (ValueError, LimitError) as error:
        raise (LimitError if isinstance(error, LimitError) else ValueError)(f"{file}: {error}") from None
    name = variable or re.sub(r"\{\d+\}", "{:}" if len(chosen) > 1 else r"\g<0>", next(iter(chosen)))
    source = ", ".join([contents.kind, *([f"variable {name}"] if name else []), *contents.notes])
    order = " × ".join(_WORDS[letter] for letter in axes.lower()) or "one gain"
    sizes = "N = {}, k = {}, L = {}".format(*channels.shape)
    description = f"{file.name} ({source}) was read as {order}: {sizes}."
    return ChannelFile(channels, description, tuple(contents.assumptions))


def _read(file: Path, table: _TableOptions, encoding: str | None, exact: bool) -> _Contents:
    """Return the arrays in a file of any kind."""
    if file.exists() and not file.is_file():
        raise ValueError("It is not a regular file.")
    kind = _kind(file)
    _containers.require_size(file.stat().st_size, MAX_TEXT_BYTES if kind == "text" else _containers.MAX_BYTES)
    if kind == "text":
        text, encoding = decode(file.read_bytes(), encoding)
        if file.suffix.lower() not in (".json", ".jsonl") and not _JSON_START.match(text):
            cells = split_table(text, table.delimiter, table.decimal, table.skip_rows)
            values, labelled = read_table(cells, table.columns, table.decimal, exact)
            return _Contents(kind, {"": values}, labelled, [f"in {encoding}", *cells.notes], cells.assumptions)
        kind = "JSON"
    for name, value in table._asdict().items():
        if value:
            raise ValueError(f"It is a {kind} file, and the option '{name}' is for text tables.")
    arrays = _containers.json_arrays(text, exact) if kind == "JSON" else _binary_arrays(file, kind)
    return _Contents(kind, arrays, kind != "JSON", [], [])


def _lay_out(
    chosen: Arrays, contents: _Contents, axes: str | None, parts: str | None, exact: bool
) -> tuple[NDArray[Any], str]:
    """Return the chosen arrays as channels, and the axes that were used."""
    name, first = next(iter(chosen.items()))
    if first.size == 0:
        raise ValueError(f"Its array is empty, with shape {first.shape}.")
    could_be_pairs = first.ndim and first.shape[-1] % 2 == 0 and not contents.labelled
    if could_be_pairs and parts is None and all(map(all_real, chosen.values())):
        if contents.kind == "JSON" and first.ndim > 1 and first.shape[-1] == 2:
            raise ValueError(
                "Its innermost pairs may be two users or [re, im]; "
                "say which with the option 'parts' (real or interleaved)."
            )
        contents.assumptions.append("each column was read as a real gain; see the option 'parts'")
    blocks = [join_parts(_numbers(array, key, exact), parts) for key, array in chosen.items()]
    if axes is None or (blocks[0].ndim == 1 and axes in _ROWS.values()):
        axes, assumed = default_axes(blocks[0], contents.kind.startswith("MATLAB"), named=bool(name))
        if assumed and len(blocks) == 1:
            contents.assumptions.append("its rows were read as one channel's antennas; see the option 'rows'")
    return np.concatenate([arrange(block, axes) for block in blocks]), axes


def _numbers(array: NDArray[Any], name: str, exact: bool) -> NDArray[Any]:
    """Check that an array is finite, and convert it to complex doubles or to exact numbers."""
    if array.dtype == object:
        return array
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0].tolist()
        raise ValueError(f"Entry {name}{index}, counted from 0, is {array[tuple(index)]}; every gain must be finite.")
    return as_numbers(array, name) if exact else array.astype(np.complex128, copy=False)


@public
def load_channels(path: str | os.PathLike[str], **options: Any) -> NDArray[Any]:
    """Return a file's channels as a complex (N, k, L) array. The options are those of ``read_channel_file``.

    An ambiguous file raises ``ValueError``, or gives an ``AssumptionWarning`` where one reading is usual.

    Examples:
        >>> _ = Path("h.csv").write_text("1+2i, -i, 3")
        >>> load_channels("h.csv").shape
        (1, 1, 3)
    """
    found = read_channel_file(path, **options)
    for assumption in found.assumptions:
        warnings.warn(f"{path}: {assumption}.", AssumptionWarning, stacklevel=2)
    return found.channels
