"""LLL reduction of many lattices at once, for simulations of reduction-aided receivers."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Ring, RingElement, RingMatrix, as_ring, matrix
from rings.algebra import pair_of, plane_of
from rings.exact import LimitError, export_at, public

from ..channels import as_channels, as_snr
from ..core import Effort, as_array, as_doubles, element_array, integer_pairs, to_array, to_coords, with_row
from ..kernels import LLL_BASIS, SOLVED, UNSAFE
from ._forms import forms_of_rows, slabs
from ._lattice import HermitianLattice
from ._lattice_input import DEFAULT_TOLERANCE, well_conditioned
from ._lattice_vector import Reduction
from ._of_channels import channel_forms, exact_lattice
from ._ring_lll import check_delta, ring_lll


@public
class ReductionBatch:
    """The LLL-reduced bases of N lattices.

    Attributes:
        ring: The ring.
        norms: The squared lengths of the new basis vectors, (N, L).
    """

    def __init__(
        self, ring: Ring, pairs: NDArray[Any], norms: NDArray[np.float64], points: NDArray[np.complex128] | None
    ) -> None:
        self.ring, self.norms, self._pairs, self._points = ring, norms, pairs, points

    @cached_property
    def transform(self) -> NDArray[np.complex128]:
        """The unimodular matrices that take the old bases to the new ones, complex (N, L, L)."""
        return plane_of(self.ring).embed(self._pairs)

    @cached_property
    def coords(self) -> NDArray[Any]:
        """The transforms as integer coordinates, (N, L, L, rank)."""
        return to_coords(self.ring, self._pairs)

    @cached_property
    def matrix(self) -> list[RingMatrix[RingElement]]:
        """The transforms as N exact matrices."""
        return [matrix(self.ring, rows) for rows in element_array(self.ring, self._pairs)]

    @property
    def basis(self) -> NDArray[np.complex128]:
        """The new bases, as rows. For channels these are the transforms themselves."""
        return self.transform if self._points is None else self._points

    def __len__(self) -> int:
        return len(self.norms)

    def __repr__(self) -> str:
        return f"ReductionBatch({len(self)} lattices of rank {self.norms.shape[1]} over {self.ring})"


def _pairs_of(reduction: Reduction) -> NDArray[Any]:
    return to_array(plane_of(reduction.over), [[pair_of(x) for x in row] for row in reduction.transform])


@public
def lll_batch(
    bases: object,
    ring: Ring | str = "gaussian",
    *,
    delta: object = None,
    max_work: float | None = None,
    threads: int | None = None,
) -> ReductionBatch:
    """Run ``HermitianLattice.from_basis(rows, ring).lll(delta)`` on each of N bases.

    Args:
        bases: An (N, L, m) array: N bases of L independent rows.
        ring: A Euclidean ring.
        delta: Lovász's constant, as in ``lll``.
        max_work: The most steps to spend on one basis.
        threads: One per core by default. It changes no result.

    Examples:
        >>> lll_batch([[[1, 0], [1000, 1]]], "integers").coords[..., 0]
        array([[[    1,     0],
                [-1000,     1]]])
    """
    R, effort = as_ring(ring), Effort.checked("lll_batch", max_work, threads)
    lovasz, plane, array = check_delta(delta, R), plane_of(R), as_array(bases, "bases")
    if array.ndim != 3 or array.size == 0:
        raise ValueError(f"bases has shape {array.shape}, but must have shape (N, L, m): N bases of L rows.")
    rows = as_doubles(array, "bases")[0]
    count, rank, _ = rows.shape
    pairs, done = np.zeros((count, rank, rank, plane.rank), np.int64), well_conditioned(rows, DEFAULT_TOLERANCE)
    for chosen in slabs(rank, np.flatnonzero(done)):
        forms = replace(forms_of_rows(rows[chosen], plane, True), where=partial(_in_row, chosen))
        pairs[chosen] = forms.reduced(LLL_BASIS, effort, delta=float(lovasz))[0]
        done[chosen] = forms.progress.status == SOLVED
    points = plane.embed(pairs) @ rows
    for row in np.flatnonzero(~done).tolist():
        try:
            reduction = HermitianLattice.from_basis(array[row], R, max_work=max_work).lll(lovasz)
        except (ValueError, LimitError) as error:
            raise type(error)(f"Basis {row}: {error}") from None
        pairs, points[row] = with_row(pairs, row, _pairs_of(reduction)), reduction.basis
    return ReductionBatch(R, pairs, (points.real**2 + points.imag**2).sum(axis=2), points)


def _in_row(rows: NDArray[np.intp], index: int) -> str:
    return f" in row {rows[index]}"


@public
def channel_lll_batch(
    Hs: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    delta: object = None,
    max_work: float | None = None,
    threads: int | None = None,
) -> ReductionBatch:
    """Run ``channel_lattice(H).lll(delta)`` on each of N channels. The norms are the costs of the transforms' rows.

    The arguments are those of ``search_batch`` and ``lll_batch``.

    Examples:
        >>> channel_lll_batch([[1, 2]], snr=100, ring="integers").transform.real
        array([[[1., 2.],
                [0., 1.]]])
    """
    R, effort = as_ring(ring), Effort.checked("channel_lll_batch", max_work, threads)
    channels = as_channels(Hs, as_snr(snr, snr_db), R, batch=True)
    lovasz, plane, (count, _, users) = check_delta(delta, R), plane_of(R), channels.gains.shape
    pairs, norms = np.zeros((count, users, users, plane.rank), np.int64), np.zeros((count, users))
    for rows in slabs(users, np.arange(count)):
        forms = channel_forms(channels, rows, plane, True, effort, float(lovasz))
        pairs[rows], norms[rows] = integer_pairs(plane, forms.basis), forms.norms()
        for row in rows[forms.progress.status == UNSAFE].tolist():
            lattice = exact_lattice(channels.exact(row), plane, effort.at(channels.where(row)))
            basis = ring_lll(lattice, lovasz).basis
            pairs = with_row(pairs, row, to_array(plane, basis))
            norms[row] = [export_at(lattice.arithmetic, lattice.norm(vector), None) for vector in basis]
    return ReductionBatch(R, pairs, norms, None)
