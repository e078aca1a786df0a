"""Reading and writing polynomials and elements. Python's parser gives the tree, and nothing in it is run."""

from __future__ import annotations

import ast
import numbers
import operator
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..exact import LimitError, shown
from ._table import Flint, check_degree, fraction_of

#: Short text must mean little work, so the exponents that nest in one another multiply to at most this.
MAX_EXPONENT = 1000
MAX_LENGTH = 5000

_SPELLINGS = str.maketrans({"−": "-", "–": "-", "·": "*", "×": "*"})
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}


def _plain(text: str) -> str:
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), text)
    return raised.translate(_SPELLINGS).replace("^", "**")


def evaluate(text: str, symbols: Mapping[str, Flint], one: Flint, what: str) -> Flint:
    """Read sums, products and powers of integers and symbols, which may be divided by integers."""
    if len(text) > MAX_LENGTH:
        raise LimitError(f"A typed polynomial or element has at most {MAX_LENGTH:,} characters.")
    names = sorted(symbols, key=len, reverse=True)
    tokens = re.findall("|".join([*map(re.escape, names), r"[0-9]+|\*\*|\S"]), _plain(text))
    source = ""
    for token in tokens:
        is_implied_product = (token in symbols or token == "(") and re.search(r"[0-9)]$", source)
        source += ("*" if is_implied_product else " ") + (f"s{names.index(token)}" if token in symbols else token)
    values = {f"s{index}": symbols[name] for index, name in enumerate(names)}

    def value(node: ast.expr, room: int) -> Flint:
        match node:
            case ast.Constant(int(n)):
                return one * n
            case ast.Name(name) if name in values:
                return values[name]
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return value(operand, room) * (-1 if isinstance(sign, ast.USub) else 1)
            case ast.BinOp(left, ast.Pow(), ast.Constant(int(n))):
                if n > room:
                    raise LimitError(f"{shown(text)} is past the limit of {MAX_EXPONENT:,} on a degree or exponent.")
                return value(left, room // max(n, 1)) ** n
            case ast.BinOp(left, ast.Div(), ast.Constant(int(n))) if n:
                return value(left, room) / n
            case ast.BinOp(left, symbol, right) if type(symbol) in _OPERATORS:
                return _OPERATORS[type(symbol)](value(left, room), value(right, room))
        raise SyntaxError

    try:
        return value(ast.parse(source.strip(), mode="eval").body, MAX_EXPONENT)
    except (SyntaxError, RecursionError, MemoryError, ValueError):
        allowed = ", ".join(["integers", *symbols])
        raise ValueError(f"Cannot read {shown(text)} as {what}; use {allowed} and the signs + - * / ^.") from None


def _coefficient(value: object) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, numbers.Rational):
        raise TypeError(f"A coefficient must be an integer or a fraction, not {shown(value)}.")
    return Fraction(int(value.numerator), int(value.denominator))


def read_polynomial(given: object, variable: str = "") -> tuple[list[Fraction], str]:
    """Return the coefficients of a polynomial, from the constant upwards, and the name of its variable."""
    from flint import fmpq_poly

    if hasattr(given, "tolist"):
        given = given.tolist()
    if isinstance(given, list | tuple):
        exact = list(map(_coefficient, given))
        while exact and not exact[-1]:
            exact.pop()
        return exact, variable or "x"
    if not isinstance(given, str | int | Fraction) and not hasattr(given, "as_expr"):
        raise TypeError(f"A polynomial is text such as 'x^2 - 2', or a list of coefficients, not {shown(given)}.")
    text = str(given.as_expr() if hasattr(given, "as_expr") else given)
    variable = variable or next(iter(re.findall(r"[^\W\d]+", _plain(text))), "x")
    polynomial = evaluate(text, {variable: fmpq_poly([0, 1])}, fmpq_poly([1]), "a polynomial")
    return list(map(fraction_of, polynomial.coeffs())), variable


def read_minimal_polynomial(given: object) -> tuple[tuple[int, ...], str]:
    """Validate a monic irreducible polynomial over Z."""
    from flint import fmpz_poly

    coefficients, variable = read_polynomial(given)
    if len(coefficients) < 2:
        raise ValueError(f"The polynomial {shown(given)} is constant; an order needs a degree of at least 1.")
    check_degree(len(coefficients) - 1, f"The polynomial {shown(given)}")
    text = polynomial_text(coefficients, variable)
    if coefficients[-1] != 1:
        raise ValueError(f"{text} is not monic: its leading coefficient is {coefficients[-1]}, and must be 1.")
    if any(c.denominator > 1 for c in coefficients):
        raise ValueError(f"{text} has a coefficient that is not an integer, so its roots span no order.")
    integers = tuple(map(int, coefficients))
    factor = [int(c) for c in fmpz_poly(list(integers)).factor()[1][0][0].coeffs()]
    if len(factor) < len(integers):
        raise ValueError(
            f"{text} is reducible, with the factor {polynomial_text(factor, variable)}; it gives no field."
        )
    return integers, variable


def power_names(variable: str, count: int) -> list[str]:
    return ["1", variable, *(f"{variable}^{power}" for power in range(2, count))][:count]


def combination_text(coefficients: Sequence[Fraction | int], names: Sequence[str]) -> str:
    """Write a sum of multiples of named elements."""
    text = ""
    for c, name in zip(coefficients, names, strict=True):
        if c:
            multiple = "" if abs(c) == 1 else str(abs(c)) if c.denominator == 1 else f"({abs(c)})"
            sign = (" + " if c > 0 else " - ") if text else ("" if c > 0 else "-")
            text += sign + (str(abs(c)) if name == "1" else multiple + name)
    return text or "0"


def polynomial_text(coefficients: Sequence[Fraction | int], variable: str) -> str:
    return combination_text(coefficients[::-1], power_names(variable, len(coefficients))[::-1])
