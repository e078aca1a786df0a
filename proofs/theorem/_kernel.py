"""The rules of inference. They are the only way to make a ``Fact``, and there are no axioms.

A fact says: for all sizes, and whatever the symbols and free variables stand for, if each hypothesis is true then so
is the claim. Each rule keeps that promise, and raises ``ProofError`` if it does not apply.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NoReturn

from ._algebra import expand
from ._proof import ProofError
from ._terms import (
    CONNECTIVES,
    FALSE,
    INTEGER,
    RELATIONS,
    TRUTH,
    Sealed,
    Term,
    Variable,
    as_term,
    at_most,
    below,
    equal,
    for_all,
    iff,
    implies,
    norm2,
    put,
    require,
)


class Fact(Sealed):
    """A claim with the hypotheses that it rests on, and the rule and premises that gave it."""

    __slots__ = ("claim", "hypotheses", "premises", "rule")
    claim: Term
    hypotheses: frozenset[Term]
    premises: tuple[Fact, ...]
    rule: str

    def __new__(cls, *args: object, **kwargs: object) -> Fact:
        raise ProofError("Only a rule can make a fact.")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise ProofError("A fact cannot change.")

    def __delattr__(self, name: str) -> NoReturn:
        raise ProofError("A fact cannot change.")


def _conclude(rule: str, claim: Term, *premises: Fact, discharged: Term | None = None) -> Fact:
    """Make the fact that a rule has justified. It inherits every hypothesis of its premises."""
    require(type(claim) is Term and claim.sort == TRUTH, "A fact claims a statement.")
    require(all(type(premise) is Fact for premise in premises), "A premise must be a fact.")
    own = [claim] if rule == "assume" else []
    hypotheses = frozenset(own).union(*(premise.hypotheses for premise in premises)) - {discharged}
    fact = object.__new__(Fact)
    for name, value in (("claim", claim), ("hypotheses", hypotheses), ("premises", premises), ("rule", rule)):
        object.__setattr__(fact, name, value)
    return fact


def _require_terms(*values: object) -> None:
    require(all(type(value) is Term for value in values), "A rule was given something that is not a term.")


def gap(relation: Term) -> Term:
    """Return the right side of an equation or inequality minus its left side."""
    require(relation.head in RELATIONS, "That is not an equation or an inequality.")
    left, right = relation.args
    return right - left


def assume(statement: Term) -> Fact:
    """A statement holds under the hypothesis that it holds."""
    return _conclude("assume", statement)


def discharge(hypothesis: Term, fact: Fact) -> Fact:
    """If B holds under the hypothesis A, then "A implies B" holds without it."""
    return _conclude("discharge", implies(hypothesis, fact.claim), fact, discharged=hypothesis)


def _truth(statement: Term, case: dict[Term, bool]) -> bool | Term:
    """Return the truth of a statement in a case, or a part of it that the case has yet to decide."""
    if statement.head not in CONNECTIVES:
        return case.get(statement, statement)
    left = _truth(statement.args[0], case)
    if statement.head == "not":
        return left if isinstance(left, Term) else not left
    right = _truth(statement.args[1], case)
    if statement.head == "iff":
        return left if isinstance(left, Term) else right if isinstance(right, Term) else left == right
    if statement.head == "implies" and not isinstance(left, Term):
        left = not left
    decisive = statement.head != "and"  # True settles "or" and "implies"; False settles "and".
    if left is decisive or right is decisive:
        return decisive
    return left if isinstance(left, Term) else right


def _in_every_case(statement: Term, case: dict[Term, bool]) -> bool:
    found = _truth(statement, case)
    if isinstance(found, Term):
        return all(_in_every_case(statement, case | {found: truth}) for truth in (True, False))
    return found


def split_cases(goal: Term, *facts: Fact) -> Fact:
    """The goal holds if it is true in every case that the facts allow. A case makes each part true or false."""
    _require_terms(goal)
    statement = goal
    for fact in facts:
        statement = implies(fact.claim, statement)
    require(_in_every_case(statement, {FALSE: False}), "The case split leaves a case open.")
    return _conclude("split_cases", goal, *facts)


def substitute(fact: Fact, value: Term) -> Fact:
    """What holds for all x holds for any term of the sort of x."""
    _require_terms(value)
    require(fact.claim.head == "all", "Only a variable under 'for all' can be substituted.")
    bound, body = fact.claim.args
    return _conclude("substitute", put(body, bound, value), fact)


def generalize(goal: Term, name: Term, fact: Fact) -> Fact:
    """What holds for a variable that no hypothesis mentions holds for all values of its sort."""
    _require_terms(goal, name)
    require(goal.head == "all", "The goal does not start with 'for all'.")
    bound, body = goal.args
    require(isinstance(name.head, Variable) and name.sort == bound.sort, "That is not a variable of the bound sort.")
    require(all(name.head not in other.free for other in (goal, *fact.hypotheses)), "The variable is not arbitrary.")
    require(put(body, bound, name) == fact.claim, "The fact is not the goal at that variable.")
    return _conclude("generalize", goal, fact)


def replace(equation: Fact, name: Term, pattern: Term) -> Fact:
    """Equal values give equal results, or equivalent statements, in the place of the variable ``name``."""
    _require_terms(name, pattern)
    require(equation.claim.head == "=", "Only equals can replace each other.")
    left, right = (put(pattern, name, side) for side in equation.claim.args)
    return _conclude("replace", iff(left, right) if pattern.sort == TRUTH else equal(left, right), equation)


def induction(name: Term, statement: Term, base: Fact, step: Fact) -> Fact:
    """What holds at 0, and passes from every n ≥ 0 to n + 1, holds for all integers n ≥ 0."""
    _require_terms(name, statement)
    require(name.sort == INTEGER, "Induction runs over the integers.")
    require(base.claim == put(statement, name, as_term(0)), "The base is not the statement at 0.")
    passes = implies(at_most(0, name) & statement, put(statement, name, name + 1))
    require(step.claim == for_all(name, passes), "The step does not lead from every n to n + 1.")
    return _conclude("induction", for_all(name, implies(at_most(0, name), statement)), base, step)


def combine(goal: Term, *facts: Fact) -> Fact:
    """Add equations and inequalities. Their gaps must sum to the goal's, so with no facts this checks an identity."""
    _require_terms(goal)
    remainder = gap(goal)
    for fact in facts:
        remainder -= gap(fact.claim)
    require(not expand(remainder), "The identity does not hold.")
    given = {fact.claim.head for fact in facts}
    require(goal.head != "=" or given <= {"="}, "An equation does not follow from an inequality.")
    require(goal.head != "<" or "<" in given, "A strict inequality needs a strict premise.")
    return _conclude("combine", goal, *facts)


def positive(number: Fraction | int) -> Fact:
    """A positive rational number is above 0."""
    require(type(number) in (int, Fraction) and number > 0, "That number is not positive.")
    return _conclude("positive", below(0, number))


def multiply(first: Fact, second: Fact) -> Fact:
    """The gaps of two inequalities have a product that is not negative, and is positive if both are strict."""
    given = {first.claim.head, second.claim.head}
    require(given <= {"≤", "<"}, "Only inequalities are multiplied.")
    relation = below if given == {"<"} else at_most
    return _conclude("multiply", relation(0, gap(first.claim) * gap(second.claim)), first, second)


def square(row: Term) -> Fact:
    """A row or a number is zero, or its squared norm is positive."""
    _require_terms(row)
    require(row.sort.rows == "1", "Only a row or a number has a squared norm.")
    return _conclude("square", equal(row, 0) | below(0, norm2(row)))


def compare(left: Term, right: Term) -> Fact:
    """Of two numbers with a real difference, one is smaller or they are equal."""
    _require_terms(left, right)
    difference = right - left
    require(not expand(difference - difference.H), "The difference is not known to be real.")
    return _conclude("compare", below(left, right) | equal(left, right) | below(right, left))


def discrete(left: Term, right: Term) -> Fact:
    """No integer lies strictly between an integer and the next."""
    _require_terms(left, right)
    require(left.sort == right.sort == INTEGER, "Both numbers must be integers.")
    return _conclude("discrete", at_most(left, right) | at_most(right + 1, left))
