"""Finished work is never lost, and a terminal shows that work goes on."""

import contextlib
import os
import re
import subprocess
import sys

import pytest

import algcf
from tests.support import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs pipes, modes and terminals")
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "TERM": "xterm", "COLUMNS": "100"}
WRITERS = {
    "search 1,2 --snr 9 --output out.csv": "out.csv",
    "simulate --snr 9 --samples 9 --output out.csv": "out.csv",
    "verify 1,2 --snr 9 --output out.json": "out.json",
    "ring gaussian --plot out.svg": "out.svg",
    "figures --only rings --only figure2 --samples 2 --output .": "figure2.png",
}


def start(arguments, folder, before="", **streams):
    code = f"{before}\nfrom algcf.cli import main; main({arguments.split()})"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.Popen([sys.executable, "-c", code], cwd=folder, env=ENVIRONMENT, text=True, **streams)


def finish(process):
    output, error = process.communicate(timeout=280)
    return process.returncode, output, error


@pytest.fixture
def broken_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("arguments", [*(x for x in WRITERS if "figures" not in x), "--help"])
def test_a_broken_pipe_loses_no_file(arguments, tmp_path, broken_pipe):
    assert finish(start(arguments, tmp_path, stdout=broken_pipe, stderr=broken_pipe))[0] == 141
    assert arguments == "--help" or (tmp_path / WRITERS[arguments]).stat().st_size


def test_a_broken_pipe_stops_no_figure(tmp_path, broken_pipe):
    before = "from algcf.plots._figures import FIGURES; FIGURES['link'] = FIGURES['rings']"
    status, _, error = finish(start("figures --only rings --only link", tmp_path, before, stdout=broken_pipe))
    assert (status, error) == (141, "") and (tmp_path / "figures" / "link.png").exists()


@pytest.mark.parametrize("read_only", ["file", "folder"])
@pytest.mark.parametrize("arguments", WRITERS)
def test_a_read_only_target_is_refused_before_the_work(arguments, read_only, tmp_path, monkeypatch, capsys):
    from algcf.cli._main import main

    (path := tmp_path / WRITERS[arguments]).write_text("precious")
    path.chmod(0o444) if read_only == "file" else tmp_path.chmod(0o555)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        main(arguments.split())
    output, error = capsys.readouterr()
    assert output == "" and f"{read_only} is read-only" in error
    assert path.read_text() == "precious" and list(tmp_path.iterdir()) == [path]


def test_the_library_reads_read_only_files_and_does_not_replace_them(tmp_path):
    table, solution = algcf.simulate(snr=9, samples=2), algcf.search([1, 2], snr=9)
    savers = {tmp_path / "t.csv": table.save, tmp_path / "s.npz": lambda path: algcf.save_results(solution, path)}
    for path, save in savers.items():
        save(path)
        path.chmod(0o444)
        with pytest.raises(PermissionError, match="read-only"):
            save(path)
    tmp_path.chmod(0o555)
    assert algcf.SimulationResult.load(tmp_path / "t.csv") == table
    assert algcf.load_results(tmp_path / "s.npz")["cost"] == solution.cost


def test_a_log_is_never_replaced(tmp_path):
    (log := tmp_path / "log.csv").write_text("precious")
    (tmp_path / "link.csv").symlink_to("/dev/stdout")
    with log.open("a") as stream:
        for arguments in ("search 1,2 --snr 9 --output link.csv", "search 1,2 --snr 9 --output log.csv"):
            status, _, error = finish(start(arguments, tmp_path, stdout=stream))
            assert status == 2 and "open stream" in error
        (tmp_path / "other.csv").symlink_to(f"/dev/fd/{stream.fileno()}")
        with pytest.raises(ValueError, match="open stream"):
            algcf.save_results(algcf.search([1, 2], snr=9), tmp_path / "other.csv")
    assert log.read_text() == "precious"


@pytest.mark.parametrize(("room", "printed"), [(0, False), (100, True)])
def test_a_full_disk_is_found_first_or_else_the_table_is_printed(room, printed, tmp_path):
    before = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    status, output, error = finish(start("simulate --snr 9 --samples 9 --output t.csv", tmp_path, before))
    assert (status, "mean rate" in output, list(tmp_path.iterdir())) == (2, printed, [])
    assert error.endswith("algcf: t.csv: File too large.\n")


@pytest.mark.parametrize("fault", ["EOFError", "KeyError"])
def test_a_bug_is_neither_a_false_claim_nor_an_interruption(fault, tmp_path):
    before = f"import algcf.cli._ring as ring\ndef fail(*_): raise {fault}\nring.ring.callback = lambda **_: fail()"
    status, _, error = finish(start("ring", tmp_path, before))
    assert status == 4 and f"\n{fault}\n" in error


def on_terminal(arguments, folder, before, until):
    """Run a command in a terminal. Its standard input closes once ``until`` has appeared. Returns all it wrote."""
    ours, theirs = os.openpty()
    # The alarm ends a command that waits for ever, because nothing has appeared.
    before = f"import signal, sys; signal.alarm(60)\n{before}"
    process = start(arguments, folder, before, stdin=subprocess.PIPE, stdout=theirs, stderr=theirs)
    os.close(theirs)
    written = b""
    with contextlib.suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while piece := terminal.read(4096):
            written += piece
            if until in written:
                process.stdin.close()
    assert process.wait() == 0, written
    return written.decode()


def screen(written):
    """Return the lines that a terminal is left with."""
    lines, row, column = [""], 0, 0
    for token in re.findall(r"\x1b\[[0-9;?]*[A-Za-z]|.", written, re.DOTALL):
        if token == "\n":
            row += 1
            lines += [""] * (row == len(lines))
        elif token == "\r":
            column = 0
        elif token == "\x1b[1A":
            row -= 1
        elif token == "\x1b[2K":
            lines[row] = ""
        elif len(token) == 1:
            lines[row] = lines[row].ljust(column)[:column] + token + lines[row][column + 1 :]
            column += 1
    return [line.rstrip() for line in lines if line.strip()]


def test_any_command_shows_that_it_works_even_while_numba_compiles(tmp_path):
    before = """
import click, numba, warnings
from numba.core import event
from algcf.cli._main import algcf
class Slow(event.Listener):
    def on_start(self, _): sys.stdin.read()
    def on_end(self, _): pass
@algcf.command()
def slow():
    click.echo("first")
    with event.install_listener("numba:compile", Slow()):
        click.echo(numba.njit(lambda: 7)())
    warnings.warn("two\\nlines")
"""
    written = on_terminal("slow", tmp_path, before, until=b"Working")
    assert screen(written) == ["first", "7", "Warning: two lines"]


def test_the_progress_bar_is_left_alone(tmp_path):
    before = """
import algcf.cli._activity as activity, algcf.cli._shared as shared, algcf.simulation._simulate as simulation
activity._SILENCE, measure = 0, simulation.measure
simulation.measure = lambda *job: (shared.note("a note"), sys.stdin.read(), measure(*job))[-1]
"""
    written = on_terminal("simulate --snr 9 --samples 9", tmp_path, before, until=b"0:00:01")
    assert "Working" not in written[written.index("channels") : written.rindex("channels")]
    lines = [line for line in screen(written) if not line.startswith("Note: Compiling")]
    assert [line[:6] for line in lines] == ["a note", "k  L  ", "1  4  "]
