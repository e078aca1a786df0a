"""Where a channel's forms come from: in doubles for the kernels, and exactly for the exact engine.

This is the seam of the design. The searches and reductions beside this file see a form, and never a channel.
"""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Arithmetic, ExactComplex, Matrix, Number, Precision, diagonal, eliminate, in_field
from rings.geometry import Plane

from .. import kernels
from ..channels import Channel, Channels, CostForm
from ..core import PYTHON_STEP, Effort, Progress, run_kernel
from ..kernels import UNSAFE
from ._exact_lattice import ExactLattice
from ._forms import Forms
from ._lattice_input import DEFAULT_TOLERANCE
from ._real_form import IntegerMatrix, SurdForm
from ._rounded_form import integers_of, reduction_steps
from ._searches import Searches


def form_steps(channels: Channels, size: int) -> float:
    """Estimate the work of making one channel's form of ``size`` vectors."""
    return 200 + channels.users * (size**2 + channels.users * channels.antennas / 4) / 5


def channel_forms(
    channels: Channels,
    rows: NDArray[np.intp],
    plane: Plane,
    over_ring: bool,
    effort: Effort,
    delta: float | None = None,
) -> Forms:
    """Return the LLL-reduced forms of some rows. One that doubles cannot hold is marked as unsafe.

    With a ``delta`` the reduction is the textbook one, which starts from the users' own order.
    """
    count, users = len(rows), channels.users
    size = users if over_ring else plane.rank * users
    effort.require(steps := form_steps(channels, size))
    mu, d = np.zeros((count, size, size), np.complex128), np.ones((count, size))
    basis = np.zeros((count, size, users), np.complex128)
    forms = Forms(mu, d, basis, plane, over_ring, Progress.pending(count), lambda row: channels.where(int(rows[row])))
    over = plane.theta if over_ring else 0j
    arguments = (channels.root_snr, over, plane.theta, delta or 0.99, delta is None, channels.largest_error)
    arrays = (channels.gains[rows], mu, d, basis)
    run_kernel(kernels.forms_of_channels, arrays, arguments, forms.progress, steps, effort, forms.where)
    unsafe = forms.progress.status == UNSAFE
    mu[unsafe], d[unsafe], basis[unsafe] = 0, 1, 0
    return forms


def exact_lattice(channel: Channel, plane: Plane, effort: Effort, precision: Precision = None) -> ExactLattice:
    """Return the lattice whose squared norms are a channel's costs."""
    effort.require(reduction_steps(plane.rank * channel.users))
    parts = channel.integer_parts()
    if parts and in_field(channel.snr, 1):
        return ExactLattice(_rational_form(parts, channel.snr.real.parts()[0], plane, effort), plane, effort)
    users, rank = channel.users, min(channel.antennas, channel.users)
    tall = parts is not None and channel.antennas > users
    # Each product of an elimination takes longer as its numbers grow.
    effort.require(5 * PYTHON_STEP * users * rank * (users + (0 if tall else channel.antennas)) * (1 + rank / 16))
    values = [channel.snr, *([] if parts else channel.entries())]
    arithmetic = channel.rigorous(values, plane.radicand, precision if isinstance(precision, int) else 0)
    if parts and tall:
        gram = _inverse_of_tall(parts, channel.snr, arithmetic)
    else:
        gram = CostForm(channel, arithmetic, plane).gram()
    return ExactLattice.of_gram(gram, plane, arithmetic, effort)


_Parts: TypeAlias = tuple[IntegerMatrix, IntegerMatrix, int]


def _real_matrix(real: IntegerMatrix, imag: IntegerMatrix) -> Any:
    """Return A + iB as the FLINT matrix [[A, B], [−B, A]]. Such matrices add and multiply as the complex ones do."""
    from flint import fmpz_mat

    upper = [a + b for a, b in zip(real, imag, strict=True)]
    return fmpz_mat(upper + [[-x for x in b] + a for a, b in zip(real, imag, strict=True)])


def energy_matrix(parts: _Parts) -> list[list[ExactComplex]]:
    """Return HᴴH for a rational channel."""
    real, imag, denominator = parts
    X, users = _real_matrix(real, imag), len(real[0])
    rows = integers_of(X.transpose() * X)[:users]
    return [[ExactComplex(row[j], row[users + j]) / denominator**2 for j in range(users)] for row in rows]


def _inverse_of_tall(parts: _Parts, snr: Number, arithmetic: Arithmetic) -> Matrix:
    """Return (I + P·HᴴH)⁻¹ for an irrational P, with the long sums of HᴴH done in integers."""
    P, energy = arithmetic.convert(snr).real, energy_matrix(parts)
    users = range(len(energy))
    units = [[arithmetic.convert(ExactComplex(int(i == j))) for j in users] for i in users]
    system = [[arithmetic.convert(energy[i][j]) * P + units[i][j] for j in users] + units[i] for i in users]
    return [row[len(energy) :] for row in eliminate(system, users, diagonal).rows]


def _rational_form(parts: _Parts, snr: Fraction, plane: Plane, effort: Effort) -> SurdForm:
    """Return the cost as a real form, by one elimination in FLINT's integers on the smaller side of H."""
    real, imag, denominator = parts
    antennas, users = len(real), len(real[0])
    noise, power = snr.denominator * denominator**2, snr.numerator
    bits = max(noise, power * max(x * x for row in (*real, *imag) for x in row)).bit_length()
    rank = min(antennas, users)
    # The solution's entries have about this many machine words, and a product takes that to the power 1.6.
    words = rank * bits / 64
    effort.require(rank**2 * max(users, antennas) * 10 + rank**2 * users * 1.5 * words**1.6 + 10 * users**2 * words)
    X = _real_matrix(real, imag)
    if antennas >= users:
        # M = noise·(noise·I + power·XᵀX)⁻¹. Its first L columns hold both of its parts.
        unit_columns = [[noise * (i == j) for j in range(users)] for i in range(2 * users)]
        solution, common = _solve(X.transpose() * X * power, noise, unit_columns)
        columns = integers_of(solution)
    else:
        # By Woodbury's identity, M = I − power·Xᵀ·(noise·I + power·X·Xᵀ)⁻¹·X.
        solution, common = _solve(X * X.transpose() * power, noise, real + [[-x for x in row] for row in imag])
        columns = integers_of(X.transpose() * solution * -power)
        for i in range(users):
            columns[i][i] += common
    return _on_ring_basis(columns[:users], [[-x for x in row] for row in columns[users:]], common, plane)


def _solve(energy: Any, noise: int, right: IntegerMatrix) -> tuple[Any, int]:
    """Return the integer matrix Y and the positive c for which (noise·I + energy)·Y = c·right."""
    from flint import fmpz_mat

    size = len(right)
    for i in range(size):
        energy[i, i] += noise
    reduced, common, _ = fmpz_mat([[*a, *b] for a, b in zip(energy.tolist(), right, strict=True)]).rref()
    solution = fmpz_mat([row[size:] for row in reduced.tolist()])
    return (solution, int(common)) if common > 0 else (-solution, -int(common))


def _on_ring_basis(real: IntegerMatrix, imag: IntegerMatrix, denominator: int, plane: Plane) -> SurdForm:
    """Write the Hermitian matrix (real + i·imag)/denominator as a real form on the basis e, θe."""
    if plane.rank == 1:
        return SurdForm(real, None, denominator, 1)
    # 2θ = trace + i·height·√radicand. The imaginary parts are what meets that root.
    trace, norm, height = plane.trace, plane.theta_norm, math.isqrt(-plane.discriminant // plane.radicand)
    plain: IntegerMatrix = []
    rooted: IntegerMatrix = []
    for i, (reals, imags) in enumerate(zip(real, imag, strict=True)):
        reals, imags = reals[: i + 1], imags[: i + 1]
        plain += [[y for x in reals for y in (2 * x, trace * x)], [y for x in reals for y in (trace * x, 2 * norm * x)]]
        rooted += [[y for x in imags for y in (0, height * x)], [y for x in imags for y in (-height * x, 0)]]
    if plane.radicand > 1:
        return SurdForm(plain, rooted, 2 * denominator, plane.radicand)
    return SurdForm(
        [list(map(operator.add, *rows)) for rows in zip(plain, rooted, strict=True)], None, 2 * denominator, 1
    )


@dataclass(frozen=True)
class _ChannelInDoubles:
    channels: Channels
    plane: Plane

    def forms(self, over_ring: bool, effort: Effort, delta: float | None = None) -> Forms | None:
        forms = channel_forms(self.channels, np.zeros(1, np.intp), self.plane, over_ring, effort, delta)
        return None if forms.progress.status[0] == UNSAFE else forms

    def norms(self, points: NDArray[np.complex128], computed: NDArray[np.float64]) -> NDArray[np.float64]:
        return computed


def _exact_lattice_of(channels: Channels, plane: Plane, effort: Effort, precision: Precision) -> ExactLattice:
    # An SNR in decibels is irrational, but its double is as good in floats, and much quicker.
    as_given = precision is not None or channels.unrounded is not None
    return exact_lattice(channels.exact() if as_given else channels.as_rounded(0), plane, effort, precision)


def searches_of_channel(channels: Channels, ring: Ring, precision: Precision, effort: Effort) -> Searches:
    """Return the searches of one channel's lattice: in floats, or exact with a precision."""
    plane = plane_of(ring)
    effort.require(form_steps(channels, channels.users))
    channels.energies  # noqa: B018  A channel past the limits is refused here, and not at first use.
    make_exact = partial(_exact_lattice_of, channels, plane, effort, precision)
    if precision is not None:
        return Searches(plane, channels.users, effort, make_exact, None)
    return Searches(plane, channels.users, effort, make_exact, DEFAULT_TOLERANCE, _ChannelInDoubles(channels, plane))
