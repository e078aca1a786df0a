"""Writing files whole or not at all, and CSV that a spreadsheet cannot take for formulas."""

from __future__ import annotations

import csv
import errno
import io
import os
import re
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

_ACTIVE = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_ANY_WRITE_BIT = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
#: The folders whose entries stand for a process's open files.
_DESCRIPTORS = re.compile(r"/dev/fd|/proc/.+/fd")
#: Linux follows no more symbolic links than this.
_MOST_LINKS = 40


def check_path(path: str | os.PathLike[str], suffixes: Sequence[str] = ()) -> Path:
    """Refuse a path that can be neither read nor written as one of our files."""
    target = Path(path)
    if suffixes and target.suffix.lower() not in suffixes:
        raise ValueError(f"{target} has no known format; end its name with {', '.join(suffixes)}.")
    if not target.parent.is_dir():
        raise ValueError(f"The folder {target.parent} does not exist; make it first.")
    if target.exists() and not target.is_file():
        raise ValueError(f"{target} is not a regular file; name a file.")
    return target


def check_target(path: str | os.PathLike[str], suffixes: Sequence[str] = ()) -> Path:
    """Refuse a path that cannot or must not be written, so that callers can do so before any long work."""
    target = check_path(path, suffixes)
    if _is_stream(target):
        raise ValueError(f"{target} is an open stream, such as this program's output; name a file of its own.")
    with naming(target):
        real = Path(os.path.realpath(target))
        if os.path.lexists(real):
            check_writable(real)
        check_writable(real.parent)
        # Only a trial shows a full disk, a quota, or a network drive's own rules.
        with _draft(real) as draft:
            draft.write_bytes(b"\n")
    return target


def check_writable(path: Path) -> None:
    """Refuse a read-only file or folder. The mode counts too, since the system lets root write anything."""
    if not (path.stat().st_mode & _ANY_WRITE_BIT and os.access(path, os.W_OK)):
        what = "Its folder" if path.is_dir() else "The file"
        raise PermissionError(errno.EACCES, f"{what} is read-only; make it writable, or name another", str(path))


def _is_stream(path: Path) -> bool:
    """Tell whether ``path`` leads to an open descriptor, as /dev/stdout does, or to the file that output goes to."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return True
    for _ in range(_MOST_LINKS):
        if _DESCRIPTORS.fullmatch(os.path.realpath(path.parent)):
            return True
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return False


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Make the system's errors name the user's file. They would name a draft, or no file at all."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    """Yield a new, empty file beside ``target``, and remove it afterwards unless it was renamed."""
    # A name holds 255 bytes, and a character takes up to four.
    draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.part")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Write beside ``path``, and replace it only when all has been written."""
    target = check_target(path).resolve()
    with naming(path), _draft(target) as draft:
        with draft.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def write_text(path: str | os.PathLike[str], pieces: Iterable[str]) -> None:
    with atomic(path) as stream:
        stream.writelines(piece.encode() for piece in pieces)


def write_csv(path: str | os.PathLike[str], rows: Iterable[Mapping[str, Any]]) -> None:
    """Write rows under a header. Text that a spreadsheet would run gets a leading apostrophe."""
    with atomic(path) as stream:
        text = io.TextIOWrapper(stream, "utf-8", newline="")
        writer = csv.writer(text)
        for index, row in enumerate(rows):
            if not index:
                writer.writerow(row)
            writer.writerow(
                f"'{x}" if isinstance(x, str) and x.lstrip(" ").startswith(_ACTIVE) else x for x in row.values()
            )
        text.detach()


def read_csv(path: str | os.PathLike[str]) -> list[dict[str, str]]:
    """Read what ``write_csv`` wrote."""
    with open(path, encoding="utf-8-sig", newline="") as stream:
        return [{key: value.removeprefix("'") for key, value in row.items()} for row in csv.DictReader(stream)]


def refuse_overwriting(output: str, *inputs: str | None) -> None:
    """Refuse an output path that is one of a command's own inputs."""
    for path in filter(None, inputs):
        same = os.path.exists(path) and os.path.exists(output) and os.path.samefile(path, output)
        if same or os.path.realpath(path) == os.path.realpath(output):
            raise ValueError(f"{output} is also read by this command; name another file to write.")
