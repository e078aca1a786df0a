"""The general exact search: factor, reduce over the ring, enumerate."""

from __future__ import annotations

import numpy as np

from ._enumerate import SCRATCH_ROWS, SECTOR, enumerate_short, hopeless
from ._error_model import HOPELESS
from ._factor import combine, expand, expand_basis, row_norm, stable_factor
from ._jit import Array, inner, kernel, twin
from ._lll import lll
from ._points import sector_ring, store
from ._refresh import REFRESH_ABOVE, refresh, remember
from ._status import EXHAUSTED, PENDING, UNSAFE
from ._verdict import error_bound, verdict


@inner
def _first_bound(mu: Array, d: Array, count: int, margin: float) -> tuple[float, int]:
    """Return the shortest basis vector's norm, with the margin, and the number of levels that it leaves in play."""
    bound = d[0]
    for row in range(1, count):
        if d[row] < bound:
            bound = min(bound, row_norm(mu, d, row))
    bound *= margin
    # A level whose own length is past the bound, and has nothing above it, takes no part.
    while count > 1 and d[count - 1] > bound:
        count -= 1
    return bound, count


@kernel
def lattice_search(
    H: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    delta: float,
    real_delta: float | None,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Solve the pending channels. With ``real_delta``, for rings with wide cells, reduce over Z as well.

    Invariant: reduction changes the basis and never the lattice, so only the enumeration decides the answer.
    """
    channels, antennas, users = H.shape
    rank = coords.shape[2]
    size = rank * users
    mu = np.empty((users + antennas, users), np.complex128)
    vectors = np.empty((2 * (users + size) + 2, users), np.complex128)
    basis, original, x, a = vectors[:users], vectors[users : 2 * users], vectors[-2], vectors[-1]
    real_basis, rows = vectors[2 * users : 2 * users + size], vectors[2 * users + size :]
    reals = np.empty((2 * size + SCRATCH_ROWS + 4, size + 1), np.float64)
    d, real_d, norms, found = reals[0], reals[1], reals[2], reals[3:4]
    real_mu, scratch = reals[4 : 4 + size], reals[4 + size :]
    flags = SECTOR if sector_ring(theta) else 0
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        error = error_bound(H[channel], root_snr, theta) * stable_factor(H[channel], root_snr, mu, d, basis, budget)
        safe, margin = error < HOPELESS, 1.0 + 2.0 * error
        status[channel] = EXHAUSTED if safe else UNSAFE
        if not safe:
            continue
        if error > REFRESH_ABOVE:
            remember(mu, d, basis, original)
        if not lll(mu, d, basis, users, theta, delta, users, budget):
            return
        if real_delta is None:
            safe = error <= REFRESH_ABOVE or refresh(mu, d, basis, theta, original, rows)
            bound, count = _first_bound(mu, d, users, margin)
            levels = expand(mu, d, count, theta, real_mu, real_d)
        else:
            expand(mu, d, users, theta, real_mu, real_d)
            expand_basis(basis, theta, real_basis)
            if not lll(real_mu, real_d, real_basis, size, theta, real_delta, size, budget):
                return
            safe = error <= REFRESH_ABOVE or refresh(real_mu, real_d, real_basis, theta, original, rows)
            bound, levels = _first_bound(real_mu, real_d, size, margin)
        if not safe:
            status[channel] = UNSAFE
            continue
        estimates[channel] = hopeless(real_d, levels, bound, budget)
        if estimates[channel]:
            return
        if enumerate_short(real_mu, real_d, levels, 0, bound, margin, flags, found, norms, scratch, budget) < 0:
            return
        if real_delta is None:
            for i in range(count):
                x[i] = found[0, rank * i] + found[0, rank * i + rank - 1] * theta
            combine(x, count, basis, a)
        else:
            combine(found[0], levels, real_basis, a)
        costs[channel] = norms[0]
        status[channel] = verdict(norms[0], norms[1], error) if store(a, theta, coords[channel]) else UNSAFE


lattice_search_wide = twin(lattice_search, "wide")
