"""Where the form of a channel in blocks comes from: ``WIDTH`` channels at once, one in each lane.

A real number, a complex number or a quaternion is 1, 2 or 4 real parts, so each block is a real matrix X. With
I + P·XᵀX = T·D·Tᵀ, the image y of a vector has the coordinates ``T⁻¹yᵀ/√D`` in that block. They are computed in twice
the precision of doubles, so a reduced basis gets them to about 15 digits. No step lets one lane affect another.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._block_winners import LARGEST_SIZE, MARGIN, lone_winner, vectors_in_play
from ._double_double import _add
from ._enumerate import new_walk
from ._jit import Array, current, inner, kernel, outlined, strict
from ._lane_types import WIDTH
from ._lanes import Lanes, bits, entry, lane, lane_fma, lanes_of, rint, select, set_entry, smaller, sqrt, zero_lanes
from ._lll import subtract
from ._status import EXHAUSTED, PENDING, SOLVED, UNSAFE

#: Lovász's constant. In lanes a strong reduction costs no more than a weak one, and leaves less to enumerate.
_DELTA = 0.99
#: Each round gains about as many digits as doubles have beyond Φ², so the last of these is seldom reached.
_ROUNDS = 8
#: A refined basis is tested with this much less than Lovász's constant, so that rounding cannot swap it back and forth.
_SLACK = 1e-9
#: A row that size reduction shortens by more than this factor in norm has lost digits, and is refined again.
_CANCELLATION = 16.0
#: A round ends after so many sweeps per vector, and the next goes on from refined coordinates.
_SWEEPS_PER_VECTOR = 32
#: Bit 4r + c is set where part c of the product of unit r with a quaternion takes a minus sign.
_MINUS_SIGNS = 0b0011_1001_0101_0000


class _Halves(NamedTuple):
    """A matrix of lanes, each the sum of a high and a low double."""

    high: Array
    low: Array


class _Group(NamedTuple):
    #: One block's X, its T, and its T·D.
    gains: Array
    shares: _Halves
    pivots: _Halves
    #: The coordinates of the unit vectors in all blocks, before each axis is multiplied by its scale.
    units: _Halves
    scales: Array
    #: The present basis: its rounded coordinates, its Gram-Schmidt data, and its rows of integers.
    points: Array
    mu: Array
    d: Array
    basis: Array
    #: The rows' norms before a reduction, and the first ``d``.
    norms: Array
    first_d: Array


@strict
def _add_product(total: Lanes, lost: Lanes, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    product = x * y
    return _add(total, lost + lane_fma(x, y, -product), product)


@strict
def _clear(shares: _Halves, into: _Halves, row: int, first: int, column: int, total: Lanes, lost: Lanes) -> None:
    """Do one step of forward substitution with T, on the entries of a row that start at ``first``."""
    for j in range(column):
        share, known = -shares.high[column, j], into.high[row, first + j]
        lost = lost + (share * into.low[row, first + j] - shares.low[column, j] * known)
        total, lost = _add_product(total, lost, share, known)
    into.high[row, first + column], into.low[row, first + column] = _add(total, lanes_of(0.0), lost)


@strict
def _factor(group: _Group, identity: float, budget: Array) -> None:
    """Factor ``identity·I + XᵀX``."""
    X, shares, pivots = group.gains, group.shares, group.pivots
    for row in range(X.shape[1]):
        for column in range(row + 1 if current(budget) >= 0 else 0):
            total, lost = lanes_of(identity if column == row else 0.0), lanes_of(0.0)
            for antenna in range(X.shape[0]):
                total, lost = _add_product(total, lost, X[antenna, row], X[antenna, column])
            _clear(shares, pivots, row, 0, column, total, lost)
            high, by = pivots.high[row, column], pivots.high[column, column]
            share = high / by
            rest = lane_fma(-share, by, high) + pivots.low[row, column] - share * pivots.low[column, column]
            shares.high[row, column], shares.low[row, column] = share, rest / by


@strict
def _place_units(group: _Group, images: Array, block: int, budget: Array) -> None:
    """Write the coordinates in one block of each basis element of the ring, at each user."""
    _, _, rank, parts = images.shape
    columns = group.gains.shape[1]
    for row in range(group.basis.shape[0]):
        user, element = row // rank, row % rank
        for column in range(columns if current(budget) >= 0 else 0):
            part, high, low = column - user * parts, 0.0, 0.0
            if 0 <= part < parts:
                high, low = images[0, block, element, part], images[1, block, element, part]
            _clear(group.shares, group.units, row, block * columns, column, lanes_of(high), lanes_of(low))


@strict
def _refine(group: _Group, is_first: bool, budget: Array) -> None:
    """Compute the coordinates of the present basis from those of the unit vectors."""
    size, axes = group.points.shape
    for row in range(size):
        for axis in range(axes if current(budget) >= 0 else 0):
            total, lost = group.units.high[row, axis] if is_first else lanes_of(0.0), lanes_of(0.0)
            for j in range(0 if is_first else size):
                multiple = group.basis[row, j]
                lost = lane_fma(multiple, group.units.low[j, axis], lost)
                total, lost = _add_product(total, lost, multiple, group.units.high[j, axis])
            group.points[row, axis] = (total + lost) * group.scales[0, axis]


@inner
def _load_block(group: _Group, H: Array, members: Array, block: int, power: float) -> None:
    """Write ``power`` times one block of each member as the real matrix of b ↦ bH."""
    _, _, antennas, users, parts = H.shape
    for index in range(len(members)):
        for antenna in range(antennas):
            for user in range(users):
                for unit in range(parts):
                    for part in range(parts):
                        gain = H[members[index], block, antenna, user, unit ^ part] * power
                        signed = -gain if _MINUS_SIGNS >> (4 * unit + part) & 1 else gain
                        set_entry(group.gains, antenna * parts + unit, (user * parts + part) * WIDTH + index, signed)


@inner
def _orthogonalise(group: _Group, budget: Array) -> None:
    """Fill in ``mu`` and ``d`` by modified Gram-Schmidt, which uses up ``points``."""
    points, (size, axes) = group.points, group.points.shape
    for i in range(size):
        length = lanes_of(0.0)
        for axis in range(axes):
            length = lane_fma(points[i, axis], points[i, axis], length)
        group.d[0, i], weight = length, 1.0 / length
        for later in range(i + 1, size if current(budget) >= 0 else 0):
            overlap = lanes_of(0.0)
            for axis in range(axes):
                overlap = lane_fma(points[later, axis], points[i, axis], overlap)
            group.mu[later, i] = share = overlap * weight
            for axis in range(axes):
                points[later, axis] = lane_fma(-share, points[i, axis], points[later, axis])


@inner
def _row_norm(group: _Group, row: int) -> Lanes:
    norm = group.d[0, row]
    for j in range(row):
        norm += group.mu[row, j] * group.mu[row, j] * group.d[0, j]
    return norm


@inner
def _swap(mu: Array, d: Array, basis: Array, row: int, wanted: Lanes) -> None:
    """Exchange the basis vectors ``row − 1`` and ``row`` in the lanes of a mask."""
    low = row - 1
    old = mu[row, low]
    length = d[row] + old * old * d[low]
    ratio = d[low] / length
    new = old * ratio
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
def _size_reduce(group: _Group, row: int, other: int, active: Lanes) -> None:
    multiple = select(active, rint(group.mu[row, other]), lanes_of(0.0))
    if bits(abs(multiple) > 0.0):
        subtract(group.mu, group.basis, row, multiple, other)


@inner
def _size_reduce_all(group: _Group, active: Lanes) -> None:
    for row in range(1, group.mu.shape[0]):
        for other in range(row - 1, -1, -1):
            _size_reduce(group, row, other, active)


@inner
def _reduce(group: _Group, usable: Lanes, delta: float, spent: Array, budget: Array) -> Lanes:
    """Sweep LLL's steps over the rows, and return the lanes that were reduced already and have kept their digits."""
    mu, d, size = group.mu, group.d[0], group.d.shape[1]
    for row in range(size):
        group.norms[0, row] = _row_norm(group, row)
    active = settled = usable
    for sweep in range(_SWEEPS_PER_VECTOR * size):
        swapped = active & ~active
        for row in range(1, size):
            _size_reduce(group, row, row - 1, active)
            wanted = active & (d[row] < (delta - mu[row, row - 1] * mu[row, row - 1]) * d[row - 1])
            if bits(wanted):
                _swap(mu, d, group.basis, row, wanted)
                swapped = swapped | wanted
        active, settled = swapped, settled & ~swapped
        spent[0] += 1 + size * size // 8
        if not bits(active) or spent[0] > current(budget):
            break
        # The other entries of mu decide no swap. They are reduced now and then, so that they stay small.
        if sweep % 4 == 3:
            _size_reduce_all(group, active)
    _size_reduce_all(group, usable)
    for row in range(size):
        settled = settled & (group.norms[0, row] < _CANCELLATION * _row_norm(group, row))
    return settled


@inner
def _has_volume(group: _Group, index: int) -> bool:
    """Tell whether one lane still spans the whole lattice. A sublattice has twice the volume or more."""
    growth, logarithm = 1.0, 0.0
    for i in range(group.d.shape[1]):
        growth *= entry(group.d, 0, i * WIDTH + index) / entry(group.first_d, 0, i * WIDTH + index)
        if not 1e-100 < growth < 1e100:
            logarithm, growth = logarithm + math.log(growth), 1.0
    return abs(logarithm + math.log(growth)) < 0.1


@inner
def _write_vector(group: _Group, index: int, x: Array, count: int, coords: Array) -> None:
    for j in range(len(coords)):
        total = 0.0
        for i in range(count):
            total += x[i] * entry(group.basis, i, j * WIDTH + index)
        coords[j] = total


@inner
def _write_form(group: _Group, index: int, mu: Array, d: Array, basis: Array) -> None:
    size = len(d)
    for i in range(size):
        d[i] = entry(group.d, 0, i * WIDTH + index)
        for j in range(i):
            mu[i, j] = entry(group.mu, i, j * WIDTH + index)
        for j in range(size):
            basis[i, j] = entry(group.basis, i, j * WIDTH + index)


@outlined
def _new_halves(rows: int, columns: int) -> _Halves:
    return _Halves(zero_lanes(rows, columns, 0.0), zero_lanes(rows, columns, 0.0))


@outlined
def _new_group(rows: int, columns: int, size: int, axes: int) -> _Group:
    return _Group(
        zero_lanes(rows, columns, 0.0),
        _new_halves(columns, columns),
        _new_halves(columns, columns),
        _new_halves(size, axes),
        zero_lanes(1, axes, 0.0),
        zero_lanes(size, axes, 0.0),
        zero_lanes(size, size, 0.0),
        zero_lanes(1, size, 0.0),
        zero_lanes(size, size, 0.0),
        zero_lanes(1, size, 0.0),
        zero_lanes(1, size, 0.0),
    )


@kernel
def forms_of_blocks(
    H: Array,
    mu: Array,
    d: Array,
    basis: Array,
    coords: Array,
    costs: Array,
    images: Array,
    root_snr: float,
    multiples: int,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Write each channel's cost as an LLL-reduced form over Z and leave it pending, or mark it as unsafe.

    A small form is solved at once if its shortest vector stands alone but for its ``multiples`` pairs ±v.

    ``H`` is by channel, block, antenna, user and part. ``images`` holds the high and the low halves of the ring's
    basis, by block, element and part. The caller must bound Φ, since the errors here grow as 2⁻¹⁰⁴·Φ².

    Invariant: the errors of LLL last for one round only, since each round starts from the integers of the basis.
    """
    channels, blocks, antennas, users, parts = H.shape
    size, columns = d.shape[1], users * parts
    group = _new_group(antennas * parts, columns, size, blocks * columns)
    flags, numbers, spent = zero_lanes(1, 1, 0.0), np.arange(channels), np.zeros(1, np.int64)
    walk, x, walked = new_walk(min(size, LARGEST_SIZE)), np.empty(size), np.zeros(1, np.int64)
    # Scaling by a power of two rounds nothing. The rest of P divides the identity instead.
    mantissa, exponent = math.frexp(root_snr)
    power, identity = math.ldexp(1.0, exponent), 1.0 / (mantissa * mantissa)
    for start in range(0, channels, WIDTH):
        members = numbers[start : start + WIDTH]
        for block in range(blocks):
            _load_block(group, H, members, block, power)
            _factor(group, identity, budget)
            _place_units(group, images, block, budget)
            for column in range(columns):
                group.scales[0, block * columns + column] = sqrt(identity / blocks / group.pivots.high[column, column])
        for i in range(size):
            for j in range(size):
                group.basis[i, j] = lanes_of(1.0 if i == j else 0.0)
        for index in range(WIDTH):
            set_entry(flags, 0, index, 1.0 if index < len(members) else 0.0)
        for channel in members:
            status[channel] = UNSAFE
        active, spent[0] = flags[0, 0] > 0.0, 0
        for turn in range(_ROUNDS):
            _refine(group, turn == 0, budget)
            _orthogonalise(group, budget)
            for i in range(0 if turn else size):
                group.first_d[0, i] = group.d[0, i]
            settled = _reduce(group, active, _DELTA - _SLACK if turn else _DELTA, spent, budget)
            if spent[0] > current(budget):
                status[start : start + WIDTH] = EXHAUSTED
                return
            bound = group.d[0, 0] * MARGIN
            for i in range(1, size if bits(settled) else 0):
                bound = smaller(bound, _row_norm(group, i) * MARGIN)
            counts = vectors_in_play(group.mu, group.d[0], bound) if bits(settled) else bound
            for index in range(len(members)):
                if not (bits(settled) >> index & 1 and _has_volume(group, index)):
                    continue
                row, count, cost = start + index, int(lane(counts, index)), 0.0
                if size <= LARGEST_SIZE:
                    cost = lone_winner(group.mu, group.d, index, count, lane(bound, index), multiples, walk, x, walked)
                costs[row], status[row] = cost, SOLVED if cost else PENDING
                if cost:
                    _write_vector(group, index, x, count, coords[row])
                else:
                    _write_form(group, index, mu[row], d[row], basis[row])
            active = active & ~settled
            if not bits(active):
                break
