"""Common moves of logic, built from the kernel's rules. A mistake here can make a proof fail, but never pass."""

from __future__ import annotations

from ._kernel import Fact, assume, discharge, generalize, replace, split_cases, substitute
from ._terms import FALSE, Term, as_term, for_all, put, require


def use(fact: Fact, *values: Term | int, given: tuple[Fact, ...] = ()) -> Fact:
    """Substitute values into a general fact. With ``given``, also detach the conclusion of its implication."""
    for value in values:
        require(fact.claim.head == "all", "There are more values than variables.")
        fact = substitute(fact, as_term(value, fact.claim.args[0].sort))
    if not given:
        return fact
    require(fact.claim.head in ("implies", "iff"), "There is no conclusion to detach.")
    return split_cases(fact.claim.args[1], fact, *given)


def conjuncts(statement: Term) -> list[Term]:
    """List the parts of "A and B and C"."""
    return [*conjuncts(statement.args[0]), statement.args[1]] if statement.head == "and" else [statement]


def parts(fact: Fact, count: int) -> list[Fact]:
    """Split a conjunction into its ``count`` parts."""
    found = conjuncts(fact.claim)
    require(len(found) == count, f"The fact does not have {count} parts.")
    return [split_cases(part, fact) for part in found]


def together(*facts: Fact) -> Fact:
    goal = facts[0].claim
    for fact in facts[1:]:
        goal &= fact.claim
    return split_cases(goal, *facts)


def provided(assumption: Fact, fact: Fact) -> Fact:
    """Turn an assumption of a fact into the premise of an implication."""
    return discharge(assumption.claim, fact)


def always(fact: Fact, *names: Term) -> Fact:
    """Put "for all" before a fact, once for each variable."""
    for name in reversed(names):
        fact = generalize(for_all(name, fact.claim), name, fact)
    return fact


def refuted(assumption: Fact, *facts: Fact) -> Fact:
    """Conclude the opposite of an assumption under which the facts contradict each other."""
    claim = assumption.claim
    opposite = claim.args[0] if claim.head == "not" else ~claim
    return split_cases(opposite, provided(assumption, split_cases(FALSE, *facts)))


def carry(equation: Fact, name: Term, pattern: Term, fact: Fact) -> Fact:
    """From ``pattern`` at the right side of an equation, conclude it at the left side."""
    equivalence = replace(equation, name, pattern)
    return split_cases(equivalence.claim.args[0], equivalence, fact)


def _opened(statement: Term) -> tuple[Term, Term]:
    """Return the variable and the body of "there is an x with …"."""
    require(statement.head == "not" and statement.args[0].head == "all", "That does not say that something exists.")
    bound, denial = statement.args[0].args
    require(denial.head == "not", "That does not say that something exists.")
    return bound, denial.args[0]


def exhibit(goal: Term, value: Term, *facts: Fact) -> Fact:
    """Prove that something exists, from facts about one value."""
    _opened(goal)
    nothing = assume(goal.args[0])
    return refuted(nothing, substitute(nothing, value), *facts)


class Choice:
    """Give a name to something that exists. ``fact`` assumes its property, and ``forget`` removes the assumption."""

    def __init__(self, existence: Fact, name: Term) -> None:
        bound, body = _opened(existence.claim)
        self._existence, self._name = existence, name
        self.fact = assume(put(body, bound, name))

    def forget(self, result: Fact) -> Fact:
        """Return the same result without the assumption. The kernel refuses if the result depends on the name."""
        denial = assume(~result.claim)
        not_this = split_cases(~self.fact.claim, provided(self.fact, result), denial)
        nothing = generalize(self._existence.claim.args[0], self._name, not_this)
        return refuted(denial, nothing, self._existence)
