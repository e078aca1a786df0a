"""The n best vectors of a channel."""

from __future__ import annotations

from rings import Ring, as_ring
from rings.exact import Precision, check_precision, public, whole_number

from ..channels import as_channels, as_snr
from ..core import Effort
from ..lattices import searches_of_channel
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
    R, precision = as_ring(ring), check_precision(precision)
    channels = as_channels(H, as_snr(snr, snr_db), R, batch=False)
    searches = searches_of_channel(channels, R, precision, Effort.checked("best_vectors", max_work))
    best = searches.best(whole_number(count, "count", least=1))
    least = best[0][1]
    return [
        solution_of(channels, R, vector, searches.export(norm, precision), precision, searches.ties(least, norm))
        for vector, norm in best
    ]
