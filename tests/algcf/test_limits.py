import math

import numpy as np
import pytest

import algcf


@pytest.mark.parametrize(
    ("method", "antennas", "users", "snr_db"),
    [
        ("exhaustive", 1, 12, 40),
        ("exhaustive", 1, 400, -15),
        ("algorithm2", 4, 8, 10),
        ("algorithm2", 60, 120, 10),
        ("algorithm1", 1, 4, 100),
        ("algorithm1", 1, 4, 2000),
        ("vertex", 1, 8, 120),
        ("sahraei-gastpar", 1, 8, 300),
        ("qes", 1, 4, 200),
        ("clll", 1, 5000, 10),
        ("hkz", 1, 500, 10),
        ("minkowski", 60, 60, 20),
    ],
)
def test_work_is_estimated_first(method, antennas, users, snr_db):
    real = method == "sahraei-gastpar"
    H = algcf.random_channels(1, users, antennas, real=real)[0]
    with pytest.raises(algcf.LimitError, match=r"needs (about|more than) \d.*method='auto'.*max_work"):
        algcf.search(H, snr_db=snr_db, method=method, ring="Z" if real else "Z[i]")


@pytest.mark.parametrize("method", ["auto", "algorithm1", "vertex", "exhaustive"])
def test_exact_modes_estimate_too(method):
    with pytest.raises(algcf.LimitError, match="needs"):
        algcf.search(algcf.random_channels(1, 900)[0], snr_db=30, method=method, precision="exact")


@pytest.mark.parametrize("method", ["auto", "algorithm2"])
def test_exact_modes_estimate_before_they_eliminate(method):
    with pytest.raises(algcf.LimitError, match="needs"):
        algcf.search(algcf.random_channels(1, 120, 120)[0], snr_db=10, method=method, precision="exact")


def test_a_hopeless_enumeration_is_refused_at_once():
    with pytest.raises(algcf.LimitError, match=r"needs about.*clll"):
        algcf.search(algcf.random_channels(1, 80, 40)[0], snr_db=30)


def test_a_spent_budget_raises_and_can_be_lifted():
    Hs = algcf.random_channels(3, 24, 4)
    Hs[[0, 2]] = 0
    with pytest.raises(algcf.LimitError, match="ran out of its budget in row 1"):
        algcf.search_batch(Hs, snr_db=30, max_work=2e4, ring="d=-163")
    assert algcf.search_batch(Hs, snr_db=30, max_work=math.inf, ring="d=-163").optimal.all()


def test_every_side_of_many_ties_has_a_budget():
    with pytest.raises(algcf.LimitError, match="budget"):
        algcf.algorithm1(np.ones(30), snr=1, ties="all", max_work=1e7)


def test_a_lattice_lists_only_so_many_vectors():
    with pytest.raises(algcf.LimitError, match="1,000,000"):
        algcf.HermitianLattice(np.eye(4)).short_vectors(1e4)
