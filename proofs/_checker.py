"""Check an algcf certificate: ``python checker.py proof.json``. This file needs only Python's standard library.

A certificate states a channel H in n blocks, a ring by the images σⱼ of its basis, some SNRs and a vector a.
It claims that, at each of these SNRs P, no nonzero vector x over the ring costs less than a, where

    cost(x, P) = (1/n) Σⱼ min over b of ‖b‖²/P + ‖bHⱼ − σⱼ(x)‖².

The proof covers the SNRs with pieces [low, high]. Every cost falls as P rises, so a vector that beats a anywhere in
a piece has cost(x, high) < cost(a, low). ``check_piece`` lists all such rivals, from a sum of integer squares that
is never above the cost. It then compares each rival with a on the whole piece, exactly, as polynomials in P.

The numbers lie in one field Q(√d). Or else each block names a root t, and its images are polynomials in that root.

Floats only count work, and decide nothing else. Exit status: 0 proved, 1 refused, 2 unreadable, 3 past a limit.
"""

from __future__ import annotations

import argparse
import collections
import itertools
import json
import math
import operator
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

FORMAT = "algcf-certificate"
COMMON_FIELDS = {"format", "version", "H", "a", "cost", "optimal"}
FIELDS = {1: {"discriminant", "snr", "basis"}, 2: {"embedding", "snr", "cost_decimal", "proof"}}
UNVERIFIED_FIELDS = {"noise", "powers"}  # Version 2 can state these, and this checker refuses them.

MAX_CHARACTERS, MAX_NUMBER_CHARACTERS, MAX_DEPTH, MAX_RADICAND = 2_000_000, 20_000, 30, 10**12
MAX_SIDE, MAX_DIMENSION = 64, 256  # The enumeration recurses once per dimension, and Python allows 1,000 calls.
DEFAULT_MAX_WORK = 1e10  # A step is about 10 ns.
NO_SQUARE_ROOTS = "A certificate with the field roots has no square roots."
SLOW = 25  # A product of Fractions or Surds takes about as long as this many products of ints.


class CertificateError(ValueError):
    """A certificate is malformed, or does not prove its claim."""


class LimitError(RuntimeError):
    """The work or the input is past a stated limit."""


class Work:
    """The steps that are left. Each stage pays before it runs."""

    def __init__(self, limit: float) -> None:
        self.limit = self.left = limit

    def spend(self, products: float, bits: int, other_bits: int) -> None:
        """Pay for products of ints of these sizes: 70 ns each, and 1.5 ns for each pair of 30-bit words."""
        self.left -= products * (7 + bits * other_bits / 6000)
        if not self.left >= 0:
            raise LimitError(f"The check needs more than its limit of {self.limit:.1e} steps; raise max_work.")


# ---- Exact numbers. Nothing below divides them with "/", which would turn two ints into a float.


class Surd:
    """The irrational number p + q√d. A rational result is always returned as an int or a Fraction."""

    def __init__(self, p: Rational, q: Rational, d: int) -> None:
        self.p, self.q, self.d = p, q, d

    def coefficients(self, other: Number) -> tuple[Rational, Rational]:
        """Write another number with this one's root."""
        p, q, d = parts(other)
        if not q or d == self.d:
            return p, q
        root = math.isqrt(d * self.d)
        require(root * root == d * self.d, "The numbers and the ring do not lie in one field Q(i, √d).")
        return p, q * Fraction(root, self.d)

    def __add__(self, other: Number) -> Number:
        p, q = self.coefficients(other)
        return surd(self.p + p, self.q + q, self.d)

    def __mul__(self, other: Number) -> Number:
        p, q = self.coefficients(other)
        return surd(self.p * p + self.q * q * self.d, self.p * q + self.q * p, self.d)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Number) -> Number:
        return self + other * -1

    def __rsub__(self, other: Number) -> Number:
        return self * -1 + other

    def __floor__(self) -> int:
        scale = self.p.denominator * self.q.denominator
        root = math.isqrt(int(self.q * scale) ** 2 * self.d)
        return (int(self.p * scale) + (root if self.q > 0 else -root - 1)) // scale


class Root:
    """The only root of a monic integer polynomial between low/scale and high/scale. That interval only shrinks."""

    def __init__(self, name: str, polynomial: list[int], low: Rational, high: Rational, work: Work) -> None:
        self.name, self.polynomial, self.degree, self.work = name, polynomial, len(polynomial) - 1, work
        self.scale = low.denominator * high.denominator
        self.low, self.high, self.gain = int(low * self.scale), int(high * self.scale), 1
        # By Descartes's rule, one change of sign means one root, at which the polynomial changes its sign too.
        signs = list(map(sign, bernstein(list(polynomial), low, high, work)))
        changes = len(list(itertools.groupby(filter(None, signs)))) - 1
        is_isolated = low < high and signs[0] and signs[-1] and changes == 1
        require(is_isolated, f"The interval of {name} is not shown to hold exactly one root.")
        # Every complex root is within Fujiwara's bound. The radius also holds the interval.
        exponent = max(-(-c.bit_length() // (self.degree - i)) for i, c in enumerate(polynomial[:-1]))
        self.radius = max(2 << exponent, math.ceil(max(-low, high)) + 1)

    def value(self, x: int) -> int:
        """Return the polynomial at x/scale, times a positive number that depends on the scale alone."""
        self.work.spend(self.degree**2, x.bit_length(), self.scale.bit_length())
        total, power = 0, 1
        for c in reversed(self.polynomial):
            total, power = total * x + c * power, power * self.scale
        return total

    def near(self, bits: int) -> int:
        """Return 2^bits times the root, with an error below 2. The secant only guesses a part, and signs confirm it."""
        while (step := self.high - self.low) << bits > self.scale:
            self.low, self.high, self.scale = (x << self.gain for x in (self.low, self.high, self.scale))
            first, last = self.value(self.low), self.value(self.high)
            guess = min(self.low + step * ((first << self.gain) // (first - last)), self.high - step)
            if sign(self.value(guess)) * sign(self.value(guess + step)) <= 0:
                self.low, self.high, self.gain = guess, guess + step, 2 * self.gain
            else:
                middle, self.gain = (self.low + self.high) // 2, max(self.gain // 2, 1)
                is_below = sign(first) * sign(self.value(middle)) <= 0
                self.low, self.high = (self.low, middle) if is_below else (middle, self.high)
        return (self.low << bits) // self.scale


class Algebraic:
    """A sum of polynomials in roots, each below the degree of its root. It may still equal a rational number."""

    def __init__(self, terms: Terms) -> None:
        self.terms, self.roots = terms, {root for root, _ in terms if root}

    def __add__(self, other: Number) -> Number:
        return self if other == 0 else algebraic([*self.terms.items(), *terms_of(other).items()])

    def __mul__(self, other: Number) -> Number:
        if other == 0:
            return 0
        products = []
        for ((root, i), x), ((second, j), y) in itertools.product(self.terms.items(), terms_of(other).items()):
            require(root is second or not (root and second), "The roots of two blocks cannot be multiplied.")
            products.append(((root or second, i + j), x * y))
        return algebraic(products)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Number) -> Number:
        return self + other * -1

    def __rsub__(self, other: Number) -> Number:
        return self * -1 + other

    def __bool__(self) -> bool:
        return bool(math.floor(self) or math.floor(self * -1))

    def __floor__(self) -> int:
        """Narrow the roots until one integer n is certain, or this number is so close to n that it equals n.

        scale·(self − n) is an algebraic integer, with at most ``degree`` conjugates that are each below 2·height.
        Unless it is 0, they multiply to at least 1 in size. So it is then above (2·height)^−degree (Liouville).
        """
        scale = math.lcm(*(c.denominator for c in self.terms.values()))
        terms = [(root, power, int(c * scale)) for (root, power), c in self.terms.items()]
        height = scale + sum(abs(c) * (root.radius**power if root else 1) for root, power, c in terms)
        degree = math.prod(root.degree for root in self.roots)
        # A root errs by less than 2 units, so its power k, rounded at each step, by less than 3k·radius^k.
        error = 3 * max(power for _, power, _ in terms) * height
        bits = error.bit_length() + 64
        while True:
            powers: dict[Root | None, list[int]] = {None: [1 << bits]}
            for root in self.roots:
                root.work.spend(2 * root.degree, bits, bits)
                powers[root], t = [1 << bits], root.near(bits)
                for _ in range(root.degree - 1):
                    powers[root].append(powers[root][-1] * t >> bits)
            centre = sum(c * powers[root][power] for root, power, c in terms)
            least, most = ((centre + side * error) // (scale << bits) for side in (-1, 1))
            if least == most or bits > (2 * error).bit_length() + degree * (2 * height).bit_length():
                return most
            bits *= 2


Rational: TypeAlias = int | Fraction
Number: TypeAlias = int | Fraction | Surd | Algebraic
Terms: TypeAlias = dict[tuple[Root | None, int], Rational]  # By root and power. The constant has no root.
Vector: TypeAlias = list[Number]
Span: TypeAlias = tuple[Number, Number]
T = TypeVar("T")


def surd(p: Rational, q: Rational, d: int) -> Number:
    return Surd(p, q, d) if q else p


def algebraic(pairs: Iterable[tuple[tuple[Root | None, int], Rational]]) -> Number:
    """Add up terms, and reduce them by the polynomials of their roots."""
    terms: Terms = collections.defaultdict(int)
    for (root, power), c in pairs:
        terms[root if power else None, power] += c
    for root in {root for root, _ in terms if root}:
        highest, bits = max(power for _, power in terms), size(terms.values())
        root.work.spend(SLOW * len(terms) * max(highest - root.degree + 2, 1), bits, bits // 16)
        for power in range(highest, root.degree - 1, -1):
            c = terms.pop((root, power), 0)
            for lower, coefficient in enumerate(root.polynomial[:-1], power - root.degree):
                terms[root if lower else None, lower] -= c * coefficient
    terms = {key: c for key, c in terms.items() if c}
    return Algebraic(terms) if any(root for root, _ in terms) else terms.get((None, 0), 0)


def terms_of(x: Number) -> Terms:
    if isinstance(x, Surd):
        raise CertificateError(NO_SQUARE_ROOTS)
    return x.terms if isinstance(x, Algebraic) else {(None, 0): x}


def rationals(x: Number) -> Iterable[Rational]:
    return x.terms.values() if isinstance(x, Algebraic) else parts(x)


def whole_multiple(x: Number, scale: int) -> Number:
    """Multiply by a common denominator. The result holds ints, which need no gcd."""
    if isinstance(x, Algebraic):
        return Algebraic({key: int(c * scale) for key, c in x.terms.items()})
    p, q, d = parts(x)
    return surd(int(p * scale), int(q * scale), d)


def parts(x: Number) -> tuple[Rational, Rational, int]:
    if isinstance(x, Algebraic):
        raise CertificateError(NO_SQUARE_ROOTS)
    return (x.p, x.q, x.d) if isinstance(x, Surd) else (x, 0, 1)


def square_root(n: int) -> Number:
    if n > MAX_RADICAND:
        raise LimitError(f"{shown(n)} is past the limit of 10^12 on discriminants and radicands.")
    return math.isqrt(n) if math.isqrt(n) ** 2 == n else Surd(0, 1, n)


def inverse(x: Number) -> Number:
    p, q, d = parts(x)
    return surd(p, -q, d) * Fraction(1, p * p - q * q * d) if q else Fraction(1, p)


def sign(x: Number) -> int:
    return -1 if math.floor(x) < 0 else int(bool(x))


def size(numbers: Iterable[Number]) -> int:
    """Return the most bits in any numerator or denominator."""
    return max((abs(r.numerator) | r.denominator).bit_length() for x in numbers for r in rationals(x))


def share_of_surds(rows: list[Vector]) -> float:
    return sum(isinstance(x, Surd | Algebraic) for row in rows for x in row) / sum(map(len, rows))


def dot(first: Iterable[T], second: Iterable[T]) -> T:
    """Return the inner product, as far as the shorter one reaches."""
    return cast(T, sum(map(operator.mul, first, second)))


def product(x: Vector, y: Vector) -> Vector:
    """Multiply two real numbers, complex numbers or quaternions, each given by its 1, 2 or 4 real parts."""
    (a, b, c, d), (e, f, g, h) = [*x, 0, 0, 0][:4], [*y, 0, 0, 0][:4]
    first = [a * e - b * f - c * g - d * h, a * f + b * e + c * h - d * g]
    return [*first, a * g - b * h + c * e + d * f, a * h + b * g - c * f + d * e][: len(x)]


def bernstein(polynomial: Vector, low: Number, high: Number, work: Work) -> Vector:
    """Return the coefficients of (1 + s)^degree·f((low + high·s)/(1 + s)), by Horner's rule.

    The first is f(low) and the last is f(high). If none is negative, f is nowhere negative between the two.
    """
    bits = size(polynomial) + (len(polynomial) - 1) * size([low, high])
    work.spend(2 * SLOW * len(polynomial) ** 2, bits, bits // 4)
    result: Vector = []
    for m, coefficient in enumerate(reversed(polynomial)):
        shifted = zip([*result, 0], [0, *result], strict=True)
        result = [low * x + high * y + coefficient * math.comb(m, i) for i, (x, y) in enumerate(shifted)]
    return result


def leading_digits(x: Number, digits: int) -> tuple[int, int]:
    """Return ⌊x·10^shift⌋ and a shift for which it has more than this many digits. x is positive."""
    shift = digits
    while (whole := math.floor(x * 10**shift)) < 10**digits:
        shift *= 2
    return whole, shift


def compare_decibels(snr: Number, decibels: Number) -> int:
    """Return the sign of snr − 10^(decibels/10). ``decimal`` rounds a logarithm correctly, so to within one place."""
    for digits in (40, 200, 1000):
        context = Context(prec=digits)
        whole, shift = leading_digits(snr, digits)
        least = Fraction(context.next_minus(context.log10(whole))) - shift
        most = Fraction(context.next_plus(context.log10(whole + 1))) - shift
        if (side := sign(10 * least - decibels)) == sign(10 * most - decibels):
            return side
        fifths = math.floor(decibels * Fraction(1, 5))
        if not decibels - 5 * fifths:  # The two may be equal, which no number of digits could show.
            return sign(snr * snr - Fraction(10) ** fifths)
    raise LimitError("An end of the proof agrees with the decibels to the limit of 1,000 digits; widen the proof.")


def written(x: Number) -> str:
    """Write a number as a certificate does. Decimal has no limit on the digits of an int."""
    if isinstance(x, Algebraic):
        terms = sorted((root.name if root else "", power, written(c)) for (root, power), c in x.terms.items())
        text = " + ".join(f"{c}*{name}^{power}" if name else c for name, power, c in terms)
        return re.sub(r"\^1\b|(?<![0-9/])1\*", "", text.replace("+ -", "- "))
    p, q, d = parts(x)
    if q:
        root = f"sqrt({d})" if abs(q) == 1 else f"{written(max(q, -q))}*sqrt({d})"
        return f"{written(p)} {'+' if q > 0 else '-'} {root}" if p else f"{'' if q > 0 else '-'}{root}"
    return f"{Decimal(p.numerator)}/{Decimal(p.denominator)}".removesuffix("/1")


def as_decimal(x: Number, digits: int = 12) -> str:
    whole, shift = leading_digits(x, digits)
    return format(Context(prec=digits, rounding=ROUND_HALF_UP).divide(whole, 10**shift), "g")


def shown(value: object) -> str:
    """Quote a value on one short line."""
    if isinstance(value, int | Fraction | Surd | Algebraic) and not isinstance(value, bool):
        return re.sub(r"([0-9]{12})[0-9]{9,}([0-9]{4})", r"\1…\2", written(value))
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:45]}…{text[-10:]}"


def require(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(reason)


# ---- Reading. The file is data, and nothing in it is evaluated.


class Claim(NamedTuple):
    embedding: list[list[Vector]]  # By block, basis element and real part.
    H: list[list[list[Vector]]]  # By block, antenna, user and real part.
    a: list[int]  # The coordinates of the first entry, then those of the second, and so on.
    snr: Span
    in_decibels: bool
    cost: Span  # At the highest SNR of the proof, and at its lowest.
    decimals: tuple[Decimal, ...]  # The same, rounded. Version 1 has none.
    pieces: list[tuple[Span, list[list[int]]]]  # Each has a hint: a basis in which the enumeration is short.
    roots: list[Root]  # By block, or none.


class Parser:
    """Recursive descent over one typed number. A value is [re, im], since version 1 allows i and ω on the way."""

    def __init__(self, text: str) -> None:
        plain = text.translate(str.maketrans({"−": "-", "–": "-", "·": "*", "×": "*", "√": " sqrt "}))
        self.tokens = ["", *reversed(re.findall(r"[0-9]+\.?[0-9]*|\.[0-9]+|[^\W\d]+|\S", plain))]

    def take(self, *choices: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in choices else ""

    def sum(self, depth: int) -> Vector:
        total = self.term(depth)
        while symbol := self.take("+", "-"):
            total = [x + y if symbol == "+" else x - y for x, y in zip(total, self.term(depth), strict=True)]
        return total

    def term(self, depth: int) -> Vector:
        value = self.factor(depth)
        while (symbol := self.take("*", "/")) or self.tokens[-1].isalpha():
            x, y = self.factor(depth)
            if symbol == "/":
                require(x or y, "it divides by zero")
                scale = inverse(x * x + y * y)
                x, y = x * scale, y * scale * -1
            value = product(value, [x, y])
        return value

    def factor(self, depth: int) -> Vector:
        require(depth <= MAX_DEPTH, f"it nests more than {MAX_DEPTH} deep")
        if symbol := self.take("+", "-"):
            return [x * (1 if symbol == "+" else -1) for x in self.factor(depth + 1)]
        if self.take("("):
            value = self.sum(depth + 1)
            require(self.take(")"), "a bracket is not closed")
            return value
        if self.take("sqrt"):
            x, y = self.factor(depth + 1)
            p, q, _ = parts(x)
            require(not q and not y, "sqrt takes a rational number")
            root = square_root(abs(p.numerator) * p.denominator) * Fraction(1, p.denominator)
            return [root, 0] if p >= 0 else [0, root]
        if symbol := self.take("i", "j", "I", "J", "w", "ω"):
            return [Fraction(-1, 2), Surd(0, Fraction(1, 2), 3)] if symbol in "wω" else [0, 1]
        require(re.match(r"\.?[0-9]", self.tokens[-1]), "a number is missing")
        literal = Fraction(Decimal(self.tokens.pop()))
        return [literal.numerator if literal.denominator == 1 else literal, 0]


def read_number(value: object, name: str) -> Number:
    # Short text must mean a small number and little work: no exponents, and no more than p + q·sqrt(d).
    if not isinstance(value, str) or re.search("[deDE]", value) or sum(map(value.count, "*/q√")) > 5:
        raise CertificateError(f"{shown(value)} in {name} is not a string such as '(1 + 2*sqrt(3))/7'.")
    if len(value) > MAX_NUMBER_CHARACTERS:
        raise LimitError(f"A number has at most {MAX_NUMBER_CHARACTERS:,} characters, and one in {name} has more.")
    try:
        parser = Parser(value)
        real, imaginary = parser.sum(0)
        require(parser.tokens == [""], f"{shown(parser.tokens[-1])} is out of place")
    except CertificateError as error:
        raise CertificateError(f"Cannot read {shown(value)} in {name}: {str(error).rstrip('.')}.") from None
    require(not imaginary, f"{shown(value)} in {name} is not real.")
    return real


def read_polynomial(roots: dict[str, Root], value: object, name: str) -> Number:
    """Read a sum of terms such as -3/4*t^2, in the named roots. Without roots, read any number."""
    if not roots or not isinstance(value, str):
        return read_number(value, name)
    pairs = []
    for term in re.split(r"(?<=.)(?=[-+])", re.sub(r" ?([-+*/^]) ?", r"\1", value.strip())):
        match = re.fullmatch(r"([-+]?)(?=.)(?:([0-9./]+)(?:\*(?=t)|$))?(?:(t[0-9]*)(?:\^([0-9]{1,3}))?)?", term)
        if not match or match[3] not in (None, *roots):
            raise CertificateError(f"{shown(term)} in {name} is not a term such as '-3/4*{next(iter(roots))}^2'.")
        root, power = roots.get(match[3]), int(match[4] or 1) if match[3] else 0
        require(not root or power <= root.degree, f"{shown(term)} in {name} is past the degree of its root.")
        pairs.append(((root, power), parts(read_number(match[1] + (match[2] or "1"), name))[0]))
    return algebraic(pairs)


def read_roots(value: object, blocks: int, work: Work) -> list[Root]:
    """Read the root of each block. Blocks that state the same root share it."""
    known: dict[str, Root] = {}
    entries = read_array(value, "roots", [blocks], lambda entry, _: entry)
    for number, entry in enumerate(entries, 1):
        is_root = isinstance(entry, dict) and entry.keys() == {"polynomial", "between"}
        require(is_root and isinstance(entry["polynomial"], list), "A root has the fields polynomial and between.")
        polynomial = [read_integer(c, "roots") for c in entry["polynomial"]]
        require(
            len(polynomial) > 1 and polynomial[-1] == 1, "The polynomial of a root must be monic, and not constant."
        )
        low, high = (terms_of(x)[None, 0] for x in read_array(entry["between"], "roots", [2], read_number))
        if repr(entry) not in known:
            known[repr(entry)] = Root(f"t{number}", polynomial, low, high, work)
    return [known[repr(entry)] for entry in entries]


def read_integer(value: object, name: str) -> int:
    if type(value) is not int:
        raise CertificateError(f"{shown(value)} in {name} is not an integer.")
    return value


def read_decimal(value: object, name: str) -> Decimal:
    # Some digit must not be 0, since "0e9" would be a correct rounding of any cost.
    pattern = r"(?=[0.]*[1-9])[0-9]{1,99}(\.[0-9]{1,99})?(e[-+]?[0-9]{1,5})?"
    if not isinstance(value, str) or not re.fullmatch(pattern, value):
        raise CertificateError(f"{shown(value)} in {name} is not a string such as '0.25' or '2.5e-7'.")
    return Decimal(value)


def read_array(value: object, name: str, shape: list[int], read: Callable[[object, str], object], axis: int = 0) -> Any:
    """Read nested lists of this shape. A 0 in the shape is replaced by the first length that is found there."""
    if axis == len(shape):
        return read(value, name)
    if not isinstance(value, list) or not value or shape[axis] not in (0, len(value)):
        wanted = f"a list of {shape[axis]}" if shape[axis] else "a list that is not empty"
        raise CertificateError(f"In {name}, {shown(value)} must be {wanted}.")
    if not shape[axis] and len(value) > MAX_SIDE:
        raise LimitError(f"A certificate has at most {MAX_SIDE} antennas and users, and {name} has {len(value)}.")
    shape[axis] = len(value)
    return [read_array(entry, name, shape, read, axis + 1) for entry in value]


def read_span(value: object, name: str, read: Callable[[object, str], T]) -> tuple[T, T]:
    """Read [low, high], or one value that stands for both."""
    low, high = read_array(value if isinstance(value, list) else [value, value], name, [2], read)
    return low, high


def read_fields(text: str | bytes) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        require(len(dict(pairs)) == len(pairs), "a field is given twice")  # A person would read the first one.
        return dict(pairs)

    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"A certificate has at most {MAX_CHARACTERS:,} characters, and this has more.")
    try:
        fields = json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise CertificateError(f"The certificate is not valid JSON: {error}") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise CertificateError(f'This is not a certificate: it has no "format": "{FORMAT}".')
    version = read_integer(fields.get("version"), "version")
    require(version in FIELDS, f"This checker reads certificates of versions 1 and 2, not {shown(version)}.")
    better = f"; it names {shown(fields['better'])} as better" if "better" in fields else ""
    require(fields.get("optimal") is True, f"The certificate does not claim that its vector is optimal{better}.")
    expected = COMMON_FIELDS | FIELDS[version]
    if version == 2 and "snr_db" in fields:
        expected = (expected - {"snr"}) | {"snr_db"}
    if version == 2 and "roots" in fields:
        expected |= {"roots"}
    for name in sorted(fields.keys() ^ expected):
        require(name not in UNVERIFIED_FIELDS, f"This checker cannot verify a claim with the field {shown(name)}.")
        raise CertificateError(f"The field {shown(name)} is {'missing' if name in expected else 'unknown'}.")
    return fields


def upgraded(old: dict[str, Any]) -> dict[str, Any]:
    """Restate version 1 in version 2. The basis is (1, τ), with τ = √D/2 for even D and (−1 + √D)/2 for odd D."""
    D = read_integer(old["discriminant"], "discriminant")
    require(D == 1 or (D < 0 and D % 4 < 2), f"{shown(D)} is not 1 or a negative discriminant.")
    read_array([old["snr"], old["cost"]], "snr or cost", [2], read_number)
    H, embedding = old["H"], [["1", "0"], [f"-{D % 2}/2", f"sqrt({abs(D)})/2"]]
    if D == 1:
        gains = read_array(H, "H", [0, 0, 2], read_number)
        require(not any(z[1] for row in gains for z in row), "H is complex, but the ring is Z.")
        H, embedding = [[z[:1] for z in row] for row in H], [["1"]]
    return old | {"H": [H], "embedding": [embedding], "proof": [{"snr": old["snr"], "basis": old["basis"]}]}


def read_claim(text: str | bytes, work: Work) -> Claim:
    fields = read_fields(text)
    if fields["version"] == 1:
        fields = upgraded(fields)
    shape = [0, 0, 0]
    texts = read_array(fields["embedding"], "embedding", shape, lambda entry, _: entry)
    blocks, rank, width = shape
    roots = read_roots(fields["roots"], blocks, work) if "roots" in fields else []
    embedding = [
        read_array(block, "embedding", [rank, width], partial(read_polynomial, {"t": roots[j]} if roots else {}))
        for j, block in enumerate(texts)
    ]
    require(width in (1, 2, 4), f"A real number, complex number or quaternion has 1, 2 or 4 parts, not {width}.")
    H = read_array(fields["H"], "H", [blocks, 0, 0, width], read_number)
    antennas, users = len(H[0]), len(H[0][0])
    if max(rank * users, blocks * width * max(antennas, users)) > MAX_DIMENSION:
        raise LimitError(f"A certificate has at most {MAX_DIMENSION} real dimensions of antennas and of users.")

    def read_vector(value: object, name: str) -> list[int]:
        return [c for entry in read_array(value, name, [users, rank], read_integer) for c in entry]

    pieces = []
    require(isinstance(fields["proof"], list) and fields["proof"], "proof must be a list that is not empty.")
    for piece in fields["proof"]:
        require(isinstance(piece, dict) and piece.keys() == {"snr", "basis"}, "A piece has the fields snr and basis.")
        basis = read_array(piece["basis"], "basis", [rank * users], read_vector)
        pieces.append((read_span(piece["snr"], "the snr of a piece", read_number), basis))
    key = "snr_db" if "snr_db" in fields else "snr"
    read_cost = partial(read_polynomial, {f"t{number}": root for number, root in enumerate(roots, 1)})
    snr, cost = read_span(fields[key], key, read_number), read_span(fields["cost"], "cost", read_cost)
    decimals = read_span(fields["cost_decimal"], "cost_decimal", read_decimal) if "cost_decimal" in fields else ()
    return Claim(embedding, H, read_vector(fields["a"], "a"), snr, key == "snr_db", cost, decimals, pieces, roots)


# ---- The exact cost.


class Costs:
    """The cost of any vector, as a quotient of polynomials in P. No matrix is inverted.

    ``H`` is one real matrix, with the blocks on its diagonal, and y is the image of x. With the moments
    μₘ = y(HᵀH)ᵐyᵀ, n·cost = y(I + P·HᵀH)⁻¹yᵀ = Σ μₘ(−P)ᵐ. HᵀH has at most ``degree`` nonzero eigenvalues λ, each
    repeated once per real part. So this series times Π(1 + λP) is a polynomial of at most that degree.
    """

    def __init__(self, embedding: list[list[Vector]], blocks: list[list[list[Vector]]], work: Work) -> None:
        self.embedding, self.work, self.rank = embedding, work, len(embedding[0])
        antennas, users, width = len(blocks[0]), len(blocks[0][0]), len(embedding[0][0])
        self.H: list[Vector] = []
        for j, block in enumerate(blocks):
            before, after = [0] * (j * users * width), [0] * ((len(blocks) - 1 - j) * users * width)
            for row in block:
                for unit in identity(width):
                    self.H.append([*before, *(x for gain in row for x in product(unit, gain)), *after])
        self.degree = len(blocks) * min(antennas, users)
        # Newton's identities give Π(1 + λP) from the sums of the powers of λ, which are traces on the smaller side.
        matrix, scale = self.cleared(self.H)
        self.matrices, self.scale = [matrix, transposed(matrix)], scale
        if antennas < users:
            traces = self.moments(identity(len(matrix))[::width], 1, self.matrices[::-1])
        else:
            traces = self.moments(identity(len(matrix[0]))[::width], 1, self.matrices)
        self.denominator: Vector = [1]
        for m in range(1, self.degree + 1):
            self.denominator.append(dot(traces[1:], self.denominator[::-1]) * Fraction(-1, m))

    def cleared(self, rows: list[Vector]) -> tuple[list[Vector], int]:
        """Return the rows times their common denominator, and that denominator."""
        entries, scale = [x for row in rows for x in row], 1
        for denominator in {r.denominator for x in entries for r in rationals(x)}:
            self.work.spend(len(entries), scale.bit_length(), denominator.bit_length() // 4)
            scale = math.lcm(scale, denominator)
        return [[whole_multiple(x, scale) for x in row] for row in rows], scale

    def moments(self, vectors: list[Vector], scale: int, matrices: list[list[Vector]]) -> Vector:
        """Return (−1)ᵐμₘ, summed over vectors/scale. μₘ is a squared norm after m products with Hᵀ and H in turn."""
        gains, entries = [x for row in matrices[0] for x in row], [x for vector in vectors for x in vector]
        gain_bits, gain_share = size(gains), share_of_surds([gains])
        mean_bits = size(entries) + gain_bits * self.degree // 2
        products = len(vectors) * len(gains)
        self.work.spend(self.degree * products, mean_bits, gain_bits)
        self.work.spend((self.degree + 1) * (len(entries) + SLOW * self.degree), mean_bits, mean_bits)
        self.work.spend(SLOW * len(gains), 0, 0)
        moments = []
        for m in range(self.degree + 1):
            if m:
                self.work.spend(SLOW * products * max(gain_share, share_of_surds(vectors)), mean_bits, gain_bits)
                vectors = [[dot(vector, row) for row in matrices[(m - 1) % 2]] for vector in vectors]
            squares: Number = sum(dot(vector, vector) for vector in vectors)
            moments.append(squares * Fraction((-1) ** m, (scale * self.scale**m) ** 2))
        return moments

    def image(self, x: list[int]) -> Vector:
        entries = [x[start : start + self.rank] for start in range(0, len(x), self.rank)]
        return [dot(part, entry) for basis in self.embedding for entry in entries for part in transposed(basis)]

    def numerator(self, x: list[int]) -> Vector:
        """Return the coefficients of n·cost(x, P)·Π(1 + λP), from the constant upwards."""
        series = self.moments(*self.cleared([self.image(x)]), self.matrices)
        return [dot(series[m::-1], self.denominator) for m in range(self.degree + 1)]

    def cost(self, numerator: Vector, snr: Number) -> Number:
        bits = size(numerator + self.denominator) + self.degree * size([snr])
        self.work.spend(4 * SLOW * len(numerator), bits, bits // 8)
        powers = list(itertools.accumulate([1, *[snr] * self.degree], operator.mul))
        return dot(numerator, powers) * inverse(dot(self.denominator, powers) * len(self.embedding))


def identity(length: int) -> list[Vector]:
    return [[int(i == j) for j in range(length)] for i in range(length)]


def transposed(rows: Sequence[Sequence[T]]) -> list[list[T]]:
    return [list(column) for column in zip(*rows, strict=True)]


# ---- The search for rivals.


def require_independent(embedding: list[list[Vector]], work: Work) -> None:
    """Refuse images that span no lattice, such as 1 and √2 in one real block. This is Gram-Schmidt."""
    rows = [[x for image in images for x in image] for images in transposed(embedding)]
    if any(isinstance(x, Algebraic) for row in rows for x in row):
        # These numbers cannot be divided. The test is for a clear refusal: ``squares_below`` proves independence again.
        fixed = [[math.floor(x * 2**512) for x in row] for row in rows]
        gram = [[dot(row, other) for other in fixed[: i + 1]] for i, row in enumerate(fixed)]
        require(cholesky(gram, 2**512), "The images of the ring's basis are not linearly independent, or barely so.")
        return
    while rows:
        bits = size(x for row in rows for x in row)
        work.spend(4 * SLOW * len(rows) * len(rows[0]), bits, bits)
        pivot = rows.pop()
        require(any(pivot), "The images of the ring's basis are not linearly independent.")
        slopes = [dot(row, pivot) * inverse(dot(pivot, pivot)) for row in rows]
        rows = [[x - slopes[i] * y for x, y in zip(row, pivot, strict=True)] for i, row in enumerate(rows)]


def is_unimodular(rows: list[list[int]], work: Work) -> bool:
    """Tell whether the determinant is ±1. Bareiss's divisions are exact, and his last pivot is ±det."""
    previous = 1
    while rows:
        bits = max(max(map(abs, row)) for row in rows).bit_length()
        work.spend(3 * len(rows) ** 2, bits, bits)
        (pivot, *top), *rest = sorted(rows, key=lambda row: row[0] == 0)
        if not pivot:
            return False
        rows = [[(pivot * x - row[0] * y) // previous for x, y in zip(row[1:], top, strict=True)] for row in rest]
        previous = pivot
    return abs(previous) == 1


def cholesky(gram: list[list[int]], allowance: int) -> list[list[int]]:
    """Return a lower triangular R with RRᵀ near gram − allowance·I, or [] if a pivot is not positive.

    Off the diagonal, an entry errs by less than a pivot. On the diagonal, RRᵀ is never too large.
    """
    factor: list[list[int]] = []
    for entries in gram:
        row: list[int] = []
        for entry, above in zip(entries, factor, strict=False):
            row.append((entry - dot(row, above)) // above[-1])
        square = entries[-1] - allowance - dot(row, row)
        if square <= 0:
            return []
        factor.append([*row, math.isqrt(square)])
    return factor


def squares_below(H: list[Vector], images: list[Vector], snr: Number, work: Work) -> tuple[list[list[int]], int]:
    """Return a triangular R and a unit with ‖zR‖² ≤ unit·(min over b of ‖b‖²/P + ‖bH + z·images‖²) for every z.

    The form in (b, z) is factored in fixed point. Rounding the rows moves an entry of its Gram matrix by less than
    columns·(2·longest + 1), and ``cholesky`` moves it by less than longest. The allowance is above the sum of these
    errors along a row, so what the squares leave of the true form is diagonally dominant, and never negative.
    Only the first squares contain b, and dropping them gives a bound that holds for every b.
    """
    rows, columns = H + images, len(H[0])
    magnitude = max(abs(math.floor(x)) for row in rows for x in row).bit_length()
    bits = 64
    while True:
        work.spend(len(rows) ** 2 * (columns / 2 + len(rows) / 6), bits + magnitude, bits + magnitude)
        work.spend(4 * SLOW * len(rows) * columns, bits, magnitude)
        fixed = [[math.floor(x * 2**bits) for x in row] for row in rows]
        gram = [[dot(row, other) for other in fixed[: i + 1]] for i, row in enumerate(fixed)]
        noise = math.floor(inverse(snr) * 4**bits)
        for i in range(len(H)):
            gram[i][i] += noise
        longest = math.isqrt(max(row[-1] for row in gram)) + 1
        allowance = 4 * len(rows) * columns * longest
        factor = cholesky(gram, allowance)
        # Any factor gives a true bound. With 32 bits to spare it is also close, so few false rivals appear.
        if factor and allowance << 32 < min(noise, *(row[-1] ** 2 for row in factor)):
            return [row[len(H) :] for row in factor[len(H) :]], 4**bits
        bits *= 2


def short_vectors(factor: list[list[int]], bound: int, work: Work) -> Iterator[list[int]]:
    """Yield one of ±z for each nonzero integer z with ‖zR‖² ≤ bound. The last coordinate is chosen first."""
    columns = [[row[j] for row in factor[j + 1 :]] for j in range(len(factor))]
    bits = bound.bit_length() // 2
    # The last m coordinates alone range over a cube, and a hopeless hint is refused for its volume at once.
    volume = 1
    for row in reversed(factor):
        volume = min(volume * math.isqrt(bound // (len(factor) * row[-1] ** 2)), 10**300)
        if volume > work.left:
            work.spend(volume, bits, bits)

    def extend(tail: list[int], room: int) -> Iterator[list[int]]:
        j = len(factor) - len(tail) - 1
        if j < 0:
            yield from [tail] if any(tail) else []
            return
        work.spend(30 + 0.6 * len(tail), bits, bits // 8)  # Measured: a node takes 2 µs, and 40 ns per term.
        pivot, offset, reach = factor[j][j], dot(tail, columns[j]), math.isqrt(room)
        first = -((reach + offset) // pivot) if any(tail) else 0
        for z in range(first, (reach - offset) // pivot + 1):
            yield from extend([z, *tail], room - (z * pivot + offset) ** 2)

    return extend([], bound)


def check_piece(costs: Costs, a: list[int], low: Number, high: Number, basis: list[list[int]]) -> None:
    """Prove that no nonzero vector costs less than ``a`` at any SNR from ``low`` to ``high``."""
    require(is_unimodular(basis, costs.work), "The hinted basis does not span all coefficient vectors.")
    own = costs.numerator(a)
    factor, unit = squares_below(costs.H, [costs.image(row) for row in basis], high, costs.work)
    bound = math.floor(costs.cost(own, low) * len(costs.embedding) * unit)
    for z in short_vectors(factor, bound, costs.work):
        rival = [dot(z, column) for column in transposed(basis)]
        excess = bernstein([x - y for x, y in zip(costs.numerator(rival), own, strict=True)], low, high, costs.work)
        if any(sign(x) < 0 for x in excess):
            name = f"the vector with the coordinates [{', '.join(map(shown, rival))}]"
            for end, value in ((low, excess[0]), (high, excess[-1])):
                require(sign(value) >= 0, f"a is not optimal at the SNR {shown(end)}: {name} costs less.")
            raise CertificateError(f"Between the SNRs {shown(low)} and {shown(high)}, {name} may cost less than a.")


def check(text: str | bytes, max_work: float = DEFAULT_MAX_WORK) -> str:
    """Return a sentence that says what the certificate proves, or raise ``CertificateError`` or ``LimitError``."""
    work = Work(max_work)
    claim = read_claim(text, work)
    require(any(claim.a), "a is the zero vector.")
    lowest = highest = claim.pieces[0][0][0]
    require(sign(lowest) > 0, f"The SNR {shown(lowest)} is not positive.")
    for (low, high), _ in claim.pieces:
        require(not low - highest and sign(high - low) >= 0, "Each piece must rise from where the one before it ends.")
        highest = high
    compare = compare_decibels if claim.in_decibels else lambda snr, stated: sign(snr - stated)
    require(sign(claim.snr[1] - claim.snr[0]) >= 0, "The range of SNRs must give its lower end first.")
    covered = compare(lowest, claim.snr[0]) <= 0 <= compare(highest, claim.snr[1])
    require(covered, f"The proof covers the SNRs from {shown(lowest)} to {shown(highest)}, and the claim has others.")

    require_independent(claim.embedding, work)
    costs = Costs(claim.embedding, claim.H, work)
    own = costs.numerator(claim.a)
    for end, stated in zip((highest, lowest), claim.cost, strict=True):
        cost = costs.cost(own, end)
        require(not cost - stated, f"The cost of a is {shown(cost)}, not {shown(stated)}.")
    for cost, decimal in zip(claim.cost, claim.decimals, strict=False):
        half_place = Fraction(10) ** int(decimal.as_tuple().exponent) * Fraction(1, 2)
        error = cost - Fraction(decimal)
        rounded = sign(error + half_place) >= 0 >= sign(error - half_place)
        require(rounded, f"The cost of a is {as_decimal(cost)} as a decimal, not {decimal}.")
    for (low, high), basis in claim.pieces:
        check_piece(costs, claim.a, low, high, basis)
    return statement(claim)


def statement(claim: Claim) -> str:
    rank, blocks = len(claim.embedding[0]), len(claim.H)
    a = [claim.a[start : start + rank] for start in range(0, len(claim.a), rank)]
    channel = f"{len(claim.H[0])} × {len(a)} channel" + (f" in {blocks} blocks" if blocks > 1 else "")
    snr = " to ".join(dict.fromkeys(map(written, claim.snr))) + (" dB" if claim.in_decibels else "")
    bases = (", ".join(f"({', '.join(map(written, image))})" for image in basis) for basis in claim.embedding)
    cost = " to ".join(dict.fromkeys(f"{shown(x)} ≈ {as_decimal(x)}" for x in claim.cost))
    roots = "".join(
        f", where {root.name} ≈ {Decimal(root.near(64)) / 2**64:.9g} is a root of {shown(root.polynomial)}"
        for root in dict.fromkeys(claim.roots)
    )
    return (
        f"Valid: the coordinates {a} are optimal for its {channel} at SNR {snr}, "
        f"over the ring with the basis {'; '.join(bases)}{roots}. The cost is {cost}."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description="Check an algcf certificate.")
    parser.add_argument("file", type=argparse.FileType("rb"))
    parser.add_argument("--max-work", type=float, default=DEFAULT_MAX_WORK, help="the most steps, or inf for no limit")
    arguments = parser.parse_args()
    try:
        verdict, status = check(arguments.file.read(MAX_CHARACTERS + 1), arguments.max_work), 0
    except CertificateError as error:
        verdict, status = f"Refused: {error}", 1
    except LimitError as error:
        verdict, status = f"Not checked: {str(error).replace('max_work', '--max-work')}", 3
    print(verdict.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))
    return status


if __name__ == "__main__":
    sys.exit(main())
