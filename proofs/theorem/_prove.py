"""Run the derivation and the cross-checks, and write down what they proved."""

from __future__ import annotations

from rings import Ring, as_ring
from rings.exact import LimitError, public, whole_number

from ._proof import Hypothesis, Proof, ProofStep

MAX_SIZE = 6
SCOPE = "all k and L, and every order"


@public
def prove_theorem1(ring: Ring | str = "gaussian", *, antennas: int = 2, users: int = 3) -> Proof:
    """Derive Theorem 1 from named definitions, for all k, all L and every order.

    An optimum exists. Every optimum a is a unit vector, or equals [bH] for its MMSE equalizer b, however ties are
    broken. Raises ``ProofError`` if a step or a cross-check fails.

    Args:
        ring: The ring that is cross-checked against the definitions. The derivation does not depend on it.
        antennas: The k at which each identity is checked again, entry by entry. It is at most 6.
        users: The L for that cross-check. It is at most 6.

    Examples:
        >>> proof = prove_theorem1("eisenstein")
        >>> proof[-1].name, proof[-1].scope
        ('Theorem 1', 'all k and L, and every order')
        >>> print(proof["case 2"].formula)
        for all a ∈ ℂ^L: if a is optimal and [b(a)H] ≠ 0, then a = [b(a)H]
    """
    R = as_ring(ring)
    antennas, users = whole_number(antennas, "antennas", least=1), whole_number(users, "users", least=1)
    if max(antennas, users) > MAX_SIZE:
        raise LimitError(f"The cross-check goes up to {MAX_SIZE} antennas and users, not {antennas} and {users}.")

    from ._definitions import DEFINITIONS
    from ._entrywise import check_entries
    from ._notation import written
    from ._ring_checks import check_generator, check_midpoints, check_units
    from ._steps import derive

    derivation, steps = derive(), []
    for step, fact, inferences, uses, hypotheses in derivation:
        formula, latex = written(fact.claim)
        steps.append(ProofStep(step.name, step.words, SCOPE, latex, len(inferences), formula, uses, hypotheses))
    definitions = tuple(Hypothesis(name, words, *written(claim)) for name, (words, claim) in DEFINITIONS.items())
    facts = [fact for derived in derivation for fact in derived.inferences]
    cross_checks = check_entries(facts, antennas, users), check_generator(R), check_units(R), check_midpoints(R)
    return Proof(R, tuple(steps), cross_checks, _hypotheses=definitions)
