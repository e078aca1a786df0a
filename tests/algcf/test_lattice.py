import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from cypari import pari

import algcf
from algcf import HermitianLattice
from tests.support import EUCLIDEAN, RINGS, ZI, ZW, ZZ, Shifted, ball, draw

S, T = "1+i", "1-w"
# Construction A on the repetition codes, the [4, 3] and [4, 1] codes, the tetracode and the hexacode.
FAMOUS = {
    "D4": (ZI, [[1, 1], [0, S]], {2: 24}),
    "E8 over Z[i]": (ZI, [[1, 1, 1, 1], [0, S, 0, S], [0, 0, S, S], [0, 0, 0, 2]], {4: 240, 8: 2160}),
    "E8 over Z[w]": (ZW, [[1, 0, 1, -1], [0, 1, 1, 1], [0, 0, T, 0], [0, 0, 0, T]], {3: 240, 6: 2160}),
    "E6": (ZW, [[1, 1, 1], [0, T, 0], [0, 0, T]], {3: 72, 6: 270}),
    "K12": (
        ZW,
        [
            [1, 0, 0, 1, "w", "w"],
            [0, 1, 0, "w", 1, "w"],
            [0, 0, 1, "w", "w", 1],
            *(2 * np.eye(6, dtype=int)[3:]).tolist(),
        ],
        {4: 756, 6: 4032},
    ),
}


@pytest.mark.parametrize("name", FAMOUS)
@pytest.mark.parametrize("floats", [False, True])
def test_famous_lattices(name, floats):
    ring, rows, counts = FAMOUS[name]
    if floats:
        rows = [[complex(ring(x)) for x in row] for row in rows]
    lattice = HermitianLattice.from_basis(rows, ring)
    assert {round(float(norm), 9): n for norm, n in lattice.theta_series(max(counts)).items()} == {0: 1} | counts
    assert lattice.kissing_number() == counts[min(counts)] == len(lattice.shortest_vectors())
    assert lattice.successive_minima() == pytest.approx([lattice.minimum()] * len(rows))
    assert isinstance(lattice.minimum(), float if floats else sympy.Integer)


def test_known_values():
    assert HermitianLattice([[1, 0.75], [0.75, 1]], ZZ).minimum() == 0.5
    for off in (10**8, 1e8):
        assert HermitianLattice([[1, off], [off, 10**16 + 1]], ZZ).minimum() == 1
    assert HermitianLattice([[2, 1 + 1j], [1 - 1j, 2]], ZI).kissing_number() == 24
    for skew in (1000, 10**40):
        closest = HermitianLattice.from_basis([[1, 0], [skew, 1]], ZZ).closest_vector([0.4, 0.6])
        assert np.array(closest).tolist() == [0, 1] and closest.coords.tolist() == [[-skew], [1]]
    assert HermitianLattice([[2, S], ["1-i", 2]], ZI).determinant() == 2


def test_exact_input_is_decided_exactly_and_floats_to_the_tolerance():
    assert HermitianLattice([[1, 0], [0, 1 + Fraction(1, 10**60)]], ZZ).kissing_number() == 2
    assert HermitianLattice(np.diag([1, 1 + 1e-11]), ZZ).kissing_number() == 4
    assert HermitianLattice(np.diag([1, 1 + 1e-11]), ZZ, tolerance=1e-13).kissing_number() == 2
    assert len(HermitianLattice([[1]], ZI).short_vectors(sympy.pi)) == 8
    for scale in (10**400, Fraction(1, 10**400)):
        assert [v.norm for v in HermitianLattice([[scale]], ZZ).best_vectors(2)] == [scale, 4 * scale]
    irrational = HermitianLattice([[sympy.pi, 1], [1, sympy.E]], ZZ)
    assert float(irrational.minimum()) == pytest.approx(math.e)
    assert irrational.closest_vector([0.4, 0.45]).elements == (0, 1)
    with pytest.raises(algcf.UndecidedError):
        HermitianLattice(sympy.pi * sympy.eye(2), ZZ).kissing_number()


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_very_skew_lattices(scale):
    lattice = HermitianLattice(scale * np.diag([1e-30, 1, 1e30]), ZW)
    assert lattice.successive_minima() == pytest.approx([1e-30 * scale, scale, 1e30 * scale], abs=0)
    assert lattice.minkowski().norms[::2] == pytest.approx(lattice.hkz().norms[::2], abs=0)
    assert lattice.closest_vector([7.2, 3.1, -1.9]).elements == (7, 3, -2)


@pytest.mark.parametrize(
    ("gram", "ring", "reason"),
    [
        ([[1, 2], [3, 9]], ZI, r"not Hermitian: entry \[0, 1\]"),
        ([[2, 1j], [1j, 2]], ZI, "not Hermitian"),
        ([["i"]], ZI, "not Hermitian"),
        ([[1, 2], [2, 1]], ZI, "minor of size 2 is negative"),
        ([[1, 1], [1, 1]], ZI, "minor of size 2 is zero"),
        ([[0.1, 0.3], [0.3, 0.9]], ZI, "singular to within rounding|not positive definite"),
        ([[2, 1j], [-1j, 2]], ZZ, "over Z is real"),
        ([[1, 0]], ZI, "square"),
        ([[np.nan]], ZI, "finite"),
        ([], ZI, "at least one entry"),
    ],
)
def test_a_bad_gram_matrix_is_refused_with_the_reason(gram, ring, reason):
    with pytest.raises(ValueError, match=reason):
        HermitianLattice(gram, ring)


def test_dependent_rows_are_refused():
    with pytest.raises(ValueError, match="depends on those before"):
        HermitianLattice.from_basis([[0.1, 0.7], [0.1 * 3, 0.7 * 3]], ZI)


@pytest.mark.parametrize("ring", [*RINGS, Shifted(7, 14)], ids=repr)
def test_against_brute_force(ring):
    rng = np.random.default_rng(0)
    basis = np.eye(2, 3) + 0.3 * draw(rng, ring, 2, 3)
    lattice = HermitianLattice.from_basis(basis, ring)
    points = ball(ring, 2, 40) @ basis
    points = points[np.argsort(np.linalg.norm(points, axis=1))]
    norms = np.linalg.norm(points, axis=1) ** 2
    assert [v.norm for v in lattice.short_vectors(3)] == pytest.approx(norms[norms <= 3])
    assert [v.norm for v in lattice.best_vectors(5)] == pytest.approx(norms[:: len(ring.units())][:5])
    second = next(
        norm for point, norm in zip(points, norms, strict=True) if np.linalg.matrix_rank([points[0], point]) == 2
    )
    assert lattice.successive_minima() == pytest.approx([norms[0], second])
    points = np.vstack([points, np.zeros(3)])
    by_gram = HermitianLattice(basis @ basis.conj().T, ring)
    for x in draw(rng, ring, 5, 2):
        for target in (x @ basis + 0.2, x @ basis):
            best = points[np.linalg.norm(points - target, axis=1).argmin()]
            assert lattice.closest_vector(target).point == pytest.approx(best)
        assert by_gram.closest_vector(x).point @ basis == pytest.approx(best)


@pytest.mark.parametrize("ring", EUCLIDEAN, ids=repr)
def test_lll_meets_its_conditions(ring):
    basis = draw(np.random.default_rng(1), ring, 4, 4) @ np.diag([30, 1, 0.1, 5])
    reduction = HermitianLattice.from_basis(basis, ring).lll("0.95")
    assert sympy.expand(abs(sympy.Matrix(reduction.transform).det(method="berkowitz").expand())) == 1
    assert reduction.transform.astype(complex) @ basis == pytest.approx(reduction.basis)
    R = np.linalg.qr(reduction.basis.T)[1]
    mu, d = (R / np.diag(R)[:, None]).T, abs(np.diag(R)) ** 2
    assert not ring.quantize(np.tril(mu, -1)).any()
    assert (d[1:] >= (0.95 - abs(np.diag(mu, -1)) ** 2) * d[:-1]).all()


def short_by_pari(gram, bound):
    vectors = pari.matrix(len(gram), len(gram), gram.ravel().tolist()).qfminim(bound, 2000, 2)[2]
    return [np.array([int(c) for c in column]) for column in vectors]


@pytest.mark.parametrize(("ring", "users"), [(ZI, 3), (ZW, 3), (algcf.QuadraticIntegers(-5), 2), (ZZ, 6)])
@pytest.mark.parametrize("kind", ["hkz", "minkowski"])
def test_strong_reductions_meet_their_definitions(ring, users, kind):
    for H in draw(np.random.default_rng(2), ring, 5, 2, users):
        lattice = algcf.channel_lattice(H, snr=100, ring=ring)
        reduction = getattr(lattice, kind)()
        assert abs(sympy.Matrix([v.coords.ravel() for v in reduction.vectors]).det()) == 1 and reduction.over is ZZ
        gram = (reduction.basis @ lattice.gram_matrix() @ reduction.basis.conj().T).real
        R = np.linalg.cholesky(gram).T
        for j in range(len(gram)):
            if kind == "hkz":
                assert not short_by_pari(R[j:, j:].T @ R[j:, j:], R[j, j] ** 2 * 0.999999)
                assert (abs(R[j, j + 1 :]) <= 0.500001 * R[j, j]).all()
            else:
                assert all(math.gcd(*x[j:]) != 1 for x in short_by_pari(gram, gram[j, j] * 0.999999))


def test_minkowski_is_not_the_successive_minima():
    # In Z⁵ with (½, …, ½) added, the five minima generate only Z⁵, so a basis must take the longer vector.
    lattice = HermitianLattice.from_basis([*np.eye(5, dtype=int)[:4].tolist(), ["1/2"] * 5], ZZ)
    assert lattice.successive_minima() == [1] * 5
    assert lattice.minkowski().norms == [*itertools.repeat(1, 4), Fraction(5, 4)]


def gram_schmidt(points, over):
    """Return R, whose columns are the points in orthonormal coordinates; real ones for a basis over Z."""
    return np.linalg.qr((points if over is not ZZ else np.ascontiguousarray(points).view(float)).T)[1]


def real_block(R, over):
    columns = R if over is ZZ else np.concatenate([R * complex(x) for x in over.basis()], axis=1)
    return (columns.conj().T @ columns).real


def is_unimodular(reduction):
    ring = reduction.vectors[0].elements[0].parent()
    multiples = [1] if reduction.over is ZZ else ring.basis()
    rows = [[c for x in v.elements for c in (x * m).coords] for v in reduction.vectors for m in multiples]
    return abs(pari.matrix(len(rows), len(rows), [c for row in rows for c in row]).matdet()) == 1


@pytest.mark.parametrize("D", [-4, -3, -8, -11, -19, -20, 1])
@pytest.mark.parametrize("kind", ["floats", "exact", "skew"])
def test_bkz_and_kz_meet_their_definitions(D, kind):
    ring, rng = algcf.ring_of_discriminant(D), np.random.default_rng(5)
    basis = np.round(64 * draw(rng, ring, 6, 6))
    given = {
        "floats": basis,
        "exact": [[algcf.ExactComplex(z) for z in row] for row in basis.tolist()],
        "skew": (np.eye(6) + 2.0**20 * np.eye(6, k=-1)) @ basis,
    }
    lattice = HermitianLattice.from_basis(given[kind], ring)
    for block, factor, reduction in [(3, 0.99, lattice.bkz(3)), *([(12, 1, lattice.kz())] if D != -20 else [])]:
        assert is_unimodular(reduction) and reduction.over is (ring if ring.is_euclidean() or block == 12 else ZZ)
        R = gram_schmidt(reduction.basis, reduction.over)
        assert not reduction.over.quantize(0.999999 * np.triu(R / np.diag(R)[:, None], 1)).any()
        for j in range(len(R)):
            gram = real_block(R[j : j + block, j : j + block], reduction.over)
            assert not short_by_pari(gram, abs(R[j, j]) ** 2 * factor * 0.999999)


def test_kz_says_why_a_ring_has_none():
    with pytest.raises(ValueError, match=r"not principal.*hkz"):
        HermitianLattice([[1]], "d=-5").kz()
    with pytest.raises(ValueError, match="block_size must be at least 2"):
        HermitianLattice([[1]]).bkz(1)


@pytest.mark.parametrize("ring", EUCLIDEAN, ids=repr)
def test_lll_in_doubles_and_in_batches_is_the_exact_one(ring):
    Hs = draw(np.random.default_rng(6), ring, 5, 3, 4)
    Hs[3] *= 1e14
    batch = algcf.channel_lll_batch(Hs, snr=1000, ring=ring)
    for H, transform, norms in zip(Hs, batch.transform, batch.norms, strict=True):
        for precision in (None, "exact"):
            reduction = algcf.channel_lattice(H, snr=1000, ring=ring, precision=precision).lll()
            assert reduction.basis == pytest.approx(transform)
            assert [float(norm) for norm in reduction.norms] == pytest.approx(norms, rel=1e-9, abs=0)
    Hs[3, 1] = Hs[3, 0] + 1e3 * Hs[2, 0]
    batch = algcf.lll_batch(Hs, ring, delta="0.9")
    for rows, coords, basis in zip(Hs, batch.coords, batch.basis, strict=True):
        exact = HermitianLattice.from_basis([[algcf.ExactComplex(z) for z in row] for row in rows.tolist()], ring).lll(
            "0.9"
        )
        assert coords.tolist() == [v.coords.tolist() for v in exact.vectors] and basis == pytest.approx(exact.basis)


def test_a_batch_of_bases_names_the_bad_one():
    with pytest.raises(ValueError, match=r"Basis 1: .*depends on those before"):
        algcf.lll_batch([np.eye(2), np.ones((2, 2))])
    with pytest.raises(ValueError, match=r"shape \(N, L, m\)"):
        algcf.lll_batch(np.eye(2))
