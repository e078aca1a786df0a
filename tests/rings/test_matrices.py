import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy

import algcf
from algcf import identity_matrix, matrix, zero_matrix
from tests.rings.oracle import (
    EVERY_KIND,
    PRINCIPAL,
    assorted_matrices,
    number,
    over_z,
    random_matrix,
    span,
    table,
)
from tests.support import ZI, ZW, ZZ, Shifted

WITH_SHIFTED = [*EVERY_KIND, Shifted(7, 14)]


@pytest.mark.parametrize("R", WITH_SHIFTED, ids=repr)
def test_arithmetic_determinant_rank_and_inverse_agree_with_pari(R):
    rng, K = np.random.default_rng(0), R.fraction_field()
    for A in assorted_matrices(R, rng):
        B, C = random_matrix(R, A.ncols(), 2, rng), random_matrix(R, *A.shape, rng)
        assert table((A - 3 * C) @ B) == (table(A) - 3 * table(C)) * table(B)
        assert B.conjugate_transpose() * A.transpose().conjugate() == (A * B).H
        assert A.rank() == (A / 6).rank() == len(A.pivots()) == table(A).matrank()
        if not A.is_square():
            assert not A.is_invertible()
            continue
        assert number(A.det()) == table(A).matdet() and A.det().parent() is R
        assert number((A / 6).det()) == (table(A) / 6).matdet()
        assert A.is_invertible() == (abs(over_z(A).matdet()) == 1)
        if A.det():
            assert table(A**-2) == table(A) ** -2 and A.inverse().base_ring() == K


@pytest.mark.parametrize("R", WITH_SHIFTED, ids=repr)
def test_kernels_and_solutions_agree_with_pari(R):
    rng, K = np.random.default_rng(1), R.fraction_field()
    for A in assorted_matrices(R, rng):
        kernel, nullity = A.kernel(), len(A) - table(A).matrank()
        assert len(A.change_ring(K).kernel()) == nullity and (A.change_ring(K).kernel() * A).is_zero()
        assert span(kernel) == over_z(A).matkerint().mathnf() if nullity else kernel.shape == (0, len(A))
        assert (A * A.right_kernel().T).is_zero()
        # The kernel is a direct summand of a free module, with the Steinitz class inverse to that of the image.
        assert len(kernel) <= nullity + (R.class_number() > 1) or not R.is_maximal()
        B = random_matrix(R, 2, len(A), rng) * A
        assert A.solve_left(B) * A == B and A.T * A.T.solve_right(B[0]) == B[0]
        X = A.solve_left(B, extend=False)
        assert X * A == B and X.base_ring() is R
        b = random_matrix(R, 1, A.ncols(), rng)
        if span(A.stack(b)) != span(A):
            with pytest.raises(ValueError, match="no solution over"):
                A.solve_left(b, extend=False)
        if table(A.stack(b)).matrank() > table(A).matrank():
            with pytest.raises(ValueError, match="outside the matrix's span"):
                A.solve_left(b)


@pytest.mark.parametrize("R", [*PRINCIPAL, Shifted(7, 14)], ids=repr)
def test_hermite_and_smith_forms_agree_with_pari(R):
    rng = np.random.default_rng(2)
    for A in assorted_matrices(R, rng):
        H, U = A.hermite_form(transformation=True)
        assert H == U * A == A.hermite_form() and abs(over_z(U).matdet()) == 1
        starts = [next(j for j, x in enumerate(row) if x) for row in H if any(row)]
        assert starts == sorted(set(starts)) and not H[len(starts) :]
        for i, j in enumerate(starts):
            assert H[i, j] == H[i, j].canonical_associate()
            assert all(x == R.ideal(H[i, j]).reduce(x) or R is ZZ for x in H.columns()[j][:i])
        assert A.stack(random_matrix(R, 2, len(A), rng) * A)[::-1].hermite_form()[: len(A)] == H
        D, U, V = A.smith_form()
        divisors = A.elementary_divisors()
        assert D == U * A * V and abs(over_z(U).matdet()) == abs(over_z(V).matdet()) == 1
        assert D.diagonal() == divisors == [d.canonical_associate() for d in divisors]
        assert sum(bool(x) for row in D for x in row) == sum(map(bool, divisors)) == table(A).matrank()
        assert all(d.divides(e) for d, e in itertools.pairwise(divisors))
        assert over_z(D).matsnf() == over_z(A).matsnf()


def test_known_normal_forms():
    A = matrix(ZI, [[4, "2+2i"], ["1+3i", "6+2i"]])
    assert A.elementary_divisors() == [ZI(1, 1), ZI(14, 14)]
    assert A.determinantal_ideals() == [ZI.ideal("1+i"), ZI.ideal(28)]
    assert matrix(ZZ, [[1, -1], [0, -5]]).hermite_form().tolist() == [[1, 4], [0, 5]]
    for field in (ZI.fraction_field(), ZI.quotient(3)):
        B = matrix(field, [[0, 2, "i"], [0, 4, "2i"]])
        D, U, V = B.smith_form()
        assert D == U * B * V == matrix(field, [[1, 0, 0], [0, 0, 0]]) and U.is_invertible() and V.is_invertible()


@pytest.mark.parametrize("D", [-4, -163])
def test_the_transforms_of_a_large_matrix_stay_short(D):
    A = random_matrix(algcf.ring_of_discriminant(D), 20, 20, np.random.default_rng(3), 99)
    diagonal, U, V = A.smith_form()
    assert diagonal == U * A * V and math.prod(diagonal.diagonal()).norm() == abs(over_z(A).matdet())
    assert max(x.norm() for row in U.stack(V) for x in row) < A.det().norm() ** 3


@pytest.mark.parametrize("R", EVERY_KIND, ids=repr)
def test_determinantal_ideals_are_those_of_the_minors(R):
    for A in itertools.islice(assorted_matrices(R, np.random.default_rng(4)), 1, 6):
        for size, ideal in enumerate(A.determinantal_ideals(), start=1):
            choices = itertools.product(*(itertools.combinations(range(n), size) for n in A.shape))
            assert ideal == R.ideal([A[list(down), list(across)].det() for down, across in choices])


@pytest.mark.parametrize(("D", "modulus"), [(1, 6), (-4, 2), (-4, "2+i"), (-3, 2), (-20, "1+t"), (-12, 2), (-4, 1)])
def test_matrices_over_quotients_match_a_full_listing(D, modulus):
    R, rng = algcf.ring_of_discriminant(D), np.random.default_rng(5)
    Q = R.quotient(modulus)
    vectors = list(itertools.product(Q, repeat=2))
    for _ in range(8):
        above = random_matrix(R, 2, 2, rng)
        A = above.mod(modulus)
        images = {x: x * A for x in vectors}
        assert A.det() == Q(above.det()) and A.lift().change_ring(Q) == A == above * identity_matrix(Q, 2)
        assert A.is_invertible() == (len({*images.values()}) == len(vectors))
        if A.is_invertible():
            assert A * A.inverse() == identity_matrix(Q, 2)
        else:
            with pytest.raises(ZeroDivisionError, match=r"singular|not a unit"):
                A.inverse()
        kernel = A.kernel()
        generated = {x * kernel for x in itertools.product(Q, repeat=len(kernel))}
        assert generated == {x for x in vectors if not any(images[x])}
        assert not Q.is_field() or Q.order() ** A.rank() == len({*images.values()})
        for b in vectors[:: len(vectors) // 5 + 1]:
            if b in images.values():
                assert images[A.solve_left(b)] == b
            else:
                with pytest.raises(ValueError, match="no solution"):
                    A.solve_left(b)


def test_slices_vectors_and_scalars():
    A = matrix(ZI, [[1, 2, 3], [4, "i", 6]])
    assert (A[1, 1], A[-1], A[:, 1].tolist()) == (ZI(0, 1), (4, ZI(0, 1), 6), [[2], [ZI(0, 1)]])
    assert A[[1, 0], ::2].tolist() == [[4, 6], [1, 3]] and A[:0].shape == (0, 3)
    assert A * [1, 0, 1] == A @ np.array([1, 0, 1]) == (4, 10) and np.array([1, 0]) @ A == [1, 0] * A == A[0]
    assert np.eye(2) @ A == A == sum([A, A]) / 2 == Fraction(1, 3) * A * 3 == ZI(0, -1) * A * ZI(0, 1)
    assert (1 - A[:, :2]).tolist() == [[0, -2], [-4, ZI(1, -1)]] and A.augment([7, 8])[1, 3] == 8
    assert (ZI.quotient(3)(2) * A)[0] == (2, 1, 0) and A[:, :2].trace() == ZI(1, 1)
    assert A * sympy.eye(3) == A and (ZI.quotient(3)(2) - A[:, :2])[0] == (1, 1)
    assert {A: 1}[A.change_ring(ZI.fraction_field())] == 1 and A != A.T
    with pytest.raises(TypeError):
        A[0, 0] = 5
    A.elements[0, 0] = A.tolist()[0][0] = 5
    assert A[0, 0] == 1


@pytest.mark.parametrize("base", [ZI, ZI.fraction_field(), ZI.quotient(3)], ids=repr)
def test_empty_matrices(base):
    tall = zero_matrix(base, 2, 0)
    assert tall * tall.T == zero_matrix(base, 2) and (tall.T * tall).det() == 1 and tall.rank() == 0
    assert tall.kernel() == identity_matrix(base, 2) and tall.T.kernel().shape == (0, 0)
    for A in (tall, tall.T):
        D, U, V = A.smith_form()
        assert D == U * A * V == A.hermite_form()
        assert A.solve_left([0] * A.ncols(), extend=False) == (0,) * len(A)


@pytest.mark.parametrize("R", [ZZ, ZW, algcf.QuadraticIntegers(-5), Shifted(7, 14)], ids=repr)
def test_conversions_go_both_ways(R):
    A = random_matrix(R, 2, 3, np.random.default_rng(6))
    for form in (A.numpy(), np.array(A), np.array(A, dtype=complex), sympy.sympify(A), sympy.Matrix(A), A.tolist()):
        assert matrix(R, form) == A
    assert matrix(A.elements) == A == pickle.loads(pickle.dumps(A))
    assert matrix(R.fraction_field(), sympy.sympify(A / 7)) == A / 7 == pickle.loads(pickle.dumps(A / 7))
    assert np.allclose((A * A.H).numpy(), A.numpy() @ A.numpy().conj().T)


def test_printing_and_integer_arrays():
    A = matrix(ZW.fraction_field(), [["w/2", 1], [0, -3]])
    assert A._repr_latex_() == r"$\begin{pmatrix} \frac{\omega}{2} & 1 \\ 0 & -3 \end{pmatrix}$"
    assert repr(A) == "[ω/2   1]\n[  0  -3]"
    assert matrix(ZZ, [[2**62 + 1]]).numpy(np.int64)[0, 0] == 2**62 + 1


SQUARE, WIDE = matrix(ZI, [[1, 2], [2, 4]]), matrix(ZI, [[1, 2, 3]])


@pytest.mark.parametrize(
    ("call", "error", "reason"),
    [
        (lambda: SQUARE * WIDE, ValueError, "columns on the left as rows on the right.*2 × 2 and 1 × 3"),
        (lambda: SQUARE + WIDE, ValueError, "one shape"),
        (lambda: SQUARE.stack(WIDE), ValueError, "equally many columns"),
        (lambda: SQUARE.solve_left([1, 2, 3]), ValueError, "but b has 3"),
        (lambda: SQUARE.solve_right([1]), ValueError, "but b has 1"),
        (lambda: WIDE.det(), ValueError, "Only a square matrix has a determinant"),
        (lambda: SQUARE[2, 0], IndexError, "no row 2"),
        (lambda: SQUARE * SQUARE.change_ring(ZW), TypeError, r"over Z\[i\] and the other over Z\[ω\]"),
        (lambda: SQUARE * ZW(2), TypeError, "change_ring"),
        (lambda: SQUARE.mod(3) + SQUARE.mod(7), TypeError, "change_ring"),
        (lambda: SQUARE * 0.5, TypeError, "exact numbers"),
        (lambda: SQUARE.inverse(), ZeroDivisionError, "singular: its rank over Q.i. is 1 of 2"),
        (lambda: (SQUARE + 1).inverse_of_unit(), ZeroDivisionError, "determinant 6 is not a unit"),
        (lambda: SQUARE.mod(4).rank(), ValueError, "is no field"),
        (lambda: SQUARE.mod("2+i").H, ValueError, "Conjugation is not defined"),
        (lambda: SQUARE.mod(3).numpy(), TypeError, "lift"),
        (lambda: SQUARE.mod(3).change_ring(ZI), TypeError, "lift"),
        (lambda: (SQUARE / 2).numpy(int), ValueError, "1/2 is no number of the type"),
        (lambda: (SQUARE / 3).mod(3), ZeroDivisionError, "denominator is not a unit"),
        (lambda: SQUARE.change_ring("d=-5").smith_form(), ValueError, "class number 2.*determinantal_ideals"),
        (lambda: SQUARE.change_ring("D=-12").hermite_form(), ValueError, "not a maximal order"),
        (lambda: matrix(ZI, [[1, 2], [3]]), ValueError, "one length"),
        (lambda: matrix(ZI, [1, 2]), ValueError, "two axes"),
        (lambda: matrix(ZI, [[1, 0.5]]), ValueError, r"Entry \[0, 1\]: 0.5 is not an element"),
        (lambda: matrix([[1]]), TypeError, "which ring"),
        (lambda: identity_matrix(ZI, 10**6), algcf.LimitError, "at most 10,000,000 entries"),
        (lambda: identity_matrix(ZI, 300).det(), algcf.LimitError, "steps"),
        (lambda: identity_matrix(ZI, 300).smith_form(), algcf.LimitError, "steps"),
        (lambda: zero_matrix(ZI, 3000, 1).kernel(), algcf.LimitError, "steps"),
        (lambda: matrix(ZI, [[1 << 10**7]]) ** 10**9, algcf.LimitError, "steps"),
        (lambda: identity_matrix("d=-5", 11).determinantal_ideals(), algcf.LimitError, "minors"),
    ],
)
def test_errors_give_the_reason(call, error, reason):
    with pytest.raises(error, match=reason):
        call()
