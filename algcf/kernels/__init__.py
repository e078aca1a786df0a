"""The compiled loops: arrays in, arrays out.

A kernel's module imports Numba, so callers write ``kernels.name`` where they need one, and it loads on first use.
A kernel knows a ring by one number, θ of the reduced basis (1, θ), with θ = 0 for Z. It works on ``g = √P·H``, for
which the SNR is 1.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
