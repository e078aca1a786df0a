"""The rates of the linear receivers, MMSE and zero forcing, which decode each user by itself."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from rings import Ring
from rings.algebra import plane_of
from rings.exact import EXACT, Arithmetic, ExactComplex, Scalar, dot, eliminate, magnitude, transposed

from ..channels import Channel, Channels, evaluate, rates_of
from ..core import Effort
from ..lattices import energy_matrix

#: Doubles decide zero forcing when the singular values are within this ratio, which leaves them eleven digits.
_LEAST_SINGULAR_RATIO = 1e-5
#: At that ratio, a user whose unit vector lacks this much of the row space of H is surely outside it.
_CLEARLY_OUTSIDE = 1e-9
#: Where H is in no field Q(i, √d), a column is dependent when it is so to this many digits.
_DIGITS = 100


def mmse_rates(channels: Channels, ring: Ring) -> NDArray[np.float64]:
    """Return the rates of the unit vectors, (N, L)."""
    costs = np.empty((len(channels), channels.users))
    for user in range(channels.users):
        unit = np.zeros((len(channels), channels.users, ring.rank()), np.int64)
        unit[:, user, 0] = 1
        costs[:, user] = evaluate(channels, plane_of(ring), unit, Effort("mmse_rates"))[0]
    return np.asarray(rates_of(costs, ring))


def zf_rates(channels: Channels, ring: Ring) -> NDArray[np.float64]:
    """Return the zero-forcing rates, (N, L).

    A user can be isolated when its unit vector lies in the row space of H. Where doubles leave a doubt about that,
    it is decided exactly.
    """
    with np.errstate(all="ignore"):
        g = channels.gains * channels.root_snr
        lengths = np.linalg.norm(g, axis=1)
        _, singular, Vh = np.linalg.svd(g / np.where(lengths > 0, lengths, 1)[:, None], full_matrices=False)
        shares = np.abs(Vh) ** 2
        clear = singular[:, -1] > _LEAST_SINGULAR_RATIO * singular[:, 0]
        if channels.antennas >= channels.users:
            sinr = lengths**2 / (shares / singular[..., None] ** 2).sum(axis=1)
        else:
            sinr = np.zeros_like(lengths)
            clear &= (shares.sum(axis=1) < 1 - _CLEARLY_OUTSIDE).all(axis=1)
    for row in np.flatnonzero(~clear).tolist():
        sinr[row] = _exact_sinr(channels.exact(row))
    return np.asarray(np.log1p(sinr) / np.log(2) * ring.rank() / 2)


def _exact_sinr(channel: Channel) -> list[float]:
    """Solve x·HᴴH = e for each unit vector e that allows it. The least ‖b‖² with bH = e is then that entry of x."""
    parts, users = channel.integer_parts(), range(channel.users)
    arithmetic: Arithmetic = EXACT if parts else channel.rigorous(channel.entries(), 1)
    if arithmetic.inexact:
        arithmetic = channel.arithmetic(_DIGITS, [], 1)
    if parts:
        energy = [[arithmetic.convert(z) for z in row] for row in energy_matrix(parts)]
    else:
        columns = transposed(channel.matrix(arithmetic))
        energy = [[dot(second, first) for second in columns] for first in columns]

    def nonzero_diagonal(user: int, entries: dict[int, Scalar]) -> int | None:
        return user if arithmetic.sign(entries[user].real, energy[user][user].real) else None

    system = [energy[i] + [arithmetic.convert(ExactComplex(int(i == j))) for j in users] for i in users]
    done = eliminate(system, users, nonzero_diagonal)
    dependent, sinr = set(users) - {*done.columns}, [0.0] * channel.users
    for user, row in zip(done.columns, done.rows, strict=True):
        if not any(arithmetic.sign(magnitude(row[other])) for other in dependent):
            sinr[user] = float(complex(channel.snr).real * float(1 / row[channel.users + user].real))
    return sinr
