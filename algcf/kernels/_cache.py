"""The disk cache of compiled kernels. Whatever happens to it costs a compilation, and nothing more.

Numba's own cache notices changes to a kernel's own file only, and numbers its files through an index that processes
rewrite without a lock. Ours has no index. A file is named after all that its machine code depends on,

    <sources>.<kernel>.<inputs>.<variant>.kernel

and starts with a checksum. ``sources`` stands for this folder, ``inputs`` for the constants and functions that the
kernel's module imports, and ``variant`` for the argument types, the processor and the compiler.
"""

from __future__ import annotations

import hashlib
import inspect
import logging
import os
import pickle
import re
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, serialize

#: Another machine's files look like those of an old compiler. So they go only after a month without use.
_UNUSED_SECONDS = 30 * 24 * 3600
#: Numba's settings that change the machine code.
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
#: The files that release 0.1.0 left.
_INDEXED_FILE = re.compile(r".+_[0-9a-f]{10}-\d+\.py\w+(\.\d+)?\.nb[ic]")
_CHECKSUM_BYTES = hashlib.sha256().digest_size

_log = logging.getLogger("algcf")


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


_SOURCES = _digest(*(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("[!.]*.py"))))


@cache
def _source(module: ModuleType) -> tuple[str, list[str]]:
    """Return the digest of a module's text, and the names that occur in it."""
    text = Path(inspect.getfile(module)).read_text("utf-8")
    return _digest(text), sorted(set(re.findall(r"\b(?!__)\w+", text)))


class _Inputs:
    """A walk over what Numba may freeze into a kernel: constants by value, and functions by their module's text."""

    def __init__(self, kernel: Callable[..., object]) -> None:
        self.packages = {"algcf", "proofs", "rings", kernel.__module__.partition(".")[0]}
        self.seen: set[object] = set()

    def of(self, value: object, names: list[str]) -> Iterator[object]:
        """Describe a value that was met in a file whose text holds ``names``."""
        value = getattr(value, "py_func", value)
        if value is None or isinstance(value, int | float | complex | str | bytes | np.generic):
            yield value
        elif isinstance(value, np.ndarray):
            yield value.dtype.str, value.shape, value.tobytes()
        elif isinstance(value, tuple):
            yield [list(self.of(item, names)) for item in value]
        elif isinstance(value, ModuleType):
            if self._is_new(value.__name__, (value, id(names))):
                yield [(name, *self.of(getattr(value, name), names)) for name in names if hasattr(value, name)]
        elif isinstance(value, FunctionType | type) and self._is_new(value.__module__, value):
            module = sys.modules[value.__module__]
            text, own_names = _source(module)
            yield value.__qualname__, text
            yield from self.of((module, *_closure(value)), own_names)

    def _is_new(self, module_name: str, key: object) -> bool:
        """Tell whether something is ours and not yet described, and mark it as described."""
        is_new = module_name.partition(".")[0] in self.packages and key not in self.seen
        self.seen.add(key)
        return is_new


def _closure(function: object) -> tuple[object, ...]:
    return tuple(cell.cell_contents for cell in getattr(function, "__closure__", None) or ())


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """Takes the place of a dispatcher's cache. Numba still chooses the folder, and packs the machine code."""

    def __init__(self, kernel: Callable[..., object]) -> None:
        self.kernel = kernel
        self.name = re.sub(r"\W", "_", f"{kernel.__module__.rpartition('.')[2]}_{kernel.__qualname__}")
        if made_from := _closure(kernel):
            # One factory can make several kernels, and none of them makes another stale.
            self.name += "_" + _digest(*_Inputs(kernel).of(made_from, []))

    def _locate(self, signature: object, codegen: Any) -> tuple[Any, Path]:
        """Return Numba's packer, and the file for these argument types on this processor."""
        packer = caching.CompileResultCacheImpl(self.kernel)
        inputs = _digest(*_Inputs(self.kernel).of(self.kernel, []))
        compiler = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        variant = _digest(str(signature), codegen.magic_tuple(), compiler, settings)
        return packer, Path(packer.locator.get_cache_path(), f"{_SOURCES}.{self.name}.{inputs}.{variant}.kernel")

    def load_overload(self, signature: object, context: Any) -> object:
        """Return the compiled kernel, or None to have it compiled."""
        context.refresh()
        compiled = self._load(signature, context)
        if compiled is None:
            _log.info("Compiling kernels. This takes some seconds, and later runs use the cache.")
        return compiled

    def _load(self, signature: object, context: Any) -> object:
        try:
            packer, path = self._locate(signature, context.codegen())
            stored = path.read_bytes()
            checksum, packed = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum != _checksum(path, packed):
                return None
            with suppress(OSError):
                os.utime(path)
            return packer.rebuild(context, pickle.loads(packed))
        except Exception:  # Saving comes next, and reports a fault that lasts.
            return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        try:
            packer, path = self._locate(signature, compiled.codegen)
            _remove_stale(path)
            if packer.check_cachable(compiled):
                _write(path, serialize.dumps(packer.reduce(compiled)))
        except Exception as error:  # The kernel is compiled, so the search can go on.
            _log.info("A kernel could not be cached, so the next run will compile it again: %s", error)


def _checksum(path: Path, packed: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + packed).digest()


def _write(path: Path, packed: bytes) -> None:
    draft = path.with_suffix(f".{secrets.token_hex(4)}.kernel")
    try:
        draft.write_bytes(_checksum(path, packed) + packed)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _remove_stale(fresh: Path) -> None:
    """Remove the files beside ``fresh`` that were compiled from other code, or that nobody uses."""
    sources, kernel, inputs = fresh.name.split(".")[:3]
    for path in fresh.parent.iterdir():
        with suppress(OSError):
            if path.suffix == ".kernel":
                other_sources = not path.name.startswith(f"{sources}.")
                other_inputs = f".{kernel}." in path.name and f".{inputs}." not in path.name
                if other_sources or other_inputs or time.time() - path.stat().st_mtime > _UNUSED_SECONDS:
                    path.unlink()
            elif _INDEXED_FILE.fullmatch(path.name):
                path.unlink()
