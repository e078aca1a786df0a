"""The command group, and the one place where errors become a line of text and an exit status."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from rings.exact import LimitError, UndecidedError

from .._version import __version__
from . import _ring, _search, _simulate, _verify

BAD_INPUT, PAST_LIMIT, INTERRUPTED = 2, 3, 130


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="algcf")
def algcf() -> None:
    """Algebraic compute-and-forward: the best integer coefficients, found and proved.

    Exit status: 0 done, 1 a claim is false, 2 bad input, 3 past a limit or undecided.
    """


for _command in (
    _search.search,
    _ring.ring,
    _verify.verify,
    _verify.prove,
    _verify.errata,
    _simulate.simulate,
    _simulate.figures,
):
    algcf.add_command(_command)


def _fail(message: object, status: int) -> NoReturn:
    click.echo(f"algcf: {' '.join(str(message).split())}", err=True)
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command line, and exit."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = algcf.main(arguments, "algcf", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        sys.exit(BAD_INPUT)
    except click.ClickException as error:
        _fail(error.format_message(), BAD_INPUT)
    except click.Abort:
        _fail("Interrupted.", INTERRUPTED)
    except (LimitError, UndecidedError, MemoryError) as error:
        _fail(str(error).replace("max_work", "--max-work") or "Out of memory.", PAST_LIMIT)
    except OSError as error:
        _fail(f"{os.fsdecode(error.filename)}: {error.strerror}." if error.filename else error, BAD_INPUT)
    except (ValueError, TypeError, ImportError) as error:
        _fail(error, BAD_INPUT)
    sys.exit(status or 0)
