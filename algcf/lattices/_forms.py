"""Stacks of forms in doubles, and the kernels that search and reduce them. A form's source plays no part here."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings.exact import LimitError
from rings.geometry import Plane

from .. import kernels
from ..core import Effort, Progress, available_cores, from_array, run_kernel, tie_order
from ..kernels import LARGE, MINIMA, PENDING, SOLVED, TIE_WINDOW

MAX_VECTORS = 10**6
#: Forms are made for so many entries at a time, about 30 MB, so that memory stays flat in a large batch.
_SLAB_ENTRIES = 2**20
#: Threads share an enumeration of more nodes than this, which takes a few milliseconds.
_SHARED_NODES = 5e5
#: With this many forms per thread, the threads are busy enough without sharing any.
_FORMS_PER_THREAD = 8


def too_many_vectors() -> LimitError:
    return LimitError(f"More than {MAX_VECTORS:,} pairs ±v lie within this bound; lower it.")


def too_large_for_doubles() -> LimitError:
    return LimitError("These vectors have coefficients that are too large for doubles; use exact input.")


@cache
def is_wide(plane: Plane) -> bool:
    """Tell whether a ring's cell is so large that reduction over Z is stronger than reduction over the ring."""
    return plane.covering_norm > Fraction(2, 3)


@dataclass(frozen=True)
class Forms:
    """N lattices of one size, each as ``kernels.Form`` describes it. One that is not pending is passed over."""

    mu: NDArray[np.complex128]
    d: NDArray[np.float64]
    #: The basis vectors, as complex rows over ``plane``.
    basis: NDArray[np.complex128]
    plane: Plane
    #: Whether they are a basis over the ring, or one over Z.
    over_ring: bool
    progress: Progress
    where: Callable[[int], str] = lambda row: ""

    @property
    def _rings(self) -> tuple[complex, complex]:
        return self.plane.theta if self.over_ring else 0j, self.plane.theta

    def _room(self, *shape: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Make room for some vectors per form, and their norms."""
        count, _, users = self.basis.shape
        return np.zeros((count, *shape, users, self.plane.rank), np.int64), np.zeros((count, *shape))

    def _run(
        self, kernel: Callable[..., None], outputs: Sequence[NDArray[Any]], arguments: Sequence[object], effort: Effort
    ) -> None:
        arrays, steps = (self.mu, self.d, self.basis), self.d.shape[1] ** 3
        shared = (*self._rings, *arguments)
        run_kernel(kernel, (*arrays, *outputs), shared, self.progress, steps, effort, self.where, arrays)

    def start_again(self) -> bool:
        """Tell whether the last kernel solved every form, and mark them as pending for the next."""
        solved = bool((self.progress.status == SOLVED).all())
        self.progress.status[:] = PENDING
        return solved

    def norms(self) -> NDArray[np.float64]:
        """Return the basis vectors' norms."""
        below = np.tril(self.mu, -1)
        return np.asarray(self.d + np.einsum("nij,nj->ni", below.real**2 + below.imag**2, self.d))

    def shortest(self, effort: Effort) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Return each form's shortest vector and its norm. The forms are left more strongly reduced."""
        pairs, norms = self._room()
        threads, parts = effort.threads or available_cores(), np.zeros(len(norms), np.int64)
        most_nodes = _SHARED_NODES if threads > 1 and len(norms) < _FORMS_PER_THREAD * threads else math.inf
        self._run(kernels.shortest_vectors, (parts, pairs, norms), (1, np.empty(1), most_nodes), effort)
        for row in np.flatnonzero(self.progress.status == LARGE).tolist():
            pairs[row], norms[row] = self._shared_search(row, threads, effort)
        return pairs, norms

    def _shared_search(self, row: int, threads: int, effort: Effort) -> tuple[NDArray[np.int64], float]:
        """Let each thread search a part of one form, and choose among their vectors as one thread would."""
        copies = [row] * threads
        team = Forms(
            self.mu[copies], self.d[copies], self.basis[copies], self.plane, self.over_ring, Progress.pending(threads)
        )
        pairs, norms = team._room()
        rows = (team.mu, team.d, team.basis, np.arange(threads), pairs, norms)
        arguments = (*self._rings, threads, np.full(1, math.inf), math.inf)
        place = effort.at(self.where(row))
        try:
            share = replace(place, max_work=place.max_work / threads)
            run_kernel(kernels.shortest_vectors, rows, arguments, team.progress, math.inf, share)
        except LimitError:
            raise place.refusal(None) from None
        self.progress.status[row] = team.progress.status.max()
        tied = np.flatnonzero(norms <= norms.min() * (1 + TIE_WINDOW))
        return pairs[min(tied, key=lambda part: tie_order(self.plane, from_array(pairs[part])))], norms.min()

    def reduced(
        self, kind: int, effort: Effort, block: int = 0, delta: float = 0.99
    ) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Return each form's basis of a kind, or its successive minima over the ring, with their norms."""
        pairs, norms = self._room(self.basis.shape[2 if kind == MINIMA else 1])
        self._run(kernels.reduce_forms, (pairs, norms), (kind, block, delta), effort)
        return pairs, norms

    def within(self, bound: float, effort: Effort) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Return the vectors of the one form that lie below ``bound``, up to the units of its basis's ring."""
        counts, room = np.zeros(1, np.int64), 256
        while True:
            pairs, norms = self._room(room)
            self._run(kernels.vectors_within, (pairs, norms, counts), (bound,), effort)
            if not self.start_again():
                raise too_large_for_doubles()
            if counts[0] <= room:
                return pairs[0, : counts[0]], norms[0, : counts[0]]
            if room == MAX_VECTORS:
                raise too_many_vectors()
            room = min(16 * room, MAX_VECTORS)


def unit_basis(count: int, users: int, plane: Plane, over_ring: bool) -> NDArray[np.complex128]:
    """Return N copies of the unit vectors e, or over Z of the rows e and θe."""
    multiples = np.array([[1], [plane.theta]][: 1 if over_ring else plane.rank], np.complex128)
    return np.tile(np.kron(np.eye(users), multiples), (count, 1, 1))


def forms_of_rows(rows: NDArray[np.complex128], plane: Plane, over_ring: bool) -> Forms:
    """Orthogonalise N well-conditioned bases, given as (N, L, m) rows in orthonormal coordinates."""
    basis = unit_basis(len(rows), rows.shape[1], plane, over_ring)
    points = rows if over_ring and plane.rank == 2 else (basis @ rows).view(np.float64)
    factor = np.asarray(np.linalg.qr(points.swapaxes(1, 2), mode="r")).swapaxes(1, 2)
    spacings = np.diagonal(factor, axis1=1, axis2=2)
    mu = np.ascontiguousarray(factor / spacings[:, None], np.complex128)
    return Forms(mu, np.abs(spacings) ** 2, basis, plane, over_ring, Progress.pending(len(rows)))


def form_of_factor(mu: Sequence[Sequence[complex]], d: Sequence[Fraction], plane: Plane) -> tuple[Forms, Fraction]:
    """Round exact Gram-Schmidt data to one form on the unit vectors, and return the norm that its 1 stands for."""
    if max(d) > min(d) * 2**1000:
        raise LimitError("This lattice's minima lie more than 2^1000 apart, past the range of doubles.")
    below = np.array([[*row[:i], *[0] * (len(d) - i)] for i, row in enumerate(mu)], np.complex128)
    lengths, basis = np.array([float(x / d[0]) for x in d]), unit_basis(1, len(d), plane, True)
    return Forms(below[None], lengths[None], basis, plane, True, Progress.pending(1)), d[0]


def slabs(rank: int, rows: NDArray[np.intp]) -> Iterator[NDArray[np.intp]]:
    """Cut some rows of a batch into pieces whose forms fit in memory together."""
    size = max(_SLAB_ENTRIES // (4 * rank**2), 4 * available_cores())
    return (rows[start : start + size] for start in range(0, len(rows), size))
