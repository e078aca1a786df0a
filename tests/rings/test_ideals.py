import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from cypari import pari

import algcf
from tests.rings.oracle import EVERY_KIND, PRINCIPAL, field_of, ideal, number
from tests.support import DISCRIMINANTS, ZI, ZW, ZZ, Shifted

MAXIMAL = [R for R in EVERY_KIND if R.is_maximal()]
WITH_SHIFTED = [*EVERY_KIND, Shifted(7, 14)]


def random_ideal(R, rng):
    return R.ideal(int(rng.integers(1, 60)), R.random_element(20, rng=rng)) * (R.random_element(4, rng=rng) or 1)


def random_fraction(R, rng):
    return R.fraction_field()(R.random_element(99, rng=rng) or 1) / (R.random_element(9, rng=rng) or 1)


@pytest.mark.parametrize("R", WITH_SHIFTED, ids=repr)
def test_the_fraction_field_agrees_with_pari(R):
    rng, K = np.random.default_rng(0), R.fraction_field()
    for _ in range(10):
        x, y, z = random_fraction(R, rng), random_fraction(R, rng), R.random_element(rng=rng)
        ours = (z - x) / y + x**-2 * Fraction(2, 3) - 1
        assert number(ours) == (number(z) - number(x)) / number(y) + number(x) ** -2 * 2 / 3 - 1
        assert x.denominator() == math.lcm(*(c.denominator for c in x.coords))
        assert pari(str(x.trace())) == number(x).trace() and x * x.conjugate() == x.norm()
        for form in (repr(x), sympy.sympify(x), algcf.ExactComplex(x), pickle.loads(pickle.dumps(x))):
            assert K(form) == x == K(*x.coords)
        assert {z: 1}[K(z)] == 1 and R(x * z / x) == z


@pytest.mark.parametrize("R", MAXIMAL, ids=repr)
def test_ideal_arithmetic_and_factoring_agree_with_pari(R):
    rng, field = np.random.default_rng(1), field_of(R)
    for _ in range(12):
        I, J = random_ideal(R, rng), random_ideal(R, rng)
        assert ideal(I.intersection(J)) == field.idealintersect(ideal(I), ideal(J))
        ratio = I / J
        assert ideal(ratio) == field.idealdiv(ideal(I), ideal(J)) and ratio == J**-2 * J * I
        assert [ideal(ratio.numerator()), ideal(ratio.denominator())] == list(field.idealnumden(ideal(ratio)))
        assert pari(str(ratio.norm())) == field.idealnorm(ideal(ratio))
        assert ideal((ratio + I).intersection(~J)) == field.idealintersect(
            field.idealadd(ideal(ratio), ideal(I)), field.idealinv(ideal(J))
        )
        for whole in (I, ratio):
            theirs = zip(*field.idealfactor(ideal(whole)), strict=True)
            assert {str(ideal(P)): e for P, e in whole.factor()} == {str(field.idealhnf(P)): e for P, e in theirs}
            assert whole.factor().value() == whole and all(whole.valuation(P) == e for P, e in whole.factor())


def test_six_in_the_classic_ring():
    R = algcf.QuadraticIntegers(-5)
    two, three, other = R.ideal(2, R(1, 1)), R.ideal(3, R(1, 1)), R.ideal(3, R(1, -1))
    assert list(R.ideal(6).factor()) == [(two, 2), (three, 1), (other, 1)]
    assert repr((two / three).factor()) == "(2, 1 + √-5) * (3, 1 + √-5)^-1"
    assert two * R.fraction_field()("1/2") == Fraction(1, 2) * two == ~two == two + ~two
    assert "(1+t)/2" in ~two and "1/2" not in ~two and two <= ~two and not ~two <= two


@pytest.mark.parametrize("D", [-12, -63, -36, -108])
def test_factoring_fails_only_at_the_conductor(D):
    R, rng, failures = algcf.ring_of_discriminant(D), np.random.default_rng(2), 0
    primes = [P for p in sympy.primefactors(R.conductor()) for P in R.primes_above(p)]
    for _ in range(25):
        I = random_ideal(R, rng)
        # The part of I at a prime P is I + Pᵏ for any large k.
        if all(I + P**40 in itertools.accumulate([P] * 20, lambda x, y: x * y, initial=R.ideal(1)) for P in primes):
            assert I.factor().value() == I
        else:
            failures += 1
            with pytest.raises(ValueError, match="divides the conductor"):
                I.factor()
    assert 0 < failures < 25 and list((primes[0] ** 3).factor()) == [(primes[0], 3)]
    with pytest.raises(ValueError, match=r"not invertible.*larger order"):
        primes[0].inverse()
    with pytest.raises(ValueError, match="no ideal class"):
        R.class_group()(primes[0])


def test_class_groups_agree_with_pari():
    rng = np.random.default_rng(3)
    for D in [*DISCRIMINANTS, -3299, -4 * 5460, -9 * 3896, -400_003]:
        R = algcf.ring_of_discriminant(D)
        G = R.class_group()
        assert list(G.invariants()) == list(pari(D).quadclassunit()[1])
        for c, n in zip(G.gens(), G.invariants(), strict=True):
            assert c.order() == n and (c.ideal() ** n).is_principal()
            assert not any((c.ideal() ** (n // p)).is_principal() for p in sympy.primefactors(n))
        I, J = random_ideal(R, rng), random_ideal(R, rng)
        if I.is_invertible() and J.is_invertible():
            assert G(I / J) == G(I) / G(J) and G(I).is_principal() == I.is_principal()
            assert (G(I).ideal() / I).is_principal()
    assert len({c.ideal() for c in G}) == len(G) and pickle.loads(pickle.dumps(G.gens())) == G.gens()
    assert ZZ.class_group().order() == 1 and ZZ.class_group()(6).ideal() == ZZ.ideal(1)


@pytest.mark.parametrize("R", WITH_SHIFTED, ids=repr)
def test_quotients_have_the_right_units(R):
    rng = np.random.default_rng(4)
    for I in [R.ideal(1), R.ideal(4), R.ideal(6), R.ideal(12, 2 + 2 * R.gen()), R.ideal(9, 3 * R.gen())]:
        Q = R.quotient(I)
        assert [x.to_integer() for x in Q] == list(range(I.norm())) and len(set(Q)) == I.norm()
        units = [x for x in Q if any(x * y == 1 for y in Q)]
        assert Q.units() == units == [x for x in Q if x.is_unit()] and Q.unit_count() == len(units)
        assert all(x * (1 / x) == 1 == x ** len(units) for x in units)
        if R.is_maximal():
            assert len(units) == field_of(R).idealstar(ideal(I), 0)[0]
        x, y = R.random_element(99, rng=rng), R.random_element(99, rng=rng)
        assert Q(x * y - x) == Q(x) * Q(y) - Q(x) and Q(x).lift() - x in I


def test_fractions_and_finer_residues_map_into_a_quotient():
    F, K = ZI.quotient("2-i"), ZI.fraction_field()
    assert isinstance(F, algcf.ResidueField) and not ZI.quotient(5).is_field()
    assert F(1 / K("2+i")) * ZI(2, 1) == 1 and F(Fraction(1, 2)) == 3 and F(ZI.quotient(5)("i")) == 2


@pytest.mark.parametrize("R", WITH_SHIFTED, ids=repr)
def test_chinese_remainders(R):
    rng = np.random.default_rng(5)
    for _ in range(10):
        moduli, x = [random_ideal(R, rng) for _ in range(3)], R.random_element(10**9, rng=rng)
        found = R.crt([I.reduce(x) for I in moduli], moduli)
        assert all(found - x in I for I in moduli)
        common = moduli[0].intersection(moduli[1])
        assert common.norm() * (moduli[0] + moduli[1]).norm() == moduli[0].norm() * moduli[1].norm()
        assert common <= moduli[0] and common <= moduli[1] and found == common.intersection(moduli[2]).reduce(x)
    assert R.crt([R.quotient(3)(2), 3], [3, 5]) - 8 in R.ideal(15)


@pytest.mark.parametrize("R", PRINCIPAL, ids=repr)
def test_lcm_agrees_with_pari(R):
    rng, field = np.random.default_rng(6), field_of(R)
    for _ in range(5):
        x, y = (6 * R.random_element(30, rng=rng) or R(1) for _ in range(2))
        assert field.idealhnf(number(R.lcm(x, y))) == field.idealintersect(number(x), number(y))
    assert R.lcm(0, x) == 0 and R.lcm(-4, 6) == 12


def test_large_numbers_with_small_or_few_factors_still_factor():
    p, q = sympy.nextprime(10**12), sympy.nextprime(10**100)
    assert list(ZZ(2**5000 * p * q**2).factor()) == [(2, 5000), (p, 1), (q, 2)]
    assert list(ZZ(p**600).factor()) == [(p, 600)]
    assert list(ZZ.ideal(p * sympy.nextprime(p)).factor()) == [(ZZ.ideal(p), 1), (ZZ.ideal(sympy.nextprime(p)), 1)]


HARD = int(sympy.nextprime(10**40) * sympy.nextprime(10**41))
CLASSIC = algcf.QuadraticIntegers(-5)


@pytest.mark.parametrize(
    ("call", "error", "reason"),
    [
        (lambda: ZI(HARD).factor(), algcf.LimitError, "composite of 82 digits"),
        (lambda: CLASSIC.ideal(HARD).factor(), algcf.LimitError, "composite of 82 digits"),
        (lambda: ZI.elements_of_norm(HARD), algcf.LimitError, "composite of 82 digits"),
        (lambda: ZZ(10**5000 + 1).factor(), algcf.LimitError, "more than 1,000 digits"),
        (lambda: ZI.elements_of_norm(math.factorial(60)), algcf.LimitError, "divisors"),
        (lambda: ZI.quotient(10**4).units(), algcf.LimitError, "unit_count"),
        (lambda: algcf.ring_of_discriminant(-(10**11)).class_group(), algcf.LimitError, "10\\^10"),
        (lambda: CLASSIC.lcm(2, CLASSIC(1, 1)), ValueError, "not principal, so these elements have no lcm"),
        (lambda: ZI.crt([0, 1], [2, "1+i"]), ValueError, r"disagree modulo their common divisor \(1 \+ i\)"),
        (lambda: ZI.crt([0], [2, 3]), ValueError, "one modulus"),
        (lambda: ZI.quotient(0), ValueError, "nonzero modulus"),
        (lambda: ZI.quotient(ZW.ideal(2)), TypeError, "is an ideal of"),
        (lambda: 1 / ZI.quotient(4)(2), ZeroDivisionError, r"both lie in \(2\)"),
        (lambda: ZI.quotient(2)(1) + ZI.quotient(4)(1), TypeError, "is in"),
        (lambda: ZI.ideal(0).factor(), ValueError, "zero ideal"),
        (lambda: ZI.ideal(0).inverse(), ZeroDivisionError, "zero ideal"),
        (lambda: ZI.ideal(4).valuation(2), ValueError, "not prime"),
        (lambda: ~ZI.ideal(2) * ZW.ideal(2), TypeError, "is an ideal of"),
        (lambda: ZI.fraction_field()("w"), ValueError, "not an element of Q"),
        (lambda: ZW.fraction_field()("i"), ValueError, "not an element of Q"),
        (lambda: ZI.fraction_field()(1) + ZW(1), TypeError, "convert"),
        (lambda: ZI.fraction_field()(1) * 0.5, TypeError, "exact numbers"),
        (lambda: ZI.fraction_field()(1) / 0, ZeroDivisionError, "no inverse"),
    ],
)
def test_errors_give_the_reason(call, error, reason):
    with pytest.raises(error, match=reason):
        call()
