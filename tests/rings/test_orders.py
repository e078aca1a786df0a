"""Orders against PARI/GP and brute force."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest
from cypari import pari

import algcf
from tests.support import RINGS, ZI, ZW, Shifted

HURWITZ, LIPSCHITZ = algcf.HurwitzIntegers(), algcf.LipschitzIntegers()
ROOT_TWO = [[[1, 0], [0, 1]], [[0, 1], [2, 0]]]


class Stated(algcf.Order):
    def __init__(self, table, images):
        self.table, self.images = table, images

    def multiplication_table(self):
        return self.table

    def embeddings(self):
        return self.images


def random_polynomials(count):
    rng = np.random.default_rng(0)
    while count:
        f = pari.Pol([1, *rng.integers(-9, 10, rng.integers(2, 7)).tolist()])
        if f.polisirreducible():
            count -= 1
            yield f


def test_arithmetic_and_maximality_agree_with_pari():
    verdicts = []
    for f in [
        *random_polynomials(60),
        *map(pari, ["x^5-2*x^4+8*x^3+6*x^2+3*x-9", "x^3-x^2-2*x-8", "x^4+9", "x^6+108"]),
    ]:
        basis = f.nfbasis()
        power, maximal = algcf.NumberFieldOrder(str(f)), algcf.NumberFieldOrder(str(f), list(map(str, basis)))
        assert (power.discriminant(), maximal.discriminant()) == (f.poldisc(), f.nfdisc())
        verdicts.append(power.is_maximal())
        assert maximal.is_maximal() and verdicts[-1] == (f.poldisc() == f.nfdisc())
        assert power.signature()[0] == f.polsturm()
        assert len(maximal.roots_of_unity()) == f.nfinit().nfrootsof1()[0]
        x, y = (maximal.random_element(rng=seed) for seed in (1, 2))
        u, v, w = (sum(c * e for c, e in zip(z.coords, basis, strict=True)).Mod(f) for z in (x, y, x * y - x**3))
        assert w == u * v - u**3 and (x.norm(), x.trace()) == (u.norm(), u.trace())
        assert x.minpoly().all_coeffs() == list(map(int, u.minpoly().Vec()))
        assert x * y / y == x == maximal(repr(x))
    assert 10 < sum(verdicts) < len(verdicts) - 10


def test_maximality_is_not_claimed_without_a_proof():
    with pytest.raises(algcf.UndecidedError, match="too large to split"):
        algcf.NumberFieldOrder([10**17 + 3, 10**17 + 1, 0, 7, 0, 0, 0, 1]).is_maximal()
    assert HURWITZ.is_maximal() and not LIPSCHITZ.is_maximal()


def test_fundamental_units_agree_with_pari():
    for D in (D for D in range(5, 400) if D % 4 < 2 and not pari(D).issquare()):
        unit, order = pari(f"quadunit({D})"), algcf.as_ring(f"D={D}")
        assert order.discriminant() == D
        assert order.fundamental_unit().coords == (unit.real(), unit.imag())


@pytest.mark.parametrize("n", [5, 7, 8, 9, 10, 12, 15, 16])
def test_cyclotomic_integers(n):
    order, f = algcf.CyclotomicIntegers(n), pari.polcyclo(n)
    assert order.discriminant() == f.nfdisc() and order.is_maximal()
    assert set(map(repr, algcf.NumberFieldOrder(str(f)).roots_of_unity())) == {
        repr(u).replace("ζ", "x") for u in order.roots_of_unity()
    }
    angles = [2 * np.pi * k / n for k in range(1, (n + 1) // 2) if np.gcd(k, n) == 1]
    assert np.allclose(order.embed(order.gen().coords), np.exp(1j * np.array(angles)))


@pytest.mark.parametrize(("order", "units", "share"), [(HURWITZ, 24, Fraction(1, 2)), (LIPSCHITZ, 8, 1)], ids=repr)
def test_quaternions(order, units, share):
    def as_matrix(x):
        w, i, j, k = order.embed(x.coords)
        return np.array([[w + 1j * i, j + 1j * k], [-j + 1j * k, w - 1j * i]])

    assert len(set(order.units())) == units and all(u.norm() == 1 for u in order.units())
    assert order("i") * order("j") == order("k") == -order("j") * order("i")
    rng = np.random.default_rng(0)
    for _ in range(40):
        x, y = order.random_element(50, rng=rng), order.random_element(3, rng=rng)
        assert np.array_equal(as_matrix(x * y), as_matrix(x) @ as_matrix(y))
        assert x * x.conjugate() == x.norm() == round(np.linalg.det(as_matrix(x)).real)
        (left, rest), (right, other_rest) = x.left_divmod(y), x.right_divmod(y)
        assert x == y * left + rest == right * y + other_rest
        assert max(rest.norm(), other_rest.norm()) <= share * y.norm()
    with pytest.raises(ZeroDivisionError):
        x.left_divmod(0)


@pytest.mark.parametrize("name", ["golden", "Z[sqrt(7)]", "Z[x]/(x^3-2)", "Z[zeta_5]", "hurwitz"])
def test_the_quantizer_agrees_with_brute_force(name):
    order = algcf.as_ring(name)
    everything = order.embed(list(itertools.product(range(-4, 5), repeat=order.rank())))
    points = order.embed(np.random.default_rng(0).uniform(-1, 1, (40, order.rank())))
    nearest = everything[np.linalg.norm(points[:, None] - everything, axis=2).argmin(axis=1)]
    assert np.allclose(order.quantize(points), nearest)


def test_the_quantizer_lists_ties_and_keeps_the_digits_of_large_points():
    assert len(HURWITZ.nearest(["1/2", "1/2", 0, 0])) == 8 and len(LIPSCHITZ.nearest([0.5] * 4)) == 16
    order, n = algcf.RealQuadraticIntegers(2), 10**150
    assert order.nearest([0.5, 0.5]) == [1, 0]
    far = algcf.Surd.sqrt(2) * n
    assert order.round([far + 1, 1 - far]) == order(1, n)


def test_each_order_is_one_object_under_all_its_spellings():
    for order, names in {
        algcf.CyclotomicIntegers(8): ["Z[zeta_8]", "Z[ζ8]", "ℤ[ζ₈]", "Z[zeta(8)]"],
        ZW: ["Z[zeta_3]", "Z[zeta_6]"],
        ZI: ["Z[zeta_4]"],
        algcf.RealQuadraticIntegers(2): ["Z[sqrt(2)]", "Z[1+√2]", "d=2", "D=8"],
        algcf.RealQuadraticIntegers(5): ["golden", "Z[(1+sqrt(5))/2]", "Z[phi]", "d=5"],
        algcf.RealQuadraticIntegers(5, 2): ["Z[sqrt(5)]"],
        algcf.NumberFieldOrder([-2, 0, 0, 1]): ["Z[x]/(x**3 - 2)", "Z[x]/(x³−2)"],
        algcf.NumberFieldOrder("x^2 - 5", basis=[1, "(1+x)/2"]): [],
        HURWITZ: ["Hurwitz"],
    }.items():
        assert all(algcf.as_ring(name) is order for name in [*names, repr(order)])
        x = order.random_element(rng=0)
        assert pickle.loads(pickle.dumps(x)) == x and algcf.check_ring(order)
    assert {HURWITZ(3): 1}[3] == 1


@pytest.mark.parametrize("R", [*RINGS, Shifted(5, 8)], ids=repr)
def test_a_ring_is_an_order(R):
    twin = Stated(R.multiplication_table(), R.embeddings())
    assert isinstance(R, algcf.Order) and algcf.check_ring(twin)
    for name in ("degree", "discriminant", "signature", "is_maximal", "is_commutative"):
        assert getattr(twin, name)() == getattr(R, name)()
    assert {u.coords for u in twin.roots_of_unity()} == {u.coords for u in R.roots_of_unity()}


@pytest.mark.parametrize(
    ("order", "law", "reason"),
    [
        (Stated([[1, 0], [0, 1]], None), "table", "shape"),
        (Stated([[[1, 0], [0, 1]], [[0, 1], [4, 0]]], None), "table", "zero divisors"),
        (Stated([[[2]]], None), "table", "no element 1"),
        (Stated([[[0, 1], [1, 0]], [[1, 0], [1, 0]]], None), "table", "not associative"),
        (Stated(ROOT_TWO, [[1, 1.5], [1, -1.5]]), "embeddings", "does not multiply"),
        (Stated(ROOT_TWO, [[1, 1.414], [1, 1.414]]), "embeddings", "repeat"),
        (Stated(ROOT_TWO, [[1, 1.414]]), "embeddings", "shape"),
        (Stated(HURWITZ.multiplication_table(), [np.eye(4)]), "embeddings", "do not multiply"),
    ],
)
def test_check_ring_names_what_is_wrong_with_an_order(order, law, reason):
    with pytest.raises(algcf.RingLawError, match=f"'{law}'.*{reason}"):
        algcf.check_ring(order)


@pytest.mark.parametrize(
    ("law", "method", "replacement"),
    [
        ("text", "basis_names", lambda self: ["1", "1"]),
        ("roots of unity", "roots_of_unity", lambda self: [self(1)]),
        ("nearest point", "round", lambda self, point: self(0)),
        ("embeddings", "embed", lambda self, coords: np.asarray(coords, float)),
    ],
)
def test_check_ring_notices_a_wrong_override(law, method, replacement):
    with pytest.raises(algcf.RingLawError, match=f"'{law}'"):
        algcf.check_ring(type("Broken", (Stated,), {method: replacement})(ROOT_TWO, [[1, 1.41], [1, -1.41]]))


@pytest.mark.parametrize(
    ("make", "error", "reason"),
    [
        (lambda: algcf.NumberFieldOrder("x^4 + 4"), ValueError, "reducible, with the factor x"),
        (lambda: algcf.NumberFieldOrder("(x^2 + 1)^2"), ValueError, "reducible"),
        (lambda: algcf.NumberFieldOrder("2x^2 - 1"), ValueError, "not monic"),
        (lambda: algcf.NumberFieldOrder("x^2 - 1/2"), ValueError, "not an integer"),
        (lambda: algcf.NumberFieldOrder("7"), ValueError, "constant"),
        (lambda: algcf.NumberFieldOrder("x^2 - y"), ValueError, "Cannot read"),
        (lambda: algcf.NumberFieldOrder(2.5), TypeError, "A polynomial is"),
        (lambda: algcf.NumberFieldOrder("x^17 - 2"), algcf.LimitError, "limit of 16"),
        (lambda: algcf.NumberFieldOrder("((x^99)^99)^99"), algcf.LimitError, "exponent"),
        (lambda: algcf.CyclotomicIntegers(19), algcf.LimitError, "degree 18"),
        (lambda: algcf.NumberFieldOrder("x^2 - 3", ["1", "(1+x)/2"]), ValueError, "not closed under multiplication"),
        (lambda: algcf.NumberFieldOrder("x^2 - 3", ["2", "2x"]), ValueError, "does not hold 1"),
        (lambda: algcf.NumberFieldOrder("x^2 - 3", ["1", "2"]), ValueError, "not linearly independent"),
        (lambda: algcf.NumberFieldOrder("x^2 - 3", ["1"]), ValueError, "list of 2"),
        (lambda: algcf.RealQuadraticIntegers(12), ValueError, "not squarefree"),
        (lambda: algcf.RealQuadraticIntegers(-1), ValueError, "no real quadratic"),
        (lambda: algcf.RealQuadraticIntegers(2).units(), ValueError, "infinitely many"),
        (lambda: LIPSCHITZ("(1+i+j+k)/2"), ValueError, "not an element"),
        (lambda: LIPSCHITZ(1) + HURWITZ(1), TypeError, "do not combine"),
        (lambda: HURWITZ(1) / 2, ValueError, "does not divide"),
    ],
)
def test_bad_orders_are_explained(make, error, reason):
    with pytest.raises(error, match=reason):
        make()
