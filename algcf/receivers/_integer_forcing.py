"""The integer-forcing receiver: the L best equations that are independent over the ring."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Ring, as_ring, matrix
from rings.algebra import plane_of
from rings.exact import LimitError, Precision, UndecidedError, check_precision, public
from rings.geometry import Plane

from ..channels import Channels, as_channels, as_snr, evaluate, rates_of
from ..core import ALLOWANCE, Effort, Vector, element_array, stays_in_python, to_array, to_coords, with_row
from ..kernels import HARMLESS, MINIMA, PENDING, SOLVED, UNSAFE
from ..lattices import Span, channel_forms, exact_lattice, slabs
from ..methods import exact_steps
from ._linear import mmse_rates, zf_rates

#: Below this energy no cost is so small that its multiples could crowd the window of ties around another.
_ENERGY_IN_PYTHON = 1e6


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

    def _shaped(self, array: NDArray[Any]) -> NDArray[Any]:
        """Drop the leading axis, unless this is a batch."""
        return array if self._channels.is_batch else array[0]

    def _number(self, values: NDArray[np.float64]) -> Any:
        """Return one float for a channel, or all of them for a batch."""
        return values if self._channels.is_batch else float(values[0])

    def _evaluated(self, pairs: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the costs and the equalizers of L vectors a channel."""
        rows = [evaluate(self._channels, plane_of(self.ring), vectors, Effort("B")) for vectors in pairs.swapaxes(0, 1)]
        return np.stack([cost for cost, _ in rows], axis=1), np.stack([b for _, b in rows], axis=1)

    @cached_property
    def A(self) -> NDArray[np.complex128]:
        """The equations, as the rows of a complex (L, L) matrix."""
        return self._shaped(plane_of(self.ring).embed(self._pairs))

    @cached_property
    def coords(self) -> NDArray[Any]:
        """The equations as integer coordinates, (L, L, rank)."""
        return self._shaped(to_coords(self.ring, self._pairs))

    @cached_property
    def elements(self) -> NDArray[np.object_]:
        """The equations as ring elements, (L, L)."""
        return self._shaped(element_array(self.ring, self._pairs))

    @cached_property
    def matrix(self) -> Any:
        """The equations as an exact ``RingMatrix``; in a batch, a list of N of them."""
        matrices = [matrix(self.ring, rows) for rows in element_array(self.ring, self._pairs)]
        return matrices if self._channels.is_batch else matrices[0]

    @cached_property
    def B(self) -> NDArray[np.complex128]:
        """The equalizer (L, k): each row is (13) for that row of A."""
        return self._shaped(self._evaluated(self._pairs)[1])

    @property
    def rates(self) -> NDArray[np.float64]:
        """The equations' computation rates (L,), falling."""
        return self._shaped(rates_of(self._costs, self.ring))

    @property
    def symmetric_rate(self) -> Any:
        """The rate that every user can have at once: that of the worst equation."""
        return self._number(rates_of(self._costs[:, -1], self.ring))

    @property
    def sum_rate(self) -> Any:
        """The sum of the equations' rates."""
        return self._number(rates_of(self._costs, self.ring).sum(axis=1))

    @property
    def mmse_rates(self) -> NDArray[np.float64]:
        """Each user's rate under the linear MMSE receiver (L,), which is the choice A = I."""
        return self._shaped(mmse_rates(self._channels, self.ring))

    @property
    def zf_rates(self) -> NDArray[np.float64]:
        """Each user's rate ``log₂(1 + P/‖b‖²)`` under zero forcing (L,); 0 for a user that it cannot isolate."""
        return self._shaped(zf_rates(self._channels, self.ring))

    @property
    def sum_capacity(self) -> Any:
        """``log₂ det(I + P·HᴴH)``, halved over Z."""
        singular = np.linalg.svd(self._channels.gains * self._channels.root_snr, compute_uv=False)
        return self._number(np.log1p(singular**2).sum(axis=1) / np.log(2) * self.ring.rank() / 2)

    def __repr__(self) -> str:
        if self._channels.is_batch:
            return f"IntegerForcing({len(self._channels)} channels, {self.ring})"
        return f"IntegerForcing(A={self.elements.tolist()}, rates={self.rates.round(4).tolist()}, ring={self.ring})"


def _minima_in_python(channels: Channels, row: int, plane: Plane, effort: Effort) -> list[tuple[Vector, float]] | None:
    """Give the kernel's answer by the exact engine; or None where costs tie, since the kernel may choose another."""
    if channels.energies[row] > _ENERGY_IN_PYTHON:
        return None
    brief = replace(effort, max_work=min(effort.max_work, ALLOWANCE / 5))
    span, minima = Span(plane, channels.users), []
    try:
        lattice = exact_lattice(channels.as_rounded(row), plane, brief)
        for _ in range(channels.users):
            cost, rivals = lattice.nearly_shortest(HARMLESS, span)
            if len(rivals) > 1:
                return None
            span.add(rivals[0][0])
            minima.append((rivals[0][0], cost))
    except LimitError:
        return None
    return minima


def _in_doubles(channels: Channels, ring: Ring, effort: Effort) -> tuple[NDArray[Any], NDArray[Any], list[int]]:
    """Return the minima and their costs, and the rows that doubles cannot settle."""
    plane, (count, _, users) = plane_of(ring), channels.gains.shape
    pairs, costs = np.zeros((count, users, users, plane.rank), np.int64), np.zeros((count, users))
    status = np.full(count, PENDING)
    for row in range(count) if stays_in_python("minima", count * users * exact_steps(channels, ring)) else ():
        if minima := _minima_in_python(channels, row, plane, effort):
            pairs[row] = to_array(plane, [vector for vector, _ in minima])
            costs[row], status[row] = [cost for _, cost in minima], SOLVED
    for rows in slabs(channels.users, np.flatnonzero(status == PENDING)):
        effort.require((plane.rank * users) ** 4 / 32)
        forms = channel_forms(channels, rows, plane, plane.covering_norm < 1, effort)
        pairs[rows], costs[rows] = forms.reduced(MINIMA, effort)
        status[rows] = forms.progress.status
    return pairs, costs, np.flatnonzero(status == UNSAFE).tolist()


def force(channels: Channels, ring: Ring, precision: Precision, effort: Effort) -> IntegerForcing:
    """Find the successive minima of validated channels, exactly where doubles cannot be trusted."""
    plane, shape = plane_of(ring), (len(channels), channels.users)
    if precision is None:
        pairs, costs, hard = _in_doubles(channels, ring, effort)
    else:
        pairs = np.zeros((*shape, channels.users, plane.rank), np.int64)
        costs, hard = np.zeros(shape, object), list(range(len(channels)))
    for row in hard:
        minima = exact_lattice(channels.exact(row), plane, effort.at(channels.where(row)), precision).minima()
        if precision == "exact" and any(ranking.undecided for ranking in minima):
            raise UndecidedError(f"Intervals cannot order the equations{channels.where(row)}; give a number of digits.")
        pairs = with_row(pairs, row, to_array(plane, [ranking.best[0] for ranking in minima]))
        costs[row] = [ranking.exported_cost(precision) for ranking in minima]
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
