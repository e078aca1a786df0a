import copy
import multiprocessing
import operator
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import quadint
import sympy
from cypari import pari

import algcf
from tests.support import DISCRIMINANTS, EUCLIDEAN, RINGS, ZI, ZW, ZZ, Shifted


def in_pari(x):
    D = x.parent().discriminant()
    return x.coords[0] + x.coords[1] * (pari(f"quadgen({D})") - D % 2)


def in_quadint(x):
    D, (a, b) = x.parent().discriminant(), x.coords
    return quadint.QuadraticRing(D, 2)(2 * a - b, b) if D % 2 else quadint.QuadraticRing(D // 4, 1)(a, b)


def test_arithmetic_agrees_with_pari_and_quadint_down_to_minus_500():
    rng = np.random.default_rng(0)
    for D in DISCRIMINANTS:
        R = algcf.ring_of_discriminant(D)
        x, y = R.random_element(10**30, rng=rng), R.random_element(rng=rng)
        for peer in (in_pari, in_quadint):
            assert peer(x * y - x + y**3) == peer(x) * peer(y) - peer(x) + peer(y) ** 3
        assert (x.norm(), x.trace()) == (in_pari(x).norm(), in_pari(x).trace())
        assert x.norm() == abs(in_quadint(x))
        assert in_pari(x.conjugate()) == in_pari(x).conj()
        assert x.minpoly().all_coeffs() == [int(c) for c in in_pari(x).minpoly().Vec()]


def test_known_values():
    assert ZW(2, 3).norm() == 7
    assert ZI(np.int64(2**62)).norm() == ZI(np.int64(2**62), np.int64(0)).norm() == 2**124
    assert (np.int64(2**62) * ZI(2**62)).norm() == 2**248
    assert abs(ZI(3, 4)) == 5.0
    assert abs(ZI(3 * 10**200, 4 * 10**200)) == 5e200
    assert ZI(0, 1) ** -1 == ZI(0, -1)
    assert ZI(2, 3)._repr_latex_() == "$2 + 3i$"
    assert algcf.QuadraticIntegers(-5)(1, -1)._repr_latex_() == r"$1 - \sqrt{-5}$"


def test_elements_are_immutable_and_hash_like_integers():
    assert {ZI(3): "found"}[3] == {3: "found"}[ZW(3)] == "found"
    assert ZI(0, 1) != ZW(0, 1)
    with pytest.raises(AttributeError):
        ZI(1)._pair = (2, 0)


@pytest.mark.parametrize("R", [*RINGS, Shifted(7, 14)], ids=repr)
def test_conversions_go_both_ways(R):
    for seed in range(5):
        x = R.random_element(10**6, rng=seed)
        for form in (complex(x), sympy.sympify(x), mpmath.mpmathify(x), repr(x), pickle.loads(pickle.dumps(x))):
            assert R(form) == x
        assert R(*np.array(x.coords)) == x
        assert copy.deepcopy(x).parent() is R
    huge = R(10**5000 + 1)
    assert R(repr(huge)) == huge


def test_text_forms():
    assert ZW("2+3w") == ZW("3*ω + 2") == ZW("2 + 3t") == ZW(2, 3)
    assert algcf.QuadraticIntegers(-7)("(1+sqrt(-7))/2").coords == (1, 1)
    assert ZW(algcf.ring_of_discriminant(-12)(0, 1)) == ZW(1, 2)


@pytest.mark.parametrize(
    "arguments", [(1.5, 0), (0, 1.5), (1.5,), (1 + 1e-12j,), (Fraction(1, 2),), ("w",), (float("nan"),), (ZW(0, 1),)]
)
def test_nothing_is_truncated(arguments):
    with pytest.raises(ValueError):
        ZI(*arguments)


def test_a_float_near_a_point_is_not_that_point():
    with pytest.raises(ValueError, match="not an element"):
        ZW(-0.5 + 0.866j)
    with pytest.raises(ValueError, match="rank one"):
        ZZ(1, 1)


@pytest.mark.parametrize("other", [1.5, 2.0, 1j, Fraction(1, 2), ZW(1), np.float64(1.5), "1"])
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv, divmod])
def test_nothing_is_coerced(operation, other):
    for pair in ((ZI(1, 2), other), (other, ZI(1, 2))):
        with pytest.raises(TypeError):
            operation(*pair)


@pytest.mark.parametrize("R", EUCLIDEAN, ids=repr)
def test_division(R):
    rng = np.random.default_rng(1)
    for _ in range(100):
        x, y = R.random_element(10**20, rng=rng), R.random_element(30, rng=rng) or R(1)
        q, r = divmod(x, y)
        assert x == q * y + r and r.norm() < y.norm()
        assert (x // y, x % y, x * y / y) == (q, r, x)
        assert {z.canonical_associate() for z in x.associates()} == {x.canonical_associate()}


def test_division_says_why_it_fails():
    R = algcf.QuadraticIntegers(-19)
    with pytest.raises(ValueError, match="not Euclidean"):
        divmod(R(0, 1), 2)
    with pytest.raises(ValueError, match="does not divide"):
        ZI(1) / 2
    with pytest.raises(ZeroDivisionError):
        ZI(1) / 0


def test_an_element_from_a_spawned_process_has_the_same_parent():
    rings = [ZW, ZZ, algcf.QuadraticIntegers(-7, conductor=2), Shifted(1, 1)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        squares = pool.starmap(operator.mul, [(R.gen(), R.gen()) for R in rings])
    assert all(x.parent() is R and x == R.gen() ** 2 for x, R in zip(squares, rings, strict=True))


def test_arrays_convert_entry_by_entry():
    R, coords = Shifted(7, 14), np.arange(12).reshape(2, 3, 2)
    elements = R(R.embed(coords))
    assert elements.shape == (2, 3) and elements[1, 2].coords == (10, 11)
    assert (elements == R(coords[..., 0], coords[..., 1])).all()
    assert ZW([1, "w", 2**70 + 1]).tolist() == [1, ZW(0, 1), 2**70 + 1] and [1] not in ZW
    with pytest.raises(ValueError, match=r"Entry \[1\]: 0.5 is not an element"):
        ZI([1, 0.5])
    with pytest.raises(ValueError, match="ragged"):
        ZI([[1, 2], [3]])
    with pytest.raises(ValueError, match="masked"):
        ZI(np.ma.array([1, 2], mask=[0, 1]))


def test_parts_formats_and_sympy_domains():
    assert (ZI(2, 3).real, ZI(2, 3).imag) == (2, 3) and type(ZI(2, 3).imag) is int
    assert (ZW(2, 3).real, ZW(2, 3).imag) == (Fraction(1, 2), algcf.Surd("3*sqrt(3)/2"))
    assert f"{ZW(2, 3)}|{ZW(2, 3):>8}|{ZW(2, 3):.2f}|{ZW(2, 3).imag:.3f}" == "2 + 3ω|  2 + 3ω|0.50+2.60j|2.598"
    assert f"{ZZ(10**20 + 1):,}|{ZZ(5):.1f}|{ZI(5):03d}" == "100,000,000,000,000,000,001|5.0|005"
    assert ZI(sympy.ZZ_I(2, 3)) == ZI(2, 3) and 2 * ZI.fraction_field()(sympy.QQ_I(1, 3) / 2) == ZI(1, 3)


@pytest.mark.parametrize("D", [-3, -4, -7, -8, -12, -15, -16, -27, -36])
def test_the_quick_paths_match_the_plain_definitions(D):
    R = algcf.ring_of_discriminant(D)
    points = R.elements_in_disc(4)
    for x in [*points, R(2**60 + 1, -(2**70))]:
        assert hash(x) == hash(algcf.ExactComplex(x))
    for x in points:
        for y in (R(2), R(1, 1), R(-3, 2)):
            quotient = R.round(algcf.ExactComplex(x) / y, "half_up")
            assert pow(x, 1, y) == x - quotient * y
