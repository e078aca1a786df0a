"""Living in other people's programs."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import algcf
from tests.support import python

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


def test_importing_loads_nothing_heavy():
    code = """
import sys, algcf, algcf.cli
algcf.search, algcf.EisensteinIntegers()(2, 3).norm()
print([name for name in ("numba", "sympy", "matplotlib", "mpmath", "scipy", "networkx") if name in sys.modules])
"""
    assert python(code).stdout == "[]\n"


def test_every_public_name_loads_and_is_documented():
    import proofs
    import rings

    assert {*rings.__all__, *proofs.__all__} <= set(algcf.__all__)
    assert all(getattr(algcf, name).__doc__ for name in algcf.__all__)


@pytest.mark.parametrize("name", ["rings", "proofs"])
def test_a_shadowing_file_is_named_and_not_run(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("print('ran')")
    result = python("import algcf", cwd=tmp_path)
    assert result.stdout == "" and f"{name}.py under that name. Rename" in result.stderr


def test_nothing_is_printed_and_no_global_state_changes():
    code = """
import mpmath, numba, numpy as np, random, warnings, algcf
def state():
    config = {name: repr(value) for name, value in vars(numba.config).items() if name.isupper()}
    seeds = np.random.get_state()[1].tobytes(), random.getstate()
    return np.geterr(), np.get_printoptions(), seeds, mpmath.mp.prec, mpmath.iv.prec, config
np.seterr(all="raise")
before = state()
for precision in (None, 40, "exact"):
    algcf.search([1, 2.5j, 1e-300], snr_db=13.3, precision=precision).b
algcf.simulate(snr=10, samples=20)
assert state() == before
"""
    result = python(code)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_calls_from_several_threads():
    Hs = algcf.random_channels(5000, 6, 2)

    def task(index):
        exact = algcf.search(Hs[index, :, :3], snr=30, precision=20 + index % 2).elements
        return algcf.search_batch(Hs, snr=100).cost, exact == algcf.search(Hs[index, :, :3], snr=30).elements

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(task, range(8)))
    assert all(np.array_equal(costs, results[0][0]) and same for costs, same in results)


@posix
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_calls_in_a_child_process(start):
    code = f"""
import functools, multiprocessing, algcf
Hs, solve = algcf.random_channels(40_000, 4), functools.partial(algcf.search_batch, snr=10, threads=2)
here = solve(Hs)
with multiprocessing.get_context({start!r}).Pool(1) as pool:
    there = pool.apply(solve, [Hs])
print((here.coords == there.coords).all(), there.ring is here.ring)
"""
    assert python(code).stdout == "True True\n"


@posix
def test_ctrl_c_stops_endless_work_and_the_next_call_works():
    # Each call would run for years, so the process ends only if the signal gets through.
    code = """
import math, os, signal, threading, algcf
endless = {"max_work": math.inf, "snr_db": 60}
algcf.search([1, 2], snr=1, method="exhaustive"), algcf.search([[1, 2], [3, 4]], snr=1)
for call in (
    lambda: algcf.search(algcf.random_channels(1, 12)[0], method="exhaustive", **endless),
    lambda: algcf.search(algcf.random_channels(1, 90, 30)[0], **endless),
    lambda: algcf.search_batch(algcf.random_channels(64, 90, 30), **endless),
):
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        call()
    except KeyboardInterrupt:
        print(algcf.search([[1, 2], [1, 2]], snr=100).elements, end="")
"""
    assert python(code).stdout == "(1, 2)" * 3


@posix
def test_ctrl_c_during_compilation_does_no_harm(tmp_path):
    code = """
import os, signal, algcf
from numba.core import event
class Interrupter(event.Listener):
    left = 1
    def on_start(self, _):
        if self.left:
            self.left = 0
            os.kill(os.getpid(), signal.SIGINT)
    def on_end(self, _):
        pass
event.register("numba:compile", Interrupter())
from algcf.core import always_compile
always_compile()
try:
    algcf.cost([1, 1], [1, 1], snr=10)
except KeyboardInterrupt:
    print(round(algcf.cost([1, 1], [1, 1], snr=10) * 21, 9))
"""
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "2.0\n"


def test_kernels_run_where_no_cache_can_be_written():
    code = """
from numba.core import caching
caching.CacheImpl._locator_classes = []
import algcf.core
algcf.core.always_compile()
print(round(algcf.cost([1, 1], [1, 1], snr=10) * 21, 9))
"""
    assert python(code).stdout == "2.0\n"


@pytest.mark.parametrize(
    ("module", "extra", "call"),
    [
        ("matplotlib.figure", "plot", lambda: algcf.plot_ring("gaussian")),
        ("distributed", "cluster", lambda: algcf.simulate(snr=1, client=object())),
    ],
)
def test_a_missing_extra_says_what_to_install(monkeypatch, module, extra, call):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"pip install.*\[{extra}\]"):
        call()
