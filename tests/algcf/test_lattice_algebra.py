import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from cypari import pari

import algcf
from algcf import HermitianLattice, matrix
from tests.rings.oracle import EVERY_KIND, field_of, number, over_z, random_matrix, span, table
from tests.support import ZI, ZW, ZZ

CLASSIC = algcf.QuadraticIntegers(-5)
from_basis, from_generators = HermitianLattice.from_basis, HermitianLattice.from_generators


@pytest.mark.parametrize("R", [*EVERY_KIND, algcf.ring_of_discriminant(-84)], ids=repr)
def test_generators_give_the_span_that_pari_finds(R):
    rng, refused = np.random.default_rng(0), 0
    for trial in range(10):
        # Two random ideals in the rows make every Steinitz class occur.
        ideals = [R.primes_above(int(p))[0] for p in rng.choice([2, 3, 5, 7], 2)]
        ideals[1] = ideals[1] if trial % 2 else ideals[0].conjugate()
        rows = [[x * (i == j) for j in range(3)] for i, I in enumerate(ideals) for x in I.basis()]
        A = matrix(R, [*rows, [0, 0, 1], [0, 0, 2]]) * random_matrix(R, 3, 4, rng)
        if all(I.is_invertible() for I in ideals) and (ideals[0] * ideals[1]).is_principal():
            basis = from_generators(A).basis_matrix()
            assert len(basis) == 3 and span(basis) == span(A)
        else:
            refused += 1
            with pytest.raises(ValueError, match="no basis over"):
                from_generators(A)
    assert refused < 10 and bool(refused) == (not R.is_principal_ideal_domain())


def test_generators_of_every_kind_of_number():
    assert from_generators([[2, 0], [0, 2], [1, 2]], ZZ).minimum() == 1
    assert from_generators([[2.0, 0], [0, 2], [0.5, 0]], ZZ).minimum() == 0.25
    assert from_generators([[1], ["i"], ["(1+i)/2"]], ZZ).determinant() == sympy.Rational(1, 4)
    assert from_generators(np.array([[2], [complex(ZW(1, 2))]]), ZW).minimum() == 1.0
    assert from_generators([["2*sqrt(2)"], ["3*sqrt(2)"]], ZW).minimum() == 2
    assert float(from_generators([[2 * sympy.pi], [3 * sympy.pi]], ZZ).minimum()) == pytest.approx(math.pi**2)
    assert from_generators([[0.1, 0.3], [0, 1]], ZZ).lll().basis[0].real.tolist() == [0.1, 0.3]
    assert from_generators(matrix(ZW, [[2], [3]]) / 5).ring is ZW


@pytest.mark.parametrize("R", EVERY_KIND, ids=repr)
def test_dual_index_and_quotient_agree_with_pari(R):
    rng = np.random.default_rng(1)
    B, C = random_matrix(R, 3, 4, rng) / 2, random_matrix(R, 3, 3, rng, 3) * random_matrix(R, 3, 3, rng, 2) * 2
    fine, coarse = from_basis(B), from_basis(C * B)
    assert table(fine.dual().basis_matrix()) == table(B * B.H) ** -1 * table(B)
    assert fine.dual().dual().basis_matrix() == B
    assert np.allclose(HermitianLattice(B * B.H).dual().gram_matrix(), (B * B.H).inverse().numpy(), atol=0)
    index = abs(over_z(C).matdet())
    assert fine.index(coarse) == coarse.index_in(fine) == fine.index(C) == coarse.dual().index(fine.dual()) == index
    assert from_basis(B.numpy() * 0.3, R).index(from_basis(C.numpy() @ B.numpy() * 0.3, R)) == index
    Q = fine.quotient(coarse)
    assert list(Q.abelian_invariants())[::-1] == list(over_z(C).matsnf(4)) and Q.order() == index
    if not R.is_principal_ideal_domain():
        with pytest.raises(ValueError, match="abelian_invariants"):
            Q.invariants()
        return
    field, ones = field_of(R), pari([1] * 3)
    expected = [d for d in field.nfsnf([table(C), ones, ones]) if field.idealnorm(d) != 1]
    assert [field.idealhnf(number(d)) for d in Q.invariants()][::-1] == [field.idealhnf(d) for d in expected]
    assert not any(any(Q(row)) for row in C)
    message = tuple(F(R.random_element(rng=rng)) for F in Q.components())
    assert Q(Q.lift(message)) == message


def test_duals_in_floats_and_of_channels():
    B = algcf.random_channels(1, 3, 2)[0]
    dual = from_basis(B).dual()
    assert dual.tolerance == 1e-9 and np.allclose(dual.gram_matrix(), np.linalg.inv(B @ B.conj().T))
    channel = pickle.loads(pickle.dumps(algcf.channel_lattice(B, snr=10).dual()))
    assert np.allclose(channel.gram_matrix(), np.eye(3) + 10 * B.conj().T @ B)
    assert from_basis([["1+i"], ["2i"]], ZZ).dual().index(from_basis([[1], ["i"]], ZZ)) == 2


def test_construction_a_on_the_hexacode():
    lattice = algcf.LinearCode.hexacode(ZW.residue_field(2)).construction_a()
    assert (lattice.minimum(), lattice.kissing_number(), round(lattice.coding_gain_db(), 3)) == (4, 756, 3.635)
    assert lattice.quotient(from_basis(2 * algcf.identity_matrix(ZW, 6))).invariants() == (2, 2, 2)


def test_known_coding_gains():
    assert from_basis([[7, 0], [0, 7]], ZZ).coding_gain() == pytest.approx(1)
    assert HermitianLattice([[2, 1], [1, 2]], ZZ).coding_gain() == pytest.approx(2 / math.sqrt(3))
    assert from_basis([[1e-90]], ZW).coding_gain() == pytest.approx(2 / math.sqrt(3))
    assert HermitianLattice([[2, "1+i"], ["1-i", 2]]).coding_gain() == pytest.approx(math.sqrt(2))


def test_results_offer_their_equations_as_matrices():
    Hs = algcf.random_channels(3, 3, 3)
    forced, choice = algcf.integer_forcing(Hs[0], snr=100, ring=ZW), algcf.select_equations(Hs[0], snr=1e4, ring=ZW)
    reduction, batch = from_basis(Hs[0], ZW).lll(), algcf.lll_batch(Hs, ZW)
    many = algcf.integer_forcing_batch(Hs, snr=100, ring=ZW)
    pairs = [(forced.matrix, forced.A), (choice.matrix, choice.A), (many.matrix[2], many.A[2])]
    for exact, doubles in [*pairs, (batch.matrix[1], batch.transform[1])]:
        assert exact.base_ring() is ZW and np.allclose(exact.numpy(), doubles)
    assert reduction.matrix.is_invertible() and np.allclose(reduction.matrix.numpy() @ Hs[0], reduction.basis)
    assert algcf.equation_rank(forced.matrix) == algcf.equation_rank(forced.matrix.inverse()) == 3
    assert algcf.equation_rank(matrix(ZW, [[1, 1], [1, 3]]).mod(2)) == 1


def test_codes_offer_their_matrices():
    code = algcf.LinearCode.reed_solomon(ZI.quotient(3), 6, 2)
    G, H = code.generator_matrix(), code.parity_check_matrix()
    assert (G * H.T).is_zero() and H.rank() == 4 and algcf.LinearCode(code.field, H).minimum_distance() == 3


SQUARE = from_basis([[2, 0], [0, 2]], ZZ)


@pytest.mark.parametrize(
    ("call", "error", "reason"),
    [
        (lambda: from_basis([[2, 0], [0, 2], [1, 2]], ZZ), ValueError, "from_generators"),
        (lambda: from_generators([[1], ["sqrt(2)"]], ZZ), ValueError, "arbitrarily close"),
        (lambda: from_generators([[0.1], [0.3]], ZZ), ValueError, "has been rounded"),
        (lambda: from_generators([[0, 0]], ZZ), ValueError, "Every generator is zero"),
        (lambda: from_generators([[2], [CLASSIC(1, 1)]]), ValueError, "Steinitz class"),
        (lambda: from_generators([[2], [3]], ZZ, max_work=1), algcf.LimitError, "max_work"),
        (lambda: SQUARE.index(from_basis([[2, 0], [0, 3]], ZZ)), ValueError, "not a sublattice: its basis vector 1"),
        (lambda: SQUARE.index(from_basis([[2, 0], [0, 2.00001]], ZZ)), ValueError, "not a sublattice"),
        (lambda: from_basis([[1, 0]], ZZ).index(from_basis([[1, 1]], ZZ)), ValueError, "not a sublattice"),
        (lambda: SQUARE.index(from_basis([[2, 0]], ZZ)), ValueError, "rank 1 of 2, so it has infinitely many"),
        (lambda: SQUARE.index(from_basis([[2]], ZZ)), ValueError, "different spaces"),
        (lambda: SQUARE.index(from_basis([[2, 0], [0, 2]], ZI)), TypeError, "the other over"),
        (lambda: SQUARE.index(HermitianLattice([[4]], ZZ)), ValueError, "Gram matrix has no coordinates"),
        (lambda: SQUARE.quotient([[Fraction(1, 2), 0], [0, 1]]), ValueError, "not an element of Z"),
        (lambda: SQUARE.quotient([[1, 2, 3]]), ValueError, "2 coefficients"),
    ],
)
def test_errors_give_the_reason(call, error, reason):
    with pytest.raises(error, match=reason):
        call()
