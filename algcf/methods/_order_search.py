"""The front door for block fading and quaternions. Each is a form over Z, which the engine of ``search`` minimises."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rings import Order, Ring
from rings.exact import LimitError, Precision, check_precision, export_at, public

from ..channels import BlockChannels, as_block_fading, as_quaternions, as_snr
from ..core import ALLOWANCE, Effort, stays_in_python
from ..kernels import TIE_WINDOW
from ..lattices import BlockLattice, exact_block_steps, shortest_in_doubles
from ._order_solution import OrderFound, OrderSolution, OrderSolutionBatch


def _by_python(found: OrderFound, solved: NDArray[np.bool_], channels: BlockChannels, effort: Effort) -> None:
    """Give the kernels' answers by the exact engine. A row is left to them if their rounding could choose another."""
    brief = replace(effort, max_work=min(effort.max_work, ALLOWANCE / 5))
    for row in np.flatnonzero(channels.fit_doubles).tolist():
        doubt = TIE_WINDOW / 2 + float(channels.errors[row])
        try:
            cost, rivals = BlockLattice(channels.as_rounded(row), brief).nearly_shortest(TIE_WINDOW + doubt)
        except LimitError:
            continue
        if len(rivals) == 1 or all(gap < TIE_WINDOW - doubt for _, gap in rivals):
            found.put(row, rivals[0][0])
            found.costs[row], solved[row] = cost, True


def _in_doubles(found: OrderFound, channels: BlockChannels, effort: Effort) -> NDArray[np.bool_]:
    """Solve the rows for which doubles keep the promise, and tell which those were."""
    solved = np.zeros(len(channels), bool)
    if stays_in_python("search", len(channels) * exact_block_steps(channels.gains.shape[1:], channels.size)):
        _by_python(found, solved, channels, effort)
    for rows, vectors, costs in shortest_in_doubles(channels, np.flatnonzero(channels.fit_doubles & ~solved), effort):
        found.vectors.reshape(len(channels), -1)[rows] = vectors
        found.costs[rows], solved[rows] = costs, True
    return solved


def solve_blocks(
    channels: BlockChannels, precision: Precision, max_work: float | None, threads: int | None
) -> OrderSolutionBatch:
    """Search validated channels."""
    precision, count = check_precision(precision), len(channels)
    task = "search_quaternion" if channels.view.width == 4 else "search_block_fading"
    effort = Effort.checked(task, max_work, threads, "precision=None" if precision else "")
    vectors = np.zeros((count, channels.users, channels.view.rank), np.int64)
    found = OrderFound(vectors, np.zeros(count, float if precision is None else object))
    rows = list(range(count)) if precision else np.flatnonzero(~_in_doubles(found, channels, effort)).tolist()
    for row in rows:
        digits = precision if isinstance(precision, int) else 0
        lattice = BlockLattice(channels.exact(row), effort.at(channels.where(row)), digits)
        optima = lattice.shortest(settle_ties=precision == "exact")
        found.put(row, optima.best[0])
        found.costs[row] = export_at(lattice.arithmetic, optima.cost, precision)
        if precision is None:
            found.rescued.add(row)
        elif precision == "exact" and optima.undecided:
            found.undecided[row] = optima.undecided
    return OrderSolutionBatch(channels, precision, found, effort)


@public
def search_block_fading(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Order | Ring | str,
    embeddings: object = None,
    precision: Precision = None,
    max_work: float | None = None,
    threads: int | None = None,
) -> OrderSolution:
    """Find the nonzero vector over ``ring`` that minimises ``(1/n) Σⱼ σⱼ(a) (I + P·HⱼᴴHⱼ)⁻¹ σⱼ(a)ᴴ``.

    A codeword spans n blocks. Block j has the channel Hⱼ, and sees the ring through the embedding σⱼ. The scheme is
    that of Lyu, Campello and Ling, arXiv 1805.02073.

    Args:
        H: The channel, (blocks, L) or (blocks, k, L).
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: A totally real order of degree n for real blocks, or a totally complex one of degree 2n. Z and the
            imaginary quadratic rings serve any n.
        embeddings: The approximate image of ``ring.gen()`` in each block. The default follows ``ring.embeddings()``.
        precision: None for doubles, which are within a relative 1e-9 of the least cost; a number of digits;
            or ``"exact"``.
        max_work: The most steps to spend, 1e10 by default. ``math.inf`` lifts the limit.
        threads: How many threads may share a large enumeration: one per core by default. It changes no result.

    Examples:
        >>> H = [[0.9, 1.7], [1.2, -0.4]]
        >>> [round(search_block_fading(H, snr=100, ring=O).cost, 6) for O in ("Z", "golden", "Z[sqrt(2)]")]
        [0.443631, 0.049217, 0.045005]
    """
    channels = as_block_fading(H, as_snr(snr, snr_db), ring, embeddings, batch=False)
    return OrderSolution(solve_blocks(channels, precision, max_work, threads))


@public
def search_block_fading_batch(
    Hs: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Order | Ring | str,
    embeddings: object = None,
    precision: Precision = None,
    max_work: float | None = None,
    threads: int | None = None,
) -> OrderSolutionBatch:
    """Run ``search_block_fading`` on each of N channels, given as (N, blocks, L) or (N, blocks, k, L).

    ``threads`` defaults to every core, and does not change the results. ``max_work`` is for each channel.

    Examples:
        >>> search_block_fading_batch([[[1, 2], [1, 2]]], snr=100, ring="Z[sqrt(2)]").coords.tolist()
        [[[1, 0], [2, 0]]]
    """
    channels = as_block_fading(Hs, as_snr(snr, snr_db), ring, embeddings, batch=True)
    return solve_blocks(channels, precision, max_work, threads)


@public
def search_quaternion(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Order | str = "hurwitz",
    precision: Precision = None,
    max_work: float | None = None,
    threads: int | None = None,
) -> OrderSolution:
    """Find the nonzero vector of quaternions over ``ring`` that minimises ``min over b of ‖b‖²/P + ‖bH − a‖²``.

    The equalizer b multiplies from the left. A dual-polarised or Alamouti-coded link has this form.

    Args:
        H: The channel, (L, 4) or (k, L, 4). Its last axis holds the real parts (w, x, y, z) of w + xi + yj + zk.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: ``"hurwitz"``, ``"lipschitz"``, or a quaternion order of your own.
        precision: None for doubles, which are within a relative 1e-9 of the least cost; a number of digits;
            or ``"exact"``.
        max_work: The most steps to spend, 1e10 by default. ``math.inf`` lifts the limit.
        threads: How many threads may share a large enumeration: one per core by default. It changes no result.

    Examples:
        >>> h = [[1, 2, 0.3, -1], [0.5, -1, 2, 0.7]]
        >>> [round(search_quaternion(h, snr=100, ring=O).cost, 6) for O in ("hurwitz", "lipschitz")]
        [0.022804, 0.043074]
    """
    channels = as_quaternions(H, as_snr(snr, snr_db), ring, batch=False)
    return OrderSolution(solve_blocks(channels, precision, max_work, threads))


@public
def search_quaternion_batch(
    Hs: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Order | str = "hurwitz",
    precision: Precision = None,
    max_work: float | None = None,
    threads: int | None = None,
) -> OrderSolutionBatch:
    """Run ``search_quaternion`` on each of N channels, given as (N, L, 4) or (N, k, L, 4).

    ``threads`` defaults to every core, and does not change the results. ``max_work`` is for each channel.

    Examples:
        >>> search_quaternion_batch([[[1, 0, 0, 0], [0, 0, 1, 0]]], snr=100)[0].elements
        (1, j)
    """
    channels = as_quaternions(Hs, as_snr(snr, snr_db), ring, batch=True)
    return solve_blocks(channels, precision, max_work, threads)
