"""Saving search results, and reading them back."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from rings.exact import public, shown

from ..channels import as_floats
from ..methods import Solution, SolutionBatch
from ._containers import MAX_BYTES, require_size
from ._mat_check import check_framing
from ._writing import atomic, check_path, check_target, read_csv, write_csv, write_text

FORMAT = "algcf-results"
VERSION = 1
SUFFIXES = (".csv", ".jsonl", ".npz", ".mat")

_SHARED = ("format", "version", "ring", "discriminant", "method", "snr")


def _shared(result: Solution | SolutionBatch) -> dict[str, Any]:
    values = (
        FORMAT,
        VERSION,
        repr(result.ring),
        result.ring.discriminant(),
        result.method,
        result._channels.snr.linear,
    )
    return dict(zip(_SHARED, values, strict=True))


def _arrays(result: Solution | SolutionBatch) -> dict[str, Any]:
    """Return each field with a leading axis N. ``cost_text`` keeps the digits of a precise cost."""
    names = ("a", "coords", "cost", "rate", "optimal")
    arrays = {
        name: np.asarray([getattr(result, name)] if isinstance(result, Solution) else getattr(result, name))
        for name in names
    }
    if arrays["cost"].dtype == object:
        arrays["cost_text"] = np.array([precise_text(cost) for cost in arrays["cost"]])
        arrays["cost"] = as_floats(arrays["cost"])
    return arrays


def precise_text(cost: object) -> str:
    """Write an exact cost as sympy does, and an mpf with all its digits."""
    import mpmath

    if isinstance(cost, mpmath.mpf):
        return str(mpmath.nstr(cost, max(17, int(cost._mpf_[3] * 0.30103))))
    return str(cost)


def records(result: Solution | SolutionBatch) -> Iterator[dict[str, Any]]:
    """Yield one JSON object per channel."""
    arrays, shared = _arrays(result), _shared(result)
    arrays["a"] = np.stack([arrays["a"].real, arrays["a"].imag], axis=-1)
    for row in range(len(arrays["a"])):
        yield {"row": row} | {name: array[row].tolist() for name, array in arrays.items()} | shared


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    flat = {key: value for key, value in record.items() if key not in ("a", "coords")}
    for user, (parts, coords) in enumerate(zip(record["a"], record["coords"], strict=True), 1):
        flat |= {
            f"a{user}_{name}": value for name, value in zip(("re", "im", "x", "y"), [*parts, *coords], strict=False)
        }
    return flat


def _nested(flat: dict[str, str]) -> dict[str, Any]:
    users = range(1, sum(key.endswith("_re") for key in flat) + 1)
    kinds = {"version": int, "discriminant": int, "snr": float, "cost": float, "rate": float}
    record: dict[str, Any] = {key: kinds.get(key, str)(value) for key, value in flat.items()}
    record["optimal"] = flat["optimal"].lower() == "true"
    record["a"] = [[float(flat[f"a{user}_{part}"]) for part in ("re", "im")] for user in users]
    record["coords"] = [[int(flat[key]) for key in (f"a{user}_x", f"a{user}_y") if key in flat] for user in users]
    return record


@public
def save_results(result: Solution | SolutionBatch, path: str | os.PathLike[str]) -> None:
    """Write a solution or a batch as .csv, .jsonl, .npz or .mat. A failure leaves any old file as it was.

    Examples:
        >>> save_results(algcf.search([1, 2j], snr=100), "best.jsonl")
        >>> load_results("best.jsonl")["coords"].tolist()
        [[[1, 0], [0, 2]]]
    """
    if not isinstance(result, Solution | SolutionBatch):
        raise TypeError(f"save_results takes a Solution or a SolutionBatch, not {shown(result)}.")
    suffix = check_target(path, SUFFIXES).suffix.lower()
    if suffix == ".jsonl":
        return write_text(path, (json.dumps(record) + "\n" for record in records(result)))
    if suffix == ".csv":
        return write_csv(path, map(_flat, records(result)))
    arrays = _arrays(result) | _shared(result)
    if arrays["coords"].dtype == object:
        arrays["coords"] = arrays["coords"].astype(str)
    with atomic(path) as stream:
        if suffix == ".npz":
            return np.savez(stream, **arrays)
        import scipy.io

        # MATLAB's habits: the batch goes last, and text goes in cells.
        for name in arrays.keys() - _SHARED:
            array = np.moveaxis(arrays[name], 0, -1)
            arrays[name] = array.astype(object) if array.dtype.kind == "U" else array
        return scipy.io.savemat(stream, arrays)  # type: ignore[no-any-return]


def _from_records(rows: list[dict[str, Any]]) -> dict[str, Any]:
    names = [name for name in ("cost", "rate", "optimal", "cost_text") if name in rows[0]]
    return (
        {name: rows[0][name] for name in _SHARED}
        | {name: np.array([row[name] for row in rows]) for name in names}
        | {
            "a": np.array([row["a"] for row in rows]) @ [1, 1j],
            "coords": np.array([row["coords"] for row in rows], object),
        }
    )


def _from_mat(path: Path) -> dict[str, Any]:
    import scipy.io

    require_size(check_framing(path.read_bytes(), MAX_BYTES))
    stored = {name: value for name, value in scipy.io.loadmat(path).items() if not name.startswith("__")}
    fields = {name: stored.pop(name).item() for name in _SHARED}
    for name, array in stored.items():
        plain = (
            np.vectorize(lambda cell: cell.item(), otypes=[object])(array).astype(str)
            if array.dtype == object
            else array
        )
        fields[name] = np.moveaxis(plain, -1, 0) if name in ("a", "coords") else plain.ravel()
    return fields | {"optimal": fields["optimal"].astype(bool)}


@public
def load_results(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read what ``save_results`` wrote: the same dictionary from each format.

    ``a``, ``coords``, ``cost``, ``rate`` and ``optimal`` are arrays with a leading axis N, as is ``cost_text``
    if a precision was given. ``ring``, ``discriminant``, ``method``, ``snr`` and ``version`` are scalars.
    """
    file = check_path(path, SUFFIXES)
    file.stat()
    try:
        if file.suffix.lower() == ".npz":
            with np.load(file, allow_pickle=False) as stored:
                fields = {name: stored[name].item() if name in _SHARED else stored[name] for name in stored}
        elif file.suffix.lower() == ".mat":
            fields = _from_mat(file)
        elif file.suffix.lower() == ".csv":
            fields = _from_records([_nested(row) for row in read_csv(file)])
        else:
            fields = _from_records([json.loads(line) for line in file.read_bytes().splitlines() if line.strip()])
        if (fields["format"], fields["version"]) != (FORMAT, VERSION):
            raise ValueError(f"its format is {shown(fields['format'])}, version {shown(fields['version'])}")
        if fields["coords"].dtype.kind in "OU":
            exact = np.vectorize(int, otypes=[object])(fields["coords"])
            fields["coords"] = exact.astype(np.int64) if np.abs(exact).max() < 2**63 else exact
    except Exception as error:  # Each library has its own exceptions for a damaged file.
        raise ValueError(
            f"{file} is not a results file of version {VERSION} ({type(error).__name__}: {error})."
        ) from None
    return fields
