import itertools
import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import algcf
from algcf.channels._input import as_channels, as_snr
from algcf.core._limits import Effort
from algcf.kernels._status import SOLVED, TIED
from algcf.methods._auto import by_forms, by_tree
from algcf.methods._base import Found
from benchmarks import _peers
from benchmarks.accuracy import FAMILIES, SHAPES, awkward_channels, error_shares
from tests.support import (
    DATA,
    MEASURED,
    RINGS,
    ZI,
    ZW,
    ZZ,
    brute_force,
    draw,
    needs_measured,
    pari_minimum,
    plain_costs,
    reference_cases,
    small_channels,
)


def close(value):
    return pytest.approx(float(value), rel=1e-9, abs=0)


def test_reference_cases():
    for H, snr, ring, case in reference_cases():
        s = algcf.search(H, snr=snr, ring=ring)
        assert s.cost == close(case["cost"]) and s.optimal
        assert algcf.cost(H, s, snr=snr, precision=20) == close(case["cost"])
        assert algcf.cost(H, case["coords"], snr=snr, ring=ring) == close(case["cost"])


@needs_measured
def test_measured_channels():
    for case in json.loads((MEASURED / "optima.json").read_text()):
        H, ring = np.load(MEASURED / case["file"])[case["row"]], f"D={case['discriminant']}"
        s = algcf.search(H, snr=case["snr"], ring=ring)
        assert s.cost == close(case["cost"]) and s.precision is None


@pytest.mark.parametrize("seed", range(3))
def test_agreement_with_brute_force(seed):
    for H, snr, ring in small_channels(seed):
        s = algcf.search(H, snr=snr, ring=ring)
        assert s.cost == close(brute_force(H, snr, ring)[1][0]) == plain_costs(H, snr, s.a)
        assert s.b == pytest.approx(s.a @ H.conj().T @ np.linalg.inv(np.eye(len(H)) / snr + H @ H.conj().T))
        assert s.rate == pytest.approx(-math.log2(s.cost) * ring.rank() / 2)
        assert ring.embed(s.coords) == pytest.approx(s.a)
        assert [complex(x) for x in s.elements] == pytest.approx(s.a)
        lead = next(filter(None, s.elements))
        assert lead == lead.canonical_associate()


@pytest.mark.parametrize("ring", [ZI, ZW, algcf.QuadraticIntegers(-19)], ids=repr)
@pytest.mark.parametrize(("antennas", "users", "snr"), [(1, 8, 1e4), (1, 20, 100), (3, 12, 100), (8, 8, 100)])
def test_agreement_with_fpylll(ring, antennas, users, snr):
    Hs = algcf.random_channels(10, users, antennas)
    theirs = _peers.by_fpylll(_peers.integer_bases(_peers.real_bases(Hs, snr, ring)))
    assert algcf.search_batch(Hs, snr=snr, ring=ring).cost == pytest.approx(theirs, rel=1e-5)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_promise_holds_on_awkward_channels_by_pari(family):
    rng = np.random.default_rng(7)
    for ring in RINGS:
        for shape in rng.choice(SHAPES, 3):
            H, snr = awkward_channels(family, ring, (1, *shape), rng)[0], 10 ** rng.uniform(4, 24)
            s = algcf.search(H, snr=snr, ring=ring)
            assert s.cost == close(pari_minimum(H, snr, ring)) == algcf.cost(H, s, snr=snr, precision=20)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("ring", [ZI, ZW, ZZ, algcf.QuadraticIntegers(-5)], ids=repr)
def test_kernels_keep_within_the_error_model(family, ring):
    rng = np.random.default_rng(8)
    for shape, snr in itertools.product(SHAPES, (1e4, 1e9, 1e15)):
        assert error_shares(awkward_channels(family, ring, (100, *shape), rng), snr, ring).max(initial=0) < 0.5


def test_two_very_short_vectors_are_told_apart():
    case = json.loads((DATA / "two_short_vectors.json").read_text())
    H = np.array(case["H"]) @ [1, 1j]
    assert algcf.search(H, snr=case["snr"], ring=ZW).cost == close(2.55178008205146e-17)
    assert pari_minimum(H, case["snr"], ZW) == close(2.55178008205146e-17)


@pytest.mark.parametrize("ring", RINGS, ids=repr)
@pytest.mark.parametrize(("antennas", "users", "snr"), [(1, 5, 300), (1, 40, 30), (2, 9, 10), (3, 36, 1)])
def test_the_two_kernels_agree(ring, antennas, users, snr):
    rng = np.random.default_rng(0)
    Hs = draw(rng, ring, 40, antennas, users) * 10 ** rng.uniform(-1, 0.3, (40, 1, users))
    Hs[::4, :, 1] = 0
    channels, effort = as_channels(Hs, as_snr(snr, None), ring, batch=True), Effort("test")
    tree = by_tree(Found.empty(channels, ring), channels, ring, effort, math.inf)
    lattice = by_forms(Found.empty(channels, ring), channels, ring, effort)
    assert np.isin(tree.status, (SOLVED, TIED)).all() and (lattice.status == SOLVED).all()
    assert tree.costs == pytest.approx(lattice.costs, rel=1e-10)
    # An ideal that is not principal can give one line two shortest vectors, so only the costs must agree.
    assert ring.class_number() > 1 or (tree.pairs == lattice.pairs).all()


@pytest.mark.parametrize("ring", RINGS, ids=repr)
@pytest.mark.parametrize("antennas", [1, 3])
def test_invariance(ring, antennas):
    rng = np.random.default_rng(2)
    Hs = draw(rng, ring, 200, antennas, 5)
    unitary = np.linalg.qr(draw(rng, ring, antennas, antennas))[0]
    phase = np.exp(0.7j) if ring.rank() == 2 else -1
    costs = algcf.search_batch(Hs, snr=500, ring=ring).cost
    for changed in (phase * Hs, Hs[..., rng.permutation(5)], unitary @ Hs, Hs.conj()):
        assert algcf.search_batch(changed, snr=500, ring=ring).cost == pytest.approx(costs, rel=1e-9)
    for scale in (1e-140, 1e140):
        assert algcf.search_batch(Hs * scale, snr=500 / scale**2, ring=ring).cost == pytest.approx(costs, rel=1e-9)


def test_coefficients_are_never_capped():
    s = algcf.search([1, 7], snr_db=40, ring=ZZ)
    assert s.elements == (1, 7) and round(s.rate, 4) == 6.6439
    big = 10**30 + 57
    s = algcf.search([1, big], snr=1e70, ring=ZW)
    assert s.elements == (1, big) and s.coords.tolist() == [[1, 0], [big, 0]] and s.precision == "exact"
    assert s.b == pytest.approx([1])


@pytest.mark.parametrize("ring", [ZZ, ZI, ZW], ids=repr)
@pytest.mark.parametrize("snr_db", [180, 300, 600])
def test_nearly_equal_gains_at_high_snr(ring, snr_db):
    h = [1, 1 + 2.0**-40]
    s = algcf.search(h, snr_db=snr_db, ring=ring)
    assert s.cost == close(pari_minimum(h, 10 ** (snr_db // 10), ring))
    assert s.elements == ((2**40, 2**40 + 1) if snr_db == 600 else (1, 1))


def test_input_that_doubles_round_is_still_solved_as_given():
    h = [1, 1 + Fraction(1, 10**9)]
    for snr in (10**17, 10**40):
        assert algcf.search(h, snr=snr).cost == close(algcf.search(h, snr=snr, precision="exact").cost)
    assert algcf.search([1.0, 2**60 + 1], snr=1e50).elements == (1, 2**60 + 1)


@pytest.mark.parametrize("shape", [(1,), (3,), (2, 3), (2, 40), (100,)])
def test_the_zero_channel(shape):
    s = algcf.search(np.zeros(shape), snr=10)
    assert (s.cost, s.rate, abs(s.a).sum(), abs(s.b).sum()) == (1, 0, 1, 0)


def test_many_users():
    h = algcf.random_channels(1, 50_000)[0, 0]
    s = algcf.search(h, snr=100)
    assert np.flatnonzero(s.a).tolist() == [abs(h).argmax()]
    assert s.cost == close(1 - abs(h).max() ** 2 / (0.01 + np.linalg.norm(h) ** 2))
    a = np.random.default_rng(0).integers(1, 4, 20_000)
    assert (algcf.search(a * np.exp(1j), snr=100).a == a).all()
    assert algcf.search(np.exp(1j * np.arange(50_000)), snr=100).cost == close(1 - 1 / 50_000.01)
    tied = algcf.search(np.exp(2j * np.pi * np.outer([1, 7], np.arange(50_000)) / 50_000), snr=10)
    assert tied.cost == close(1 - 2 / 50_000.1) and tied.precision is None


@pytest.mark.parametrize(("antennas", "snr"), [(300, 1e20), (5000, 1)])
def test_many_antennas(antennas, snr):
    H = algcf.random_channels(1, 2, antennas)[0]
    s = algcf.search(H, snr=snr)
    assert s.cost == close(pari_minimum(np.linalg.qr(H)[1], snr, ZI))
    assert s.b == pytest.approx(s.a @ np.linalg.inv(np.eye(2) / snr + H.conj().T @ H) @ H.conj().T)


def test_a_batch_is_its_rows_on_any_number_of_threads():
    Hs = np.round(2 * algcf.random_channels(30_000, 4)[:, 0])
    one, three = (algcf.search_batch(Hs, snr=30, ring=ZW, threads=threads) for threads in (1, 3))
    assert (one.coords == three.coords).all() and (one.cost == three.cost).all() and one.optimal.all()
    assert (one.a.shape, one.coords.shape, one.b.shape) == ((30_000, 4), (30_000, 4, 2), (30_000, 1))
    for row in (0, 777, -1):
        s = algcf.search(Hs[row], snr=30, ring=ZW)
        assert (s.elements, s.cost, s.rate) == (one[row].elements, one.cost[row], one.rate[row])
        assert s.b == pytest.approx(one.b[row]) and one[row].b == pytest.approx(s.b)


def test_one_hard_row_does_not_disturb_the_others():
    batch = algcf.search_batch([[1, 2], [2.0**100, 3 * 2.0**100], [2, 1]], snr=100)
    assert batch.elements.tolist() == [[1, 2], [1, 3], [2, 1]]
    assert [s.precision for s in batch] == batch.precision.tolist() == [None, "exact", None]


def test_results_pickle_and_do_not_follow_the_callers_array():
    H = np.array([[1, 2j]])
    s = algcf.search(H, snr=100)
    H[:] = 0
    copy = pickle.loads(pickle.dumps(s))
    assert copy.ring is ZI and copy.elements == s.elements
    assert s.b == pytest.approx([500 / 501])


def test_cost_and_rate_of_any_vector():
    H, a = algcf.random_channels(1, 3, 2)[0], np.array([0.5, 1j, -2.25])
    assert algcf.cost(H, a, snr=30) == close(plain_costs(H, 30, a))
    assert algcf.rate(H, 9 * a, snr=30) == 0
    assert algcf.cost([1, 3], [1, 3], snr=1e40) == close(10 / (1 + 1e41))
    with pytest.raises(ValueError, match=r"a\[0\].*not an element"):
        algcf.rate(H, a, snr=30, ring=ZI)
    with pytest.raises(ValueError, match="zero vector"):
        algcf.cost(H, 0 * a, snr=30)
