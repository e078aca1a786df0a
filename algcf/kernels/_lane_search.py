"""The search for small channels: ``WIDTH`` of them are factored and reduced at once, one in each lane.

Forming I + P·HᴴH in doubles loses twice the digits that the error model allows. So the search keeps a margin of that
size, its winner must stand alone, and the winner's cost is computed again by a formula that is insensitive to it.
Every other channel is left pending. No step lets one lane affect another.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._enumerate import (
    FINISHED,
    NODES_BETWEEN_PAUSES,
    PAUSED,
    Walk,
    advance,
    begin_walk,
    coefficient,
    expected_nodes,
    new_walk,
    set_slope,
    set_weight,
)
from ._error_model import HARMLESS, TIE_WINDOW
from ._form import row_norm
from ._jit import Array, current, inner, kernel
from ._lane_types import WIDTH
from ._lanes import (
    Lanes,
    bits,
    conjugate,
    entry,
    floor,
    join,
    lane,
    lanes_of,
    rint,
    select,
    set_entry,
    smaller,
    sqrt,
    zero_lanes,
)
from ._lll import subtract
from ._points import abs2, sector_ring, unit_count
from ._status import PENDING, SOLVED
from ._verdict import scale_of_errors

#: Lovász's constant. A higher one leaves less to enumerate, which is done one lane at a time.
_DELTA = 0.95
#: The widest margin. The second formula errs by about its square, which must be harmless.
_WIDEST_MARGIN = 1e-5
#: LLL ends after a few sweeps per user. A lane that needs more is still searched, on the basis that it has.
_SWEEPS_PER_USER = 16
#: With so few vectors in play, an enumeration is too short to be worth predicting.
_FEW_VECTORS = 3


class _Group(NamedTuple):
    """The lanes of ``WIDTH`` channels: their gains √P·H, their forms, and those forms before any reduction."""

    g: Array
    mu: Array
    d: Array
    basis: Array
    first_mu: Array
    first_d: Array
    #: Rows of scratch: the winner's coefficients, the winner, and two more.
    vectors: Array


@inner
def _nearest(z: Lanes, theta: complex) -> Lanes:
    """Return a nearest ring point in each lane, as ``nearest`` does."""
    rows = z.imag * (1.0 / theta.imag if theta.imag else 0.0)
    if theta.real == 0.0:
        return join(rint(z.real), rint(rows) * theta.imag)
    even = join(rint(z.real), rint(0.5 * rows) * (2.0 * theta.imag))
    odd = join(floor(z.real) + 0.5, floor(0.5 * rows) * (2.0 * theta.imag) + theta.imag)
    return select(abs2(z - odd) < abs2(z - even), odd, even)


@inner
def _factor(group: _Group) -> Lanes:
    """Write (I + gᴴg)⁻¹ as a form on the unit vectors, and return the squared condition number of [I; g]."""
    g, mu, d, work = group.g, group.first_mu, group.first_d[0], group.mu
    antennas, users = g.shape
    energy = lanes_of(1.0 - users)
    for i in range(users):
        for j in range(i + 1):
            total = lanes_of(1.0 + 0j if i == j else 0j)
            for antenna in range(antennas):
                total += conjugate(g[antenna, i]) * g[antenna, j]
            work[i, j] = total
        energy += work[i, i].real
    # Eliminating from the last user to the first leaves the inverse of mu below the diagonal.
    for pivot in range(users - 1, -1, -1):
        d[pivot] = 1.0 / work[pivot, pivot].real
        for j in range(pivot):
            share = work[pivot, j] * d[pivot]
            for i in range(j, pivot):
                work[i, j] -= conjugate(work[pivot, i]) * share
            work[pivot, j] = share
    trace = lanes_of(0.0)
    for i in range(users):
        for j in range(i):
            total = work[i, j]
            for between in range(j + 1, i):
                total += work[i, between] * mu[between, j]
            mu[i, j] = -total
            trace += abs2(total) * d[j]
        trace += d[i]
    for i in range(users):
        group.d[0, i] = d[i]
        for j in range(users):
            group.mu[i, j], group.basis[i, j] = mu[i, j], lanes_of(1.0 + 0j if i == j else 0j)
    return energy * smaller(abs(trace), lanes_of(1.0))


@inner
def _swap(mu: Array, d: Array, basis: Array, row: int, wanted: Lanes) -> None:
    """Exchange the basis vectors ``row − 1`` and ``row`` in the lanes of a mask, as ``swap`` does."""
    low = row - 1
    old = mu[row, low]
    length = d[row] + abs2(old) * d[low]
    ratio = d[low] / length
    new = conjugate(old) * ratio
    mu[row, low] = select(wanted, new, old)
    d[row], d[low] = select(wanted, d[row] * ratio, d[row]), select(wanted, length, d[low])
    for j in range(low):
        mu[row, j], mu[low, j] = select(wanted, mu[low, j], mu[row, j]), select(wanted, mu[row, j], mu[low, j])
    for i in range(row + 1, len(d)):
        left, right = mu[i, low], mu[i, row]
        upper = left - old * right
        mu[i, low], mu[i, row] = select(wanted, right + new * upper, left), select(wanted, upper, right)
    for j in range(len(d)):
        first, second = basis[low, j], basis[row, j]
        basis[low, j], basis[row, j] = select(wanted, second, first), select(wanted, first, second)


@inner
def _size_reduce(group: _Group, row: int, other: int, active: Lanes, theta: complex) -> None:
    multiple = select(active, _nearest(group.mu[row, other], theta), lanes_of(0j))
    if bits(abs2(multiple) > 0.0):
        subtract(group.mu, group.basis, row, multiple, other)


@inner
def _size_reduce_all(group: _Group, active: Lanes, theta: complex) -> None:
    for row in range(1, group.mu.shape[0]):
        for other in range(row - 1, -1, -1):
            _size_reduce(group, row, other, active, theta)


@inner
def _reduce(group: _Group, usable: Lanes, theta: complex) -> None:
    """Sweep LLL's steps over the rows until no lane swaps. A lane that has finished is not touched again."""
    mu, d, basis, active = group.mu, group.d[0], group.basis, usable
    for sweep in range(_SWEEPS_PER_USER * len(d)):
        swapped = active & ~active
        for row in range(1, len(d)):
            _size_reduce(group, row, row - 1, active, theta)
            wanted = active & (d[row] < (_DELTA - abs2(mu[row, row - 1])) * d[row - 1])
            if bits(wanted):
                _swap(mu, d, basis, row, wanted)
                swapped = swapped | wanted
        active = swapped
        if not bits(active):
            break
        # The other entries of mu decide no swap. They are reduced now and then, so that they stay small.
        if sweep % 4 == 3:
            _size_reduce_all(group, active, theta)
    _size_reduce_all(group, usable, theta)


@inner
def _vectors_in_play(group: _Group, bound: Lanes, theta: complex) -> Lanes:
    """Return how many basis vectors can take part in a vector below ``bound``.

    A vector that ends in a unit times row i either is that row, or first leaves it at some level j. There it lies at
    least as far from the centre as the second nearest point does. Any other last coefficient has a larger norm.
    """
    mu, d = group.mu, group.d[0]
    theta_norm = np.rint(abs2(theta))
    second_norm = 2.0 + 2.0 * theta.real if sector_ring(theta) else min(theta_norm, 4.0) if theta.imag else 4.0
    count = lanes_of(1.0)
    for i in range(1, len(d)):
        norm, least = d[i], d[i] * second_norm
        for j in range(i - 1, -1, -1):
            across, up = abs(mu[i, j].real), abs(mu[i, j].imag)
            further = 1.0 - 2.0 * across
            if theta.imag:
                further = smaller(further, theta_norm - 2.0 * (across * theta.real + up * theta.imag))
            norm += abs2(mu[i, j]) * d[j]
            least = smaller(least, norm + further * d[j])
        count = select(smaller(least, norm) < bound, lanes_of(i + 1.0), count)
    return count


@inner
def _enumerate(
    group: _Group, index: int, count: int, bound: float, margin: float, walk: Walk, theta: complex, spent: Array
) -> float:
    """Search one lane, and write its coefficients. Returns the least norm if that stands alone, and else 0."""
    for i in range(count):
        set_weight(walk, i, entry(group.d, 0, i * WIDTH + index), theta)
        for j in range(i):
            set_slope(walk, i, j, entry(group.mu, i, j * WIDTH + index), theta)
    begin_walk(walk, count, 0, theta)
    least = second = math.inf
    spent[0] = 0
    while True:
        norm = advance(walk, min(bound, least * margin), theta, spent)
        if norm == FINISHED:
            return least if second > least * margin else 0.0
        if norm == PAUSED or spent[0] > NODES_BETWEEN_PAUSES:
            return 0.0
        if norm < least:
            least, second = norm, least
            for i in range(count):
                set_entry(group.vectors, 0, i * WIDTH + index, coefficient(walk, i, theta))
        else:
            second = min(second, norm)


@inner
def _canonical_winner(group: _Group, theta: complex) -> None:
    """Combine the basis with the winner's coefficients, and take the canonical multiple, as ``store`` does."""
    x, a = group.vectors[0], group.vectors[1]
    per_row, lead = 1.0 / theta.imag if theta.imag else 0.0, lanes_of(0j)
    for user in range(len(a) - 1, -1, -1):
        a[user] = lanes_of(0j)
        for i in range(len(a)):
            a[user] += x[i] * group.basis[i, user]
        lead = select(abs2(a[user]) > 0.5, a[user], lead)
    unit, turn = lanes_of(1.0 + 0j), 1.0 + 0j
    for _ in range(int(unit_count(theta)) - 1):
        turn *= theta if sector_ring(theta) else -1.0
        rows = (lead * turn).imag * per_row
        right = ((lead * turn).real - rows * theta.real > 0.5) & (rows > -0.5)
        unit = select(right if sector_ring(theta) else right | (rows > 0.5), lanes_of(turn), unit)
    for user in range(len(a)):
        a[user] = _nearest(a[user] * unit, theta)


@inner
def _winners_cost(group: _Group) -> Lanes:
    """Return ``2·Re(x·aᴴ) − ‖x‖² − ‖g·xᴴ‖²``. Its maximum, at x = a·(I + gᴴg)⁻¹, is the cost of a.

    So an error in x lowers it only by that error's square.
    """
    mu, d, a, y, x = group.first_mu, group.first_d[0], group.vectors[1], group.vectors[2], group.vectors[3]
    users, cost = len(a), lanes_of(0.0)
    for j in range(users):
        total = a[j]
        for i in range(j + 1, users):
            total += a[i] * mu[i, j]
        y[j] = total * d[j]
    for i in range(users):
        total = y[i]
        for j in range(i):
            total += y[j] * conjugate(mu[i, j])
        x[i] = total
        cost += 2.0 * (total * conjugate(a[i])).real - abs2(total)
    for antenna in range(group.g.shape[0]):
        total = lanes_of(0j)
        for user in range(users):
            total += group.g[antenna, user] * conjugate(x[user])
        cost -= abs2(total)
    return cost


@kernel
def lane_search(
    H: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    most_nodes: float,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Solve those pending channels that are well conditioned, have no tie, and need under ``most_nodes``."""
    channels, antennas, users = H.shape
    group = _Group(
        zero_lanes(antennas, users, 0j),
        zero_lanes(users, users, 0j),
        zero_lanes(1, users, 0.0),
        zero_lanes(users, users, 0j),
        zero_lanes(users, users, 0j),
        zero_lanes(1, users, 0.0),
        zero_lanes(4, users, 0j),
    )
    walk, found = new_walk(users), zero_lanes(1, 1, 0.0)
    lengths = np.empty(users)
    members, spent = np.empty(WIDTH, np.int64), np.zeros(1, np.int64)
    scale, per_row = scale_of_errors(antennas, users, theta), 1.0 / theta.imag if theta.imag else 0.0
    channel = 0
    while channel < channels and current(budget) >= 0:
        filled = 0
        while filled < WIDTH and channel < channels:
            members[filled] = channel
            filled += status[channel] == PENDING
            channel += 1
        for index in range(filled):
            for antenna in range(antennas):
                for user in range(users):
                    gain = H[members[index], antenna, user]
                    scaled = complex(gain.real * root_snr, gain.imag * root_snr)
                    set_entry(group.g, antenna, user * WIDTH + index, scaled)

        squared_condition = _factor(group)
        error = scale * squared_condition
        usable = (error < _WIDEST_MARGIN) & (scale * sqrt(squared_condition) < HARMLESS)
        _reduce(group, usable, theta)
        margin, shortest = 1.0 + 2.0 * error + TIE_WINDOW, group.d[0, 0]
        found[0, 0] = shortest
        for i in range(users):
            shortest = smaller(shortest, row_norm(group.mu, group.d[0], i, 0))
            group.vectors[0, i] = lanes_of(0j if i else 1.0 + 0j)
        counts = _vectors_in_play(group, shortest * margin, theta)
        open_lanes = bits(usable & (counts > 1.0))
        for index in range(filled):
            if open_lanes >> index & 1:
                bound, count = lane(shortest * margin, index), int(lane(counts, index))
                for i in range(count):
                    lengths[i] = entry(group.d, 0, i * WIDTH + index)
                norm = 0.0
                if count <= _FEW_VECTORS or expected_nodes(lengths[:count], theta, bound, math.inf)[0] < most_nodes:
                    norm = _enumerate(group, index, count, bound, lane(margin, index), walk, theta, spent)
                set_entry(found, 0, index, norm)

        _canonical_winner(group, theta)
        cost = _winners_cost(group)
        # The search's own cost must be as close as its margin says, or its pruning was not safe.
        solved = bits(usable & (abs(found[0, 0] - cost) < error * cost))
        for index in range(filled):
            if solved >> index & 1:
                row = members[index]
                for user in range(users):
                    z = entry(group.vectors, 1, user * WIDTH + index)
                    coords[row, user, coords.shape[2] - 1] = rows = np.rint(z.imag * per_row)
                    coords[row, user, 0] = z.real - rows * theta.real
                costs[row], status[row] = lane(cost, index), SOLVED
