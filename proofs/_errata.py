"""Exact witnesses for the points on which Liu and Ling's paper needs a correction."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from rings import EisensteinIntegers, GaussianIntegers
from rings.exact import ExactComplex, Surd, public

from ._pseudocode import Instance, every_side, half_up, largest_norm
from .theorem import ProofError

#: A witness yields each finding, with whether the exact computation bears it out.
_Findings = Iterator[tuple[str, bool]]


@public
@dataclass(frozen=True)
class Erratum:
    """One correction to the paper, with a witness that can be run."""

    number: int
    title: str
    _witness: Callable[[], _Findings] = field(repr=False)

    def check(self) -> list[str]:
        """Run the witness in exact arithmetic, and return its findings. Raises ``ProofError`` if one fails."""
        findings = list(self._witness())
        for finding, holds in findings:
            if not holds:
                raise ProofError(f"Erratum {self.number} does not hold as stated: {finding}")
        return [finding for finding, _ in findings]


def _loses(instance: Instance, optimum: list[str], reached: Surd, how: str) -> tuple[str, bool]:
    best = instance.cost(optimum)
    text = (
        f"Over {instance.ring}, H = {instance.H} at P = {instance.snr} has the optimum ({', '.join(optimum)}) "
        f"of cost {best}; {how} {reached}."
    )
    return text, instance.is_optimal(optimum) and reached > best


def _not_optimal() -> _Findings:
    gaussian = Instance(GaussianIntegers(), ["-0.4+0.5i, -1.1-0.3i, -0.6+0.1i, 0.7-0.5i"], 20)
    eisenstein = Instance(EisensteinIntegers(), ["0.1+0.3i, -0.2+0.5i, 0.5-0.2i"], 10)
    for instance, optimum in ((gaussian, ["1", "1+i", "1", "-1"]), (eisenstein, ["0", "1", "-1-w"])):
        yield _loses(instance, optimum, instance.least(instance.phase1(every_side)), "Ω, on every side, reaches")


def _tie_rule() -> _Findings:
    R = EisensteinIntegers()
    instance, optimum = Instance(R, ["-0.5i, 0.3, -0.4-0.3i"], 10), ["1", "0", "-w"]
    yield _loses(instance, optimum, instance.least(instance.phase1(largest_norm)), "the largest-norm rule reaches")
    yield (
        "Another side of a tie reaches it.",
        instance.least(instance.phase1(every_side)) == instance.cost(optimum),
    )
    tied = largest_norm(R.nearest("1 + w/2"))
    yield f"At the midpoint 1 + ω/2 the rule leaves {tied} open.", set(tied) == {R(1), R(1, 1)}


def _one_quadrant() -> _Findings:
    instance, optimum = Instance(GaussianIntegers(), ["0.1+0.4i, 0.1-0.4i, 0.1i"], 10), ["1", "-1", "0"]
    best = instance.cost(optimum)
    yield "The whole of Ω reaches the optimum.", instance.least(instance.phase1(half_up)) == best
    for name, index in (("Ψ", 0), ("Ω", 1)):

        def quadrant(*point: ExactComplex, index: int = index) -> bool:
            return bool(point[index].real >= 0 and point[index].imag >= 0)

        reached = instance.least(instance.phase1(half_up, quadrant))
        yield _loses(instance, optimum, reached, f"the first quadrant of {name} reaches")
        yield (
            "With every side of each tie it loses nothing.",
            instance.least(instance.phase1(every_side, quadrant)) == best,
        )


def _phase_two() -> _Findings:
    instance = Instance(EisensteinIntegers(), ["2, 0", "0, 1"], 1)
    f_min = min(map(instance.cost, itertools.product(instance.square_phase1(largest_norm), repeat=2)))
    last = [cost for cost in map(instance.cost, instance.unit_vectors()) if cost < f_min][-1]
    yield _loses(instance, ["1", "0"], last, f"Phase 1 leaves f_min = {f_min}, and Phase 2 as printed returns")


def _no_zero_entry() -> _Findings:
    instance = Instance(EisensteinIntegers(), ["3, 3, 0", "0, 1, 0", "0, 0, 1"], 1)
    yield "No point of Ψ quantizes to 0.", 0 not in instance.square_phase1(largest_norm)
    # The cost is that of the first two entries plus |a₃|²/2, so Phase 1 stays above 1/2.
    split = not any(instance.M[2][:2]) and instance.M[2][2] == Fraction(1, 2)
    yield "So every vector of Phase 1 costs more than 1/2.", split
    yield _loses(instance, ["1", "1", "0"], min(instance.least([]), Surd(1) / 2), "Algorithm 2 reaches at best")


def _no_subset() -> _Findings:
    instance = Instance(GaussianIntegers(), ["1, 1", "1, 1", "1, 1.25"], 10)
    minors = [u[0] * v[1] - u[1] * v[0] for u, v in itertools.combinations(instance.H, 2)]
    rank = 2 if any(minors) else 1
    yield (
        f"H has 3 rows and rank {rank}, so no set τ has full rank 3.",
        rank == instance.users < len(instance.H),
    )
    yield _loses(instance, ["1", "1"], instance.least([]), "Phase 1 is empty, and the unit vectors reach")


def _scales() -> _Findings:
    instance = Instance(GaussianIntegers(), ["1, 0.5+i"], 10)
    (h,), P, phi2 = instance.H, instance.snr, instance.energy
    eleven = [[phi2 * (i == j) - x.conjugate() * y * P for j, y in enumerate(h)] for i, x in enumerate(h)]
    scaled = [[z * phi2 for z in row] for row in instance.M]
    yield (
        f"For h = {h} at P = {P}, the M of (11) is Φ² = {phi2} times that of (15).",
        eleven == scaled != instance.M,
    )
    # With a = (1, i) and the α of (7), the logarithms of (6) and (12) have the same argument.
    a = [ExactComplex(1), ExactComplex(0, 1)]
    alpha = (a[0] * h[0].conjugate() + a[1] * h[1].conjugate()) * P / phi2
    ratio = P / (alpha.norm() + P * sum((alpha * y - x).norm() for x, y in zip(a, h, strict=True)))
    text = f"At a = (1, i), (6) gives log({ratio}) and (12) half of that."
    yield text, ratio == 1 / instance.cost(["1", "i"]) and ratio > 1


def _counts() -> _Findings:
    def in_square(m: int) -> int:
        doubled = range(-2 * m - 1, 2 * m + 2)
        return sum(bool(x % 2 or y % 2) for x in doubled for y in doubled)

    # Both sides are quadratics in m, so three values would do.
    exact = all(in_square(m) == 12 * m * m + 20 * m + 8 != 12 * m * m + 12 * m + 4 for m in range(1, 9))
    yield "The square holds 12m² + 20m + 8 discontinuities, not 12m² + 12m + 4.", exact
    count, terms = len(GaussianIntegers().midpoints("7.5")), 3 * 7 * 7 + 3 * 7 + 1
    bound = math.ceil(Fraction(355, 113) * terms)  # 355/113 > π.
    yield f"At m = 7 the disc holds {count} points, against the bound of {bound}.", count > bound


@public
def errata() -> list[Erratum]:
    """Return the corrections to the paper. Each one's ``check`` runs its witness, without the solvers.

    Examples:
        >>> errata()[7].check()[-1]
        'At m = 7 the disc holds 532 points, against the bound of 531.'
    """
    entries = [
        ("Algorithm 1 is not always optimal, under any tie rule", _not_optimal),
        ("The largest-norm rule loses more, and leaves ties open", _tie_rule),
        ("The one-quadrant shortcut is lossy", _one_quadrant),
        ("Phase 2 never updates f_min", _phase_two),
        ("Algorithm 2 over Z[ω] with k = L yields no zero entry in Phase 1", _no_zero_entry),
        ("Algorithm 2 has no subset τ when rank H < k", _no_subset),
        ("The scales of the rates and of M differ", _scales),
        ("The counts of Section III-D are too low", _counts),
    ]
    return [Erratum(number, *entry) for number, entry in enumerate(entries, 1)]
