"""The vertex method, compiled: ``_overlay.py`` in doubles, depth first."""

from __future__ import annotations

import math

import numpy as np

from rings.exact import DOUBLE_TIE

from ._best_so_far import begin, conclude, new_best_so_far, offer, offer_unit, strongest
from ._jit import Array, current, inner, kernel
from ._points import abs2, sector_ring
from ._status import CLIP_STEPS, EXHAUSTED, PENDING, UNSAFE

#: The optimal cell holds a disc of radius at least 1/(4Φ²R²) of the box's side R. Keep that above the tolerance.
_FINEST = 1e10
#: A cell's reach is widened by this, which is far above the rounding error of coordinates that ``_FINEST`` allows.
_SLACK = 1e-6


@inner
def _clip(polygon: Array, count: int, turned: complex, wall: float, tolerance: float, kept: Array) -> int:
    """Write the part of a polygon with ``Re(corner·turned) ≤ wall`` into ``kept``; 0 if none is inside.

    A corner within ``tolerance`` counts as on the wall. Otherwise users whose edges coincide would each
    split off slivers of rounding error, and double their number.
    """
    size, inside = 0, False
    last = polygon[count - 1]
    before = (last * turned).real - wall
    for index in range(count):
        corner = polygon[index]
        excess = (corner * turned).real - wall
        if min(excess, before) < -tolerance and max(excess, before) > tolerance:
            kept[size] = corner + (last - corner) * (excess / (excess - before))
            size += 1
        if excess <= tolerance:
            kept[size] = corner
            size += 1
            inside |= excess < -tolerance
        last, before = corner, excess
    return size if inside else 0


@inner
def _bounding_box(polygon: Array, count: int, gain: complex, theta: complex, reach: Array, box: Array) -> None:
    """Set ``box`` to (x, y, first x, last x, last y): a walk over the points whose cells the image may meet."""
    left = bottom = math.inf
    right = top = -math.inf
    for index in range(count):
        z = polygon[index] * gain
        row = z.imag / theta.imag if theta.imag else 0.0
        left, right = min(left, z.real - row * theta.real), max(right, z.real - row * theta.real)
        bottom, top = min(bottom, row), max(top, row)
    across, up = reach[0] + _SLACK, reach[1] + _SLACK
    box[2], box[3], box[4] = np.ceil(left - across), np.floor(right + across), np.floor(top + up)
    box[0], box[1] = box[2] - 1.0, np.ceil(bottom - up)


@kernel
def cell_search(
    H: Array,
    radii: Array,
    tried: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    normals: Array,
    reach: Array,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Try the vector of every cell that meets one sector of the disc ``|α| ≤ radius·√P``, and the best unit.

    ``normals`` are the ring's relevant vectors, and ``reach`` is how far its cell extends along 1 and along θ.

    Invariant: ``polygons[t]`` is the set of α at which the t strongest users round to the entries chosen.
    """
    channels, antennas, users = H.shape
    seen = new_best_so_far(antennas, users)
    polygons = np.empty((users + 2, min(6 * users, 1000) + 64), np.complex128)
    spare = polygons[users + 1]
    boxes, integers = np.empty((users, 5), np.float64), np.empty((2, users + 1), np.int64)
    order, counts = integers[0], integers[1]
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        begin(seen, H[channel], root_snr)
        g, energy = seen.g, 1.0
        for user in range(users):
            place = user
            while place and abs2(g[order[place - 1], 0]) < abs2(g[user, 0]):
                order[place] = order[place - 1]
                place -= 1
            order[place] = user
            energy += abs2(g[user, 0])
        offer_unit(seen, strongest(seen))
        radius = min(radii[channel], 1.001 * math.sqrt(seen.score[0]))
        left = -radius if theta.imag and not sector_ring(theta) else 0.0
        polygons[0, 0], polygons[0, 1] = complex(left, 0.0), complex(radius, 0.0)
        polygons[0, 2], polygons[0, 3] = complex(radius, radius), complex(left, radius)
        counts[0], work = 4, 0
        _bounding_box(polygons[0], counts[0], g[order[0], 0], theta, reach, boxes[0])
        safe = energy * radius * radius * (1.0 + theta.imag) ** 2 < _FINEST
        t = 0
        while safe and t >= 0:
            box = boxes[t]
            box[0] += 1.0
            if box[0] > box[3]:
                box[0], box[1] = box[2], box[1] + 1.0
            if box[1] > box[4]:
                t -= 1
                continue
            work += CLIP_STEPS
            if work > current(budget):
                status[channel] = EXHAUSTED
                return
            centre, count = box[0] + box[1] * theta, counts[t]
            source = polygons[t]
            tolerance = DOUBLE_TIE * (1.0 + theta.imag) * (1.0 + theta.imag + math.sqrt(abs2(centre)))
            for index in range(normals.shape[0]):
                target = polygons[t + 1] if index & 1 else spare
                mirrored = normals[index].conjugate()
                wall = (centre * mirrored).real + 0.5 * abs2(mirrored)
                count, source = (
                    _clip(source, count, g[order[t], 0] * mirrored, wall, tolerance, target),
                    target,
                )
                # A clip adds at most half as many corners again; stop well before a row could overflow.
                safe &= 3 * count < 2 * spare.shape[0]
                if count == 0 or not safe:
                    break
            if count and safe:
                seen.a[order[t]], counts[t + 1] = centre, count
                if t == users - 1:
                    offer(seen)
                else:
                    t += 1
                    _bounding_box(polygons[t], count, g[order[t], 0], theta, reach, boxes[t])
        costs[channel], tried[channel] = seen.score[0], seen.score[2]
        status[channel] = conclude(seen, H[channel], root_snr, theta, coords[channel]) if safe else UNSAFE
