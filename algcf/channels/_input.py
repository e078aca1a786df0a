"""The edge: whatever users pass as a channel or an SNR is validated and converted here, once."""

from __future__ import annotations

import numpy as np

from rings import Ring
from rings.exact import LimitError, exact_number, is_real, shown

from ..core import Place, as_array, as_doubles, real_number, warn_caller
from ._channel import Channel, Channels, Snr

SNR_RANGE = 1e300


def as_snr(snr: object, snr_db: object) -> Snr:
    """Validate the pair ``snr``, ``snr_db``, of which exactly one is given."""
    if (snr is None) == (snr_db is None):
        given = "neither is" if snr is None else f"snr={shown(snr)} and snr_db={shown(snr_db)} both are"
        raise ValueError(f"Give exactly one of snr (linear) and snr_db; {given} given.")
    if snr is None:
        decibels = real_number(snr_db, "snr_db")
        if abs(decibels) > 3000:
            raise LimitError(f"snr_db={shown(snr_db)} is outside the limits of ±3000 dB; did you mean snr=?")
        return Snr(10 ** (decibels / 10), snr_db, in_db=True)
    linear = real_number(snr, "snr")
    if linear < 0 or (linear == 0 and not exact_number(snr)):
        raise ValueError(f"snr={shown(snr)} is not positive; it is a linear ratio, and decibels go in snr_db.")
    if not 1 / SNR_RANGE <= linear <= SNR_RANGE:
        raise LimitError(f"snr={shown(snr)} is outside the limits of 1e-300 and 1e300; rescale H.")
    return Snr(linear, snr, in_db=False)


def as_channels(H: object, snr: Snr, ring: Ring | None, *, batch: bool) -> Channels:
    """Validate one channel, (L,) or (k, L), or with ``batch`` a stack of them."""
    name = "Hs" if batch else "H"
    array = as_array(H, name)
    if array.ndim - batch not in (1, 2):
        wanted = "(N, L) or (N, k, L)" if batch else "(L,) or (k, L)"
        hint = "; search takes one channel" if batch else "; search_batch takes a stack"
        found = f"is {shown(H)}" if array.ndim == 0 else f"has shape {array.shape}"
        raise ValueError(f"{name} {found}, but must have shape {wanted}{hint if array.ndim in (1, 3) else ''}.")
    if array.size == 0:
        least = "one channel, antenna and user" if batch else "one antenna and user"
        raise ValueError(f"{name} is empty, with shape {array.shape}; it needs at least {least}.")
    if array.ndim > 1 and array.shape[-1] == 1 < array.shape[-2]:
        count, rows = array.shape[-2], "channels" if array.ndim - batch == 1 else "antennas"
        warn_caller(
            f"{name} has shape {array.shape}, which is read as {count} {rows} and one user. "
            f"If a column holds {count} users, pass {name}[..., 0]."
        )
    gains, exact = as_doubles(array, name)
    if ring is not None and ring.rank() == 1:
        imaginary = gains.imag != 0 if exact is None else ~np.vectorize(is_real)(exact)
        if imaginary.any():
            index = np.argwhere(imaginary)[0]
            raise ValueError(
                f"{Place(name, index)()} is {shown(array[tuple(index)])}, but Z serves real channels only; "
                "use a complex ring such as 'gaussian'."
            )
    shape = (len(array) if batch else 1, -1, array.shape[-1])
    return Channels(gains.reshape(shape), snr, None if exact is None else exact.reshape(shape), batch)


def as_exact_channel(H: object, snr: object, snr_db: object, ring: Ring) -> Channel:
    """Validate one channel and its SNR, and return them in exact numbers."""
    return as_channels(H, as_snr(snr, snr_db), ring, batch=False).exact()
