"""Options and input that several commands share. The library is imported only when a command runs."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

Decorator = Callable[[Any], Any]

#: So that "-1+2i, 3" and "-7" are taken for arguments.
NEGATIVE_ARGUMENTS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}


def stack(*decorators: Decorator) -> Decorator:
    def apply(function: object) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


snr_options = stack(
    click.option("--snr", metavar="P", help="The linear SNR."),
    click.option("--snr-db", metavar="DB", help="The SNR in decibels."),
)
ring_option = click.option(
    "--ring",
    metavar="RING",
    help="gaussian (the default), eisenstein, integers, 'Z[sqrt(-2)]', d=-7, D=-28, golden or hurwitz.",
)
max_work_option = click.option(
    "--max-work", type=float, help="The most steps for one channel: 1e10, or inf for no limit."
)

_FILE_OPTIONS: dict[str, dict[str, Any]] = {
    "variable": {"help": "File: the array to read, such as H or 'H{2}'."},
    "axes": {"help": "File: one letter per axis, such as kLN (antennas, users, channels)."},
    "rows": {"type": click.Choice(["antennas", "channels"]), "help": "File: what a matrix's rows are."},
    "parts": {"type": click.Choice(["real", "interleaved", "split"]), "help": "File: how unlabelled columns pair up."},
    "columns": {"help": "Table: the columns to read, by name or number, with commas between."},
    "delimiter": {"help": r"Table: the delimiter; \t for a tab."},
    "decimal": {"type": click.Choice([".", ","]), "help": "Table: the decimal mark."},
    "encoding": {"help": "Table: the text encoding."},
    "skip_rows": {"type": int, "help": "Table: lines to pass over at the top."},
}
file_options = stack(
    *(click.option(f"--{name.replace('_', '-')}", **settings) for name, settings in _FILE_OPTIONS.items())
)


def take_file_options(options: dict[str, Any]) -> dict[str, Any]:
    """Remove the file options from a command's arguments, and return those that were given."""
    given = {name: value for name in _FILE_OPTIONS if (value := options.pop(name)) is not None}
    if "columns" in given:
        given["columns"] = given["columns"].split(",")
    if given.get("delimiter") == r"\t":
        given["delimiter"] = "\t"
    return given


def note(message: str) -> None:
    """Print on standard error. A note that nobody can read is no reason to stop the work."""
    if sys.stderr is not None:
        with suppress(OSError):
            # Unlike click.echo, this goes through a progress bar's redirection, and so lands above the bar.
            print(message, file=sys.stderr, flush=True)


def save_and_show(output: str | None, save: Callable[[str], None], show: Callable[[], None]) -> None:
    """Save first, since printing can fail or block. If saving fails, still print the finished work."""
    try:
        if output is not None:
            save(output)
    except (OSError, ValueError):
        with suppress(OSError):
            show()
        raise
    show()


def _with_flags(message: object) -> str:
    return re.sub(r"the option '(\w+)'", lambda match: f"--{match[1].replace('_', '-')}", str(message))


def read_file(path: str, options: dict[str, Any], exact: bool) -> Any:
    """Return a file's channels, and say how it was read."""
    from ..files import read_channel_file

    try:
        found = read_channel_file(path, exact=exact, **options)
    except ValueError as error:
        raise ValueError(_with_flags(error)) from None
    note(found.description)
    for assumption in found.assumptions:
        note(f"Note: {_with_flags(assumption)}.")
    return found.channels


def is_file(source: str) -> bool:
    """Tell a path, which need not exist, from a typed channel."""
    if re.match(r"--[a-z]", source):
        raise click.UsageError(f"No such option: {source}.")
    return (
        os.path.exists(source)
        or re.search(r"\.(np[yz]|mat|[ct]sv|txt|dat|jsonl?|h5|xlsx?)$", source.lower()) is not None
    )


def typed_rows(text: str) -> list[list[str]]:
    """Split "1+2i, 3; 4, 5i" into rows of entries. A row without commas splits at spaces, as in MATLAB."""
    from ..files import split_on_spaces

    rows = [row.strip(" []\t\r,") for row in re.split(r"[;\n]|\]\s*,?\s*\[", text.replace("−", "-"))]
    assumptions: list[str] = []
    cells = [row.split(",") if "," in row else split_on_spaces(row, assumptions) for row in rows if row]
    if assumptions:
        raise ValueError(f"{text!r} is ambiguous without commas; put a comma between entries.")
    return cells


def read_channels(source: str, options: dict[str, Any], exact: bool) -> tuple[Any, bool]:
    """Return the channels (N, k, L) of a file, or one typed channel (k, L), and whether it was a file."""
    if is_file(source):
        return read_file(source, options, exact), True
    if options:
        raise ValueError(f"--{next(iter(options)).replace('_', '-')} is for files, and {source!r} is not one.")
    return typed_rows(source), False


def option_value(text: str) -> Any:
    """Read the value of a method's option: a flag, a number or a word."""
    try:
        return float(text)
    except ValueError:
        return {"true": True, "false": False}.get(text.lower(), text)
