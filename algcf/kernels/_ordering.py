"""Ordering the users by strength, in linear time."""

from __future__ import annotations

import math

from ._error_model import ORDERED_USERS
from ._jit import Array, inner
from ._points import abs2

#: Four buckets an octave, over 64 octaves below the strongest user.
BUCKETS = 256


@inner
def weakest_first(H: Array, root_snr: float, g: Array, energy: Array, order: Array, starts: Array) -> None:
    """Write the users' scaled columns into ``g`` by rising energy, and their numbers into ``order``.

    Many users are sorted only to within a bucket. Invariant: the first of the strongest comes last.
    """
    antennas, users = H.shape
    strongest = 0
    for user in range(users):
        total = 0.0
        for i in range(antennas):
            total += abs2(complex(H[i, user].real * root_snr, H[i, user].imag * root_snr))
        energy[user] = total
        if total > energy[strongest]:
            strongest = user
    if users <= ORDERED_USERS:
        for user in range(users):
            place = 0
            for other in range(users):
                place += (energy[other] < energy[user]) | ((energy[other] == energy[user]) & (other > user))
            order[place] = user
    else:
        top = energy[strongest]
        for bucket in range(BUCKETS + 1):
            starts[bucket] = 0
        for user in range(users):
            level = BUCKETS - 1 + 4.0 * math.log2(energy[user] / top)
            energy[user] = level if level > 0.0 else 0.0
            starts[int(energy[user]) + 1] += user != strongest
        for bucket in range(BUCKETS):
            starts[bucket + 1] += starts[bucket]
        for user in range(users):
            if user != strongest:
                order[starts[int(energy[user])]] = user
                starts[int(energy[user])] += 1
        order[users - 1] = strongest
    for t in range(users):
        for i in range(antennas):
            g[t, i] = complex(H[i, order[t]].real * root_snr, H[i, order[t]].imag * root_snr)
