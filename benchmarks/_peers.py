"""The same problem for fpylll and PARI, each at its best."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from cypari import pari
from fpylll import BKZ, GSO, LLL, Enumeration, IntegerMatrix

import algcf

SCALE = 2**30


def complex_bases(Hs: Any, snr: float) -> Any:
    """Return, for each channel, L rows whose Gram matrix is the cost's. Inverting I + P·HᴴH would fail at 60 dB."""
    count, _, users = Hs.shape
    stacked = np.concatenate([np.sqrt(snr) * Hs, np.broadcast_to(np.eye(users), (count, users, users))], axis=1)
    return np.linalg.qr(stacked)[0][:, -users:]


def real_bases(Hs: Any, snr: float, ring: algcf.Ring) -> Any:
    """Return, for each channel, 2L real rows whose Gram matrix is the cost's on the ring's basis."""
    count, _, users = Hs.shape
    doubled = np.stack([complex_bases(Hs, snr) * complex(x) for x in ring.basis()], axis=2)
    return np.stack([doubled.real, doubled.imag], axis=-1).reshape(count, 2 * users, 2 * users)


def integer_bases(bases: Any) -> list[Any]:
    return list(np.rint(bases * SCALE).astype(np.int64).tolist())


def reduced_by_fpylll(basis: Any, block: int = 0) -> Any:
    """Run LLL, and then four tours of BKZ if a block size is given."""
    gso = GSO.Mat(IntegerMatrix.from_matrix(basis, int_type="long"), float_type="double")
    reduction = LLL.Reduction(gso)
    reduction()
    if block:
        BKZ.Reduction(gso, reduction, BKZ.Param(min(block, len(basis)), max_loops=4, flags=BKZ.MAX_LOOPS))()
    return gso


def by_fpylll(bases: list[Any], block: int = 0) -> list[float]:
    costs = []
    for basis in bases:
        gso = reduced_by_fpylll(basis, block)
        costs.append(Enumeration(gso).enumerate(0, len(basis), gso.get_r(0, 0) * 1.0001, 0)[0][0] / SCALE**2)
    return costs


def pari_grams(bases: Any) -> list[Any]:
    return [pari.matrix(len(basis), len(basis), (basis @ basis.T).ravel().tolist()) for basis in bases]


def by_pari(grams: list[Any]) -> list[float]:
    return [float(gram.qfminim(None, 1, 2)[1]) for gram in grams]


# Invert in rationals, list the vectors near the minimum at 38 digits, and compare those exactly.
_EXACT_PIPELINE = """(H, P, D) -> localprec(38);
    my(n = #H, M = (matid(n) + P * conj(H~) * H)^-1, A = real(M), B = imag(M), t = (D % 2) / 2, h2 = -D / 4);
    my(h = sqrt(h2), S = t * A + h * B, G = 1. * matconcat([A, S; S~, (t^2 + h2) * A]));
    my(U = qflllgram(G), R = U~ * G * U, V = U * qfminim(R, qfminim(R, , 0, 2)[2] * (1 + 1e-20), , 2)[3], best = oo);
    my(root = if(issquare(h2), sqrtint(4 * h2) / 2, quadgen(-4 * D) / 2));
    for(j = 1, #V, my(y = V[n + 1 .. 2 * n, j], x = V[1 .. n, j] + t * y);
        my(cost = x~ * A * x + h2 * (y~ * A * y) + 2 * root * (x~ * B * y));
        if(j == 1 || cost < best, best = cost));
    best"""


def pari_exact_task(Hs: Any, snr: int, ring: algcf.Ring) -> Callable[[], list[Any]]:
    """Return a task that finds exact least costs. The channels become PARI's rationals outside of it."""

    def exact(z: complex) -> str:
        return f"({Fraction(z.real)})+({Fraction(z.imag)})*I"

    pipeline = pari(" ".join(_EXACT_PIPELINE.split()))
    matrices = [pari(f"Mat([{';'.join(','.join(map(exact, row)) for row in H)}])") for H in Hs]
    return lambda: [pipeline(H, snr, ring.discriminant()) for H in matrices]
