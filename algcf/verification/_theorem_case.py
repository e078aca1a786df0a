"""Placing a vector under one of the two cases of Theorem 1."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from rings import Ring, RingElement
from rings.algebra import plane_of
from rings.exact import public, shown

from ..channels import CostForm, as_exact_channel
from ..core import DEFAULT_RING, as_vector, ring_or_that_of, to_elements


@public
@dataclass(frozen=True)
class TheoremCase:
    """Where a vector falls under Theorem 1.

    Attributes:
        case: 2 if each entry of a is nearest to that of bH; 1 if bH quantizes to zero and a is a unit vector.
        b: The vector's exact equalizer (13), in sympy numbers; mpmath numbers if the input needs intervals.
        scaled: bH.
        nearest: The ring elements nearest to each entry of bH.
    """

    case: int
    b: tuple[Any, ...]
    scaled: tuple[Any, ...]
    nearest: tuple[tuple[RingElement, ...], ...]


@public
def theorem1_case(
    H: object, a: object, *, snr: object = None, snr_db: object = None, ring: Ring | str | None = None
) -> TheoremCase:
    """Tell which case of Theorem 1 holds for an optimum. A vector under neither is not optimal, and raises.

    Args:
        H: The channel: L gains, or k rows of them.
        a: The optimum, as in ``cost``.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: That of ``a`` by default, or else Z[i].

    Examples:
        >>> theorem1_case([1, 2], [1, 2], snr=100)
        TheoremCase(case=2, b=(500/501,), scaled=(500/501, 1000/501), nearest=((1,), (2,)))
        >>> theorem1_case([1, 0], [1, 0], snr="1/2").case
        1
    """
    R = ring_or_that_of(DEFAULT_RING if ring is None else ring, a)
    channel, plane = as_exact_channel(H, snr, snr_db, R), plane_of(R)
    vector, form = as_vector(a, channel.users, R), CostForm.at(channel, "exact", plane)
    b = form.equalizer(form.embed(vector))
    scaled = form.scaled(b)
    nearest = [form.embedding.nearest(z) for z in scaled]
    if all(pair in pairs for pair, pairs in zip(vector, nearest, strict=True)):
        case = 2
    elif all((0, 0) in pairs for pairs in nearest) and sum(plane.norm(*pair) for pair in vector) == 1:
        case = 1
    else:
        raise ValueError(
            f"a = {shown(to_elements(R, vector))} falls under neither case of Theorem 1, so it is not optimal; "
            "certify finds a better vector."
        )
    export = form.arithmetic.export_complex
    elements = tuple(to_elements(R, tuple(pairs)) for pairs in nearest)
    return TheoremCase(case, tuple(map(export, b)), tuple(map(export, scaled)), elements)
