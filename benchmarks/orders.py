"""Block fading and quaternions: ``python -m benchmarks.orders speed``, ``accuracy`` or ``figures``."""

import argparse
import itertools
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import algcf
from algcf.channels import real_matrices
from algcf.core import always_compile

from ._peers import by_fpylll, integer_bases
from ._timing import best_times, duration, print_machine, print_table

TIMED = ("golden", "Z[x]/(x^4-4x^2+2)", "Z[zeta_8]", "hurwitz")
SWEPT = (*TIMED, "Z", "Z[w]", "Z[sqrt(94)]", "Z[x]/(x^3-4x-1)", "Z[x]/(x^4+x+1)", "Z[zeta_9]", "lipschitz")


def random_channels(order: Any, count: int, antennas: int, users: int, rng: np.random.Generator) -> Any:
    """Return gains whose real parts are independent and normal, of unit power per real or complex channel use."""
    if not order.is_commutative():
        return rng.normal(size=(count, antennas, users, 4)) / 2
    real, pairs = order.signature()
    parts = rng.normal(size=(count, max(real + pairs, 2), antennas, users, 2))
    return parts[..., 0] if real else parts @ np.array([1, 1j]) / np.sqrt(2)


def search(order: Any, Hs: Any, **options: Any) -> algcf.OrderSolutionBatch:
    function = algcf.search_block_fading_batch if order.is_commutative() else algcf.search_quaternion_batch
    return function(Hs, ring=order, **options)


def real_bases(order: Any, Hs: Any, snr: float) -> Any:
    """Return, for each channel, real rows whose Gram matrix is the cost's on the order's basis."""
    images = np.asarray(order.embeddings())
    if not order.is_commutative():
        gains = Hs[:, None]
    elif np.iscomplexobj(Hs):
        gains, images = (np.stack([z.real, z.imag], axis=-1) for z in (Hs, images))
    else:
        gains, images = Hs[..., None], images[..., None]
    X, (count, blocks, _, users, parts) = real_matrices(gains), gains.shape
    identity = np.broadcast_to(np.eye(users * parts), (count, blocks, users * parts, users * parts))
    roots = np.linalg.qr(np.concatenate([np.sqrt(snr) * X, identity], axis=2))[0][:, :, -users * parts :]
    by_block = [np.kron(np.eye(users), images[block]) @ roots[:, block] for block in range(blocks)]
    return np.concatenate(by_block, axis=2) / np.sqrt(blocks)


def speed_rows() -> Iterator[list[object]]:
    for name, users, snr_db in itertools.product(TIMED, (2, 3, 4), (20, 40)):
        order = algcf.as_ring(name)
        Hs = random_channels(order, 20_000, 1, users, np.random.default_rng(users))
        bases = integer_bases(real_bases(order, Hs[:500], 10 ** (snr_db / 10)))
        ours = partial(search, order, Hs, snr_db=snr_db, threads=1)
        assert np.allclose(ours().cost[:500], by_fpylll(bases), rtol=1e-5)
        mine, theirs = best_times(lambda ours=ours: ours().coords, partial(by_fpylll, bases))  # type: ignore[misc]
        mine, theirs = mine / len(Hs), theirs / len(bases)
        yield [order, users, snr_db, duration(mine), duration(theirs), f"{theirs / mine:.1f}"]


def awkward_channels(order: Any, antennas: int, users: int, rng: np.random.Generator) -> Any:
    """Return two plain channels, and then one of each kind that strains doubles."""
    Hs = random_channels(order, 7, antennas, users, rng)
    by_user = np.moveaxis(Hs, -1 if order.is_commutative() else -2, 1)
    by_user[2, 0] *= 1e-6
    by_user[3, -1] = by_user[3, 0] * (1 + 1e-9)
    Hs[4] = np.round(2 * Hs[4])
    Hs[5, 0] *= 1e-8
    Hs[6] = Hs[6, :1]
    return Hs


def accuracy_rows() -> Iterator[list[object]]:
    rng = np.random.default_rng(0)
    for snr_db in (-20, 0, 30, 60, 100, 140, 160, 180, 200):
        worst, count, rescued, differing = 0.0, 0, 0, 0
        for name, (antennas, users) in itertools.product(SWEPT, ((1, 1), (1, 2), (1, 4), (2, 3), (3, 2))):
            order = algcf.as_ring(name)
            Hs = awkward_channels(order, antennas, users, rng)
            quick, exact = (search(order, Hs, snr_db=snr_db, precision=precision) for precision in (None, 30))
            errors = np.abs(quick.cost / exact.cost.astype(float) - 1)
            worst, count = max(worst, errors.max()), count + len(Hs)
            rescued += (quick.precision == "exact").sum()
            differing += (quick.coords[:2] != exact.coords[:2]).any(axis=(1, 2)).sum()
        yield [snr_db, count, f"{worst:.0e}", f"{rescued / count:.0%}", differing]


def draw(folder: Path) -> None:
    from matplotlib.figure import Figure

    snrs, rng = np.arange(0, 61, 5), np.random.default_rng(0)
    figures = {
        "block_fading": (("Z", "Z[sqrt(2)]", "golden"), "real", "Two real blocks, two users"),
        "quaternions": (("hurwitz", "lipschitz"), "complex", "Quaternion gains, four users"),
    }
    for file, (names, use, title) in figures.items():
        orders = [algcf.as_ring(name) for name in names]
        Hs = random_channels(orders[0], 20_000, 1, 2 if use == "real" else 4, rng)
        axes = Figure(figsize=(6, 4), layout="constrained").subplots()
        for order, style in zip(orders, ("o-", "s-", "x--"), strict=False):
            rates = [search(order, Hs, snr_db=snr_db).rate.mean() for snr_db in snrs.tolist()]
            axes.plot(snrs, rates, style, label=str(order), markersize=4)
            print(order, *(f"{rates[index]:.2f}" for index in (4, 8, 12)), "bits at 20, 40 and 60 dB")
        axes.set(xlabel="SNR (dB)", ylabel=f"mean rate (bits per {use} channel use)", title=title)
        axes.grid(alpha=0.3)
        axes.legend()
        axes.figure.savefig(folder / f"{file}.png", dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["speed", "accuracy", "figures"])
    task = parser.parse_args().task
    always_compile()
    print_machine()
    if task == "speed":
        print_table(["order", "users", "dB", "algcf", "fpylll", "ratio"], speed_rows())
    elif task == "accuracy":
        print_table(["dB", "channels", "largest error", "solved exactly", "other plain vectors"], accuracy_rows())
    else:
        draw(Path(__file__).parent.parent / "docs" / "figures")


if __name__ == "__main__":
    main()
