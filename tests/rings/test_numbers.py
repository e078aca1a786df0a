import itertools
import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import algcf
from algcf import ExactComplex, Surd
from rings.exact._complex import parse_number
from rings.exact._conversion import exact_number
from rings.exact._precision import Intervals
from rings.exact._surd import split_square
from tests.support import ZI, ZW, seeded

fractions = st.fractions(-50, 50, max_denominator=20)
surds = st.builds(lambda p, q: Surd.sqrt(7) * q + p, fractions, fractions)


@seeded
@given(surds, surds)
def test_surds_compute_and_compare_as_sympy_does(x, y):
    X, Y = sympy.sympify(x), sympy.sympify(y)
    assert sympy.expand(sympy.sympify(x * y - x + y) - (X * Y - X + Y)) == 0
    assert (x < y) == bool(X < Y)
    assert (math.floor(x), math.ceil(x)) == (sympy.floor(X), sympy.ceiling(X))
    assert not y or x / y * y == x
    assert parse_number(repr(ExactComplex(x, y))) == ExactComplex(x, y)
    assert pickle.loads(pickle.dumps(x)) == x


def test_a_surd_whose_parts_cancel_converts_accurately():
    assert float((Surd.sqrt(2) - 1) ** 100) == pytest.approx((2**0.5 - 1) ** 100, rel=1e-13, abs=0)


def test_square_parts_agree_with_factoring():
    for n in [*range(1, 400), 999983**2, 999983 * 999979, 4 * 10007**2 * 3]:
        root, free = split_square(n)
        assert root**2 * free == n
        assert all(exponent == 1 for exponent in sympy.factorint(free).values())


def test_equal_numbers_hash_alike():
    for z in (0, 3, -1, 0.5, 1 + 2j, -0.25 - 7j, -1 - 1j):
        assert exact_number(z) == z
        assert hash(exact_number(z)) == hash(z)


@pytest.mark.parametrize(
    "value",
    ["0.375", "3/8", "375e-3", 0.375, Fraction(3, 8), Decimal("0.375"), np.float32(0.375), np.longdouble(0.375),
     mpmath.mpf(0.375), mpmath.mpc(0.375), sympy.Rational(3, 8), sympy.Float(0.375), np.array(0.375)],
)  # fmt: skip
def test_every_kind_of_number_converts(value):
    assert exact_number(value) == Fraction(3, 8)


def test_a_string_is_decimal_and_a_float_is_binary():
    assert exact_number("0.1") == Fraction(1, 10)
    assert exact_number(0.1) == Fraction(3602879701896397, 2**55)
    assert exact_number(1 / (1 + sympy.sqrt(3)) + sympy.I) == parse_number("(sqrt(3) - 1)/2 + i")


@pytest.mark.parametrize("text", ["", "1 2", "1+", "(1", "nan", "1/0", "x", "__import__('os')", "sqrt(i)", "2**3"])
def test_bad_text_is_named(text):
    with pytest.raises(ValueError, match="Cannot read"):
        parse_number(text)


@pytest.mark.parametrize("text", ["1e999999999", "1e9000*1e9000", "9" * 30_000, "sqrt(10000000000000001)"])
def test_huge_text_is_refused(text):
    with pytest.raises(algcf.LimitError):
        parse_number(text)


@pytest.mark.parametrize(
    "x",
    [sympy.pi * sympy.sqrt(5), sympy.E ** sympy.Rational(1, 3) - sympy.log(3), sympy.exp(sympy.I / 7),
     sympy.sqrt(2 + sympy.I), sympy.GoldenRatio / sympy.cos(1)],
)  # fmt: skip
def test_intervals_enclose_sympy_constants(x):
    arithmetic = Intervals(200)
    z = arithmetic.convert(exact_number(x))
    for enclosure, part in zip((z.real, z.imag), x.evalf(120).as_real_imag(), strict=True):
        low, high = arithmetic.ends(enclosure)
        assert low <= Fraction(str(sympy.Rational(part))) <= high
        assert high - low < Fraction(1, 2**190)


@pytest.mark.parametrize("parse", [parse_number, ZI, ZW, algcf.as_ring])
@seeded
@given(text=st.text("0123456789+-*/(). eijwτ√sqrtZ[]dD=", max_size=14) | st.text(max_size=8), wrap=st.booleans())
def test_parsers_give_a_value_or_a_clear_error(parse, text, wrap):
    try:
        value = parse(f"Z[{text}]" if wrap else text)
    except (ValueError, algcf.LimitError) as error:
        assert "\n" not in str(error) and str(error).endswith(".")
    else:
        assert parse(repr(value)) == value


def test_exact_numbers_come_from_strings_and_compute_with_everything_exact():
    z, root, w = algcf.ExactComplex("1/2 + 0.25i"), algcf.Surd("sqrt(3)/2"), ZW.gen()
    assert z == 0.5 + 0.25j == algcf.ExactComplex(0.5 + 0.25j) and root * root == Fraction(3, 4)
    assert algcf.ExactComplex(w) == algcf.ExactComplex("-1/2", root) and z**-2 * z * z == 1
    for x, y in itertools.product((z, root), (3, Fraction(2, 7), w, ZI(2, 1), z, root)):
        for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
            for first, second in ((x, y), (y, x)):
                result = operation(first, second)
                assert isinstance(result, algcf.ExactComplex | algcf.Surd)
                assert complex(result) == pytest.approx(operation(complex(first), complex(second)))
    for make in (lambda: algcf.Surd("i"), lambda: algcf.Surd("sqrt(-2)"), lambda: algcf.ExactComplex("1 +")):
        with pytest.raises(ValueError, match="Cannot read"):
            make()
    with pytest.raises(TypeError):
        z * 0.5


def test_an_element_lets_a_foreign_operand_answer():
    class Polynomial:
        def __rmul__(self, other):
            return "mine"

        __radd__ = __rsub__ = __rtruediv__ = __rmul__

    x, p = ZI(1, 2), Polynomial()
    assert x * p == x + p == x - p == x / p == "mine"
    with pytest.raises(TypeError, match="convert with"):
        x * 0.5
