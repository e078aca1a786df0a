"""Each bound on which the exact engine rests, checked by itself. An answer alone would seldom show a wrong one."""

import itertools
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import sympy
from flint import fmpz_mat

import algcf
from algcf.channels._input import as_channels, as_exact_channel, as_snr
from algcf.core._limits import Effort
from algcf.core._ranking import least
from algcf.kernels._status import PENDING, SOLVED, UNSAFE
from algcf.lattices import _rounded_form
from algcf.lattices._integer_factor import Enumeration, lower_factor
from algcf.lattices._of_channels import exact_lattice
from algcf.lattices._real_form import SurdForm, real_form
from algcf.lattices._rounded_form import RoundedForm, integers_of
from algcf.methods._auto import by_python
from algcf.methods._base import Found
from rings.algebra._reduced_basis import plane_of
from rings.exact._precision import EXACT, Intervals
from tests.support import ZI, ZW, ZZ, draw

EFFORT = Effort("test")


def is_semidefinite(matrix):
    """A symmetric matrix is so exactly when the coefficients of its characteristic polynomial alternate."""
    return all(c * (-1) ** i >= 0 for i, c in enumerate(reversed(matrix.charpoly().coeffs())))


def square(rows):
    return fmpz_mat([row + [0] * (len(rows) - len(row)) for row in rows])


def identity(size, scale):
    return square([[0] * i + [scale] for i in range(size)])


@pytest.mark.parametrize("size", [1, 2, 5, 12])
def test_the_integer_factor_encloses_its_matrix(size):
    for seed in range(20):
        X = fmpz_mat(np.random.default_rng(seed).integers(-999, 1000, (size, 4 * size)).tolist())
        gram = X * X.transpose()
        factor, gap = lower_factor(integers_of(gram))
        rest = gram - square(factor) * square(factor).transpose()
        assert is_semidefinite(rest) and is_semidefinite(identity(size, gap) - rest)
    assert lower_factor([[10**6], [10**6, 10**6]]) is None and lower_factor([[-5]]) is None


@pytest.mark.parametrize("bits", [-40, 0, 3, 70])
@pytest.mark.parametrize("radicand", [1, 3, 163])
def test_floors_enclose_each_entry(bits, radicand):
    rng, root = np.random.default_rng(0), algcf.Surd.sqrt(radicand)
    draws = rng.integers(-(2**62), 2**62, (8, 8, 2)).tolist()
    matrix = [[(a + b * root) / 4567 for a, b in row] for row in draws]
    for form in (
        real_form(matrix, EXACT),
        real_form([list(map(Intervals().real, row)) for row in matrix], Intervals()),
    ):
        floors, width = form.floors(bits)
        for i, j in zip(*np.tril_indices(8), strict=True):
            assert floors[i][j] <= matrix[i][j] * Fraction(2) ** bits <= floors[i][j] + width
    assert real_form(matrix, EXACT).entry(2, 5) == matrix[5][2]


@pytest.mark.parametrize("floor", [0, 2])
def test_the_enumeration_lists_exactly_the_ball(floor):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        R = np.tril(rng.integers(-3, 4, (4, 4)), -1) + np.diag(rng.integers(5, 9, 4))
        box = np.array(list(itertools.product(range(-6, 7), repeat=4)))
        norms = ((box @ R) ** 2).sum(axis=1)
        bound = int(np.sort(norms)[60])
        wanted = box[(norms <= bound) & box[:, floor:].any(axis=1)]
        found = list(Enumeration([row[: i + 1] for i, row in enumerate(R.tolist())], bound, floor, None, 1e6))
        assert sorted(s * np.array(x) @ [1e6, 1e4, 1e2, 1] for x, _ in found for s in (1, -1)) == sorted(
            wanted @ [1e6, 1e4, 1e2, 1]
        )
        assert all(norm == ((x @ R) ** 2).sum() for x, norm in found)


def coarse_form(monkeypatch, seed, ring):
    """Round so coarsely that every allowance matters."""
    monkeypatch.setattr(_rounded_form, "_FIRST_BITS", 8)
    monkeypatch.setattr(_rounded_form, "_SPARE_BITS", 2)
    channel = as_exact_channel(draw(np.random.default_rng(seed), ring, 1, 3), 40, None, ring)
    return exact_lattice(channel, plane_of(ring), EFFORT)


@pytest.mark.parametrize("ring", [ZI, ZW], ids=repr)
def test_a_rounded_norm_and_its_ceiling_enclose_the_true_one(monkeypatch, ring):
    for seed in range(10):
        rounded = coarse_form(monkeypatch, seed, ring).rounded
        for x in np.random.default_rng(seed).integers(-2, 3, (30, 6)).tolist():
            lower, true = rounded._lower_norm(x), rounded.form.norm(rounded.combine(x)) * Fraction(2) ** rounded.bits
            assert lower <= true <= rounded._ceiling(x, lower, Fraction(0))
            assert true * Fraction(3, 2) <= rounded._ceiling(x, lower, Fraction(1, 2)) + 1


@pytest.mark.parametrize("patience", [1e9, 0])
def test_coarse_rounding_and_the_kernels_lose_no_vector(monkeypatch, patience):
    monkeypatch.setattr(_rounded_form, "_SHORT_PATIENCE", patience)
    algcf.search([1, 2], snr=1)
    for seed in range(12):
        lattice = coarse_form(monkeypatch, seed, ZW)
        H = draw(np.random.default_rng(seed), ZW, 1, 3)
        costs = [s.cost for s in algcf.best_vectors(H, 12, snr=40, ring=ZW)]
        least, rivals = lattice.nearly_shortest(0.5)
        assert least == pytest.approx(costs[0]) == float(lattice.shortest().cost)
        assert sorted(least * (1 + gap) for _, gap in rivals) == pytest.approx([c for c in costs if c <= 1.5 * least])
        fifth = sorted(norm for _, norm in lattice.within(algcf.Surd(Fraction(costs[5]))))[4]
        assert len(lattice.within(fifth)) == 5


def test_the_kernel_lists_vectors_that_lie_exactly_on_the_bound():
    for seed in range(30):
        X = fmpz_mat(np.random.default_rng(seed).integers(-99, 100, (6, 9)).tolist())
        rounded = RoundedForm(SurdForm(integers_of(X * X.transpose()), None, 1, 1), EFFORT)
        x = [1, 0, -1, 0, 1, 1]
        assert x in rounded._by_kernel(rounded._lower_norm(x), EFFORT)


@pytest.mark.parametrize("proposal", [lambda rows: [[2 * x for x in rows[0]], *rows[1:]], lambda rows: rows[:1] * 2])
def test_a_proposal_that_is_no_basis_is_not_adopted(proposal):
    rounded = RoundedForm(SurdForm([[5], [1, 7]], None, 1, 1), EFFORT)
    assert not rounded._adopt(proposal(rounded.basis)) and rounded.shortest(EFFORT) == [[1, 0]]


def test_an_exact_enumeration_never_returns_a_partial_list():
    H = algcf.random_channels(1, 15, 3)[0]
    for call in (algcf.optima, partial(algcf.integer_forcing, precision="exact")):
        with pytest.raises(algcf.LimitError, match="budget"):
            call(H, snr=10**4, max_work=1.2e6)
    with pytest.raises(algcf.LimitError, match="budget"):
        algcf.HermitianLattice(np.eye(4, dtype=int), max_work=1e6).short_vectors(30)


def test_a_rival_that_intervals_cannot_order_is_compared_again_with_a_new_best():
    intervals = Intervals()
    pi = intervals.convert(sympy.pi).real
    costs = {((1, 0),): pi, ((2, 0),): +pi, ((3, 0),): pi / 2, ((4, 0),): pi / 2}
    ranking = least([((0, 0),), *costs, ((3, 0),), ((4, 0),)], costs.get, intervals)
    assert (ranking.best, ranking.undecided, ranking.tried) == ([((3, 0),)], [((4, 0),)], 7)
    batch = algcf.search_batch([[sympy.pi, 1], [sympy.pi, sympy.pi]], snr="0.01", precision="exact")
    assert batch.optimal.tolist() == [s.optimal for s in batch] == [True, False]


@pytest.mark.parametrize(
    ("gap", "snr", "answer"),
    [(0, 0.25, (1, 0)), (2e-14, 0.25, (1, 0)), (2.5e-13, 0.25, None), (1e-11, 0.25, (0, 1)), (0, 1e17, (1, 1))],
)
def test_python_answers_only_where_the_kernels_must_agree(gap, snr, answer):
    channels = as_channels([1, 1 + gap], as_snr(snr, None), ZI, batch=False)
    found = by_python(Found.empty(channels, ZI), channels, ZI, EFFORT)
    assert found.status[0] == (PENDING if answer is None else SOLVED)
    assert answer is None or tuple(found.pairs[0, :, 0]) == answer == algcf.search([1, 1 + gap], snr=snr).elements


@pytest.mark.parametrize(
    ("H", "snr", "status"),
    [([1, 2], 1e30, UNSAFE), (np.eye(2), 1e30, PENDING), (["0.1", 2], 1e12, UNSAFE), (["0.1", 2], 10, SOLVED)],
)
def test_python_leaves_what_doubles_cannot_hold(H, snr, status):
    channels = as_channels(H, as_snr(snr, None), ZI, batch=False)
    assert by_python(Found.empty(channels, ZI), channels, ZI, EFFORT).status[0] == status


@pytest.mark.parametrize("skew", [0, 1000])
def test_the_rounded_matrix_encloses_the_form(monkeypatch, skew):
    monkeypatch.setattr(_rounded_form, "_FIRST_BITS", 12)
    monkeypatch.setattr(_rounded_form, "_SPARE_BITS", 1)
    for seed in range(10):
        X = fmpz_mat(np.random.default_rng(seed).integers(-99, 100, (3, 6)).tolist())
        X = square([[1], [skew, 1], [0, skew, 1]]) * X
        rounded = RoundedForm(SurdForm(integers_of(X * X.transpose()), None, 7, 1), EFFORT)
        lower = square(rounded._floors)
        lower += lower.transpose() - square([[0] * i + row[-1:] for i, row in enumerate(rounded._floors)])
        up, down = 2 ** max(rounded.bits, 0), 7 * 2 ** max(-rounded.bits, 0)
        rest = X * X.transpose() * up - lower * down
        assert is_semidefinite(rest) and is_semidefinite(identity(3, rounded._slack * down) - rest)
        for x in np.eye(3, dtype=int).tolist():
            true = rounded.form.norm(rounded.combine(x)) * Fraction(2) ** rounded.bits
            assert true <= rounded._ceiling(x, rounded._lower_norm(x), Fraction(0)) <= 3 * true


def test_a_search_outside_a_sublattice_passes_over_vectors_inside_it():
    only_odd_sums = RoundedForm(SurdForm([[10], [-5, 11]], None, 1, 1), EFFORT)
    assert len(only_odd_sums.shortest(EFFORT, lambda vector: sum(vector) % 2 == 1, Fraction(1, 5))) == 2


def test_the_kernel_is_not_trusted_where_its_error_bound_is_loose():
    rounded = RoundedForm(SurdForm([[1]], None, 1, 1), EFFORT)
    rounded._factor = [[2**99] * i + [2**100] for i in range(80)]
    assert rounded._by_kernel(2**200, EFFORT) is None


@pytest.mark.parametrize("first_try", [0, 1000])
def test_a_list_that_is_too_long_is_refused_and_not_cut(monkeypatch, first_try):
    monkeypatch.setattr(RoundedForm, "_nodes_in_python", lambda *arguments: first_try)
    monkeypatch.setattr(_rounded_form, "MAX_VECTORS", 5)
    lattice = algcf.HermitianLattice([[1]], ZZ, max_work=1e6)
    assert len(lattice.short_vectors(25)) == 10
    with pytest.raises(algcf.LimitError, match="pairs"):
        lattice.short_vectors(36)
