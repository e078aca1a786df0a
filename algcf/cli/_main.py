"""The command group, and the one place where errors become a line of text and an exit status."""

from __future__ import annotations

import io
import logging
import os
import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from rings.exact import LimitError, UndecidedError

from .._version import __version__
from . import _ring, _search, _simulate, _verify
from ._activity import showing_activity
from ._shared import note

#: Python and click exit with 1 on faults of their own. Here 1 means that a claim is false, and nothing else.
BAD_INPUT, PAST_LIMIT, UNEXPECTED = 2, 3, 4
#: What a shell reports for SIGINT and for SIGPIPE.
INTERRUPTED, BROKEN_PIPE = 130, 141


@contextmanager
def _kept_from_click() -> Iterator[None]:
    """Click would answer a broken pipe with the status 1, and take any EOFError for Ctrl-C."""
    try:
        yield
    except BrokenPipeError:
        raise click.exceptions.Exit(BROKEN_PIPE) from None
    except EOFError as error:
        raise RuntimeError("A file or a stream ended early.") from error


class _Commands(click.Group):
    def make_context(self, *arguments: Any, **options: Any) -> click.Context:
        with _kept_from_click():
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> object:
        with _kept_from_click():
            return super().invoke(ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="algcf")
def algcf() -> None:
    """Algebraic compute-and-forward: the best integer coefficients, found and proved.

    Exit status: 0 done, 1 a claim is false, 2 bad input or an unusable file or cluster, 3 past a limit or undecided,
    4 an unexpected error.
    """


for _command in (
    _search.search,
    _search.compile_ahead,
    _ring.ring,
    _verify.verify,
    _verify.prove,
    _verify.errata,
    _simulate.simulate,
    _simulate.figures,
):
    algcf.add_command(_command)


class _Notes(logging.Handler):
    """Prints each of the library's log messages once."""

    def __init__(self) -> None:
        super().__init__()
        self.said: set[object] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.msg not in self.said:
            self.said.add(record.msg)
            note(f"Note: {record.getMessage()}")


@contextmanager
def _plain_messages() -> Iterator[None]:
    """Print warnings and our own log as single lines."""
    ours, notes = logging.getLogger("algcf"), _Notes()
    level = ours.level
    ours.addHandler(notes)
    ours.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *where, **more: note(f"Warning: {_one_line(message)}")
            yield
    finally:
        ours.removeHandler(notes)
        ours.setLevel(level)


def _one_line(message: object) -> str:
    return " ".join(str(message).split())


def _fail(message: object, status: int) -> int:
    note(f"algcf: {_one_line(message)}")
    return status


def _status(arguments: Sequence[str] | None) -> int:
    try:
        with showing_activity(), _plain_messages():
            return algcf.main(arguments, "algcf", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        note(error.format_message())
        return BAD_INPUT
    except click.ClickException as error:
        return _fail(error.format_message(), BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        return _fail("Interrupted.", INTERRUPTED)
    except (LimitError, UndecidedError, MemoryError) as error:
        return _fail(str(error).replace("max_work", "--max-work") or "Out of memory.", PAST_LIMIT)
    except OSError as error:
        return _fail(f"{os.fsdecode(error.filename)}: {error.strerror}." if error.filename else error, BAD_INPUT)
    except (ValueError, TypeError, ImportError) as error:
        return _fail(error, BAD_INPUT)
    except Exception:
        note(traceback.format_exc().rstrip())
        return UNEXPECTED


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command line, and exit."""
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    for stream in streams:
        stream.reconfigure(errors="backslashreplace")
    status = _status(arguments)
    for stream in streams:
        try:
            stream.flush()
        except OSError:
            # Python would try again as it exits, and replace our status with its own.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)
