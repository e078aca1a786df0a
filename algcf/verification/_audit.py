"""``audit_ties``: where Algorithms 1 and 2 meet ties, and what each arithmetic makes of them."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rings import Ring, as_ring
from rings.algebra import TieRule, check_ties, overrides, plane_of
from rings.exact import Double, ExactComplex, Precision, Scalar, check_precision, public, whole_number
from rings.geometry import TIE_RULES, Embedding

from ..channels import Channel, CostForm, as_exact_channel
from ..core import Effort, to_elements, unit_vectors
from ..methods import Discontinuity, Elements, candidate_steps, cheapest, omega, require_affordable


@public
@dataclass(frozen=True)
class TieRow:
    """One discontinuity of a ``TieAudit``.

    Attributes:
        users: The users that were put at midpoints.
        midpoints: Those midpoints.
        on_edge: The users whose entry of bH has exactly two nearest elements.
        on_vertex: The users whose entry has three or four.
        decisions: The vector that each arithmetic quantizes to, or None if it passes over this point.
    """

    users: tuple[int, ...]
    midpoints: tuple[ExactComplex, ...]
    on_edge: tuple[int, ...]
    on_vertex: tuple[int, ...]
    decisions: dict[str, Elements | None]

    def disagrees(self, arithmetic: str) -> bool:
        """Tell whether an arithmetic decides otherwise than the exact one."""
        return self.decisions[arithmetic] != self.decisions["exact"]


@public
@dataclass(frozen=True, repr=False)
class TieAudit:
    """The result of ``audit_ties``. Printing it gives a summary.

    Attributes:
        rows: One for each discontinuity.
        by_arithmetic: The final vector and its exact cost, for ``"plain"`` doubles, the project's
            ``"double"`` mode, ``"mpmath"`` and ``"exact"``.
        by_tie_rule: The same for each named tie rule, in exact arithmetic.
    """

    rows: list[TieRow]
    by_arithmetic: dict[str, tuple[Elements, Any]]
    by_tie_rule: dict[str, tuple[Elements, Any]]
    _title: str = field(default="")

    @property
    def changes_with_precision(self) -> bool:
        """Whether the final cost depends on the arithmetic."""
        return len({cost for _, cost in self.by_arithmetic.values()}) > 1

    @property
    def changes_with_tie_rule(self) -> bool:
        """Whether the final cost depends on the tie rule."""
        return len({cost for _, cost in self.by_tie_rule.values()}) > 1

    def records(self) -> list[dict[str, Any]]:
        """Return the rows as flat dictionaries, ready for a data frame or ``csv.DictWriter``."""
        names = ("users", "midpoints", "on_edge", "on_vertex")
        return [{name: getattr(row, name) for name in names} | row.decisions for row in self.rows]

    def __repr__(self) -> str:
        chance = sum(not {*row.on_edge, *row.on_vertex} <= set(row.users) for row in self.rows)
        lines = [
            f"{self._title}: {len(self.rows)} discontinuities, {sum(bool(r.on_vertex) for r in self.rows)} "
            f"with a user on a Voronoi vertex, {chance} with a further user on a tie.",
            "arithmetic    decided otherwise  cost        answer",
        ]
        for name, (vector, cost) in self.by_arithmetic.items():
            wrong = sum(row.disagrees(name) for row in self.rows)
            lines.append(f"{name:<14}{wrong:<19}{float(cost):<12.6g}{vector}")
        lines.append("tie rule")
        lines += [f"{name:<33}{float(cost):<12.6g}{vector}" for name, (vector, cost) in self.by_tie_rule.items()]
        changes = {True: "changes", False: "does not change"}
        lines.append(
            f"The answer {changes[self.changes_with_precision]} with the precision, "
            f"and {changes[self.changes_with_tie_rule]} with the tie rule."
        )
        return "\n".join(lines)


class _Plain(Double):
    """Doubles as a direct transcription of the paper uses them: only equal distances tie."""

    def sign(self, x: Scalar, scale: Scalar | int = 1) -> int:
        return int(np.sign(float(x)))


def _in_plain_doubles(channel: Channel, ring: Ring, points: list[Discontinuity]) -> list[Discontinuity]:
    """Redo each point as ``[(φ / h_l)·h]`` or ``[c·H_τ⁻¹·H]``, with no coordinate held at its midpoint."""
    embedding = Embedding(plane_of(ring), _Plain())

    def nearest(z: Scalar) -> Elements:
        return tuple(ring.nearest(z)) if overrides(ring, "nearest") else to_elements(ring, tuple(embedding.nearest(z)))

    H = channel.doubles
    plain = []
    for users, group in itertools.groupby(points, key=lambda point: point.users):
        inverse = np.linalg.pinv(H[:, users])
        for point in group:
            c = np.array(point.midpoints, dtype=np.complex128)
            scaled = c[0] / H[0, users[0]] * H[0] if channel.antennas == 1 else c @ inverse @ H
            plain.append(replace(point, nearest=tuple(map(nearest, scaled.tolist()))))
    return plain


@public
def audit_ties(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    ties: TieRule | None = None,
    digits: int = 50,
    max_work: float | None = None,
) -> TieAudit:
    """Run Algorithm 1, or 2 for several antennas, in four arithmetics, and compare them point by point.

    Args:
        H: The channel: L gains, or k rows of them.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: A ring or its name.
        ties: The tie rule under which they are compared.
        digits: The precision of the run in mpmath.
        max_work: The most steps to spend, 1e10 by default.

    Examples:
        >>> audit = audit_ties(["0.3+0.7i", "1.1"], snr=2)
        >>> [any(row.disagrees(name) for row in audit.rows) for name in ("plain", "double", "mpmath")]
        [True, False, False]
    """
    R = as_ring(ring)
    rule, plane = check_ties(R, ties), plane_of(R)
    if rule == "all":
        raise ValueError("An audit compares decisions, and ties='all' makes none; it is reported in any case.")
    channel = as_exact_channel(H, snr, snr_db, R)
    effort = Effort.checked("audit_ties", max_work)
    digits = whole_number(digits, "digits")
    require_affordable(channel, R, check_precision(digits), effort)
    precisions: dict[str, Precision] = {
        "plain": None,
        "double": None,
        "mpmath": check_precision(digits),
        "exact": "exact",
    }
    points = {
        name: list(effort.metered(omega(channel, R, precision, False), candidate_steps(channel, R, precision)))
        for name, precision in precisions.items()
        if name != "plain"
    }
    points["plain"] = _in_plain_doubles(channel, R, points["exact"])
    form = CostForm.at(channel, "exact", plane)
    units = [to_elements(R, vector) for vector in unit_vectors(channel.users)]

    def answer(name: str, rule: TieRule) -> tuple[Elements, object]:
        vectors = (a for point in points[name] for a in point.vectors(rule))
        distinct = dict.fromkeys(effort.metered(vectors, candidate_steps(channel, R, precisions[name])))
        best = cheapest([*distinct, *units], channel, R, precisions[name]).best[0]
        return to_elements(R, best), form.arithmetic.export(form(best))

    decided = {
        name: {(point.users, point.midpoints): next(point.vectors(rule)) for point in points[name]}
        for name in precisions
    }
    rows = [
        TieRow(
            users=point.users,
            midpoints=point.midpoints,
            on_edge=tuple(user for user, nearest in enumerate(point.nearest) if len(nearest) == 2),
            on_vertex=tuple(user for user, nearest in enumerate(point.nearest) if len(nearest) > 2),
            decisions={name: decided[name].get((point.users, point.midpoints)) for name in precisions},
        )
        for point in points["exact"]
    ]
    title = f"Algorithm {min(channel.antennas, 2)} over {R}, ties={getattr(rule, '__name__', rule)}"
    return TieAudit(
        rows,
        {name: answer(name, rule) for name in precisions},
        {name: answer("exact", name) for name in TIE_RULES},
        title,
    )
