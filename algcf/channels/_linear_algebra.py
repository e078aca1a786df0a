"""What Algorithms 1 and 2 need to know of H, in any arithmetic: ⌈Φ⌉, and its subsets of full rank."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from rings.exact import (
    DOUBLE_TIE,
    Arithmetic,
    ExactComplex,
    Matrix,
    Precision,
    Scalar,
    dot,
    eliminate,
    magnitude,
    total,
    transposed,
)

from ._channel import Channel


def phi_ceiling(channel: Channel, precision: Precision) -> int:
    """Return ⌈Φ⌉: the least m for which (m² − 1)·I − P·HHᴴ is positive semidefinite."""
    estimate = math.sqrt(channel.largest_norm)
    if precision is None:
        return math.ceil(estimate * (1 - DOUBLE_TIE))
    arithmetic = channel.arithmetic(precision, [*channel.entries(), channel.snr], 1)
    H, snr = channel.matrix(arithmetic), arithmetic.convert(channel.snr).real
    lines = H if channel.antennas <= channel.users else transposed(H)
    energy = [[dot(first, second) * snr for second in lines] for first in lines]

    def is_too_small(m: int) -> bool:
        def positive_diagonal(column: int, entries: dict[int, Scalar]) -> int | None:
            return column if arithmetic.sign(entries[column].real, m * m) > 0 else None

        # A matrix is semidefinite exactly when its positive pivots leave nothing but zeros.
        gap = [[(m * m - 1) * (i == j) - z for j, z in enumerate(row)] for i, row in enumerate(energy)]
        done = eliminate(gap, range(len(gap)), positive_diagonal, above=False)
        left = (z for row in done.rest for j, z in enumerate(row) if j not in done.columns)
        return any(arithmetic.sign(magnitude(z), m * m) for z in left)

    # The estimate is good to far more than nine digits, so ⌈Φ⌉ lies between these two.
    low, high = max(1, math.floor(estimate * (1 - 1e-9))), math.ceil(estimate * (1 + 1e-9))
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if is_too_small(middle) else (low, middle)
    return low


def full_rank_subsets(H: Matrix, arithmetic: Arithmetic) -> Iterator[tuple[tuple[int, ...], Matrix, Matrix]]:
    """Yield each subset τ of users whose columns are a basis of H's, with H_τ⁻¹ and H_τ⁻¹·H.

    Where H has more antennas than rank, H_τ⁻¹ is one of the left inverses.
    """
    antennas, users = len(H), len(H[0])
    zero, one = arithmetic.convert(ExactComplex(0)), arithmetic.convert(ExactComplex(1))
    beside_identity = [[*row, *(one if i == j else zero for j in range(antennas))] for i, row in enumerate(H)]

    def largest(user: int, entries: dict[int, Scalar]) -> int | None:
        sizes = {row: magnitude(z) for row, z in entries.items()}
        chosen = max(sizes, key=sizes.__getitem__)
        return chosen if arithmetic.sign(sizes[chosen], total(magnitude(row[user]) for row in H)) else None

    rank = len(eliminate(H, range(users), largest).rows)
    for subset in itertools.combinations(range(users), rank) if rank else ():
        rows = eliminate(beside_identity, subset, largest).rows
        if len(rows) == rank:
            yield subset, [row[users:] for row in rows], [row[:users] for row in rows]
