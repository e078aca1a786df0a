"""The parts of Algorithms 1 and 2, for those who build a variant of their own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from rings import Ring, as_ring
from rings.exact import Precision, Surd, check_precision, public

from ..channels import as_exact_channel
from ..core import Effort
from ._base import candidate_steps
from ._liu_ling import Discontinuity, bound, omega
from ._midpoints import check_symmetry, require_affordable


@public
def midpoint_bound(
    H: object, *, snr: object = None, snr_db: object = None, ring: Ring | str = "gaussian", precision: Precision = None
) -> Surd:
    """Return the radius within which Algorithms 1 and 2 take midpoints: ⌈Φ⌉ plus ``ring.midpoint_margin()``.

    Here Φ = √(1 + P·λ²), and λ is the largest singular value of H. See (20), (24) and (27) of the paper.
    The arguments are those of ``search``.

    Examples:
        >>> midpoint_bound([1, 0], snr=8), midpoint_bound([1, 0], snr=9, ring="eisenstein")
        (7/2, 19/4)
    """
    R = as_ring(ring)
    return bound(as_exact_channel(H, snr, snr_db, R), R, check_precision(precision))


@public
def discontinuities(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    precision: Precision = None,
    symmetry: bool = False,
    max_work: float | None = None,
) -> Iterator[Discontinuity]:
    """Stream Ω, the points b = c·H_τ⁻¹ at which a subset τ of the users lies at midpoints c.

    These are the points of (21), (26) and (28) that Algorithms 1 and 2 try, in their order.

    Args:
        H: The channel: L gains, or k rows of them.
        snr: The linear SNR. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: The ring, whose ``midpoints``, ``midpoint_margin`` and ``nearest`` are used.
        precision: As in ``search``. Each ``b`` then holds complex floats, mpmath numbers or ``ExactComplex`` numbers.
        symmetry: Take the first midpoint from one sector of ``ring.units()``.
        max_work: The most steps to spend.

    Examples:
        >>> point = next(discontinuities([1, "0.3"], snr=1, ring="integers", precision="exact"))
        >>> point
        Discontinuity(b=(-5/2,), users=(0,), midpoints=(-5/2,), nearest=((-2, -3), (-1,)))
        >>> list(point.vectors("all"))
        [(-2, -1), (-3, -1)]
    """
    R, precision = as_ring(ring), check_precision(precision)
    channel, symmetry = as_exact_channel(H, snr, snr_db, R), check_symmetry(symmetry, R)
    effort = Effort.checked("discontinuities", max_work)
    require_affordable(channel, R, precision, effort, symmetry)
    points = effort.metered(omega(channel, R, precision, symmetry), candidate_steps(channel, R, precision))
    arithmetic = channel.arithmetic_over(R, precision)
    if precision is None or not arithmetic.inexact:
        return points
    return (replace(point, b=tuple(map(arithmetic.export_complex, point.b))) for point in points)
