"""The steps of the derivation in order, and the check that each rests on the definitions alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from . import _cases, _equalizer, _minimum, _rows
from ._definitions import DEFINITIONS, THEOREM, Definition
from ._kernel import Fact, assume
from ._proof import ProofError
from ._terms import require


class Step(NamedTuple):
    """A name, a function that derives a fact from the earlier ones, and that fact in words."""

    name: str
    derive: Callable[[_rows.Known], Fact]
    words: str


STEPS = (
    Step("positive definite", _equalizer.positive_definite, "W is Hermitian and positive definite."),
    Step(
        "inverse",
        _equalizer.inverse,
        "W has an inverse. Add the users one at a time, and update the inverse by the Sherman-Morrison formula.",
    ),
    Step(
        "many antennas",
        _equalizer.many_antennas,
        "Completing the square shows that the MMSE equalizer (13) gives the least noise, and that no other does.",
    ),
    Step("cost matrix", _equalizer.cost_matrix, "The cost is a Hermitian form, whose matrix M inverts I + PHᴴH."),
    Step(
        "one antenna",
        _equalizer.one_antenna,
        "With one antenna, the equalizer is the MMSE coefficient (7), and the cost is the one in the rate (8).",
    ),
    Step("Gram matrix", _equalizer.gram_matrix, "With one antenna, the matrix of (11) is a multiple of M."),
    Step("singular values", _equalizer.singular_values, "Any singular value decomposition of H gives M as in (15)."),
    Step(
        "noise floor",
        _equalizer.noise_floor,
        "A long row has much noise, because the channel stretches the equalizer only by a limited factor.",
    ),
    Step("bound (14)", _equalizer.bound_fourteen, "A positive rate, which is a cost below 1, needs the bound (14)."),
    Step("bound (9)", _equalizer.bound_nine, "With one antenna, a positive rate needs the bound (9)."),
    Step("least norm", _rows.least_norm, "The norm of a nonzero element is a positive integer, so it is at least 1."),
    Step("coordinates", _rows.bounded_coordinates, "The elements in a disc have bounded coordinates."),
    Step("nonzero entry", _rows.nonzero_entry, "A nonzero row has a nonzero entry, by induction on the users."),
    Step("basis candidates", _rows.basis_candidate, "Each row of the identity matrix is a candidate."),
    Step(
        "basis costs",
        _minimum.basis_cost,
        "Such a row has a positive cost. The equalizer 0 shows that it is at most 1.",
    ),
    Step(
        "finite ball",
        _minimum.finite_ball,
        "Some candidate costs no more than any candidate in a ball, by induction on the users and on each coordinate.",
    ),
    Step("minimum", _minimum.minimum, "An optimum exists, because no row outside the ball of (14) costs less than 1."),
    Step(
        "changed entry",
        _rows.changed_candidate,
        "Writing an element w into entry l of a candidate gives a candidate, unless it gives zero.",
    ),
    Step("splitting", _cases.splitting, "For a fixed equalizer, that change alters only one term of the noise."),
    Step(
        "exchange",
        _cases.exchange,
        "Where an optimum differs from [b(a)H], write in the rounded entry. The noise does not rise. If the new row "
        "were nonzero, it would share the equalizer of a. Then column l of H would be zero, and both entries would be "
        "0. So the new row is zero.",
    ),
    Step(
        "single entry",
        _cases.single_entry,
        "If an optimum has one nonzero entry, then that entry has norm 1. A larger norm would multiply the cost.",
    ),
    Step("case 1", _cases.case_one, "If b(a)H rounds to zero, the optimum is a unit vector."),
    Step("case 2", _cases.case_two, "Otherwise the optimum equals [b(a)H], however ties are broken."),
    Step("case split", _cases.case_split, "Every optimum falls under one of the two cases."),
    Step("units", _cases.units, "Multiplying a candidate by a unit gives a candidate of the same cost."),
    Step("midpoints", _rows.midpoints, "A point of ½R that is not in R has a second nearest element."),
    Step(
        "Theorem 1",
        _cases.theorem,
        "The MMSE equalizer gives the least noise, and an optimum exists. Every optimum a is a unit vector or equals "
        "[b(a)H], however ties are broken. Every optimum obeys the bound (14), and with one antenna the bound (9).",
    ),
)


class Derived(NamedTuple):
    """A step with its fact, the facts that were made for it, and the names of those that it took as known."""

    step: Step
    fact: Fact
    inferences: list[Fact]
    uses: tuple[str, ...]
    hypotheses: tuple[str, ...]


def _ancestors(fact: Fact, known: set[Fact]) -> list[Fact]:
    """List the facts that a fact comes from, itself included, without looking behind the known ones."""
    found, seen = [fact], {fact}
    for current in found:
        for premise in () if current in known else current.premises:
            if premise not in seen:
                seen.add(premise)
                found.append(premise)
    return found


def check(step: Step, known: Mapping[str, Fact], definitions: Mapping[str, Definition]) -> Derived:
    """Run one step. Its fact must be new, have no free variable, and rest on nothing but the definitions."""
    try:
        fact = step.derive(known)
        require(type(fact) is Fact, "It gave no fact.")
        earlier = set(known.values())
        ancestors = _ancestors(fact, earlier)
        inferences = [found for found in ancestors if found not in earlier and found.rule != "assume"]
        require(bool(inferences), "It checks nothing.")
        require(not fact.claim.free, "It leaves a variable free.")
        allowed = {definition.statement for definition in definitions.values()}
        require(fact.hypotheses <= allowed, "It rests on a hypothesis that is not a definition.")
    except ProofError as error:
        raise ProofError(f"The step '{step.name}' failed. {error}") from error
    except KeyError as error:
        raise ProofError(f"The step '{step.name}' failed. It needs {error}, which is not known.") from error
    uses = tuple(name for name, found in known.items() if found in ancestors)
    hypotheses = tuple(name for name, definition in definitions.items() if definition.statement in fact.hypotheses)
    return Derived(step, fact, inferences, uses, hypotheses)


def derive(steps: Sequence[Step] = STEPS, definitions: Mapping[str, Definition] = DEFINITIONS) -> list[Derived]:
    """Assume the definitions, and check the steps in order. The last must prove the theorem as it is stated."""
    known = {name: assume(definition.statement) for name, definition in definitions.items()}
    derivation = []
    for step in steps:
        require(step.name not in known, f"The name '{step.name}' is used twice.")
        derivation.append(check(step, known, definitions))
        known[step.name] = derivation[-1].fact
    require(bool(derivation) and derivation[-1].fact.claim == THEOREM, "The last step does not prove Theorem 1.")
    return derivation
