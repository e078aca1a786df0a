"""Inputs on which a promise once broke, and their kin: each with its right value."""

import itertools
import math
import warnings
from dataclasses import replace
from fractions import Fraction

import numba
import numpy as np
import pytest
from scipy.linalg import block_diag, dft, hadamard

import algcf
from algcf.kernels._points import unit_count
from algcf.kernels._status import ROUGH, TIED
from algcf.methods._base import Found
from algcf.methods._table import METHODS
from rings.algebra._reduced_basis import plane_of
from tests.support import DISCRIMINANTS, RINGS, ZI, ZW, ZZ

compiled_unit_count = numba.njit(lambda theta: unit_count(theta))


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def tall_cell_channel(ring, last):
    a = ring.quantize(62 * np.exp(2j * np.pi * np.random.default_rng(0).random(28)))
    return np.r_[a, last]


def test_vertex_finds_a_cell_that_reaches_past_its_bounding_box():
    ring = algcf.ring_of_discriminant(-7)
    s = algcf.search(tall_cell_channel(ring, 0.4995 - 0.55j), snr=2.45, ring=ring, method="vertex")
    assert s.cost == pytest.approx(0.96015494, abs=1e-8) and s.optimal


@pytest.mark.parametrize("D", [*DISCRIMINANTS[::7], -7, -11, -15, -163, -(10**6) - 3, 1])
def test_geometric_constants_against_the_exact_cell(D):
    ring = algcf.ring_of_discriminant(D)
    plane, corners = plane_of(ring), np.array([complex(z) for z in ring.voronoi_cell().vertices])
    y = corners.imag / (plane.theta.imag or 1)
    assert [float(x) for x in plane.reach] == pytest.approx([(corners.real - y * plane.theta.real).max(), y.max()])
    assert plane.reach[0] == (Fraction(3, 4) + Fraction(1, 4 * D) if D % 4 == 1 and D < 0 else Fraction(1, 2))
    assert compiled_unit_count(plane.theta) == len(ring.units())


def test_the_vertex_radius_holds_an_optimum_at_its_edge():
    h = np.arange(20, 50)
    s = algcf.search(h, snr=1.3, ring=ZZ, method="vertex")
    assert s.a.real.tolist() == h.tolist() and s.cost == close(h @ h / (1 + 1.3 * h @ h))
    assert algcf.search([20, 21], snr=1.3, ring=ZZ, method="vertex", precision="exact").cost < 0.77


@pytest.mark.parametrize(
    ("H", "sinr"),
    [
        ([[1, 0, 0.01], [0, 1e4, 1e4]], [0, 0, 0]),
        ([[1, 0, 0.01], [0, 1e14, 1e14]], [0, 0, 0]),
        ([[1, 0, 0], [0, 1e4, 1e4]], [1e6, 0, 0]),
        ([[1, 1], [0, 1e-4]], [1e6 / (1 + 1e8), 1e-2]),
        ([[1, 1], [0, 1e-7]], [1e6 / (1 + 1e14), 1e-8]),
        ([[1, 2, 0], [1, 2, 0], [1j, 2j, 3]], [0, 0, 6e6]),
        ([["sqrt(2)", "sqrt(3)", 0], [0, 0, "sqrt(5)"]], [0, 0, 5e6]),
        ([[0, 1], [0, 1]], [0, 2e6]),
    ],
)
def test_zero_forcing_isolates_exactly_those_whom_it_can(H, sinr):
    forced = algcf.integer_forcing(H, snr_db=60)
    assert forced.zf_rates == close(np.log1p(sinr) / np.log(2))
    assert (forced.zf_rates <= forced.mmse_rates + 1e-9).all()


def test_a_column_is_one_user_with_a_warning_at_the_callers_line():
    h = np.array([1, 2j, 3])
    for call in (algcf.search, algcf.integer_forcing, algcf.search_batch):
        with pytest.warns(algcf.AssumptionWarning, match=r"3 \w+ and one user.*\[\.\.\., 0\]") as caught:
            call(h[:, None], snr=10)
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="ignore"):
        assert algcf.search(h[:, None], snr=10).cost == close(1 / 141)
    with warnings.catch_warnings(action="error"):
        algcf.search(h, snr=10), algcf.search([[2]], snr=10), algcf.search_batch([[[2]], [[3]]], snr=10)


@pytest.mark.parametrize("method", ["auto", "hkz", "clll"])
@pytest.mark.parametrize(
    ("H", "snr_db"),
    [(np.eye(64), 40), (np.eye(64), 200), (dft(27, "sqrtn"), 60), (hadamard(32) / 32**0.5, 100), (np.eye(3), 1000)],
)
def test_unitary_channels_tie_and_stay_in_doubles(H, snr_db, method):
    s = algcf.search(H, snr_db=snr_db, method=method, max_work=1e8)
    assert s.cost == close(1 / (1 + 10 ** (snr_db / 10))) and s.precision is None
    assert method != "auto" or s.a.tolist() == np.eye(len(H))[0].tolist()


@pytest.mark.parametrize(("width", "snr_db"), [(2, 120), (20, 100), (40, 100), (300, 60), (4000, 60)])
def test_tied_groups_of_users_stay_in_doubles(width, snr_db):
    s = algcf.search(block_diag(*[np.ones(width)] * 2), snr_db=snr_db)
    assert s.cost == close(width / (1 + width * 10 ** (snr_db / 10))) and s.precision is None
    assert sorted(s.a.real.reshape(2, -1).tolist()) == [[0] * width, [1] * width]


def test_the_tree_picks_the_better_of_two_rivals_within_its_margin():
    for stronger in range(2):
        H = block_diag(*[np.ones(300) * (1 + 2e-9 * (row == stronger)) for row in range(2)])
        s = algcf.search(H, snr_db=80, max_work=4e7)
        assert s.a.real.reshape(2, -1).sum(axis=1).argmax() == stronger and s.precision is None


@pytest.mark.parametrize("ring", RINGS, ids=repr)
def test_ties_go_to_the_first_of_the_exact_optima(ring):
    rng = np.random.default_rng(0)
    for (antennas, users), snr in itertools.product([(1, 3), (1, 7), (2, 4), (3, 3), (2, 9)], (0.25, 1, 2**30)):
        Hs = ring.embed(rng.integers(-1, 2, (3, antennas, users, ring.rank()))).real
        for H, s in zip(Hs, algcf.search_batch(Hs, snr=snr, ring=ring), strict=True):
            assert s.elements == algcf.optima(H, snr=snr, ring=ring)[0].elements


@pytest.mark.parametrize("ring", [ZI, ZW, algcf.QuadraticIntegers(-19)], ids=repr)
@pytest.mark.parametrize(
    ("shape", "snr_db"), [((256, 16), 11), ((128, 16), 20), ((64, 8), 35), ((1024, 4), 100), ((1, 6), 140)]
)
def test_integer_forcing_has_no_cliff(ring, shape, snr_db):
    H, snr = algcf.random_channels(1, *shape[::-1])[0], round(10 ** (snr_db / 10))
    # The limit is far too low for exact arithmetic on the tall channels.
    forced = algcf.integer_forcing(H, snr=snr, ring=ring, max_work=1e6)
    exact = algcf.integer_forcing(H, snr=snr, ring=ring, precision="exact")
    assert forced.costs == close(exact.costs.astype(float)) and algcf.equation_rank(forced.elements) == shape[1]
    s = algcf.search(H, snr=snr, ring=ring, method="hkz", max_work=1e6)
    assert s.cost == close(forced.costs[0]) == algcf.best_vectors(H, 2, snr=snr, ring=ring, max_work=1e6)[0].cost


def test_the_equalizer_of_a_tall_channel_with_two_like_users():
    H = algcf.random_channels(1, 3, 12)[0]
    H[:, 1] = H[:, 0] + 1e-6 * H[:, 1]
    s, precise = (algcf.search(H, snr=1e14, ring=ZW, precision=p) for p in (None, 30))
    assert s.elements == precise.elements and np.abs(s.b - precise.b).max() < 1e-12 * np.abs(s.b).max()


def test_the_ring_comes_from_elements_and_fields():
    w, F = ZW.gen(), ZW.residue_field(2)
    assert algcf.equation_rank([[1, w], [w, w * w]]) == 1
    assert algcf.equation_rank([[1, 1], [1, 3]], field=F) == algcf.equation_rank([[F(1), F(w)], [F(3), F(w)]]) == 1
    for field in (F, F.ideal(), ZW(2)):
        assert algcf.select_equations([[1, 1], [1, 2]], snr=100, field=field).ring is ZW
    assert algcf.HermitianLattice.from_basis([[1, w], [0, 2]]).ring is ZW
    assert algcf.equation_rank([[ZZ(1), ZI(0, 1)]]) == 1
    with pytest.raises(TypeError, match="mix"):
        algcf.equation_rank([[w, ZI(0, 1)]])
    with pytest.raises(ValueError, match="not an element"):
        algcf.equation_rank([[w]], "gaussian")


@pytest.mark.parametrize(("status", "precision"), [(ROUGH, "exact"), (TIED, None)])
def test_a_kernel_that_misjudges_its_cost_or_meets_a_tie_is_overruled(monkeypatch, status, precision):
    def mistaken(channels, ring, effort):
        found = Found.empty(channels, ring)
        found.put(0, ring, ((1, 0), (0, 0)))
        found.costs[0], found.status[0] = 0.8 * (1 - 1e-5), status
        return found

    monkeypatch.setitem(METHODS, "vertex", replace(METHODS["vertex"], compiled=mistaken))
    s = algcf.search([1, 2], snr=1e12, method="vertex")
    assert s.elements == (1, 2) and s.precision == precision


@pytest.mark.parametrize("method", ["auto", "hkz", "sahraei-gastpar"])
@pytest.mark.parametrize("users", [2, 40])
def test_rounded_input_is_solved_as_given(method, users):
    # The digits that a double loses of the first gain change the cost by more than 1e-9.
    h, snr = [1 + Fraction(3, 10**9), *[1] * (users - 1)], 10**16
    s = algcf.search(h, snr=snr, ring=ZZ, method=method, max_work=math.inf)
    assert s.precision == "exact" and s.cost == close(float(algcf.search(h, snr=snr, ring=ZZ, precision="exact").cost))
    assert algcf.cost(h, s, snr=snr) == close(s.cost)
