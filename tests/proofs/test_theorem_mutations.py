"""The derivation of Theorem 1 fails when a hypothesis is dropped or an inequality is reversed."""

import contextlib
import sys
from fractions import Fraction

import pytest

from proofs import ProofError, ProofStep
from proofs.theorem import _cases, _equalizer, _minimum, _rows
from proofs.theorem._definitions import DEFINITIONS, THEOREM, Definition, in_ring, tau, x, y, z
from proofs.theorem._kernel import assume, combine, positive, split_cases
from proofs.theorem._steps import STEPS, Step, check, derive
from proofs.theorem._terms import FALSE, Term, at_most, below, equal, exists, for_all, implies

TRUE = at_most(0, 0)
STEP_FILES = (_rows, _equalizer, _minimum, _cases)
#: Steps that are not run again keep their old hypotheses.
DEFINITIONS_AS_GIVEN = {f"{name}, as given": definition for name, definition in DEFINITIONS.items()}


@pytest.fixture(scope="module")
def derivation():
    return derive()


def rerun(derivation, changed=None, first=None):
    """Run again the steps that a change touches: those that use a changed definition or step, and ``first``."""
    definitions = DEFINITIONS | {name: Definition("", claim) for name, claim in (changed or {}).items()}
    known = {name: assume(definition.statement) for name, definition in definitions.items()}
    touched = set(changed or ())
    for old in derivation:
        known[old.step.name] = old.fact
        if old.step is first or touched & set(old.uses):
            del known[old.step.name]
            known[old.step.name] = check(old.step, known, definitions | DEFINITIONS_AS_GIVEN).fact
            if known[old.step.name].claim != old.fact.claim:
                touched.add(old.step.name)
    return known


def variants(statement, change):
    """Yield the statement with one part changed, for every part that ``change`` yields a replacement for."""
    yield from change(statement)
    for index, arg in enumerate(statement.args):
        for variant in variants(arg, change):
            yield Term(statement.head, (*statement.args[:index], variant, *statement.args[index + 1 :]))


def reversal(term):
    if term.head in ("≤", "<"):
        yield Term(term.head, term.args[::-1])


def weakenings(statement):
    """Yield the statement with one of the things that it asserts left out."""
    if statement.head in ("all", "implies"):
        yield from (Term(statement.head, (statement.args[0], weaker)) for weaker in weakenings(statement.args[1]))
    elif statement.head == "and":
        left, right = statement.args
        yield from (weaker & right for weaker in weakenings(left))
        yield from (left & weaker for weaker in weakenings(right))
    else:
        yield TRUE


def test_the_harness_accepts_an_unchanged_derivation(derivation):
    unchanged = {name: definition.statement for name, definition in DEFINITIONS.items()}
    assert rerun(derivation, unchanged)["Theorem 1"].claim == THEOREM


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_definition_cannot_be_dropped_or_weakened(derivation, name):
    for weaker in {TRUE, *weakenings(DEFINITIONS[name].statement)}:
        with pytest.raises(ProofError):
            rerun(derivation, {name: weaker})


def test_a_missing_definition_is_named():
    with pytest.raises(ProofError, match=r"'positive definite' failed\. It needs 'W'"):
        derive(definitions={name: definition for name, definition in DEFINITIONS.items() if name != "W"})


@pytest.mark.parametrize(
    ("name", "mutant"),
    [
        pytest.param(name, mutant, id=f"{name} {number}")
        for name, definition in DEFINITIONS.items()
        for number, mutant in enumerate(variants(definition.statement, reversal))
    ],
)
def test_no_inequality_of_a_definition_can_be_reversed(derivation, name, mutant):
    with pytest.raises(ProofError):
        rerun(derivation, {name: mutant})


def surviving_mutants(derivation, monkeypatch, function, mutate):
    """Change each call of a function in the source of the steps in turn, and list the changes that go unnoticed.

    ``mutate`` gives the other arguments to try. Each change is made in the first step that reaches the call.
    """
    mutants, active, running = {}, None, None

    def watched(*args):
        caller = sys._getframe(1)
        for number, other_args in enumerate(mutate(*args)):
            mutant = caller.f_code.co_name, caller.f_lineno, caller.f_lasti, number
            mutants.setdefault(mutant, running)
            if mutant == active:
                return function(*other_args)
        return function(*args)

    for module in STEP_FILES:
        monkeypatch.setattr(module, function.__name__, watched, raising=False)
    for step in STEPS:
        running = step
        rerun(derivation, first=step)
    survivors = []
    for active, step in list(mutants.items()):
        with contextlib.suppress(ProofError):
            rerun(derivation, first=step)
            survivors.append(active)
    assert len(mutants) > 10
    return survivors


@pytest.mark.parametrize("relation", [at_most, below])
def test_no_inequality_in_the_source_of_a_step_can_be_reversed(derivation, monkeypatch, relation):
    def reverse(left, right):
        return [] if left is right else [(right, left)]

    assert surviving_mutants(derivation, monkeypatch, relation, reverse) == []


def test_no_assumption_in_the_source_of_a_step_can_be_dropped(derivation, monkeypatch):
    def drop(statement):
        return [(weaker,) for weaker in weakenings(statement)]

    assert surviving_mutants(derivation, monkeypatch, assume, drop) == []


def test_the_kernel_refuses_each_derived_inequality_in_reverse(derivation):
    facts = [fact for derived in derivation for fact in derived.inferences if fact.rule == "combine"]
    inequalities = [fact for fact in facts if fact.claim.head != "=" and fact.claim.args[0] != fact.claim.args[1]]
    assert len(inequalities) > 70
    for fact in inequalities:
        with pytest.raises(ProofError):
            combine(*reversal(fact.claim), *fact.premises)


def test_a_point_set_whose_least_norm_is_below_one_is_rejected(derivation):
    halves = for_all(z, implies(in_ring(z), exists(x, exists(y, equal(z, Fraction(1, 2) * (x + y * tau))))))
    with pytest.raises(ProofError, match="'least norm' failed"):
        rerun(derivation, {"elements": halves})


def test_case_one_needs_a_least_norm_of_one(derivation):
    known = rerun(derivation)
    known["least norm"] = assume(for_all(z, implies(in_ring(z) & ~equal(z, 0), at_most(Fraction(1, 4), z * z.H))))
    with pytest.raises(ProofError):
        _cases.single_entry(known)


@pytest.mark.parametrize(
    ("proof", "complaint"),
    [
        (lambda known: None, "gave no fact"),
        (lambda known: known["SNR"], "checks nothing"),
        (lambda known: assume(DEFINITIONS["SNR"].statement), "checks nothing"),
        (lambda known: split_cases(THEOREM, assume(FALSE)), "not a definition"),
        (lambda known: combine(equal(x, x)), "variable free"),
        (lambda known: positive(1), "does not prove Theorem 1"),
    ],
)
def test_a_step_cannot_cheat(proof, complaint):
    with pytest.raises(ProofError, match=complaint):
        derive([Step("Theorem 1", proof, "")])


def test_an_empty_or_misnamed_proof_is_an_error():
    with pytest.raises(ProofError, match="does not prove"):
        derive([])
    with pytest.raises(ProofError, match="used twice"):
        derive([STEPS[0]._replace(name="SNR")])
    with pytest.raises(ProofError, match="checks nothing"):
        ProofStep("units", "", "", "", 0)
