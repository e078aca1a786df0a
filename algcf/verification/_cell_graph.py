"""The cells of α ↦ [αh], as a graph."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import Any

from rings import Ring, as_ring
from rings.algebra import plane_of
from rings.exact import exact_number, in_field, public, shown

from ..channels import CostForm, as_exact_channel
from ..core import Effort, positive_number, to_elements
from ..methods import overlay, search_radius


@public
def cell_graph(
    h: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    radius: object = None,
    max_work: float | None = None,
) -> Any:
    """Return the cells of α ↦ [αh] in the square ``|Re α|, |Im α| ≤ radius``, as a ``networkx.Graph``.

    A node is a vector, as a tuple of ring elements. Its ``polygon`` lists the cell's corners counterclockwise
    as ``ExactComplex`` numbers, and its ``cost`` is a sympy number, 0 for the zero vector. Cells that share a
    side are joined by an edge, which holds that ``side``. Over Z the cells are intervals. The default
    radius takes in every optimum's α, and is kept in ``graph.graph["radius"]``.

    Args:
        h: The L gains.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: A ring or its name.
        radius: Half the side of the square, a rational number.
        max_work: The most steps to spend, 1e10 by default.

    Examples:
        >>> graph = cell_graph([1, 2], snr=100, ring="integers", radius=1)
        >>> graph.nodes[1, 2], sorted(map(str, graph[1, 1]))
        ({'polygon': (3/4, 1), 'cost': 5/501}, ['(0, 1)', '(1, 2)'])
    """
    import networkx

    R = as_ring(ring)
    plane = plane_of(R)
    channel = as_exact_channel(h, snr, snr_db, R)
    if channel.antennas > 1:
        raise ValueError(f"The cells lie in the plane of α, so they need one antenna; H has {channel.antennas}.")
    if channel.arithmetic("exact", channel.entries(), plane.radicand).inexact:
        raise ValueError(f"Exact cells need h in one field Q(i, √d) with {R}; give h in decimals or floats.")
    reach = search_radius(channel, plane) if radius is None else _rational(radius)
    form = CostForm.at(channel, "exact", plane)
    graph = networkx.Graph(radius=reach, ring=R)
    owners: dict[frozenset[Any], list[Any]] = defaultdict(list)
    box = (-reach, reach, -reach, reach)
    for vector, polygon in overlay(channel, plane, "exact", box, Effort.checked("cell_graph", max_work)):
        node = to_elements(R, vector)
        graph.add_node(node, polygon=tuple(polygon), cost=form.arithmetic.export(form(vector)))
        for index, corner in enumerate(polygon):
            side = (polygon[index - 1], corner)[-plane.rank :]
            # Laid over one another, tilings that meet side to side still do, so neighbours list the same ends.
            for neighbour in owners[frozenset(side)]:
                graph.add_edge(neighbour, node, side=side)
            owners[frozenset(side)].append(node)
    return graph


def _rational(radius: object) -> Fraction:
    positive_number(radius, "radius")
    if not in_field(value := exact_number(radius), 1):
        raise ValueError(f"The radius must be rational, but it is {shown(radius)}.")
    return Fraction(value.real.parts()[0])
