"""Validated channels in blocks. A gain is its 1, 2 or 4 real parts, so quaternions are the case of one block."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rings.exact import ExactComplex, LimitError, Number, exact_number, is_real, shown
from rings.orders import BlockView, as_order, block_view, quaternion_view

from ..core import Place, as_array, as_doubles
from ..kernels import HARMLESS, error_scale
from ._channel import MAX_ENERGY, Snr

#: The most real dimensions of a coefficient vector. The kernel's arrays then take about 100 MB per thread.
MAX_DIMENSION = 512
#: Row r holds the signs of the parts of unit r times a quaternion. Its column c takes the part r XOR c.
_SIGNS = np.array([[1, 1, 1, 1], [-1, 1, -1, 1], [-1, 1, 1, -1], [-1, -1, 1, 1]])


def real_matrices(gains: NDArray[Any]) -> NDArray[Any]:
    """Turn channels (…, k, L, parts) into the real matrices of b ↦ bH, of the shape (…, k·parts, L·parts)."""
    *lead, antennas, users, parts = gains.shape
    units = np.arange(parts)
    signs = _SIGNS[:parts, :parts].astype(gains.dtype)
    cells = gains[..., units[:, None] ^ units] * signs
    return np.asarray(cells.swapaxes(-2, -3).reshape(*lead, antennas * parts, users * parts))


class ExactBlocks(NamedTuple):
    """One channel and its SNR in exact real numbers. ``energy`` is a float, for estimates alone."""

    view: BlockView
    #: By block, antenna, user and part.
    gains: NDArray[np.object_]
    snr: Number
    energy: float


@dataclass(frozen=True)
class BlockChannels:
    """N channels of one shape, with the order that serves them."""

    view: BlockView
    #: By channel, block, antenna, user and part.
    gains: NDArray[np.float64]
    snr: Snr
    #: The exact parts, where ``gains`` had to round them.
    unrounded: NDArray[np.object_] | None = None
    is_batch: bool = True
    #: The number by which errors name the first row.
    first_row: int = 0

    def __len__(self) -> int:
        return len(self.gains)

    @property
    def users(self) -> int:
        return int(self.gains.shape[3])

    @property
    def size(self) -> int:
        """The number of integer coordinates of a coefficient vector."""
        return self.users * self.view.rank

    def where(self, row: int) -> str:
        return f" in row {self.first_row + row}" if self.is_batch else ""

    def one(self, row: int) -> BlockChannels:
        unrounded = None if self.unrounded is None else self.unrounded[row : row + 1]
        return replace(self, gains=self.gains[row : row + 1], unrounded=unrounded, is_batch=False)

    @cached_property
    def energies(self) -> NDArray[np.float64]:
        """``1 + P‖H‖²`` for each channel, which bounds Φ² in each of its blocks."""
        with np.errstate(all="ignore"):
            scaled = self.gains.reshape(len(self), -1) * math.sqrt(self.snr.linear)
            energies: NDArray[np.float64] = 1 + np.einsum("ij,ij->i", scaled, scaled)
        if not energies.max() <= MAX_ENERGY:
            raise LimitError(f"P‖H‖²{self.where(int(energies.argmax()))} is past the limit of 1e300.")
        return energies

    @cached_property
    def errors(self) -> NDArray[np.float64]:
        """Bound the relative error of each channel's form in the kernel, beyond its rounding to doubles.

        The kernel rounds I + P·HᴴH, which is at least I, by 2⁻¹⁰⁴ of its size in each step. An ill-conditioned basis
        of the order multiplies that. A factor of 16 is to spare.
        """
        _, _, antennas, users, parts = self.gains.shape
        with np.errstate(over="ignore"):
            return np.asarray(2.0**-100 * (antennas + users) * parts * self.view.condition * self.energies)

    @cached_property
    def fit_doubles(self) -> NDArray[np.bool_]:
        """Where the kernel's form keeps the promise. Gains that were rounded on the way in must be harmless too."""
        fits = self.errors < HARMLESS / 4
        if self.unrounded is not None:
            _, _, antennas, users, parts = self.gains.shape
            fits &= error_scale(antennas * parts, users * parts, 0j) * np.sqrt(self.energies) < HARMLESS / 2
        return fits

    def exact(self, row: int) -> ExactBlocks:
        gains = _exactly(self.gains[row]) if self.unrounded is None else self.unrounded[row]
        return ExactBlocks(self.view, gains, self.snr.exact(), float(self.energies[row]))

    def as_rounded(self, row: int) -> ExactBlocks:
        """Return one row as the kernel sees it: its doubles, taken as exact."""
        snr = exact_number(self.snr.linear)
        return ExactBlocks(self.view, _exactly(self.gains[row]), snr, float(self.energies[row]))


def _objects(values: Sequence[object], shape: tuple[int, ...]) -> NDArray[np.object_]:
    return np.fromiter(values, object, len(values)).reshape(shape)


def _exactly(doubles: NDArray[np.float64]) -> NDArray[np.object_]:
    return _objects(list(map(exact_number, doubles.ravel().tolist())), doubles.shape)


def _parts_of(z: Number) -> list[Number]:
    return list(map(exact_number, (z.real, z.imag) if isinstance(z, ExactComplex) else z.as_real_imag()))


def _shaped(H: object, batch: bool, short: str, long: str, function: str) -> tuple[NDArray[Any], str]:
    """Validate an array that has the axes ``short`` or ``long``, after the axis of a batch."""
    name, lead = ("Hs", "N, ") if batch else ("H", "")
    array = as_array(H, name)
    if array.ndim - batch not in (2, 3):
        found = f"is {shown(H)}" if array.ndim == 0 else f"has shape {array.shape}"
        hint = f"{function} takes one channel" if batch else f"{function}_batch takes a stack"
        raise ValueError(f"{name} {found}, but must have shape ({lead}{short}) or ({lead}{long}); {hint}.")
    if array.size == 0:
        raise ValueError(f"{name} is empty, with shape {array.shape}; each axis needs at least one entry.")
    return array, name


def _split(
    array: NDArray[Any], name: str, parts: int, why_real: str
) -> tuple[NDArray[np.float64], NDArray[Any] | None]:
    """Return the doubles of an array with a last axis of 1 or 2 parts, and the exact parts if those are rounded."""
    doubles, exact = as_doubles(array, name)
    if parts == 1:
        imaginary = doubles.imag != 0 if exact is None else ~np.vectorize(is_real)(exact)
        if imaginary.any():
            index = np.argwhere(imaginary)[0]
            raise ValueError(f"{Place(name, index)()} is {shown(array[tuple(index)])}, but {why_real}.")
    shape = (*array.shape, parts)
    gains = np.ascontiguousarray(doubles.view(np.float64).reshape(*array.shape, 2)[..., :parts])
    if exact is None:
        return gains, None
    return gains, _objects([part for z in exact.flat for part in _parts_of(z)[:parts]], shape)


def _stack(
    view: BlockView,
    parts: tuple[NDArray[np.float64], NDArray[Any] | None],
    count: int,
    users: int,
    snr: Snr,
    batch: bool,
) -> BlockChannels:
    if users * view.rank > MAX_DIMENSION:
        raise LimitError(f"{users} users over {view.ring} are past the limit of {MAX_DIMENSION} on users times degree.")
    (gains, exact), shape = parts, (count, len(view.places), -1, users, view.width)
    return BlockChannels(view, gains.reshape(shape), snr, None if exact is None else exact.reshape(shape), batch)


def as_block_fading(H: object, snr: Snr, ring: object, embeddings: object, *, batch: bool) -> BlockChannels:
    """Validate one block-fading channel, (blocks, L) or (blocks, k, L), or with ``batch`` a stack of them."""
    order = as_order(ring)
    array, name = _shaped(H, batch, "blocks, L", "blocks, k, L", "search_block_fading")
    view = block_view(order, array.shape[int(batch)], embeddings)
    why_real = f"{order} is a real order and serves real blocks only; use a complex one such as 'Z[zeta_8]'"
    parts = _split(array, name, view.width, why_real)
    return _stack(view, parts, len(array) if batch else 1, array.shape[-1], snr, batch)


def as_quaternions(H: object, snr: Snr, ring: object, *, batch: bool) -> BlockChannels:
    """Validate one quaternion channel, (L, 4) or (k, L, 4), or with ``batch`` a stack of them."""
    view = quaternion_view(as_order(ring))
    array, name = _shaped(H, batch, "L, 4", "k, L, 4", "search_quaternion")
    if array.shape[-1] != 4:
        raise ValueError(f"{name} has shape {array.shape}, but its last axis must hold the 4 parts (w, x, y, z).")
    parts = _split(array, name, 1, "the four parts (w, x, y, z) of a quaternion are real")
    return _stack(view, parts, len(array) if batch else 1, array.shape[-2], snr, batch)
