"""The whole link, from messages through relays to the destination."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from rings.algebra import plane_of
from rings.exact import LimitError, public, whole_number

from ..channels import Snr, as_snr, evaluate
from ..codes import Labels, LinearCode, NestedLatticeCode
from ..core import Effort, as_array, as_vector, element_array, to_array
from ..receivers import as_relays, choose

MAX_SYMBOLS = 10**8
#: Without noise, equations and equalizers are those for this SNR at the strongest gain.
_NOISELESS = 1e16


@public
@dataclass(frozen=True)
class LinkResult:
    """What ``simulate_link`` sent and got back.

    Attributes:
        error_rate: The share of blocks in which any user's message came back wrong.
        power: The mean power that was sent per symbol.
        effective_noise: For each equation, the measured power of (4).
        predicted_noise: For each equation, what theory says: P·cost when there is noise.
        relays: The relays that took part.
        A: Their equations, as ring elements.
        messages: The messages (L, blocks, k).
        recovered: What the destination solved for, in the same shape.
    """

    error_rate: float
    power: float
    effective_noise: NDArray[np.float64]
    predicted_noise: NDArray[np.float64]
    relays: tuple[int, ...]
    A: NDArray[np.object_]
    messages: Labels = field(repr=False)
    recovered: Labels = field(repr=False)


@public
def simulate_link(
    code: LinearCode,
    channels: Iterable[object],
    *,
    snr: object = None,
    snr_db: object = None,
    blocks: int = 1000,
    A: object = None,
    noise: bool = True,
    seed: int | np.random.Generator = 0,
) -> LinkResult:
    """Send random messages from L users through relays, one channel each, and solve for them.

    Each relay scales by its b, decodes one equation and forwards it. ``A`` gives one equation per relay; by
    default ``select_equations`` chooses them over the code's field. The noise has power 1.

    Args:
        code: The linear code that every user encodes with.
        channels: One channel per relay.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        blocks: How many messages each user sends.
        A: One equation per relay.
        noise: Whether the relays hear noise.
        seed: A seed or a generator.

    Examples:
        >>> F = algcf.GaussianIntegers().residue_field(3)
        >>> simulate_link(algcf.LinearCode.repetition(F, 2), [[1, 1j], [1, 2]], snr=1, noise=False).error_rate
        0.0
    """
    given = as_snr(snr, snr_db)
    lattice, P = NestedLatticeCode(code, given.linear), given.linear
    ring, effort, rng = lattice.ring, Effort("simulate_link"), np.random.default_rng(seed)
    relays = as_relays(channels, given, ring)
    users, blocks = relays[0].users, whole_number(blocks, "blocks", least=1)
    if users * blocks * code.length > MAX_SYMBOLS:
        raise LimitError(f"{blocks:,} blocks are past the limit of 10^8 symbols a call; split them over seeds.")
    if not noise:
        quiet = _NOISELESS / (max(float(np.abs(relay.gains).max()) for relay in relays) or 1.0) ** 2
        relays = [replace(relay, snr=Snr(quiet, quiet, in_db=False)) for relay in relays]
    if A is None:
        choice = choose(relays, ring, code.field, effort)
        chosen, rows = choice.relays, choice.elements
    else:
        chosen, rows = tuple(range(len(relays))), as_array(A, "A")
        if rows.shape != (len(relays), users) or len(relays) != users:
            raise ValueError(
                f"A has shape {rows.shape}, but needs a row for each of {users} relays, of {len(relays)} given."
            )
    pairs = to_array(plane_of(ring), [as_vector(row, users, ring) for row in rows])
    elements = element_array(ring, pairs)

    messages = rng.integers(code.field.order(), size=(users, blocks, code.dimension))
    dithers = lattice.dither((users, blocks), rng=rng)
    x = lattice.encode(messages, dithers)
    combinations, measured, predicted = [], [], []
    for index, equation, exact in zip(chosen, pairs, elements, strict=True):
        H, a = relays[index].gains[0], plane_of(ring).embed(equation)
        b = evaluate(relays[index], plane_of(ring), equation[None], effort)[1][0]
        y = np.tensordot(H, x, 1)
        if noise:
            y += rng.standard_normal((*y.shape, ring.rank())) @ [1, 1j][: ring.rank()] / math.sqrt(ring.rank())
        scaled = np.tensordot(b, y, 1)
        combinations.append(lattice.decode(scaled, exact, dithers))
        measured.append(np.mean(np.abs(scaled - np.tensordot(a, x, 1)) ** 2))
        predicted.append(bool(noise) * np.linalg.norm(b) ** 2 + P * np.linalg.norm(b @ H - a) ** 2)
    recovered = lattice.solve(elements, np.array(combinations))
    return LinkResult(
        error_rate=float((recovered != messages).any(axis=(0, 2)).mean()),
        power=float(np.mean(np.abs(x) ** 2)),
        effective_noise=np.array(measured),
        predicted_noise=np.array(predicted),
        relays=chosen,
        A=elements,
        messages=messages,
        recovered=recovered,
    )
