"""The named rules that choose among equally near points."""

from __future__ import annotations

from ._plane import Pair, Plane

TIE_RULES = ("half_up", "largest_norm", "all")


def apply_tie_rule(plane: Plane, nearest: list[Pair], rule: str) -> list[Pair]:
    """Return the points that a rule keeps: one, or all of them by falling real and then imaginary part."""
    if len(nearest) == 1:
        return nearest
    falling = sorted(nearest, key=lambda pair: (2 * pair[0] + plane.trace * pair[1], pair[1]), reverse=True)
    if rule == "largest_norm":
        return [max(falling, key=lambda pair: plane.norm(*pair))]
    return falling[:1] if rule == "half_up" else falling
