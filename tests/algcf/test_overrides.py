"""A ring's own methods are the ones that Algorithms 1 and 2 run, and a variant needs public names only."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import algcf
from rings.algebra._reduced_basis import plane_of
from tests.support import GAUSSIAN_WITNESS, RINGS, ZI, ZW, ZZ, draw

GAUSSIAN = 0, 1


def ring_with(**methods):
    return type("Mine", (algcf.Ring,), {"structure_constants": lambda self: GAUSSIAN, **methods})()


class Finer(algcf.Ring):
    def structure_constants(self):
        return GAUSSIAN

    def midpoints(self, radius):
        return [m / 3 for m in super().midpoints(3 * radius)]


@pytest.mark.parametrize("precision", [None, 20, "exact"])
def test_a_finer_psi_repairs_the_first_witness(precision):
    s = algcf.algorithm1(GAUSSIAN_WITNESS, snr=20, ring=Finer(), precision=precision, symmetry=precision is not None)
    assert float(s.cost) == pytest.approx(113 / 287) and not s.optimal


def refuse(self, *arguments, **options):
    raise RuntimeError("asked")


@pytest.mark.parametrize("name", ["midpoints", "midpoint_margin", "nearest", "units", "tie_rule"])
@pytest.mark.parametrize("precision", [None, 20, "exact"])
def test_each_hook_is_asked_by_the_algorithms_and_by_no_exact_search(name, precision):
    arguments = {"snr": 1, "ring": ring_with(**{name: refuse}), "precision": precision}
    for algorithm, H in ((algcf.algorithm1, [1, 0.3]), (algcf.algorithm2, [[1, 0.3], [0, 0.2]])):
        with pytest.raises(RuntimeError, match="asked"):
            algorithm(H, symmetry=True, **arguments)
    for method in ("auto", "vertex", "exhaustive", "clll"):
        assert algcf.search([1, 0.3], method=method, **arguments).elements == (1, 0)


@pytest.mark.parametrize("ring", RINGS, ids=repr)
@pytest.mark.parametrize("ties", ["half_up", "largest_norm", "all"])
def test_the_kernel_is_the_definition_in_doubles(ring, ties):
    same = ring_with(
        structure_constants=lambda self: ring.structure_constants() if ring is not ZZ else (0, 0),
        midpoints=lambda self, radius: ring.midpoints(radius),
        **({"_plane": plane_of(ZZ)} if ring is ZZ else {}),
    )
    rng = np.random.default_rng(5)
    for H, snr, symmetry in (
        (draw(rng, ring, 1, 3), 2, False),
        ([[0.1, 0.3, 0.2]], 30, True),
        (draw(rng, ring, 2, 2), 0.05, True),
    ):
        kernel, definition = (algcf.algorithm2(H, snr=snr, ring=R, ties=ties, symmetry=symmetry) for R in (ring, same))
        assert kernel.candidates == definition.candidates and kernel.cost == pytest.approx(definition.cost, rel=1e-12)


def test_the_margin_and_the_units_set_the_candidates():
    wide = ring_with(midpoint_margin=lambda self: 2)
    signs = ring_with(units=lambda self: [self(-1), self(1)])
    assert algcf.midpoint_bound([1, 0], snr=8, ring=wide) == 5
    for precision in (None, "exact"):
        assert algcf.algorithm1([1, 0], snr=8, ring=wide, precision=precision).candidates == len(ZI.midpoints(5)) + 2
        halved = algcf.algorithm1([1, 0], snr=8, ring=signs, symmetry=True, precision=precision)
        assert halved.candidates == len(ZI.midpoints(3.5)) // 2 + 2


def test_facts_of_the_ring_do_not_follow_overridden_units():
    signs = ring_with(units=lambda self: [self(1), self(-1)])
    D4 = algcf.HermitianLattice([[2, "1+i"], ["1-i", 2]], signs)
    assert D4.kissing_number() == len(D4.shortest_vectors()) == D4.theta_series(2)[2] == 24
    assert len(signs.elements_of_norm(25)) == 12 and signs(1, -2).canonical_associate() in signs(1, -2).associates()


def round_down(self, z):
    return [self(math.floor(complex(z).real), math.floor(complex(z).imag))]


def test_every_quantizer_follows_an_overridden_nearest():
    R, h = ring_with(nearest=round_down), [1.9, 0.9]
    assert R.round(1.9) == 1 and R.quantize([1.9, 0.9j]).tolist() == [1, 0]
    grid = {"snr": 100, "method": "qes", "magnitude_step": 1, "max_magnitude": 1, "phase_step_deg": 90}
    assert (algcf.search(h, ring=R, **grid).elements, algcf.search(h, **grid).elements) == ((1, 0), (2, 1))
    assert not any(row.on_edge or row.on_vertex for row in algcf.audit_ties(h, snr=0.5, ring=R).rows)


def test_a_nearest_may_be_built_on_round_and_is_checked():
    R = ring_with(nearest=lambda self, z, **options: [self.round(z, "largest_norm", **options)])
    assert R.nearest(-0.5) == [-1] and R.round(-0.5) == -1 and R.quantize([-0.5]).tolist() == [-1]
    with pytest.raises(ValueError, match="nearest must return a list"):
        algcf.algorithm1([1, 2], snr=1, ring=ring_with(nearest=lambda self, z: []))


@pytest.mark.parametrize("name", ["round", "quantize", "voronoi_cell", "elements_in_disc"])
def test_an_override_that_no_search_follows_is_not_silent(name):
    with pytest.warns(UserWarning, match=f"Mine overrides {name}, and the searches will not follow"):
        ring_with(**{name: refuse})


@pytest.mark.parametrize("precision", [None, 30, "exact"])
@pytest.mark.parametrize("H", [[[0.5, 0, 1.25j]], [[1, 0.5, 0], [0.25j, 1, 1]], [[1, 2], [2, 4], [0.5, 1]]])
def test_each_discontinuity_puts_its_users_at_their_midpoints(H, precision):
    stream = algcf.discontinuities(H, snr=0.01, ring=ZW, precision=precision)
    for point in itertools.islice(stream, 0, 200, 7):
        scaled = np.array([complex(z) for z in point.b]) @ np.array(H)
        assert scaled[list(point.users)] == pytest.approx([complex(z) for z in point.midpoints])
        for z, nearest in zip(scaled, point.nearest, strict=True):
            assert set(nearest) == set(ZW.nearest(z, precision=10))


def test_discontinuities_check_their_input_at_once():
    with pytest.raises(algcf.LimitError, match="needs"):
        algcf.discontinuities([1, 2], snr_db=200)


def test_the_exact_bound_at_a_huge_snr():
    for snr, ceiling in ((10**80 - 1, 10**40), (10**80, 10**40 + 1)):
        assert algcf.midpoint_bound([1, 0], snr=snr, precision="exact") == ceiling + Fraction(1, 2)
    H = [[2, 1], [1, 2]]  # The singular values are 3 and 1.
    assert [algcf.midpoint_bound(H, snr=snr, precision="exact") for snr in ("1/3", "0.3334")] == [2.5, 3.5]


def test_a_function_with_a_precision():
    def exactly(H, snr, ring, precision=None):
        assert (H[0, 0], snr, precision) == (Fraction(1, 10), Fraction(1, 3), "exact")
        return ring.quantize(15 * H[0])

    arguments = {"snr": "1/3", "precision": "exact"}
    for method in (exactly, lambda H, snr, ring: np.rint(H[0] * 15.1)):
        s = algcf.search(["0.1", "0.2"], method=method, **arguments)
        assert s.elements == (2, 3) and s.cost == algcf.cost(["0.1", "0.2"], [2, 3], **arguments) and not s.optimal
    with pytest.raises(ValueError, match="bad vector in row 0"):
        algcf.search_batch([[1, 2]], method=lambda H, snr, ring: [0, 0], **arguments)
