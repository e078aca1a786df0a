"""Random channels whose values depend on the seed and on their place in the stream, and on nothing else."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from rings.exact import LimitError, public, shown, whole_number

from ..core import real_number

MAX_ENTRIES = 2**28


def check_k_factor(k_factor: object) -> float:
    if (value := real_number(k_factor, "k_factor")) < 0:
        raise ValueError(f"k_factor is a ratio of powers, so it cannot be {shown(k_factor)}.")
    return value


@public
def random_channels(
    count: int,
    users: int,
    antennas: int = 1,
    *,
    k_factor: float = 0.0,
    real: bool = False,
    seed: int = 0,
    start: int = 0,
) -> NDArray[np.complex128]:
    """Return channels ``start`` to ``start + count`` of the stream that ``simulate`` uses, as (N, k, L).

    Entries are independent, of unit power: Rayleigh, or Rician with a line of sight of phase 0 that is
    ``k_factor`` times as strong as the scatter. With ``real`` the scatter is real.

    Args:
        count: N.
        users: L.
        antennas: k.
        k_factor: The Rician K, as a linear ratio.
        real: Draw real channels.
        seed: Chooses the stream.
        start: The place in the stream of the first channel.

    Examples:
        >>> bool((random_channels(5, 4, seed=1)[3:] == random_channels(2, 4, seed=1, start=3)).all())
        True
    """
    count, users, antennas = (
        whole_number(*item, least=1) for item in ((count, "count"), (users, "users"), (antennas, "antennas"))
    )
    K = check_k_factor(k_factor)
    if count * users * antennas > MAX_ENTRIES:
        raise LimitError(f"{count:,} channels of {antennas} × {users} are past the limit of 2^28 gains at once.")
    stream = np.random.PCG64(np.random.SeedSequence(whole_number(seed, "seed", least=0), spawn_key=(antennas, users)))
    # Box-Muller takes exactly two draws per gain, so the generator can jump to any channel.
    stream.advance(2 * antennas * users * whole_number(start, "start", least=0))
    uniform = np.random.Generator(stream).random((count, antennas, users, 2))
    scatter = np.sqrt(-np.log1p(-uniform[..., 0])) * np.exp(2j * np.pi * uniform[..., 1])
    if real:
        scatter = math.sqrt(2) * scatter.real + 0j
    return np.asarray((scatter + math.sqrt(K)) / math.sqrt(K + 1) if K else scatter)
