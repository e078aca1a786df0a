"""The channels of a simulation in blocks or over the quaternions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Order, Ring
from rings.exact import whole_number

from ..channels import BlockChannels, Snr, as_block_fading, as_quaternions
from ._fading import random_channels
from ._plan import Chunk, Plan


def block_count(rings: Sequence[Ring | Order], blocks: object, channels: object) -> int | None:
    """Return the number of blocks, which is 1 for quaternions, or None for a run of the usual kind."""
    orders = [ring for ring in rings if not isinstance(ring, Ring)]
    count = None if blocks is None else whole_number(blocks, "blocks", least=1)
    if quaternions := [order for order in orders if not order.is_commutative()]:
        if len(quaternions) < len(rings) or count not in (None, 1):
            raise ValueError(f"{quaternions[0]} needs quaternion channels in one block; simulate it apart from others.")
        return 1
    if count is not None or not orders:
        return count
    if not isinstance(channels, str) and np.ndim(np.asarray(channels, dtype=object)) > 2:
        return int(np.asarray(channels, dtype=object).shape[1])
    return max(sum(order.signature()) for order in orders)


def as_stack(Hs: object, snr: Snr, ring: Ring | Order) -> BlockChannels:
    if ring.is_commutative():
        return as_block_fading(Hs, snr, ring, None, batch=True)
    return as_quaternions(Hs, snr, ring, batch=True)


def checked_channels(Hs: object, snr: Snr, rings: Sequence[Ring | Order], blocks: int) -> NDArray[np.complex128]:
    """Validate the user's channels for every ring, and return them as (N, blocks, k, L) or (N, k, L, 4)."""
    gains = [as_stack(Hs, snr, ring).gains for ring in rings][-1]
    if gains.shape[1] != blocks:
        raise ValueError(f"Your channels have {gains.shape[1]} blocks, but blocks is {blocks}.")
    parts = gains.shape[-1]
    return np.asarray(gains[:, 0] + 0j if parts == 4 else gains @ np.array([1, 1j])[:parts])


def drawn_channels(plan: Plan, chunk: Chunk, ring: Ring | Order) -> NDArray[Any]:
    """Return independent gains of unit power. The line of sight is real, for quaternions too."""
    antennas, users, start, stop = chunk
    count, blocks, K = stop - start, plan.blocks or 1, plan.k_factor
    if ring.is_commutative():
        real = ring.signature()[0] > 0
        gains = random_channels(count, users, blocks * antennas, k_factor=K, real=real, seed=plan.seed, start=start)
        return gains.reshape(count, blocks, antennas, users)
    halves = random_channels(count, 2 * users, antennas, seed=plan.seed, start=start)
    scatter = halves.view(np.float64).reshape(count, antennas, users, 4) / math.sqrt(2)
    return np.asarray((scatter + np.array([math.sqrt(K), 0, 0, 0])) / math.sqrt(K + 1))
