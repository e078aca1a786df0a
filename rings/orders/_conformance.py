"""``check_ring``, and the laws of an order on which the searches rely."""

from __future__ import annotations

import pickle
from collections.abc import Iterator

import numpy as np

from ..algebra import Ring, check_laws, check_planar_ring
from ..exact import public, shown
from ._order import Order


def _table(order: Order, rng: np.random.Generator) -> Iterator[str]:
    # Reading the table proves that it is associative and has a 1.
    if order._table.discriminant == 0:
        yield "its discriminant is 0, so it has zero divisors"
    if order.is_commutative():
        order._field  # noqa: B018  This proves that it has no zero divisors.


def _embeddings(order: Order, rng: np.random.Generator) -> Iterator[str]:
    # Reading the embeddings matches each to a true one.
    weights = np.array([place.width for place in order._places])
    for _ in range(10):
        x = order.random_element(rng=rng)
        point = order.embed(x.coords)
        trace = weights @ point.real if order.is_commutative() else 2 * point[0]
        if abs(trace - x.trace()) > 1e-9 * (1 + np.abs(point).sum()):
            yield f"embed puts {x} at {point}, but its trace is {x.trace()}"


def _text(order: Order, rng: np.random.Generator) -> Iterator[str]:
    for x in (*order.basis(), order.random_element(rng=rng)):
        if order(repr(x)) != x:
            yield f"{x} is not read back as it is printed"


def _roots_of_unity(order: Order, rng: np.random.Generator) -> Iterator[str]:
    listed, expected = order.roots_of_unity(), set(Order.roots_of_unity(order))
    if len(listed) != len(expected) or set(listed) != expected or any(x ** len(listed) != 1 for x in listed):
        yield f"the roots of unity are {sorted(expected, key=repr)}, not {listed}"


def _nearest_point(order: Order, rng: np.random.Generator) -> Iterator[str]:
    steps = np.concatenate([np.eye(order.rank()), rng.integers(-1, 2, (200, order.rank()))])
    neighbours = order.embed(np.concatenate([steps, -steps]))
    for point in order.embed(rng.uniform(-3, 3, (5, order.rank()))):
        for name, answer in (("round", order.embed(order.round(point).coords)), ("quantize", order.quantize(point))):
            if np.linalg.norm(answer + neighbours - point, axis=1).min() < np.linalg.norm(answer - point) * (1 - 1e-9):
                yield f"{name} takes {point} to {answer}, but another element is nearer"


def _one_object(order: Order, rng: np.random.Generator) -> Iterator[str]:
    args, kwargs = pickle.loads(pickle.dumps(order._made_from))
    if type(order)(*args, **kwargs) is not order:
        yield "its constructor's arguments do not survive pickling, so other processes would get another order"


_LAWS = {
    "table": _table,
    "embeddings": _embeddings,
    "text": _text,
    "roots of unity": _roots_of_unity,
    "nearest point": _nearest_point,
    "one object a ring": _one_object,
}


@public
def check_ring(ring: Ring | Order, *, seed: int = 0) -> bool:
    """Return True if a ring or an order keeps every law on seeded samples, or raise ``RingLawError``.

    Examples:
        >>> check_ring(algcf.QuadraticIntegers(-19)), check_ring(algcf.HurwitzIntegers())
        (True, True)
    """
    if isinstance(ring, Ring):
        return check_planar_ring(ring, seed)
    if not isinstance(ring, Order):
        raise TypeError(f"check_ring takes an instance of a Ring subclass or an Order subclass, not {shown(ring)}.")
    return check_laws(ring, _LAWS, seed)
