"""Find the multipliers that the kernel's ``combine`` needs. A mistake here can make a proof fail, but never pass.

Equations passed as ``using`` rewrite the longest product of their left side, wherever it occurs. The other facts are
added, with rational weights that come from a linear system.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import sympy
from sympy.polys.matrices import DomainMatrix

from ._algebra import Word, expand
from ._kernel import Fact, assume, combine, compare, gap, multiply, positive, replace, split_cases, square
from ._proof import ProofError
from ._tactics import provided, refuted
from ._terms import FALSE, Operand, Sort, Term, as_term, at_most, below, equal, norm2, require, variable

MAX_REWRITES = 500


class Product(NamedTuple):
    """Some 1 × 1 words, which commute, times one word that does not."""

    numbers: tuple[Word, ...]
    word: Word

    def length(self) -> int:
        return sum(map(len, self.numbers)) + len(self.word)


def _products(term: Term) -> dict[Product, Fraction]:
    found = {}
    for word, polynomial in expand(term).items():
        for summand in sympy.Add.make_args(polynomial):
            weight, factors = summand.as_coeff_mul()
            powers = [factor.as_base_exp() for factor in factors]
            numbers = tuple(unknown.word for unknown, power in powers for _ in range(power))
            found[Product(numbers, word)] = Fraction(weight.p, weight.q)
    return found


def _times(*factors: Term) -> Term:
    return reduce(operator.mul, factors) if factors else as_term(1)


def _place(equation: Fact) -> Term:
    require(equation.claim.head == "=", "That is not an equation.")
    return variable("□", Sort("complex", *equation.claim.args[0].sort.shape))


def scaled(left: Operand, equation: Fact, right: Operand = 1) -> Fact:
    """Multiply both sides of an equation from the left and from the right."""
    place = _place(equation)
    return replace(equation, place, left * place * right)


def adjoint(equation: Fact) -> Fact:
    place = _place(equation)
    return replace(equation, place, place.H)


def _around(part: Word, word: Word, place: Term) -> Term | None:
    """Return the word with ``place`` where it holds ``part``, if it does."""
    for start in range(len(word) - len(part) + 1):
        if word[start : start + len(part)] == part:
            return _times(*word[:start], place, *word[start + len(part) :])
    return None


def _match(leading: Product, product: Product, place: Term, sort: Sort) -> Term | None:
    """Return the product with ``place`` where it holds ``leading``, if it does."""
    if not Counter(leading.numbers) <= Counter(product.numbers):
        return None
    numbers = list((Counter(product.numbers) - Counter(leading.numbers)).elements())
    factors = [*(_times(*number) for number in numbers), _times(*product.word) if product.word else as_term(1, sort)]
    if not leading.word:
        return _times(place, *factors)
    for index, word in enumerate([*numbers, product.word]):
        if (found := _around(leading.word, word, place)) is not None:
            return _times(*factors[:index], found, *factors[index + 1 :])
    return None


class Rule(NamedTuple):
    """An equation, with the product that it removes and the weight of that product in its gap."""

    equation: Fact
    leading: Product
    weight: Fraction


def _rules(equations: Sequence[Fact]) -> Iterator[Rule]:
    """Yield a rule for each equation and for its conjugate transpose if that says something else."""
    for equation in equations:
        mirror = adjoint(equation)
        repeats = expand(gap(mirror.claim)) == expand(gap(equation.claim))
        for version in [equation] if repeats else [equation, mirror]:
            leading = max(_products(version.claim.args[0]), key=Product.length, default=None)
            weight = _products(gap(version.claim)).get(leading) if leading else None
            if leading and weight:
                yield Rule(version, leading, weight)


def _rewrite(term: Term, rules: Sequence[Rule]) -> tuple[dict[Product, Fraction], list[Fact]]:
    """Return what is left of a term after rewriting, and equations whose gaps make up the difference."""
    pending, left, equations = _products(term), dict[Product, Fraction](), []
    while pending:
        product = max(pending, key=Product.length)
        weight = pending.pop(product)
        if not weight:
            continue
        for rule in rules:
            place = _place(rule.equation)
            if (pattern := _match(rule.leading, product, place, term.sort)) is not None:
                equations.append(replace(rule.equation, place, weight / rule.weight * pattern))
                for other, amount in _products(gap(equations[-1].claim)).items():
                    if other != product:
                        pending[other] = pending.get(other, 0) - amount
                break
        else:
            left[product] = left.get(product, 0) + weight
        require(len(equations) < MAX_REWRITES, "The rewriting does not end.")
    return left, equations


def _weights(target: dict[Product, Fraction], columns: list[dict[Product, Fraction]]) -> list[Fraction]:
    """Write the target as a combination of the columns, with the earliest columns that serve."""
    table = [*columns, target]
    products = {product for column in table for product in column}
    rows = [[sympy.QQ(*column.get(product, 0).as_integer_ratio()) for column in table] for product in products]
    echelon, pivots = DomainMatrix(rows, (len(rows), len(table)), sympy.QQ).rref()
    if len(columns) in pivots:
        raise ProofError("No combination of the facts gives the goal.")
    weights = [Fraction(0)] * len(columns)
    for row, pivot in zip(echelon.to_list(), pivots, strict=False):
        weights[pivot] = Fraction(int(sympy.QQ.numer(row[-1])), int(sympy.QQ.denom(row[-1])))
    return weights


def _summands(target: Term, facts: Sequence[Fact], using: Sequence[Fact]) -> list[Fact]:
    """Return facts whose gaps add up to the target."""
    rules, summands = list(_rules(using)), []
    facts = [*facts, positive(1)] if target.sort.is_scalar else facts
    columns = [_rewrite(gap(fact.claim), rules)[0] for fact in facts]
    for fact, weight in zip(facts, _weights(_rewrite(target, rules)[0], columns), strict=True):
        if weight == 1:
            summands.append(fact)
        elif weight:
            summands.append(scaled(weight, fact) if fact.claim.head == "=" else multiply(positive(weight), fact))
    for summand in summands:
        target -= gap(summand.claim)
    return summands + _rewrite(target, rules)[1]


def deduce(goal: Term, *facts: Fact, using: Sequence[Fact] = ()) -> Fact:
    """Prove an equation or inequality as a combination of facts, after rewriting."""
    return combine(goal, *_summands(gap(goal), facts, using))


def absurd(inequality: Fact, *facts: Fact, using: Sequence[Fact] = ()) -> Fact:
    """Prove 0 < 0 from an inequality and other facts that contradict it."""
    return combine(FALSE, inequality, *_summands(-gap(inequality.claim), facts, using))


def nonnegative(row: Term) -> Fact:
    """Prove that a squared norm is at least 0."""
    goal = at_most(0, norm2(row))
    zero, larger = map(assume, square(row).claim.args)
    if_zero = combine(goal, scaled(-1, zero, row.H))
    return split_cases(goal, square(row), provided(zero, if_zero), provided(larger, combine(goal, larger)))


def vanishes(row: Term, *facts: Fact, using: Sequence[Fact] = ()) -> Fact:
    """Prove that a row is zero, from facts that leave its squared norm no room above 0."""
    larger = assume(below(0, norm2(row)))
    return split_cases(equal(row, 0), square(row), refuted(larger, absurd(larger, *facts, using=using)))


def either(left: Term, right: Term) -> Fact:
    """Prove that left ≤ right or right < left."""
    goal = at_most(left, right)
    cases = [assume(below(left, right)), assume(equal(left, right))]
    proofs = [provided(case, combine(goal, case)) for case in cases]
    return split_cases(goal | below(right, left), compare(left, right), *proofs)


def squeeze(left: Term, right: Term, *facts: Fact) -> Fact:
    """Prove that two real numbers are equal, from facts that rule out each strict order."""
    cases = [assume(below(left, right)), assume(below(right, left))]
    ruled_out = [refuted(case, absurd(case, fact)) for case, fact in zip(cases, facts, strict=True)]
    return split_cases(equal(left, right), compare(left, right), *ruled_out)


def cancel(goal: Term, factor: Fact, *facts: Fact, using: Sequence[Fact] = ()) -> Fact:
    """Prove an inequality from facts that give it multiplied by a positive factor."""
    left, right = goal.args
    strict = goal.head == "<"
    dichotomy = either(right, left) if strict else either(left, right)
    opposite = assume(at_most(right, left) if strict else below(right, left))
    contradiction = absurd(multiply(factor, opposite), *facts, using=using)
    return split_cases(goal, dichotomy, refuted(opposite, contradiction))
