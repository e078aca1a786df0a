"""Making certificates, and placing a vector under Theorem 1."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from proofs import _checker as checker
from proofs import check_certificate
from proofs._certificate_file import public_limits
from rings import Order, OrderElement, Ring
from rings.exact import ExactComplex, LimitError, Number, Surd, exact_number, public, shown
from rings.orders import as_order

from ..channels import Snr, as_block_fading, as_channels, as_quaternions, as_snr
from ..core import DEFAULT_RING, Effort, as_vector, ring_or_that_of, zero_vector_error
from ..methods import OrderSolution
from ._covering import (
    ENCLOSURE_DIGITS,
    BlockCovering,
    Covering,
    Elements,
    PlanarCovering,
    Vector,
    Verdict,
    for_checker,
    span,
    written_span,
)

VERSION = 2


@public
@dataclass(frozen=True)
class Certificate:
    """The verdict of ``certify`` on a vector. Printing it gives the verdict in one sentence.

    Attributes:
        a: The vector.
        cost: Its cost at the lower end of ``snr_range``, a sympy number. It is exact, unless that end stands for an
            SNR such as 12 dB, or the order is of a field of degree above 2; it is then a ``sympy.Float`` of 18 digits.
        optimal: Whether the independent checker proved that no vector costs less, at every SNR that was asked for.
        better: None if ``a`` is optimal. Otherwise a vector that is optimal in ``snr_range``, and costs less there.
        better_cost: That vector's cost, in the same form as ``cost``, or None.
        snr_range: The exact lowest and highest linear SNR of the verdict. If ``a`` is optimal, they enclose all
            that was asked for. If it is not, they enclose one SNR at which it loses.
        cost_range: The exact least and greatest cost of ``a`` in ``snr_range``. In a field of degree above 2, they
            are rational bounds of 40 digits.
    """

    a: Elements
    cost: Any
    optimal: bool
    better: Elements | None
    better_cost: Any
    _text: str = field(repr=False)
    snr_range: tuple[Any, ...] = field(default=(), repr=False)
    cost_range: tuple[Any, ...] = field(default=(), repr=False)
    _sentence: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self._sentence

    def to_json(self) -> str:
        """Return the self-contained text that ``check_certificate`` reads. It accepts an optimal one only."""
        return self._text


def snr_ends(snr: object, snr_db: object) -> list[Snr]:
    """Validate one SNR, or the two ends of a range."""
    name, given = ("snr_db", snr_db) if snr is None else ("snr", snr)
    if isinstance(given, np.ndarray) and given.ndim:
        given = list(given)
    if not isinstance(given, tuple | list) or (snr is not None and snr_db is not None):
        return [as_snr(snr, snr_db)]
    if len(given) != 2 or any(end is None for end in given):
        raise ValueError(f"{name}={shown(given)} must be one number, or a range (low, high).")
    low, high = (as_snr(None, end) if snr is None else as_snr(end, None) for end in given)
    if low.linear > high.linear:
        raise ValueError(f"{name}={shown(given)} must give the lower end of the range first.")
    return [low, high]


def _judge(covering: Covering, vector: Vector, ends: list[Snr]) -> tuple[Verdict, bool]:
    """Return the verdict, and whether its lowest SNR only stands for one that lies outside the field."""
    in_field: list[Number] = []
    pieces, enclosed = [], []
    for end in ends:
        snr = end.exact()
        enclosed.append(not covering.holds_exactly([*in_field, snr]))
        if enclosed[-1]:
            verdict = covering.around(vector, snr)
        else:
            in_field.append(snr)
            verdict = covering.at_exact(vector, snr.real)
        if verdict.better is not None:
            return verdict, enclosed[-1]
        pieces += verdict.pieces
    if len(ends) == 2:
        verdict = covering.between(vector, min(piece.low for piece in pieces), max(piece.high for piece in pieces))
    return verdict, enclosed[0] and verdict.better is None


def _stated_snr(ends: list[Snr], verdict: Verdict) -> dict[str, object]:
    """State rational decibels as they were given. Any other claim is about the linear SNRs that the verdict covers."""
    given = [exact_number(end.given) for end in ends]
    rational = all(isinstance(z, ExactComplex) and not z.real.parts()[1] for z in given)
    if ends[0].in_db and rational and verdict.better is None:
        return {"snr_db": written_span(given[0].real, given[-1].real)}
    return {"snr": written_span(verdict.pieces[0].low, verdict.pieces[-1].high)}


def _written_image(image: checker.Vector) -> list[str]:
    """Inside its own block, a root is called t."""
    return [re.sub(r"\bt[0-9]+", "t", checker.written(part)) for part in image]


def _text(covering: Covering, vector: Vector, ends: list[Snr], verdict: Verdict, costs: list[checker.Number]) -> str:
    fields = {
        "format": checker.FORMAT,
        "version": VERSION,
        **_stated_snr(ends, verdict),
        **({"roots": covering.roots} if covering.roots else {}),
        "embedding": [list(map(_written_image, images)) for images in covering.embedding],
        "H": [[[list(map(checker.written, gain)) for gain in row] for row in block] for block in covering.H],
        "a": covering.coordinates(vector),
        "cost": span(*map(checker.written, costs)),
        "cost_decimal": span(*map(checker.as_decimal, costs)),
        "optimal": verdict.better is None,
        "proof": list(map(covering.written, verdict.pieces)),
    }
    if verdict.better is not None:
        fields["better"] = covering.coordinates(verdict.better)
    return "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items()) + "\n}\n"


def _in_words(cost: checker.Number, enclosed: bool) -> str:
    decimal = checker.as_decimal(cost, 9)
    is_long = isinstance(cost, checker.Algebraic)
    return f"about {decimal}" if enclosed or is_long else f"{checker.shown(cost)} ≈ {decimal}"


def _snr_in_words(linear: float, in_db: bool) -> str:
    return f"{10 * np.log10(linear):.9g} dB" if in_db else f"SNR {linear:.9g}"


def _bound(cost: checker.Number, upper: bool) -> Any:
    """Export a cost exactly. One in several roots becomes a rational bound of 40 digits."""
    if not isinstance(cost, checker.Algebraic):
        return _exported(cost, False)
    whole, shift = checker.leading_digits(cost, 40)
    return _exported(Fraction(whole + upper, 10**shift), False)


def _exported(cost: checker.Number, enclosed: bool) -> Any:
    import sympy

    if not enclosed and not isinstance(cost, checker.Algebraic):
        p, q, d = checker.parts(cost)
        return sympy.sympify(Surd.sqrt(d) * q + p)
    # A cost changes by no larger a factor than the SNR does, so these digits hold throughout an enclosure.
    digits = ENCLOSURE_DIGITS[0] - 2
    whole, shift = checker.leading_digits(cost, 2 * digits)
    return sympy.Float(sympy.Rational(whole, 10**shift), digits)


def _order_vector(a: object, users: int, order: Order) -> Vector:
    """Validate a nonzero vector over an order: a solution, L elements, or (L, rank) coordinates."""
    entries = getattr(a, "elements", a)
    if not isinstance(entries, list | tuple | np.ndarray) or len(entries) != users:
        raise ValueError(f"a is {shown(a)}, but needs one entry for each of the {users} users.")
    vector = []
    for user, entry in enumerate(entries):
        try:
            vector.append(order(entry).coords)
        except (ValueError, TypeError) as error:
            raise type(error)(f"a[{user}]: {error}") from None
    if not any(map(any, vector)):
        raise zero_vector_error(a)
    return tuple(vector)


def _ring_of(ring: Ring | Order | str | None, a: object) -> Ring | Order:
    if ring is not None:
        return as_order(ring)
    entries = getattr(a, "elements", a)
    listed = entries.flat if isinstance(entries, np.ndarray) else entries
    carried = [x.parent() for x in listed if isinstance(x, OrderElement)] if isinstance(listed, Iterable) else []
    return carried[0] if carried else ring_or_that_of(DEFAULT_RING, a)


def _problem(
    H: object, a: object, snr: Snr, ring: Ring | Order, embeddings: object, effort: Effort
) -> tuple[Covering, Vector]:
    """Validate the channel and the vector, as one block over a ``Ring``, as block fading, or as quaternions."""
    if isinstance(a, OrderSolution) and embeddings is None and a.ring is ring:
        embeddings = a.embeddings
    if isinstance(ring, Ring) and embeddings is None:
        channel = as_channels(H, snr, ring, batch=False).exact()
        pairs = as_vector(a, channel.users, ring)
        return PlanarCovering(channel, ring, effort), pairs
    if ring.is_commutative():
        channels = as_block_fading(H, snr, ring, embeddings, batch=False)
    elif embeddings is None:
        channels = as_quaternions(H, snr, ring, batch=False)
    else:
        raise ValueError(f"embeddings is for block fading, and {ring} is a quaternion order.")
    if isinstance(ring, Ring):
        vector: Vector = tuple(pair[: ring.rank()] for pair in as_vector(a, channels.users, ring))
    else:
        vector = _order_vector(a, channels.users, ring)
    return BlockCovering(channels.exact(0), effort), vector


@public
def certify(
    H: object,
    a: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | Order | str | None = None,
    embeddings: object = None,
    max_work: float | None = None,
) -> Certificate:
    """Prove that ``a`` has the least cost, at one SNR or on a whole range, or find a vector that costs less.

    Args:
        H: The channel, (L,) or (k, L). Its gains must lie in one field Q(i, √d) with the ring, as floats do.
            Over an ``Order``, it is the channel of ``search_block_fading`` or of ``search_quaternion``.
        a: A solution, L ring elements or numbers, or (L, rank) coordinates.
        snr: The linear SNR, or a range ``(low, high)`` that includes both ends.
        snr_db: The same in decibels. Give exactly one of the two.
        ring: By default the ring of the elements of ``a``, or else Z[i].
        embeddings: As in ``search_block_fading``; by default those of the solution ``a``. Over Z or an imaginary
            quadratic ring, H is read as blocks only if there are embeddings.
        max_work: The most steps for each exact search, and for checking the proof.

    Raises:
        UndecidedError: Two vectors tie at an SNR that the proof can only enclose. The message gives the way out.

    Examples:
        >>> certificate = certify([1, 2], [1, 2], snr=100)
        >>> certificate.optimal, algcf.check_certificate(certificate.to_json())
        (True, True)
        >>> certify([1, 2], [1, 1], snr=100).better
        (1, 2)
        >>> print(certify([1, 2], [1, 2], snr_db=12, ring="eisenstein"))
        Proved optimal over Z[ω]: (1, 2), of cost about 0.0623094424.
        >>> H = [[0.9, 1.7], [1.2, -0.4]]
        >>> certify(H, algcf.search_block_fading(H, snr=100, ring="golden"), snr=100).optimal
        True
    """
    R, ends, effort = _ring_of(ring, a), snr_ends(snr, snr_db), Effort.checked("certify", max_work)
    with public_limits():
        covering, vector = _problem(H, a, ends[-1], R, embeddings, effort)
        if max(abs(c) for entry in vector for c in entry) > 10**1000:
            raise LimitError("A certificate's coefficients have at most 1,000 digits; no optimum has as many.")
        return _certificate(covering, vector, ends)


def _certificate(covering: Covering, vector: Vector, ends: list[Snr]) -> Certificate:
    verdict, enclosed = _judge(covering, vector, ends)
    lowest, highest = verdict.pieces[0].low, verdict.pieces[-1].high
    least, most = covering.cost(vector, highest), covering.cost(vector, lowest)
    text = _text(covering, vector, ends, verdict, [least, most])

    elements, better, better_cost = covering.elements(vector), None, None
    if verdict.better is None:
        check_certificate(text, max_work=covering.effort.max_work)
        sentence = f"Proved optimal over {covering.ring}: {elements}, of cost {_in_words(most, enclosed)}"
        if len(ends) == 2:
            first, last = (_snr_in_words(end.linear, end.in_db) for end in ends)
            sentence += f" at {first}, and at every SNR from there up to {last}"
    else:
        better, lower = covering.elements(verdict.better), covering.cost(verdict.better, lowest)
        better_cost = _exported(lower, enclosed)
        place = f" at {_snr_in_words(float(lowest), ends[0].in_db)}" if len(ends) == 2 else ""
        sentence = (
            f"Not optimal{place}: {elements} costs {_in_words(most, enclosed)}, "
            f"and {better} costs {_in_words(lower, enclosed)}"
        )
    return Certificate(
        elements,
        _exported(most, enclosed),
        better is None,
        better,
        better_cost,
        text,
        snr_range=(_exported(for_checker(lowest), False), _exported(for_checker(highest), False)),
        cost_range=(_bound(least, upper=False), _bound(most, upper=True)),
        _sentence=f"{sentence}.",
    )
