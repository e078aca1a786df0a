"""Each rule of the proof kernel accepts a right use and refuses the wrong uses that would prove something false."""

import copy
import dataclasses
import random
from fractions import Fraction
from types import SimpleNamespace

import pytest
import sympy

from proofs import ProofError
from proofs.theorem._algebra import expand
from proofs.theorem._definitions import H, I_k, P, W, X, a, cost, g, n, r, reciprocal, v, w, x, y, z
from proofs.theorem._entrywise import Sample
from proofs.theorem._kernel import (
    Fact,
    assume,
    combine,
    compare,
    discharge,
    discrete,
    generalize,
    induction,
    multiply,
    positive,
    replace,
    split_cases,
    square,
    substitute,
)
from proofs.theorem._tactics import Choice
from proofs.theorem._terms import (
    COMPLEX,
    FALSE,
    INTEGER,
    REAL,
    TRUTH,
    Literal,
    Sort,
    Symbol,
    Term,
    as_term,
    at_most,
    below,
    equal,
    exists,
    for_all,
    iff,
    implies,
    norm2,
    put,
    variable,
)
from tests.support import ROOT

ZERO, HALF = as_term(0), as_term(Fraction(1, 2))
A, B = below(x, 0), below(y, 0)
FORGED = SimpleNamespace(claim=FALSE, hypotheses=frozenset())


def passes(statement, name=n):
    return for_all(name, implies(at_most(0, name) & statement, put(statement, name, name + 1)))


def induct(statement, *, name=n, base=None, step=None):
    base = put(statement, name, ZERO) if base is None else base
    return induction(name, statement, assume(base), assume(passes(statement, name) if step is None else step))


REFUSED = {
    "a fact from its constructor": lambda: Fact(FALSE, frozenset()),
    "a changed claim": lambda: setattr(positive(1), "claim", FALSE),
    "deleted hypotheses": lambda: delattr(assume(FALSE), "hypotheses"),
    "a copy that could be filled in": lambda: copy.copy(positive(1)),
    "a subclass of Fact": lambda: type("Forged", (Fact,), {}),
    "a subclass of Term": lambda: type("Forged", (Term,), {}),
    "a look-alike of a fact": lambda: split_cases(FALSE, FORGED),
    "a look-alike inside a term": lambda: Term("not", (SimpleNamespace(sort=FALSE.sort, free=frozenset()),)),
    "a look-alike of a sort": lambda: variable("p", SimpleNamespace(kind="integer")),
    "a size that is not a name": lambda: Sort("complex", 1, 1),
    "a float inside a literal": lambda: Literal(0.5, REAL),
    "a number as a statement": lambda: Literal(Fraction(1), TRUTH),
    "a variable with arguments": lambda: Term(x.head, (y,)),
    "an argument too many": lambda: cost(a, v),
    "a predicate as an inequality": lambda: combine(at_most(x, y), assume(Symbol("p", TRUTH, (REAL, REAL))(x, y))),
    "a value as a claim": lambda: assume(x),
    "a statement as a value": lambda: A + 1,
    "a value as a statement": lambda: ~x,
    "a statement decided by Python": lambda: A and B,
    "a float": lambda: x * 0.1,
    "a sympy infinity": lambda: x * sympy.zoo,
    "a division": lambda: Term("/", (x, y)),
    "a fraction among the integers": lambda: Literal(Fraction(1, 2), INTEGER),
    "an identity matrix that is not square": lambda: as_term(1, H.sort),
    "a real matrix": lambda: Sort("real", "k", "k"),
    "an unknown kind": lambda: Sort("positive"),
    "a sum of two shapes": lambda: a + g,
    "a product of the wrong sizes": lambda: a * H,
    "an order on matrices": lambda: at_most(W, W),
    "an argument of the wrong sort": lambda: cost(g),
    "a quantifier over a constant": lambda: for_all(P, below(0, P)),
    "substitution for a free variable": lambda: substitute(assume(A), y),
    "substitution for something that only exists": lambda: substitute(assume(exists(x, A)), y),
    "a fraction for an integer": lambda: substitute(assume(for_all(x, A)), HALF),
    "a real for an integer": lambda: substitute(assume(for_all(x, A)), x * r),
    "a complex number for a real": lambda: substitute(assume(for_all(r, at_most(0, r * r))), z),
    "a complex square for a real": lambda: substitute(assume(for_all(r, at_most(0, r * r))), z * z),
    "a row of another length": lambda: substitute(assume(for_all(a, equal(a, a))), g),
    "a captured variable": lambda: substitute(assume(for_all(x, exists(y, below(x, y)))), y),
    "generalizing an assumption": lambda: generalize(for_all(x, A), x, assume(A)),
    "generalizing a variable that stays free": lambda: generalize(for_all(y, equal(x, y)), x, combine(equal(x, x))),
    "generalizing a constant": lambda: generalize(for_all(r, equal(r, P)), P, combine(equal(P, P))),
    "generalizing from integers to reals": lambda: generalize(
        for_all(r, at_most(r, 0) | at_most(ZERO + 1, r)), x, discrete(x, ZERO)
    ),
    "generalizing another statement": lambda: generalize(for_all(x, A), x, positive(1)),
    "generalizing to no quantifier": lambda: generalize(
        variable("p", TRUTH) & below(0, 1), variable("q", TRUTH), positive(1)
    ),
    "keeping the name of something that exists": lambda: Choice(assume(exists(x, A)), y).forget(assume(B)),
    "induction from 1": lambda: induct(below(0, n), base=below(0, 1)),
    "induction in steps of 2": lambda: induct(
        below(0, n), step=for_all(n, implies(at_most(0, n) & below(0, n), below(0, n + 2)))
    ),
    "induction with a step for one n": lambda: induct(below(0, n), step=passes(below(0, n)).args[1]),
    "induction over the reals": lambda: induct(below(0, r), name=r),
    "induction on a constant": lambda: induction(ZERO, A, assume(A), assume(A)),
    "a case left open": lambda: split_cases(A, assume(A | B)),
    "the converse": lambda: split_cases(A, assume(implies(A, B)), assume(B)),
    "half an equivalence": lambda: split_cases(iff(A, B), assume(implies(A, B))),
    "falsehood": lambda: split_cases(FALSE),
    "replacing by an inequality": lambda: replace(assume(at_most(x, y)), x, -x),
    "replacing a constant": lambda: replace(assume(equal(x, y)), P, P),
    "replacing under a quantifier that captures": lambda: replace(assume(equal(x, y)), n, for_all(x, equal(n, x))),
    "a false identity": lambda: combine(equal((x + y) * (x + y), x * x + y * y)),
    "commuting matrices": lambda: combine(equal(W * X, X * W)),
    "an outer product as a number": lambda: combine(equal(g.H * g, norm2(g) * I_k)),
    "an adjoint in the same order": lambda: combine(equal((W * X).H, W.H * X.H)),
    "a complex number as its conjugate": lambda: combine(equal(a * v.H, v * a.H)),
    "a function at two points": lambda: combine(equal(cost(a), cost(v))),
    "cancelling what may be zero": lambda: combine(equal(z * reciprocal(z), 1)),
    "subtracting an inequality": lambda: combine(at_most(y, x), assume(at_most(x, y))),
    "an equation from an inequality": lambda: combine(equal(x, y), assume(at_most(x, y))),
    "a strict inequality from a weak one": lambda: combine(below(x, y), assume(at_most(x, y))),
    "falsehood as an identity": lambda: combine(FALSE),
    "adding a connective": lambda: combine(equal(x, x), assume(A | B)),
    "adding a matrix equation to numbers": lambda: combine(at_most(0, 1), assume(equal(0 * I_k, I_k))),
    "zero as positive": lambda: positive(0),
    "a negative weight": lambda: positive(-1),
    "multiplying an equation": lambda: multiply(assume(equal(x, y)), positive(1)),
    "comparing complex numbers": lambda: compare(z, w),
    "a gap between reals": lambda: discrete(r, ZERO),
    "a gap below a fraction": lambda: discrete(ZERO, HALF),
}


@pytest.mark.parametrize("attempt", REFUSED)
def test_a_wrong_use_is_refused(attempt):
    with pytest.raises(ProofError):
        REFUSED[attempt]()


@pytest.mark.parametrize("matrix", [W, g.H])
def test_only_a_row_has_a_square(matrix):
    with pytest.raises(ProofError, match="Only a row"):
        square(matrix)


@pytest.mark.parametrize(
    "rule",
    [
        lambda term: split_cases(term),
        lambda term: substitute(assume(for_all(x, A)), term),
        lambda term: generalize(term, x, positive(1)),
        lambda term: replace(assume(equal(x, y)), x, term),
        lambda term: induction(n, term, positive(1), positive(1)),
        lambda term: combine(term),
        lambda term: square(term),
        lambda term: compare(x, term),
        lambda term: discrete(x, term),
    ],
)
def test_no_rule_takes_a_look_alike_of_a_term(rule):
    with pytest.raises(ProofError, match="not a term"):
        rule(SimpleNamespace(head="=", args=(x, x), sort=INTEGER, free=frozenset()))


@pytest.mark.parametrize(
    ("fact", "claim", "hypotheses"),
    [
        (discharge(A, split_cases(A & B, assume(A), assume(B))), implies(A, A & B), {B}),
        (discharge(B, assume(A)), implies(B, A), {A}),
        (split_cases(A | ~A), A | ~A, set()),
        (split_cases(B, assume(FALSE)), B, {FALSE}),
        (substitute(assume(for_all(r, below(r, 0))), norm2(a)), below(norm2(a), 0), {for_all(r, below(r, 0))}),
        (substitute(assume(for_all(x, x, A)), y), for_all(x, A), {for_all(x, x, A)}),
        (generalize(for_all(y, equal(y, y)), x, combine(equal(x, x))), for_all(y, equal(y, y)), set()),
        (replace(assume(equal(x, y)), n, below(n, 0)), iff(A, B), {equal(x, y)}),
        (combine(below(x + y, 0), assume(A), assume(B)), below(x + y, 0), {A, B}),
        (multiply(assume(A), assume(B)), below(0, (ZERO - x) * (ZERO - y)), {A, B}),
        (multiply(assume(A), assume(at_most(y, 0))), at_most(0, (ZERO - x) * (ZERO - y)), {A, at_most(y, 0)}),
        (square(a), equal(a, 0) | below(0, a * a.H), set()),
        (compare(x, r), below(x, r) | equal(x, r) | below(r, x), set()),
        (discrete(x, y), at_most(x, y) | at_most(y + 1, x), set()),
        (induct(below(0, n)), for_all(n, implies(at_most(0, n), below(0, n))), {FALSE, passes(below(0, n))}),
    ],
)
def test_a_right_use_gives_the_claim_and_keeps_the_hypotheses(fact, claim, hypotheses):
    assert (fact.claim, fact.hypotheses) == (claim, hypotheses)


def test_a_term_cannot_change_and_knows_its_sort():
    with pytest.raises(dataclasses.FrozenInstanceError):
        A.args = (ZERO, x)
    assert [term.sort for term in (x * y, x * HALF, norm2(z), z * z, a * v.H)] == [INTEGER, REAL, REAL, *[COMPLEX] * 2]


def random_product(rng, rows, columns, depth):
    """Return a random term, and the same product with other brackets or perhaps with its factors swapped."""
    if depth == 0:
        letter = variable(rng.choice("pq"), Sort("complex", rows, columns))
        return (letter, letter) if rng.random() < 0.5 or rows != columns else (letter.H, letter.H)
    inner = rng.choice("1kL")
    left, other_left = random_product(rng, rows, inner, depth - 1)
    right, other_right = random_product(rng, inner, columns, rng.randrange(depth))
    variants = [other_left * other_right, (other_right.H * other_left.H).H]
    if rows == inner == columns or left.sort.is_scalar or right.sort.is_scalar:
        variants += [other_right * other_left, (other_left.H * other_right.H).H]
    return left * right, rng.choice(variants)


def test_the_algebra_agrees_with_explicit_matrices():
    rng, sample, verdicts = random.Random(1), Sample(2, 3), []
    for _ in range(400):
        first, second = random_product(rng, rng.choice("1kL"), rng.choice("1kL"), 3)
        verdicts.append(not expand(first - second))
        assert verdicts[-1] == (not any(part.any() for part in sample.value(first - second)))
    assert 20 < verdicts.count(False) < 380


def test_no_other_file_reaches_into_the_kernel():
    sources = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "proofs" / "theorem").glob("*.py")}
    back_doors = ("_conclude", "__new__", "__setattr__")
    assert {name for name, text in sources.items() if any(door in text for door in back_doors)} == {
        "_kernel.py",
        "_terms.py",
    }
