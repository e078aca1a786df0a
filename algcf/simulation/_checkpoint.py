"""The checkpoint: a line of parameters, then a line for each finished chunk, only ever appended to."""

from __future__ import annotations

import json
import os
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rings.exact import shown

from .._version import __version__
from ..files import check_target, write_text
from ._plan import Chunk, Plan
from ._tally import Tally

FORMAT = "algcf-checkpoint"
VERSION = 1


def _checksum(chunk: Any, tallies: Any) -> int:
    return zlib.crc32(json.dumps([chunk, tallies]).encode())


class Checkpoint:
    """A checkpoint file that belongs to one plan."""

    def __init__(self, path: str | os.PathLike[str], plan: Plan) -> None:
        self.path: Path = check_target(path)
        parameters = plan.identity()
        if not self.path.exists() or not self.path.stat().st_size:
            header = {"format": FORMAT, "version": VERSION, "algcf": __version__, "parameters": parameters}
            write_text(self.path, [json.dumps(header) + "\n"])
        stored = self._header()["parameters"]
        for name, value in parameters.items():
            if stored.get(name) != value:
                raise ValueError(
                    f"{self.path} belongs to a run with {name} = {shown(stored.get(name))}, not {shown(value)}; "
                    "restore that parameter, or name a new checkpoint."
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
        if header.get("version") != VERSION:
            raise ValueError(
                f"{self.path} has version {shown(header.get('version'))}, and this release reads {VERSION}."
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
        with self.path.open("a+b") as stream:
            stream.seek(-1, os.SEEK_END)
            stream.write((b"" if stream.read(1) == b"\n" else b"\n") + line.encode() + b"\n")
            stream.flush()
            os.fsync(stream.fileno())
