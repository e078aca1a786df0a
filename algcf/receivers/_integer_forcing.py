"""The integer-forcing receiver: the L best equations that are independent over the ring."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Ring, as_ring
from rings.algebra import plane_of
from rings.exact import Precision, UndecidedError, check_precision, public

from ..channels import DOUBLE_DIGITS, Channels, as_channels, as_snr, evaluate, exported_cost, rates_of
from ..core import Effort, element_array, to_array, to_coords, with_row
from ..kernels import MINIMA, UNSAFE
from ..lattices import ExactLattice, reduce_channels


@public
class IntegerForcing:
    """The equations of an integer-forcing receiver, best first. A batch has a leading axis N on each field.

    Rates are in bits a complex channel use, or a real one over Z.

    Attributes:
        ring: The ring.
        costs: The successive minima (L,), rising: floats, or the numbers that a precision promises.
    """

    def __init__(self, channels: Channels, ring: Ring, pairs: NDArray[Any], costs: NDArray[Any]) -> None:
        self.ring, self._channels, self._pairs, self._costs = ring, channels, pairs, costs
        self.costs = self._shaped(costs.copy())

    def _shaped(self, array: NDArray[Any]) -> Any:
        if self._channels.is_batch:
            return array
        return float(array[0]) if array.ndim == 1 else array[0]

    def _evaluated(self, pairs: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the costs and the equalizers of L vectors a channel."""
        rows = [evaluate(self._channels, plane_of(self.ring), vectors, Effort("B")) for vectors in pairs.swapaxes(0, 1)]
        return np.stack([cost for cost, _ in rows], axis=1), np.stack([b for _, b in rows], axis=1)

    @cached_property
    def A(self) -> Any:
        """The equations, as the rows of a complex (L, L) matrix."""
        return self._shaped(plane_of(self.ring).embed(self._pairs))

    @cached_property
    def coords(self) -> Any:
        """The equations as integer coordinates, (L, L, rank)."""
        return self._shaped(to_coords(self.ring, self._pairs))

    @cached_property
    def elements(self) -> Any:
        """The equations as ring elements, (L, L)."""
        return self._shaped(element_array(self.ring, self._pairs))

    @cached_property
    def B(self) -> Any:
        """The equalizer (L, k): each row is (13) for that row of A."""
        return self._shaped(self._evaluated(self._pairs)[1])

    @property
    def rates(self) -> Any:
        """The equations' computation rates (L,), falling."""
        return self._shaped(rates_of(self._costs, self.ring))

    @property
    def symmetric_rate(self) -> Any:
        """The rate that every user can have at once: that of the worst equation."""
        return self._shaped(rates_of(self._costs[:, -1], self.ring))

    @property
    def sum_rate(self) -> Any:
        """The sum of the equations' rates."""
        return self._shaped(rates_of(self._costs, self.ring).sum(axis=1))

    @property
    def mmse_rates(self) -> Any:
        """Each user's rate under the linear MMSE receiver (L,), which is the choice A = I."""
        return self._shaped(mmse_rates(self._channels, self.ring))

    @property
    def zf_rates(self) -> Any:
        """Each user's rate ``log₂(1 + P/‖b‖²)`` under zero forcing (L,); 0 for a user that it cannot isolate."""
        return self._shaped(zf_rates(self._channels, self.ring))

    @property
    def sum_capacity(self) -> Any:
        """``log₂ det(I + P·HᴴH)``, halved over Z."""
        singular = np.linalg.svd(self._channels.gains * self._channels.root_snr, compute_uv=False)
        return self._shaped(np.log1p(singular**2).sum(axis=1) / np.log(2) * self.ring.rank() / 2)

    def __repr__(self) -> str:
        if self._channels.is_batch:
            return f"IntegerForcing({len(self._channels)} channels, {self.ring})"
        return f"IntegerForcing(A={self.elements.tolist()}, rates={self.rates.round(4).tolist()}, ring={self.ring})"


def mmse_rates(channels: Channels, ring: Ring) -> NDArray[np.float64]:
    """Return the rates of the unit vectors, (N, L)."""
    costs = np.empty((len(channels), channels.users))
    for user in range(channels.users):
        unit = np.zeros((len(channels), channels.users, ring.rank()), np.int64)
        unit[:, user, 0] = 1
        costs[:, user] = evaluate(channels, plane_of(ring), unit, Effort("mmse_rates"))[0]
    return np.asarray(rates_of(costs, ring))


def zf_rates(channels: Channels, ring: Ring) -> NDArray[np.float64]:
    """Return the zero-forcing rates, (N, L). Columns are dependent when they are so to a relative 1e-13."""
    g = channels.gains * channels.root_snr
    lengths = np.linalg.norm(g, axis=1)
    directions = g / np.where(lengths > 0, lengths, 1)[:, None]
    _, singular, Vh = np.linalg.svd(directions, full_matrices=False)
    kept = (singular > 1e-13 * singular[:, :1])[..., None]
    shares = np.abs(Vh) ** 2 * kept
    # A user can be isolated when its unit vector lies in the row space of H.
    isolated = shares.sum(axis=1) > 1 - 1e-12
    noise = (shares / np.where(kept, singular[..., None] ** 2, 1)).sum(axis=1)
    sinr = np.where(isolated, lengths**2 / np.where(isolated, noise, 1), 0)
    return np.asarray(np.log1p(sinr) / np.log(2) * ring.rank() / 2)


def force(channels: Channels, ring: Ring, precision: Precision, effort: Effort) -> IntegerForcing:
    """Find the successive minima of validated channels, exactly where doubles cannot be trusted."""
    plane, shape = plane_of(ring), (len(channels), channels.users)
    pairs: NDArray[Any]
    costs: NDArray[Any]
    if precision is None:
        pairs, costs, progress = reduce_channels(channels, plane, MINIMA, channels.users, effort)
        hard = np.flatnonzero(progress.status == UNSAFE).tolist()
    else:
        pairs = np.zeros((*shape, channels.users, plane.rank), np.int64)
        costs, hard = np.zeros(shape, object), list(range(len(channels)))
    for row in hard:
        minima = ExactLattice.of_channel(channels.exact(row), plane, effort.at(channels.where(row)), precision).minima()
        if precision == "exact" and any(ranking.undecided for ranking in minima):
            raise UndecidedError(f"Intervals cannot order the equations{channels.where(row)}; give a number of digits.")
        pairs = with_row(pairs, row, to_array(plane, [ranking.best[0] for ranking in minima]))
        costs[row] = [exported_cost(channels, row, plane, r.best[0], precision or DOUBLE_DIGITS) for r in minima]
    # Minima that tie may come out in either order by a rounding error.
    return IntegerForcing(channels, ring, pairs, costs if precision else np.maximum.accumulate(costs, axis=1))


@public
def integer_forcing(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    precision: Precision = None,
    max_work: float | None = None,
) -> IntegerForcing:
    """Find the L best equations that are independent over the ring: the successive minima of the cost.

    In doubles each cost is within a relative 1e-9 of its minimum. The arguments are those of ``search``.

    Examples:
        >>> integer_forcing([5**0.5, 1], snr_db=15, ring="integers")
        IntegerForcing(A=[[2, 1], [3, 1]], rates=[2.409, 1.3724], ring=Z)
    """
    R = as_ring(ring)
    channels = as_channels(H, as_snr(snr, snr_db), R, batch=False)
    return force(channels, R, check_precision(precision), Effort.checked("integer_forcing", max_work))


@public
def integer_forcing_batch(
    Hs: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    precision: Precision = None,
    max_work: float | None = None,
    threads: int | None = None,
) -> IntegerForcing:
    """Run ``integer_forcing`` on each of N channels, given as (N, L) or (N, k, L).

    Examples:
        >>> integer_forcing_batch([[[1, 0], [0, 1]], [[1, 1], [1, 1]]], snr=15).symmetric_rate.round(2)
        array([4.  , 0.98])
    """
    R = as_ring(ring)
    channels = as_channels(Hs, as_snr(snr, snr_db), R, batch=True)
    effort = Effort.checked("integer_forcing", max_work, threads)
    return force(channels, R, check_precision(precision), effort)
