"""The line that shows, on a terminal, that a command is still working.

Everything that the command prints passes through ``_Watched``, which first erases the line. The line is drawn only
after a silence, and only where the cursor stands at the start of a line. A progress bar leaves the cursor at its own
end, so the two never meet.
"""

from __future__ import annotations

import io
import os
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

#: Seconds of silence before the line appears. Most commands end sooner.
_SILENCE = 1.5
#: Seconds between two frames: often enough to look alive.
_FRAME = 0.2
_ESCAPE_CODE = re.compile(rb"\x1b\[[0-9;?]*[A-Za-z]")


class _StatusLine:
    def __init__(self, terminal: TextIO) -> None:
        self.terminal = terminal
        self.lock = threading.RLock()
        self.started = self.last_output = time.monotonic()
        self.at_line_start = True
        self.width = 0

    def animate(self, finished: threading.Event) -> None:
        frame = 0
        while not finished.wait(_FRAME):
            frame += 1
            with self.lock:
                now = time.monotonic()
                if self.at_line_start and now - self.last_output > _SILENCE and self._in_foreground():
                    text = f"Working, {now - self.started:.0f} s {'.' * (frame % 4):<3}"
                    self.width = len(text)
                    self._put(f"\r{text}")

    def erase(self) -> None:
        if self.width:
            self._put("\r" + " " * (self.width + len("^C")) + "\r")
            self.width = 0

    def _put(self, text: str) -> None:
        with suppress(OSError):  # The work goes on if the terminal is closed.
            os.write(self.terminal.fileno(), text.encode())

    def _in_foreground(self) -> bool:
        """Tell whether the terminal is ours. A job in the background would draw over the shell's prompt."""
        try:
            return os.tcgetpgrp(self.terminal.fileno()) == os.getpgrp()
        except (OSError, AttributeError):
            return True


class _Watched(io.RawIOBase):
    """The bytes on their way to a standard stream."""

    def __init__(self, stream: TextIO, line: _StatusLine) -> None:
        self.stream, self.line, self.name = stream, line, stream.name

    def write(self, data: ReadableBuffer) -> int:
        written = bytes(data)
        if not written:
            return 0
        with self.line.lock:
            self.line.erase()
            self.stream.buffer.write(written)
            self.stream.buffer.flush()
            self.line.last_output = time.monotonic()
            if visible := _ESCAPE_CODE.sub(b"", written):
                self.line.at_line_start = visible.endswith((b"\n", b"\r"))
        return len(written)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self.stream.isatty()

    def fileno(self) -> int:
        return self.stream.fileno()


@contextmanager
def showing_activity() -> Iterator[None]:
    """Show the line during silences, if standard error is a terminal."""
    if not (isinstance(sys.stderr, io.TextIOWrapper) and sys.stderr.isatty()):
        yield
        return
    line, finished = _StatusLine(sys.stderr), threading.Event()

    def watched(stream: TextIO) -> TextIO:
        return io.TextIOWrapper(_Watched(stream, line), stream.encoding, stream.errors, write_through=True)

    animation = threading.Thread(target=line.animate, args=[finished], name="algcf-activity", daemon=True)
    with ExitStack() as stack:
        stack.enter_context(redirect_stderr(watched(sys.stderr)))
        # What goes into a pipe may reach the terminal too. What goes into a file cannot.
        if isinstance(sys.stdout, io.TextIOWrapper) and (sys.stdout.isatty() or not sys.stdout.seekable()):
            stack.enter_context(redirect_stdout(watched(sys.stdout)))
        animation.start()
        try:
            yield
        finally:
            finished.set()
            animation.join()
            line.erase()
