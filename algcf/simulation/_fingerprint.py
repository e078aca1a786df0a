"""A digest of all that a user's function, object or ring computes with. It is the same in every process.

A function counts by its bytecode, since its source may be missing, shared with another lambda, or edited since the
import. The walk follows its defaults, its closure and the globals that it names. An object counts by its class and by
the state that pickle would store. Python's own library and installed packages count by name, so that an upgrade does
not cost a checkpoint.
"""

from __future__ import annotations

import copyreg
import dis
import hashlib
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType

import numpy as np

from rings import Ring, RingElement

_OURS = {"algcf", "proofs", "rings"}
_DEPENDENCIES = {"mpmath", "networkx", "numba", "numpy", "scipy", "sympy"}
#: Each level takes up to three of Python's 1,000 stack frames.
_DEEPEST = 200
#: Arrays of other types hold pointers or padding, so their bytes differ between processes.
_PLAIN_ARRAYS = "?bBhHiIlLqQefdFD"


def without_addresses(text: str) -> str:
    return re.sub(r" at 0x[0-9a-fA-F]+", "", text)


def is_built_in(ring: Ring) -> bool:
    return _package(type(ring).__module__) == "algcf"


def _package(module: str | None) -> str:
    """Return a module's top-level package. Names move between our own three, so they count as one."""
    package = (module or "").partition(".")[0]
    return "algcf" if package in _OURS else package


class Fingerprint:
    """``text`` is a value's name and digest. ``unreadable`` names the types within it that hide their state."""

    def __init__(self, value: object) -> None:
        inner = value
        while isinstance(inner, partial):
            inner = inner.func
        #: The value's own package is followed even if it is installed.
        self._home = _package(getattr(inner, "__module__", None))
        # Each value is kept beside its digest, so that no other can take its id.
        self._known: dict[int, tuple[object, str]] = {}
        self._depth = 0
        self._modules: dict[str, ModuleType] = {}
        self._names: set[str] = set()
        self.unreadable: set[str] = set()
        digest = self._digest((self._digest(value), self._module_attributes()))
        self.text = f"{getattr(inner, '__name__', type(inner).__name__)}#{digest[:16]}"

    def _digest(self, value: object) -> str:
        if value is None or type(value) in (bool, float, complex, str):
            return repr(value)
        if type(value) is int:
            return hex(value)
        if id(value) in self._known:
            return self._known[id(value)][1]
        if self._depth == _DEEPEST:
            self.unreadable.add(f"deeply nested {type(value).__name__}")
            return "deep"
        self._known[id(value)] = value, f"cycle to level {self._depth}"
        self._depth += 1
        parts = list(map(self._digest, self._parts(value)))
        self._depth -= 1
        digest = hashlib.sha256(repr(parts).encode()).hexdigest()
        self._known[id(value)] = value, digest
        return digest

    def _parts(self, value: object) -> list[object]:
        """Return the kind of a value, and the simpler values that make it up."""
        match value:
            case list() | tuple() if type(value) in (list, tuple):
                return [type(value).__name__, *value]
            case dict() | MappingProxyType() if type(value) in (dict, MappingProxyType):
                return ["dict", *value.items()]
            case set() | frozenset():
                return [type(value), *sorted(map(self._digest, value))]
            case bytes() | bytearray():
                return [type(value), hashlib.sha256(value).hexdigest()]
            case np.generic():
                return ["scalar", str(value.dtype), repr(value.item())]
            case np.ndarray() if type(value) in (np.ndarray, np.memmap):
                entries = value.tobytes() if value.dtype.char in _PLAIN_ARRAYS else value.tolist()
                return ["array", str(value.dtype), value.shape, entries]
            case Ring():
                return ["ring", value.discriminant(), *(() if is_built_in(value) else self._user_ring(value))]
            case RingElement():
                return ["element", value.parent(), repr(value)]
            case FunctionType():
                return self._function(value)
            case CodeType():
                return self._code(value)
            case CellType():
                return ["cell", *_contents(value)]
            case MethodType():
                return ["method", value.__func__, value.__self__]
            case property():
                return ["property", value.fget, value.fset]
            case cached_property():
                return ["property", value.func]
            case ModuleType():
                if not self._is_library(value.__name__):
                    self._modules[value.__name__] = value
                return ["module", value.__name__]
            case type():
                return self._class(value)
        return self._object(value)

    def _is_library(self, module: str | None) -> bool:
        package = _package(module)
        if package == "algcf" or package in _DEPENDENCIES:
            return True
        file = getattr(sys.modules.get(package), "__file__", None) or ""
        if package in sys.stdlib_module_names:
            # A user's own ``code.py`` or ``select.py`` lies elsewhere.
            return not file or file.startswith((sys.base_prefix, sys.base_exec_prefix))
        return package != self._home and not {"site-packages", "dist-packages"}.isdisjoint(PurePath(file).parts)

    def _user_ring(self, ring: Ring) -> list[object]:
        """A ring is its class and its constructor's arguments. Its attributes are mostly caches."""
        return [type(ring), ring.__reduce__()[1:], ring.structure_constants(), ring.tie_rule()]

    def _function(self, function: FunctionType) -> list[object]:
        module = function.__globals__.get("__name__")
        bound = [function.__defaults__, function.__kwdefaults__, function.__closure__]
        if self._is_library(module):
            # A function that a library made on demand, such as a decorator's wrapper, holds the user's values.
            made_on_demand = "<locals>" in function.__code__.co_qualname
            return ["library", _package(module), function.__qualname__, *(bound if made_on_demand else ())]
        steps = [step for code in _nested(function.__code__) for step in dis.get_instructions(code)]
        names = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        read = {name: function.__globals__[name] for name in sorted(names & function.__globals__.keys())}
        for index, step in enumerate(steps):
            if step.opname == "IMPORT_NAME":
                level, members = [before.argval for before in steps[:index] if before.opname != "EXTENDED_ARG"][-2:]
                # Import now what the function will import, so that the digest is the same before and after it runs.
                with suppress(Exception):  # It may have a fallback, or run on workers only.
                    read[f"import {step.argval}"] = __import__(step.argval, function.__globals__, None, members, level)
        return ["function", function.__code__, *bound, vars(function), read]

    def _code(self, code: CodeType) -> list[object]:
        """Leave out the file, the line numbers and the docstring, which change no result."""
        self._names.update(code.co_names, (text for text in code.co_consts if isinstance(text, str)))
        steps = [
            (step.opname, code.co_consts[step.arg or 0] if step.opcode in dis.hasconst else step.argval)
            for step in dis.get_instructions(code)
        ]
        arguments = code.co_varnames, code.co_argcount, code.co_kwonlyargcount
        return ["code", arguments, code.co_exceptiontable, *steps]

    def _module_attributes(self) -> dict[tuple[str, str], str]:
        """Digest each attribute of the user's modules that some code names. That may lead to more code."""
        digests: dict[tuple[str, str], str] = {}
        while True:
            named = {(key, name) for key, module in self._modules.items() for name in self._names & vars(module).keys()}
            pending = sorted(pair for pair in named - digests.keys() if not pair[1].startswith("__"))
            if not pending:
                return digests
            for key, name in pending:
                digests[key, name] = self._digest(vars(self._modules[key])[name])

    def _class(self, cls: type) -> list[object]:
        if self._is_library(cls.__module__):
            return ["library", _package(cls.__module__), cls.__qualname__]
        # Of the special names only methods count. The rest is Python's bookkeeping, and some of it is filled in late.
        members = {
            name: member
            for name, member in sorted(vars(cls).items())
            if name != "_abc_impl" and (callable(member) or not name.startswith("__"))
        }
        return ["class", cls.__name__, cls.__bases__, members]

    def _object(self, value: object) -> list[object]:
        cls = type(value)
        try:
            if self._is_library(cls.__module__) and hasattr(value, "__wrapped__") and cls is not np.vectorize:
                # Such as ``functools.cache`` and ``numba.njit``, whose own state is a cache.
                return ["wrapper", cls, value.__wrapped__]
            reduce = copyreg.dispatch_table.get(cls)
            recipe = reduce(value) if reduce else value.__reduce_ex__(4)
            if isinstance(recipe, str):
                return ["named", cls, recipe]
            return ["object", cls, *(list(part) if isinstance(part, Iterator) else part for part in recipe[1:])]
        except Exception:  # Each type refuses pickling in its own way.
            self.unreadable.add(cls.__name__)
            return ["unreadable", cls, getattr(value, "__dict__", None)]


def _nested(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, and that of the functions and comprehensions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _contents(cell: CellType) -> list[object]:
    try:
        return [cell.cell_contents]
    except ValueError:
        return []
