"""The laws on which the search methods rely, which ``check_ring`` tries on a given ring."""

from __future__ import annotations

import cmath
import itertools
import pickle
from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias, TypeVar

import numpy as np

from ..exact import public
from ._element import RingElement
from ._ring import Ring

#: A law yields a description of each case that breaks it.
_Law: TypeAlias = Callable[[Ring, np.random.Generator], Iterator[str]]
_Checked = TypeVar("_Checked")


@public
class RingLawError(ValueError):
    """A ring breaks the law named in ``law``.

    Examples:
        >>> class Real(algcf.Ring):
        ...     def structure_constants(self):
        ...         return 0, -2
        >>> algcf.check_ring(Real())
        Traceback (most recent call last):
        rings.RingLawError: Real breaks the law 'basis': ...
    """

    law: str


def _basis(ring: Ring, rng: np.random.Generator) -> Iterator[str]:
    trace, norm = ring.structure_constants()
    if ring.rank() == 2:
        tau = complex(ring.gen())
        if tau.imag <= 0 or not cmath.isclose(tau * tau + norm, trace * tau, abs_tol=1e-9 * norm):
            yield f"τ = {tau} is not the upper root of τ² = {trace}τ − {norm}"
        if ring.discriminant() != trace * trace - 4 * norm:
            yield f"the discriminant {ring.discriminant()} is not t² − 4n"


def _arithmetic(ring: Ring, rng: np.random.Generator) -> Iterator[str]:
    for _ in range(30):
        x, y = ring.random_element(rng=rng), ring.random_element(rng=rng)
        if (x * y)._exact_() != x._exact_() * y._exact_() or (x + y)._exact_() != x._exact_() + y._exact_():
            yield f"{x} and {y} do not add or multiply as complex numbers do"
        if not cmath.isclose(complex(ring.embed(x.coords)), complex(x)):
            yield f"embed puts {x} at {ring.embed(x.coords)}"


def _text(ring: Ring, rng: np.random.Generator) -> Iterator[str]:
    for x in (*ring.basis(), ring.random_element(rng=rng)):
        if ring(repr(x)) != x:
            yield f"{x} is not read back as it is printed"


def _units(ring: Ring, rng: np.random.Generator) -> Iterator[str]:
    expected = [x for x in ring.elements_in_disc(1) if x]
    if len(ring.units()) != len(expected) or set(ring.units()) != set(expected):
        yield f"the units are {expected}, not {ring.units()}"


def _midpoints(ring: Ring, rng: np.random.Generator) -> Iterator[str]:
    halves = (x._exact_() / 2 for x in ring.elements_in_disc(4))
    if set(ring.midpoints(2)) != {z for z in halves if z not in ring}:
        yield "midpoints(2) is not the part of ½R outside R within radius 2"


def _nearest_point(ring: Ring, rng: np.random.Generator) -> Iterator[str]:
    basis = np.array([1, ring._plane.theta])
    points = np.array(list(itertools.product(range(-6, 7), repeat=2))) @ basis
    z = rng.uniform(-3, 3, (400, 2)) @ basis
    best = points[np.abs(z[:, None] - points).argmin(axis=1)]
    answers = {
        "closest_points": ring.closest_points(z.copy()),
        "quantize": ring.quantize(z),
        "nearest": np.array([complex(ring.nearest(value)[0]) for value in z]),
    }
    for name, answer in answers.items():
        for wrong in np.flatnonzero(~np.isclose(answer, best)):
            yield f"{name} takes {z[wrong]:.4f} to {answer[wrong]:.4f}, but {best[wrong]:.4f} is nearer"


def _tie_rule(ring: Ring, rng: np.random.Generator) -> Iterator[str]:
    for z in (*ring.midpoints(2), *ring._plane.vertices):
        nearest: list[RingElement] = ring.nearest(z)
        choices = {ring.round(z) for _ in range(4)}
        if len(nearest) < 2:
            yield f"{z} is a tie, but nearest gives {nearest} alone"
        if len(choices) > 1 or not choices <= set(nearest):
            yield f"at {z} it picks {choices}, and should always pick the same one of {nearest}"


def _one_object(ring: Ring, rng: np.random.Generator) -> Iterator[str]:
    if pickle.loads(pickle.dumps(ring._key[1:])) != ring._key[1:]:
        yield "its constructor's arguments do not survive pickling, so other processes would get another ring"


_LAWS: dict[str, _Law] = {
    "basis": _basis,
    "arithmetic": _arithmetic,
    "text": _text,
    "units": _units,
    "midpoints": _midpoints,
    "tie rule": _tie_rule,
    "nearest point": _nearest_point,
    "one object a ring": _one_object,
}


def check_planar_ring(ring: Ring, seed: int) -> bool:
    return check_laws(ring, _LAWS, seed)


def check_laws(
    ring: _Checked, laws: Mapping[str, Callable[[_Checked, np.random.Generator], Iterator[str]]], seed: int
) -> bool:
    """Return True if the ring keeps every law on seeded samples, or raise ``RingLawError``."""
    for name, law in laws.items():
        cause = None
        try:
            breach = next(law(ring, np.random.default_rng(seed)), None)
        except Exception as error:  # The user's own methods run here, and may raise anything.
            breach, cause = str(error).rstrip(".") or type(error).__name__, error
        if breach is not None:
            failure = RingLawError(f"{type(ring).__name__} breaks the law '{name}': {breach}.")
            failure.law = name
            raise failure from cause
    return True
