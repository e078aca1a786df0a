"""Short vectors of a lattice in doubles, by the search's enumeration kernel on an exactly reduced basis."""

from __future__ import annotations

import math

import numpy as np

from .. import kernels
from ..core import Progress, Vector, canonical, from_flat, run_kernel
from ._exact_lattice import MAX_VECTORS, ExactLattice, too_many_vectors


def short_vectors(lattice: ExactLattice, bound: float | None) -> list[tuple[Vector, float]]:
    """Return, up to units, the vectors of norm below ``bound`` with their norms; or one shortest for None."""
    mu, d, scale = lattice.rounded.in_doubles()
    limit = math.inf if bound is None else bound / float(scale)
    counts, room = np.zeros(1, np.int64), 1024
    while True:
        found, norms = np.empty((1, room, len(d))), np.empty((1, room))
        rows = (mu[None], d[None], found, norms, counts)
        run_kernel(kernels.collect, rows, (limit, bound is not None), Progress.pending(1), len(d) ** 3, lattice.effort)
        count = 1 if bound is None else int(counts[0])
        if count <= room:
            break
        if room == MAX_VECTORS:
            raise too_many_vectors()
        room = min(16 * room, MAX_VECTORS)
    plane, combine = lattice.plane, lattice.rounded.form.combine
    vectors = (canonical(plane, from_flat(plane, combine(x))) for x in found[0, :count].astype(np.int64).tolist())
    return list(dict(zip(vectors, (norms[0, :count] * float(scale)).tolist(), strict=True)).items())
