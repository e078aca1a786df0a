"""Nearest-point quantizers: doubles where they are safe, exact arithmetic near every cell wall."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..exact import fits_doubles, shown
from ._plane import Plane

Points: TypeAlias = NDArray[np.complex128]

#: Some sixty times the rounding error of the test against a wall.
_WALL_MARGIN = 2.0**-46


def round_in_doubles(plane: Plane, z: Points) -> Points:
    """Round to the nearest point in the row below and in the row above, and keep the nearer."""
    if plane.rank == 1:
        return np.floor(z.real + 0.5).astype(np.complex128)
    theta = plane.theta
    below = np.floor(z.imag / theta.imag)
    low, high = (np.floor(z.real - y * theta.real + 0.5) + y * theta for y in (below, below + 1))
    return np.where(np.abs(z - low) < np.abs(z - high), low, high)


def quantize(
    plane: Plane,
    z: object,
    rule: object,
    guess: Callable[[Points], Points] | None,
    decide: Callable[[object], list[complex]],
) -> Points:
    """Quantize an array: by ``guess`` where that is plainly right, and by ``decide`` one by one elsewhere."""
    given = _as_array(z)
    values = given.ravel()
    points = np.zeros(values.size, np.complex128)
    unsure = np.ones(values.size, bool)
    if values.dtype == np.complex128 and guess is not None:
        with np.errstate(all="ignore"):
            points[:] = guess(values.copy()) + np.zeros(())
            unsure = ~_inside_cell(plane, values, points)
        if rule == "half_up" and plane.trace == 0 and plane.theta_norm <= 1:
            # In a unit square or interval each axis rounds by itself, which doubles can do exactly.
            settled = unsure & np.isfinite(values)
            parts = values[settled]
            points[settled] = _half_up(parts.real) + plane.theta * _half_up(parts.imag)
            unsure &= ~settled
    if values.dtype == np.complex128:
        decide = cache(decide)
    decided = {index: decide(values[index]) for index in np.flatnonzero(unsure).tolist()}
    if rule != "all":
        points[unsure] = [kept[0] for kept in decided.values()]
        return points.reshape(given.shape)
    cells_at_a_corner = 3 if plane.trace else 2 * plane.rank
    width = max([cells_at_a_corner, *map(len, decided.values())])
    sides = np.repeat(points[:, None], width, axis=1)
    for index, kept in decided.items():
        sides[index] = kept + kept[-1:] * (width - len(kept))
    return sides.reshape((*given.shape, width))


def _half_up(x: NDArray[np.float64]) -> NDArray[np.float64]:
    below = np.floor(x)
    return below + (x - below >= 0.5)


def _as_array(z: object) -> NDArray[Any]:
    """Return complex doubles if they hold ``z`` without loss, and the objects themselves if not."""
    try:
        array = np.asarray(z)
    except ValueError:
        raise ValueError(f"{shown(z)} is ragged; its rows must have one length.") from None
    if fits_doubles(array, z):
        return array.astype(np.complex128)
    return np.array(z, dtype=object)


def _inside_cell(plane: Plane, z: Points, points: NDArray[Any]) -> NDArray[np.bool_]:
    """Mark where ``z`` lies so far inside the cell of ``points`` that rounding cannot have put it there."""
    error, margin = z - points, _WALL_MARGIN * (1 + np.abs(z))
    inside: NDArray[np.bool_] = np.isfinite(z)
    for x, y in plane.relevant[: len(plane.relevant) // 2]:
        normal = x + y * plane.theta
        inside &= np.abs((error * normal.conjugate()).real) / abs(normal) < abs(normal) / 2 - margin
    return inside
