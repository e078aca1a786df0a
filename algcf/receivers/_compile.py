"""Compiling every kernel ahead of its first use."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from rings.exact import public

from ..channels import cost
from ..core import always_compile
from ..methods import METHODS, search, search_block_fading
from ._best_vectors import best_vectors
from ._integer_forcing import integer_forcing


@public
def compile_kernels(on_kernel: Callable[[str], object] = lambda name: None) -> None:
    """Compile every kernel, or load it from the cache, and use the kernels for small jobs too from now on.

    Run it once when you build a container or set up a cluster. ``algcf compile`` does the same.

    Args:
        on_kernel: Called with the name of each job before it starts.
    """
    always_compile()
    square, wide = [[1.0, 0.3], [0.4, 2.0]], np.linspace(0.1, 1, 40).reshape(2, -1)
    jobs: dict[str, Callable[[], object]] = {
        "small channels": partial(search, square, snr=10),
        "many users": partial(search, wide[0], snr=0.1),
        "many users and antennas": partial(search, wide, snr=0.1),
        "dense channels": partial(search, np.eye(2), snr=10),
        "reductions": partial(integer_forcing, square, snr=10),
        "short vectors": partial(best_vectors, square, 2, snr=10),
        "costs": partial(cost, square, [1, 1], snr=10),
        "costs with many antennas": partial(cost, wide.T, [1, 1], snr=10),
        "block fading and quaternions": partial(search_block_fading, square, snr=10, ring="golden"),
    }
    for name in METHODS:
        jobs[f"method {name}"] = partial(search, square[0], snr=10, ring="integers", method=name)
    for name, job in jobs.items():
        on_kernel(name)
        job()
