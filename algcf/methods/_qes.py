"""``qes``: quantized exhaustive search, ``[αh]`` on a polar grid of α. Not exact."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rings import Ring
from rings.algebra import overrides
from rings.exact import DOUBLE_TIE_DIGITS, LimitError

from .. import kernels
from ..channels import Channels
from ..core import PYTHON_STEP, Effort, positive_number, unit_vectors
from ..kernels import ROUGH
from ._base import Found, Method, cheapest


def _by_the_rings_quantizer(found: Found, channels: Channels, ring: Ring, grid: list[complex]) -> Found:
    """Do the kernel's work in Python, for a ring with a ``nearest`` of its own."""
    for row, (h,) in enumerate(channels.gains.tolist()):
        vectors = ([ring.round(alpha * gain, precision=DOUBLE_TIE_DIGITS) for gain in h] for alpha in grid)
        ranking = cheapest(vectors, channels.exact(row), ring, None)
        strongest = list(unit_vectors(channels.users))[int(np.abs(h).argmax())]
        found.put(row, ring, ranking.best[0] if ranking.best else strongest, len(grid) + (not ranking.best))
    found.status[:] = ROUGH
    return found


def _compiled(
    channels: Channels,
    ring: Ring,
    effort: Effort,
    magnitude_step: float,
    phase_step_deg: float,
    max_magnitude: float | None,
) -> Found:
    reach = channels.root_snr if max_magnitude is None else max_magnitude
    # The grid includes its outer circle, even if rounding puts that a hair outside.
    circles = reach / magnitude_step * (1 + 1e-12)
    rays = 360 / len(ring.units()) / phase_step_deg * (1 - 1e-12) if ring.rank() == 2 else 1.0
    steps = max(circles, 1) * max(rays, 1) * channels.users
    effort.require(steps)
    if reach / channels.root_snr * math.sqrt(channels.energies.max()) > 2**50 or steps > 2**62:
        raise LimitError("method='qes' works in doubles, and |αh| would pass 2^50; use method='auto'.")
    found = Found.empty(channels, ring)
    if overrides(ring, "nearest"):
        effort.require(PYTHON_STEP * steps)
        moduli = magnitude_step * np.arange(1, math.floor(circles) + 1)
        phases = np.exp(1j * math.radians(phase_step_deg) * np.arange(math.ceil(rays)))
        return _by_the_rings_quantizer(found, channels, ring, np.outer(phases, moduli).ravel().tolist())
    grid = (magnitude_step / channels.root_snr, math.floor(circles), math.radians(phase_step_deg), math.ceil(rays))
    return found.run(kernels.grid_search, channels, ring, effort, steps, *grid, per_channel=[found.counts()])


def _positive(name: str, default: float | None) -> Callable[[Any, Ring], float | None]:
    return lambda value, ring: default if value is None else positive_number(value, name)


_DEFAULTS = {"magnitude_step": 0.1, "phase_step_deg": 5.0, "max_magnitude": None}
_OPTIONS = {name: _positive(name, default) for name, default in _DEFAULTS.items()}

QES = Method("qes", False, _compiled, options=_OPTIONS, counts=True, one_antenna=True)
