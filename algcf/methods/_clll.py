"""``clll``: a vector of the LLL-reduced basis over the ring. Not exact."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Precision, shown

from ..channels import Channel, Channels
from ..core import Effort, Ranking, canonical_rows, integer_pairs
from ..kernels import SOLVED, UNSAFE
from ..lattices import channel_forms, check_delta, exact_lattice, ring_lll, slabs
from ._base import Found, Method, best_of


def _generic(
    channel: Channel, ring: Ring, precision: Precision, effort: Effort, delta: Fraction, vector: str
) -> Ranking:
    basis = ring_lll(exact_lattice(channel, plane_of(ring), effort), delta).basis
    return best_of(basis if vector == "best" else basis[:1], channel, ring, precision)


def _compiled(channels: Channels, ring: Ring, effort: Effort, delta: Fraction, vector: str) -> Found:
    found, plane = Found.empty(channels, ring), plane_of(ring)
    for rows in slabs(channels.users, np.arange(len(channels))):
        forms = channel_forms(channels, rows, plane, True, effort, float(delta))
        found.status[rows] = np.where(forms.progress.status == UNSAFE, UNSAFE, SOLVED)
        norms = forms.norms() if vector == "best" else forms.d[:, :1]
        chosen = np.arange(len(rows)), norms.argmin(axis=1)
        found.pairs[rows] = canonical_rows(plane, integer_pairs(plane, forms.basis[chosen]))
        found.costs[rows] = norms[chosen]
    return found


def _check_vector(value: object, ring: Ring) -> str:
    if value not in (None, "first", "best"):
        raise ValueError(f"vector is 'first' or 'best', not {shown(value)}.")
    return str(value or "first")


CLLL = Method("clll", False, _compiled, _generic, _generic, {"delta": check_delta, "vector": _check_vector})
