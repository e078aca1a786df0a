"""Theorem 1, with the formulas around it, checked step by step."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from rings import Ring, as_ring
from rings.exact import LimitError, public, whole_number

from ._proof import Proof, ProofError, ProofStep

MAX_SIZE = 6


class Step(NamedTuple):
    """A statement, and a function that yields the truth of each thing that it rests on."""

    name: str
    scope: str
    statement: str
    latex: str
    obligations: Callable[..., Iterable[Any]]

    def check(self, **variant: Any) -> ProofStep:
        """Check the step. ``variant`` replaces formulas that it claims, to show that false ones fail."""
        results = list(self.obligations(**variant))
        for number, result in enumerate(results, 1):
            if result is not True:
                raise ProofError(f"Check {number} of the step '{self.name}' failed.")
        return ProofStep(self.name, self.statement, self.scope, self.latex, len(results))


def steps(ring: Ring, antennas: int, users: int) -> list[Step]:
    """List the steps, unchecked. f(b, a) is ‖b‖²/P + ‖bH − a‖²."""
    from . import _obligations as facts

    sized = f"k = {antennas} and L = {users}, symbolically"
    return [
        Step(
            "one antenna",
            "all L and every ring",
            "Completing the square in α gives the MMSE coefficient (7) and the rate (8).",
            r"f(\alpha, a) = \Big(\frac1P + \|h\|^2\Big) \Big|\alpha - \frac{P a h^H}{1 + P\|h\|^2}\Big|^2"
            r" + \|a\|^2 - \frac{P |a h^H|^2}{1 + P\|h\|^2}",
            facts.one_antenna,
        ),
        Step(
            "Gram matrix",
            "all L and every ring",
            "The M of (11) is Φ²·(I + P·hᴴh)⁻¹, and aMaᴴ is Φ² times the cost in (8).",
            r"\big(\Phi^2 I - P h^H h\big) \big(I + P h^H h\big) = \Phi^2 I, \qquad \Phi^2 = 1 + P\|h\|^2",
            facts.gram_matrix,
        ),
        Step(
            "many antennas",
            "all k and L and every ring",
            "Completing the square in b gives the equalizer (13) and the cost a(I + P·HᴴH)⁻¹aᴴ.",
            r"f(b, a) = (b - b_0) W (b - b_0)^H + a \big(I + P H^H H\big)^{-1} a^H \\"
            r" W = P^{-1} I + H H^H, \qquad b_0 = a H^H W^{-1}",
            facts.many_antennas,
        ),
        Step(
            "singular values",
            "all k and L and every ring",
            "With H = UΣVᴴ, that inverse is the VDVᴴ of (15).",
            r"\big(I + P H^H H\big)^{-1} = V \big(I + P \Sigma^H \Sigma\big)^{-1} V^H",
            facts.singular_values,
        ),
        Step(
            "splitting",
            f"{sized}, and every ring",
            "For a fixed b, the cost is a sum with one term for each coordinate of a.",
            r"f(b, a) = \frac{\|b\|^2}{P} + \sum_l |z_l - a_l|^2, \qquad z = bH",
            partial(facts.splitting, antennas, users),
        ),
        Step(
            "least norm",
            "every discriminant, and again in this ring's basis",
            "A nonzero element has a positive integer as its norm, so the norm is at least 1.",
            r"4\,|x + y\tau|^2 = (2x + ty)^2 + |D|\,y^2, \qquad |x + y\tau|^2 = x^2 + txy + ny^2 \in \mathbb{Z}",
            partial(facts.least_norm, ring),
        ),
        Step(
            "case 1",
            f"L = {users}, symbolically, all k and every ring",
            "If all of bH quantizes to zero, keeping one nonzero entry of a and making it 1 costs no more.",
            r"f(b, a) - f(b, a_j e_j) = \sum_{l \ne j} \big(|z_l - a_l|^2 - |z_l|^2\big) \ge 0 \\"
            r" \mathrm{cost}(a_j e_j) = |a_j|^2\, \mathrm{cost}(e_j) \ge \mathrm{cost}(e_j)",
            partial(facts.case_one, users),
        ),
        Step(
            "case 2",
            f"L = {users}, symbolically, all k and every ring",
            "Otherwise q = [bH] is not zero and costs no more than a, so an optimal a is [bH] up to ties.",
            r"f(b, a) - f(b, q) = \sum_l \big(|z_l - a_l|^2 - |z_l - q_l|^2\big) \ge 0, \qquad q = [bH]",
            partial(facts.case_two, users),
        ),
        Step(
            "bound (9)",
            f"L = {users}, symbolically, and every ring",
            "With one antenna the cost is at least ‖a‖²/Φ², so a positive rate needs ‖a‖ < Φ.",
            r"\mathrm{cost}(a) - \frac{\|a\|^2}{\Phi^2} = \frac{P}{\Phi^2} \sum_{i<j} |a_i h_j - a_j h_i|^2 \ge 0",
            partial(facts.bound_nine, users),
        ),
        Step(
            "bound (14)",
            "all k and L and every ring",
            "Each entry of D is at least 1/(1 + P·λ²) for the largest singular value λ, so again ‖a‖ < Φ.",
            r"\frac{1}{1 + P\lambda_i^2} \ge \frac{1}{1 + P\lambda_{\max}^2}",
            facts.bound_fourteen,
        ),
        Step(
            "units",
            "all k and L, and this ring",
            "Multiplying by a unit permutes the vectors and keeps each cost.",
            r"uR = R, \qquad (ua) M (ua)^H = a M a^H",
            partial(facts.units, ring),
        ),
        Step(
            "midpoints",
            "the paper's two rings; that each point is a tie, for this ring",
            "The sets Ψ of (19) and (25) are ½R \\ R, each of whose points has two or more nearest elements.",
            r"\Psi = \tfrac12 R \setminus R",
            partial(facts.midpoints, ring),
        ),
    ]


@public
def prove_theorem1(ring: Ring | str = "gaussian", *, antennas: int = 2, users: int = 3) -> Proof:
    """Check Theorem 1 and the formulas that lead to it, in sympy. Raises ``ProofError`` if a step fails.

    Each step states its scope. Those that are written out entry by entry use the given sizes.

    Examples:
        >>> proof = prove_theorem1("eisenstein")
        >>> len(proof), proof["many antennas"].scope
        (12, 'all k and L and every ring')
    """
    R = as_ring(ring)
    antennas, users = whole_number(antennas, "antennas", least=1), whole_number(users, "users", least=1)
    if max(antennas, users) > MAX_SIZE:
        raise LimitError(f"Symbolic steps go up to {MAX_SIZE} antennas and users, not {antennas} and {users}.")
    return Proof(R, tuple(step.check() for step in steps(R, antennas, users)))
