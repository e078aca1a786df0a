"""From the arrays of a file to channels (N, k, L): which variable, which axes, which parts."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings.exact import shown

from ._containers import Arrays
from ._table import join

PARTS = ("real", "interleaved", "split")


def _size(array: NDArray[Any]) -> str:
    return "×".join(map(str, array.shape)) or "1"


def listing(arrays: Arrays) -> str:
    """List arrays with their shapes. Runs of like cells are folded into a range such as ``H{1:10}``."""
    runs: dict[tuple[str, str], list[list[int]]] = {}
    for name, array in arrays.items():
        match = re.search(r"\{(\d+)\}", name)
        pattern, index = (name.replace(match[0], "{}", 1), int(match[1])) if match else (name, 0)
        spans = runs.setdefault((pattern, _size(array)), [])
        if spans and spans[-1][1] == index - 1:
            spans[-1][1] = index
        else:
            spans.append([index, index])
    items = [
        f"{pattern.replace('{}', f'{{{first}:{last}}}' if last > first else f'{{{first}}}', 1)} ({size})"
        for (pattern, size), spans in runs.items()
        for first, last in spans
    ]
    return ", ".join(items[:16]) + (", …" if len(items) > 16 else "") or "no numeric array"


def _matches(name: str, wanted: str) -> bool:
    """Match a name against ``H``, ``H{2}``, ``H{2:5}`` or ``csi{:}.H``. A cell's bare name takes all of it."""
    have, want = (re.split(r"\{([\d:]{1,20})\}", text) for text in (name, wanted.replace(" ", "")))
    if name == wanted or re.sub(r"\{\d+\}", "", name) == wanted:
        return True
    if have[::2] != want[::2]:
        return False
    for index, span in zip(have[1::2], want[1::2], strict=True):
        first, _, last = span.partition(":") if ":" in span else (span, "", span)
        if not index.isdigit() or ":" in last or not int(first or 0) <= int(index) <= int(last or index):
            return False
    return True


def select(arrays: Arrays, variable: str | None) -> Arrays:
    """Return the one array that holds the channels, or the like cells that do."""
    substantial = {name: array for name, array in arrays.items() if array.size > 1} or arrays
    if variable is None:
        chosen = substantial
    elif not (chosen := {name: array for name, array in arrays.items() if _matches(name, variable)}):
        raise ValueError(f"It has no variable {shown(variable)}; it holds {listing(substantial)}.")
    if len({(re.sub(r"\{\d+\}", "", name), array.shape) for name, array in chosen.items()}) != 1:
        hint = "; pick one with the option 'variable'" if chosen else ""
        raise ValueError(f"It holds {listing(chosen)}{hint}.")
    return chosen


def join_parts(array: NDArray[Any], parts: str | None) -> NDArray[Any]:
    """Pair up unlabelled real and imaginary parts along the last axis."""
    if parts in (None, "real"):
        return array
    if array.ndim == 0 or array.shape[-1] % 2:
        raise ValueError(f"parts={parts!r} needs an even number of columns, but the shape is {_size(array)}.")
    half = array.shape[-1] // 2
    joined = (
        join(array[..., ::2], array[..., 1::2])
        if parts == "interleaved"
        else join(array[..., :half], array[..., half:])
    )
    return joined[..., 0] if half == 1 and array.ndim > 2 else joined


def default_axes(array: NDArray[Any], batch_last: bool, named: bool) -> tuple[str, bool]:
    """Return the axes that need no option, and whether they are an assumption that the user should hear of."""
    long = [length > 1 for length in array.shape]
    if array.ndim <= 1 or (array.ndim == 2 and not long[0]):
        return "kL"[2 - array.ndim :], False
    if array.ndim == 2 and not long[1]:
        return "Lk", False
    if array.ndim == 2 and named:
        return "kL", True
    if array.ndim == 2:
        raise ValueError(
            f"It is a {_size(array)} table, whose rows may be the antennas of one channel or separate channels; "
            "say which with the option 'rows' (antennas or channels)."
        )
    if array.ndim == 3:
        return "kLN" if batch_last else "NkL", False
    raise ValueError(
        f"It has shape {_size(array)}; name its {array.ndim} axes with the option 'axes', such as "
        f"'kL{'N' * (array.ndim - 2)}': k for antennas, L for users, N for channels."
    )


def arrange(array: NDArray[Any], axes: str) -> NDArray[Any]:
    """Reorder to (N, k, L). Several N axes merge, the first of them running slowest."""
    letters = axes.lower()
    if (
        len(letters) != array.ndim
        or set(letters) - set("nkl")
        or letters.count("k") > 1
        or letters.count("l") != min(array.ndim, 1)
    ):
        raise ValueError(
            f"axes={shown(axes)} does not fit shape {_size(array)}: give one letter per axis, with one L "
            "(users), at most one k (antennas), and N for the rest (channels)."
        )
    order = sorted(range(array.ndim), key=lambda axis: "nkl".index(letters[axis]))
    antennas, users = (array.shape[letters.index(letter)] if letter in letters else 1 for letter in "kl")
    return np.transpose(array, order).reshape(-1, antennas, users)
