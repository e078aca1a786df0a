"""The numeric arrays in a .npy, .npz, .mat or JSON file, by name. Nothing is unpickled or evaluated."""

from __future__ import annotations

import json
import math
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rings.exact import LimitError, shown

from ..core import optional
from ._mat_check import check_framing
from ._table import join, read_cell

Arrays: TypeAlias = dict[str, NDArray[Any]]
_Named: TypeAlias = Iterator[tuple[str, NDArray[Any]]]

MAX_BYTES = 2**32
MAX_NESTING = 20


def require_size(size: float, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise LimitError(f"It holds {size:,.0f} bytes, past the limit of {limit:,}; split it.")


def _read_npy(stream: Any, size: int) -> NDArray[Any] | None:
    """Read one array, after checking its header against the bytes that are really there."""
    npy: Any = np.lib.format
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.kind not in "iufc":
        return None
    if math.prod(shape) * dtype.itemsize > size:
        raise ValueError(f"Its header promises shape {shape}, but the data is cut short.")
    stream.seek(0)
    return np.asarray(npy.read_array(stream, allow_pickle=False))


def npy_arrays(path: Path) -> Arrays:
    with path.open("rb") as stream:
        array = _read_npy(stream, path.stat().st_size)
    if array is None:
        raise ValueError("It holds objects or text, which are never unpickled; save a numeric array.")
    return {"": array}


def npz_arrays(path: Path) -> Arrays:
    arrays = {}
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise ValueError("It is a zip archive without NumPy arrays; save a spreadsheet as CSV.")
        require_size(sum(member.file_size for member in members))
        for member in members:
            with archive.open(member) as stream:
                if (array := _read_npy(stream, member.file_size)) is not None:
                    arrays[member.filename.removesuffix(".npy")] = array
    return arrays


def mat_arrays(path: Path) -> Arrays:
    """Read a MATLAB file up to v7. Cells and structs open into names such as ``csi{3}.H``."""
    import scipy.io

    with path.open("rb") as stream:
        if stream.read(6) == b"MATLAB":
            require_size(check_framing(path.read_bytes(), MAX_BYTES))
        listed = scipy.io.whosmat(stream)
        require_size(sum(8 * math.prod(shape) for _, shape, _ in listed))
        names = [name for name, _, kind in listed if kind not in ("logical", "char")]
        variables = scipy.io.loadmat(stream, variable_names=names) if names else {}
    return dict(item for name in names for item in _open_mat(name, variables[name], 0))


def _open_mat(name: str, value: Any, depth: int) -> _Named:
    _require_shallow(depth)
    if hasattr(value, "toarray"):
        require_size(16 * math.prod(value.shape))
        if hasattr(value, "check_format"):
            value.check_format()
        value = value.toarray()
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.kind in "iufc":
        yield name, value
    elif value.dtype.kind in "OV":
        for index, item in enumerate(value.ravel(order="F"), 1):
            stem = name if value.dtype.names and value.size == 1 else f"{name}{{{index}}}"
            children = [(f"{stem}.{key}", item[key]) for key in value.dtype.names or ()] or [(stem, item)]
            for child in children:
                yield from _open_mat(*child, depth + 1)


def hdf5_arrays(path: Path) -> Arrays:
    """Read a MATLAB v7.3 file, which is HDF5 with each array's axes reversed."""
    h5py = optional("h5py", "mat", "Reading a MATLAB v7.3 file")
    total = 0

    def visit(name: str, node: Any, depth: int) -> _Named:
        nonlocal total
        _require_shallow(depth)
        kind = node.attrs.get("MATLAB_class", b"")
        total += 1000 + (0 if isinstance(node, h5py.Group) else node.nbytes)
        require_size(total)
        if (
            "MATLAB_empty" in node.attrs
            or "MATLAB_sparse" in node.attrs
            or kind in (b"char", b"logical", "char", "logical")
        ):
            return
        if isinstance(node, h5py.Group):
            # Links could lead out of the file.
            for key in node:
                if not key.startswith("#") and isinstance(node.get(key, getlink=True), h5py.HardLink):
                    yield from visit(f"{name}.{key}" if name else key, node[key], depth + 1)
        elif isinstance(node, h5py.Dataset) and not node.external and not node.is_virtual:
            value = np.asarray(node[()])
            if h5py.check_dtype(ref=node.dtype):
                for index, reference in enumerate(value.ravel(), 1):
                    yield from visit(f"{name}{{{index}}}", node.file[reference], depth + 1)
            elif value.dtype.names == ("real", "imag"):
                yield name, (value["real"] + 1j * value["imag"]).T
            elif value.dtype.kind in "iufc":
                yield name, value.T

    with h5py.File(path, "r") as file:
        return dict(visit("", file, 0))


def _require_shallow(depth: int) -> None:
    if depth > MAX_NESTING:
        raise LimitError(f"It nests more than {MAX_NESTING} deep.")


class _Number(str):
    """A JSON number, as it was written."""


def json_arrays(text: str, exact: bool) -> Arrays:
    """Read nested lists of numbers, strings or {"re", "im"} objects; alone, or as fields of an object."""
    options: dict[str, Any] = dict.fromkeys(["parse_float", "parse_int", "parse_constant"], _Number)
    try:
        value = json.loads(text, **options)
    except json.JSONDecodeError as error:
        try:
            # JSON Lines: a value a line.
            first, *rest = (json.loads(line, **options) for line in text.splitlines() if line.strip())
        except ValueError:
            raise ValueError(f"It is not valid JSON: {error}.") from None
        value = [first, *rest]
    return dict(_open_json("", value, exact, 0))


def _parts(value: object) -> list[Any] | None:
    """Return the two fields of an object that is a complex number or array."""
    fields = {key.lower(): item for key, item in value.items()} if isinstance(value, dict) else {}
    for names in (("re", "im"), ("real", "imag"), ("real", "imaginary")):
        if fields.keys() == set(names):
            return [fields[name] for name in names]
    return None


def _open_json(name: str, value: object, exact: bool, depth: int) -> _Named:
    _require_shallow(depth)
    if isinstance(value, dict) and not _parts(value):
        for key, item in value.items():
            yield from _open_json(f"{name}.{key}" if name else key, item, exact, depth + 1)
    elif isinstance(value, list) and value and isinstance(value[0], dict) and not _parts(value[0]):
        for index, item in enumerate(value, 1):
            yield from _open_json(f"{name}{{{index}}}", item, exact, depth + 1)
    elif isinstance(value, list | dict | _Number) and not (name and _is_words(value)):
        yield name, _json_array(name, value, exact, depth)


def _is_words(value: object) -> bool:
    return isinstance(value, list) and all(type(x) is str and x[:2].isalpha() and len(x) > 1 for x in value)


def _json_array(place: str, value: object, exact: bool, depth: int) -> NDArray[Any]:
    _require_shallow(depth)
    if parts := _parts(value):
        return join(*(_json_array(place, part, exact, depth + 1) for part in parts))
    if isinstance(value, list):
        rows = [_json_array(f"{place}[{index}]", item, exact, depth + 1) for index, item in enumerate(value)]
        for index, row in enumerate(rows):
            if row.shape != rows[0].shape:
                raise ValueError(f"{place}[{index}] has shape {row.shape}, but {place}[0] has {rows[0].shape}.")
        return np.stack(rows) if rows else np.empty(0, complex)
    try:
        if not isinstance(value, str):
            raise ValueError(f"{shown(json.dumps(value))} is not a number")
        return np.array(read_cell(str(value).replace("−", "-"), exact), object if exact else complex)
    except ValueError as error:
        raise ValueError(f"Entry {place}: {error}.") from None
