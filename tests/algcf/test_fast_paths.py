"""Lanes, BKZ, shared enumerations and the answer without Numba all give one result."""

import itertools
import platform

import numpy as np
import pytest

import algcf
from algcf.channels._input import as_channels, as_snr
from algcf.core._limits import Effort
from algcf.kernels._status import SOLVED
from algcf.methods._auto import by_forms, by_lanes
from algcf.methods._base import Found
from benchmarks import _peers
from tests.support import RINGS, ZI, ZW, ZZ, draw, pari_minimum, python


def solved_by(kernel, Hs, snr, ring):
    channels = as_channels(Hs, as_snr(snr, None), ring, batch=True)
    return kernel(Found.empty(channels, ring), channels, ring, Effort("test"))


@pytest.mark.parametrize("ring", RINGS, ids=repr)
@pytest.mark.parametrize(("antennas", "users", "snr"), [(1, 1, 5), (1, 2, 10), (1, 8, 1e4), (4, 4, 100), (3, 10, 10)])
def test_lanes_agree_with_forms(ring, antennas, users, snr):
    Hs = draw(np.random.default_rng(0), ring, 500, antennas, users)
    lanes, forms = (solved_by(kernel, Hs, snr, ring) for kernel in (by_lanes, by_forms))
    done = lanes.status == SOLVED
    assert done.mean() > (0.9 if ring in (ZI, ZW, ZZ) else 0.2)
    assert (lanes.pairs[done] == forms.pairs[done]).all()
    assert lanes.costs[done] == pytest.approx(forms.costs[done], rel=1e-11)


def mixed_batch():
    Hs = algcf.random_channels(300, 6, 2) * 10 ** np.random.default_rng(0).uniform(-2, 5, (300, 1, 1))
    Hs[::5] = np.round(algcf.random_channels(60, 6, 2))
    return Hs


@pytest.mark.parametrize("ring", [ZI, ZW], ids=repr)
def test_a_channel_does_not_depend_on_its_neighbours(ring):
    Hs = mixed_batch()
    whole, order = algcf.search_batch(Hs, snr=10, ring=ring), np.random.default_rng(1).permutation(300)
    shuffled = algcf.search_batch(Hs[order], snr=10, ring=ring, threads=3)
    assert (shuffled.coords == whole.coords[order]).all() and (shuffled.cost == whole.cost[order]).all()
    assert [algcf.search(H, snr=10, ring=ring).cost for H in Hs[:40]] == whole.cost[:40].tolist()


LANES = """
import hashlib, algcf
from tests.algcf.test_fast_paths import *
found = solved_by(by_lanes, mixed_batch(), 10, ZW)
print(hashlib.sha256(found.pairs[found.status == SOLVED]).hexdigest(), (found.status == SOLVED).sum())
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names an x86 processor")
def test_two_lanes_on_a_processor_without_avx_give_the_same_vectors(tmp_path):
    old = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path), "_ALGCF_LANES": "2"}
    here, there = python(LANES), python(LANES, **old)
    assert here.stdout == there.stdout and int(here.stdout.split()[1]) > 100, there.stderr


@pytest.mark.parametrize("ring", [ZI, ZW, algcf.QuadraticIntegers(-19), ZZ], ids=repr)
def test_dense_channels_against_fpylll_on_any_number_of_threads(ring):
    users = 18 if ring.rank() == 2 else 36
    Hs = draw(np.random.default_rng(3), ring, 2, users // 4, users)
    one, *more = (algcf.search_batch(Hs, snr=1e4, ring=ring, threads=threads) for threads in (1, 2, 5))
    assert all((one.coords == other.coords).all() and (one.cost == other.cost).all() for other in more)
    bases = _peers.real_bases(Hs, 1e4, ring) if ring.rank() == 2 else _peers.complex_bases(Hs.real, 1e4)
    assert one.cost == pytest.approx(_peers.by_fpylll(_peers.integer_bases(bases), 20), rel=1e-5)


@pytest.mark.parametrize("threads", [2, 3, 7])
def test_a_shared_enumeration_loses_no_vector_and_breaks_ties_alike(threads, monkeypatch):
    block = algcf.random_channels(1, 7, 2, seed=threads)[0]
    Hs = np.concatenate([[np.kron(np.eye(2), block)], algcf.random_channels(12, 14, 4)])
    alone = solved_by(by_forms, Hs, 1e4, ZI)
    monkeypatch.setattr("algcf.lattices._forms._SHARED_NODES", 0.0)
    channels = as_channels(Hs, as_snr(1e4, None), ZI, batch=True)
    shared = by_forms(Found.empty(channels, ZI), channels, ZI, Effort("test", threads=threads))
    assert (shared.pairs == alone.pairs).all() and (shared.status == SOLVED).all() and not alone.pairs[0, 7:].any()


def test_exact_mode_hands_a_large_enumeration_to_the_kernels_and_still_lists_every_tie():
    H = np.kron(np.eye(2), algcf.random_channels(1, 8, 2)[0])
    optima = algcf.optima(H, snr=10**6)
    assert len(optima) == 2 and float(optima[0].cost) == pytest.approx(pari_minimum(H[:2, :8], 10**6, ZI), rel=1e-12)


def test_exact_search_and_certificates_reach_64_users():
    h = algcf.random_channels(1, 64)[0]
    s = algcf.search(h, snr=100, ring=ZW, precision="exact")
    assert s.elements == algcf.search(h, snr=100, ring=ZW).elements and algcf.certify(h, s, snr=100).optimal


def small_jobs():
    """Yield a description of each job's result. Half of the channels have exact ties."""
    rng = np.random.default_rng(4)
    for ring, shape, snr in itertools.product(RINGS, [(1, 2), (1, 6), (2, 3)], (1, 100, 1e9)):
        for H in (draw(rng, ring, *shape), ring.embed(rng.integers(-1, 2, (*shape, ring.rank()))).real / 10):
            s = algcf.search(H, snr=snr, ring=ring)
            yield s.elements, s.precision, s.optimal, float(f"{s.cost:.6g}")
    H = algcf.random_channels(1, 3, 2)[0]
    yield algcf.integer_forcing(H, snr=100).elements.tolist(), algcf.search(H, snr=100).b.round(9).tolist()
    yield [s.elements for s in algcf.best_vectors([1, 1, 1], 5, snr=1)]
    yield algcf.channel_lattice(H, snr=100).lll().transform.tolist(), round(algcf.rate(H, [1, 1, 0], snr=100), 9)


def test_small_jobs_get_the_kernels_answers_without_numba():
    code = """
import sys
from tests.algcf.test_fast_paths import small_jobs
import algcf.core._warm_up
algcf.core._warm_up.ALLOWANCE = 1e12
print(list(small_jobs()), "numba" in sys.modules)
"""
    result = python(code)
    assert result.stdout == f"{list(small_jobs())} False\n", result.stderr


def test_the_first_answer_loads_no_compiler_and_much_work_does():
    code = """
import sys, algcf
from algcf.cli._main import algcf as command
command(["search", "1+2i, 0.3-1i, 2", "--snr-db", "20", "--ring", "eisenstein"], standalone_mode=False)
print([name for name in ("numba", "sympy", "scipy") if name in sys.modules])
for H in algcf.random_channels(2000, 4):
    algcf.search(H, snr=10)
print("numba" in sys.modules)
"""
    assert python(code).stdout.endswith("[]\nTrue\n")


def test_compiling_ahead_leaves_no_kernel_out():
    code = """
from algcf import kernels
from algcf.cli._main import algcf as command
command(["compile"], standalone_mode=False)
found = {name: getattr(kernels, name) for name in kernels.__all__}
print(sorted({bool(kernel.overloads) for kernel in found.values() if hasattr(kernel, "overloads")}))
"""
    assert python(code).stdout.endswith("Every kernel is ready.\n[True]\n")
