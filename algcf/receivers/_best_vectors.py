"""The n best vectors of a channel."""

from __future__ import annotations

from rings import Ring, as_ring
from rings.algebra import pair_of
from rings.exact import Precision, check_precision, public

from ..channels import as_channels, as_snr
from ..lattices import channel_lattice
from ..methods import Solution, solution_of


@public
def best_vectors(
    H: object,
    count: int,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    precision: Precision = None,
    max_work: float | None = None,
) -> list[Solution]:
    """Return the ``count`` best vectors up to units, by rising cost, whether independent or not.

    Examples:
        >>> [s.elements for s in best_vectors([5**0.5, 1], 3, snr_db=15, ring="integers")]
        [(2, 1), (4, 2), (3, 1)]
    """
    R = as_ring(ring)
    channels = as_channels(H, as_snr(snr, snr_db), R, batch=False)
    exact: Precision = None if check_precision(precision) is None else "exact"
    lattice = channel_lattice(H, snr=snr, snr_db=snr_db, ring=R, precision=exact, max_work=max_work)
    vectors = lattice.best_vectors(count)
    least = vectors[0].norm * (1 + (lattice.tolerance or 0))
    return [
        solution_of(channels, R, tuple(pair_of(x) for x in vector.elements), precision, bool(vector.norm <= least))
        for vector in vectors
    ]
