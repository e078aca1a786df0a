"""When a job is too small to wait for a kernel.

Loading a kernel takes about half a second, and compiling one takes several seconds. So each task runs in Python until
that has cost about as much as loading would, and in its kernels from then on. Both ways give the same vectors.
"""

from __future__ import annotations

#: The steps that a task may spend in Python, in all.
ALLOWANCE = 5e7

_spent: dict[str, float] = {}
_always_compile = False


def stays_in_python(task: str, steps: float) -> bool:
    """Count a job that would take so many steps in Python, and tell whether to do it there."""
    _spent[task] = _spent.get(task, 0.0) + steps
    return _spent[task] <= ALLOWANCE and not _always_compile


def always_compile() -> None:
    """Use the kernels from now on, for work that is timed or must repeat to the last digit."""
    global _always_compile
    _always_compile = True
