"""The checkpoint: a line of parameters, then a line for each finished chunk, only ever appended to."""

from __future__ import annotations

import json
import os
import sys
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rings.exact import shown

from .._version import __version__
from ..core import AssumptionWarning
from ..files import check_path, naming, write_text
from ._fingerprint import without_addresses
from ._identity import identity, identity_1
from ._plan import Chunk, Plan
from ._tally import Tally

FORMAT = "algcf-checkpoint"
VERSION = 2

_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"


def _checksum(chunk: object, tallies: object) -> int:
    return zlib.crc32(json.dumps([chunk, tallies]).encode())


def _difference(before: object, now: object, python: str | None) -> str:
    """Show a parameter's two values. Of two lists of one length, show the first items that differ."""
    text = f"{shown(before)}, not {shown(now)}"
    if isinstance(before, list) and isinstance(now, list) and len(before) == len(now):
        first, second = next((x, y) for x, y in zip(before, now, strict=True) if repr(x) != repr(y))
        text = f"[{first!r}], not [{second!r}]" if len(now) == 1 else f"[…, {first!r}, …], not […, {second!r}, …]"
    if "#" not in text or str(now).startswith("given#"):
        return text
    if python not in (None, _PYTHON):
        return f"{text} (it ran on Python {python}, which compiles your code differently)"
    return f"{text} (the digits after # stand for your code and the values that it reads)"


class Checkpoint:
    """A checkpoint file that belongs to one plan."""

    def __init__(self, path: str | os.PathLike[str], plan: Plan) -> None:
        self.path: Path = check_path(path)
        if not self.path.exists() or not self.path.stat().st_size:
            header = {"format": FORMAT, "version": VERSION, "algcf": __version__, "python": _PYTHON}
            write_text(self.path, [json.dumps(header | {"parameters": identity(plan)[0]}) + "\n"])
        else:
            self._compare(plan)

    def _compare(self, plan: Plan) -> None:
        """Refuse the file if it belongs to another plan, and warn of what cannot be compared."""
        header = self._header()
        parameters, unchecked = identity_1(plan) if header["version"] == 1 else identity(plan)
        for name, value in parameters.items():
            before, now = (
                json.loads(without_addresses(json.dumps(x))) for x in (header["parameters"].get(name), value)
            )
            if repr(before) != repr(now):
                raise ValueError(
                    f"{self.path} belongs to a run with {name} = {_difference(before, now, header.get('python'))}; "
                    "restore that parameter, or name a new checkpoint."
                )
        if unchecked:
            warnings.warn(
                f"{self.path}, a checkpoint of version {header['version']}, cannot show a change in "
                f"{' or '.join(unchecked)}. The run resumes; name a new checkpoint if there was such a change.",
                AssumptionWarning,
                stacklevel=4,
            )

    def _header(self) -> dict[str, Any]:
        with self.path.open("rb") as stream:
            try:
                header = json.loads(stream.readline(2**24))
            except (ValueError, RecursionError):
                header = None
        if (
            not isinstance(header, dict)
            or header.get("format") != FORMAT
            or not isinstance(header.get("parameters"), dict)
        ):
            raise ValueError(f"{self.path} is not a checkpoint, and was left as it is; name another file.")
        if header.get("version") not in (1, VERSION):
            raise ValueError(
                f"{self.path} has version {shown(header.get('version'))}, and this release reads 1 and {VERSION}."
            )
        return header

    def finished(self) -> Iterator[tuple[Chunk, list[Tally]]]:
        """Yield the stored chunks. A line that a kill cut short fails its checksum, and is simply run again."""
        with self.path.open("rb") as stream:
            stream.readline()
            for line in stream:
                try:
                    record = json.loads(line)
                    if record["crc"] == _checksum(record["chunk"], record["tallies"]):
                        yield Chunk(*record["chunk"]), [Tally(*tally) for tally in record["tallies"]]
                except (ValueError, KeyError, TypeError):
                    continue

    def add(self, chunk: Chunk, tallies: list[Tally]) -> None:
        line = json.dumps({"chunk": chunk, "tallies": tallies, "crc": _checksum(chunk, tallies)})
        with naming(self.path), self.path.open("a+b") as stream:
            stream.seek(-1, os.SEEK_END)
            stream.write((b"" if stream.read(1) == b"\n" else b"\n") + line.encode() + b"\n")
            stream.flush()
            os.fsync(stream.fileno())
