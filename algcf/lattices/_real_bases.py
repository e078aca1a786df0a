"""Bases found by repeated enumeration in the real lattice: HKZ, Minkowski, and the successive minima."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from rings.geometry import Plane

from .. import kernels
from ..channels import Channels
from ..core import Effort, Progress, Vector, from_flat, run_kernel
from ._exact_lattice import ExactLattice


def reduce_channels(
    channels: Channels, plane: Plane, kind: int, keep: int, effort: Effort
) -> tuple[NDArray[np.int64], NDArray[np.float64], Progress]:
    """Return the first ``keep`` vectors of each channel's basis, their costs, and each channel's progress."""
    count, size = len(channels), plane.rank * channels.users
    effort.require(size**4)
    pairs = np.zeros((count, keep, channels.users, plane.rank), np.int64)
    costs, progress = np.zeros((count, keep)), Progress.pending(count)
    rows, shared = (channels.gains, pairs, costs), (channels.root_snr, plane.theta, kind)
    run_kernel(kernels.strong_search, rows, shared, progress, size**4, effort, channels.where)
    return pairs, costs, progress


def reduce_lattice(lattice: ExactLattice, kind: int) -> list[Vector]:
    """Return a lattice's basis of a kind. The kernel starts from an exactly reduced one, so doubles suffice."""
    mu, d, _ = lattice.rounded.in_doubles()
    transform = np.eye(len(d))
    rows = (mu[None], d[None], transform[None])
    # The kernel changes its input, so it must not be tried twice: claim enough steps to skip the quick try.
    run_kernel(kernels.strong_basis, rows, (kind,), Progress.pending(1), np.inf, lattice.effort)
    return [from_flat(lattice.plane, lattice.rounded.form.combine(x)) for x in transform.astype(np.int64).tolist()]
