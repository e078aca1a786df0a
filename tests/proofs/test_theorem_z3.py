"""z3 confirms the scalar steps without the kernel, and finds a countermodel when a hypothesis is dropped.

Every matrix is read as one complex number, which is the case k = L = 1. z3 gives up on these quantifiers, so they are
instantiated: a countermodel satisfies the listed instances of the remaining hypotheses, and makes the step false.
"""

import itertools
from fractions import Fraction

import pytest
import z3

from proofs.theorem._definitions import (
    DEFINITIONS,
    QUANTIZED,
    H,
    L,
    a,
    b,
    e,
    entry,
    g,
    h,
    in_ring,
    j,
    l,
    lam,
    nearest,
    reciprocal,
    w,
    z,
)
from proofs.theorem._steps import STEPS, derive
from proofs.theorem._terms import (
    COMPLEX,
    FALSE,
    Literal,
    Symbol,
    Variable,
    as_term,
    at_most,
    equal,
    for_all,
    implies,
    norm2,
)

#: A limit on z3's work. It counts steps and not seconds.
WORK = 20_000_000
ZERO, ONE = as_term(0), as_term(1)
W = Symbol("W", COMPLEX)()  # The matrix W, as the number that it is here.


class Reader:
    """Translate terms into pairs of real z3 terms, and statements into z3 formulas without quantifiers."""

    def __init__(self, real=False, integers=True):
        self.real, self.integers = real, integers
        self.unknowns, self.values, self.applications, self.witnesses = {}, {}, {}, set()

    def unknown(self, key, sort):
        if key not in self.unknowns:
            name = f"{len(self.unknowns)}"
            if sort.kind == "truth":
                self.unknowns[key] = (z3.Bool(name),)
            else:
                real = z3.ToReal(z3.Int(name)) if sort.kind == "integer" and self.integers else z3.Real(name)
                is_real = self.real or sort.kind != "complex"
                self.unknowns[key] = real, z3.RealVal(0) if is_real else z3.Real(f"{name}i")
        return self.unknowns[key]

    def value(self, term, bound):
        if bound:
            return self.computed(term, bound)
        if term not in self.values:
            self.values[term] = self.computed(term, bound)
        return self.values[term]

    def computed(self, term, bound):
        head = term.head
        if isinstance(head, Variable):
            return bound.get(head) or self.unknown(head, term.sort)
        if isinstance(head, Literal):
            return z3.RealVal(head.value), z3.RealVal(0)
        parts = [part for arg in term.args for part in self.value(arg, bound)]
        if isinstance(head, Symbol):
            parts = [z3.simplify(part, som=True) for part in parts]
            key = head.name, *(part.get_id() for part in parts)
            self.applications.setdefault(head, {})[key] = parts
            return self.unknown(key, term.sort)
        if head == "adjoint":
            return parts[0], -parts[1]
        p, q, s, t = parts
        if head == "*":
            return p * s - q * t, p * t + q * s
        return (p + s, q + t) if head == "+" else (p - s, q - t)

    def functions(self):
        """Say that a function has equal values at equal arguments."""
        for applications in self.applications.values():
            for (one, at_one), (two, at_two) in itertools.combinations(applications.items(), 2):
                same_place = z3.And([p == q for p, q in zip(at_one, at_two, strict=True)])
                same_value = z3.And([p == q for p, q in zip(self.unknowns[one], self.unknowns[two], strict=True)])
                yield z3.Implies(same_place, same_value)

    def atom(self, statement, bound, finish=lambda polynomial: polynomial):
        if statement.head not in ("=", "≤", "<"):
            return self.value(statement, bound)[0]
        left, right = statement.args
        real, imag = (finish(z3.simplify(part, som=True, som_blowup=10**6)) for part in self.value(right - left, bound))
        return z3.And(imag == 0, {"=": real == 0, "≤": real >= 0, "<": real > 0}[statement.head])

    def says(self, statement, truth, instances, bound):
        """Return a consequence of the statement having this truth value.

        A true "for all x" is used at the instances listed for x, or at x itself. A false one gets a witness, which is
        called x if that name is still unused.
        """
        head, args = statement.head, statement.args
        if head == "all":
            name = args[0].head
            if truth:
                values = [self.value(term, {}) for term in instances.get(name.name, [args[0]])]
            else:
                values = [self.unknown(object() if name in self.witnesses else name, name.sort)]
                self.witnesses.add(name)
            return z3.And([self.says(args[1], truth, instances, bound | {name: value}) for value in values])
        if head == "not":
            return self.says(args[0], not truth, instances, bound)
        if head == "iff":
            return self.says((~args[0] | args[1]) & (~args[1] | args[0]), truth, instances, bound)
        if head in ("and", "or", "implies"):
            left = self.says(args[0], truth != (head == "implies"), instances, bound)
            right = self.says(args[1], truth, instances, bound)
            return z3.And(left, right) if (head == "and") == truth else z3.Or(left, right)
        return self.atom(statement, bound) == truth


def linear(polynomial):
    """Read each monomial of an expanded polynomial as an unknown of its own. What is proved then holds a fortiori."""
    total = z3.RealVal(0)
    for summand in polynomial.children() if z3.is_add(polynomial) else [polynomial]:
        factors, weight, names = [summand], z3.RealVal(1), []
        for factor in factors:
            if z3.is_mul(factor):
                factors += factor.children()
            elif z3.is_rational_value(factor):
                weight *= factor
            else:
                names.append(factor.sexpr())
        total += weight * z3.Real(" * ".join(sorted(names))) if names else weight
    return total


def solve(formulas, tactic="qfnra-nlsat"):
    """Return z3's verdict. A model must make every formula true."""
    solver = z3.Tactic(tactic).solver()
    solver.set(rlimit=WORK)
    solver.add(*formulas)
    verdict = solver.check()
    if verdict == z3.sat:
        assert z3.is_true(solver.model().eval(z3.And(formulas), model_completion=True))
    return verdict


def assert_proved_and_tight(denied, hypotheses, tactic="qfnra-nlsat"):
    """The hypotheses are consistent and prove the step, and without any one of them there is a countermodel."""
    assert solve([*hypotheses.values()], tactic) == z3.sat
    assert solve([*denied, *hypotheses.values()], tactic) == z3.unsat
    verdicts = {
        dropped: solve([*denied, *(formula for name, formula in hypotheses.items() if name != dropped)], tactic)
        for dropped in hypotheses
    }
    assert verdicts == dict.fromkeys(hypotheses, z3.sat)


@pytest.fixture(scope="module")
def derivation():
    return derive()


@pytest.fixture(scope="module")
def statements(derivation):
    given = {name: definition.statement for name, definition in DEFINITIONS.items()}
    return given | {"L ≤ 1": at_most(L, 1)} | {derived.step.name: derived.fact.claim for derived in derivation}


TARGET = entry(b(a) * H, l)
NEW = a + (nearest(TARGET) - entry(a, l)) * e(l)
#: For each step, its hypotheses with their instances. "step" holds the step's own witnesses.
SCALAR_STEPS = {
    "positive definite": {"SNR": {}, "W": {}},
    "inverse": {
        "positive definite": {"g": [ONE]},
        "reciprocal": {"z": [W]},
        "inverse of W": {"X": [reciprocal(W)]},
    },
    "many antennas": {
        "positive definite": {"g": [ONE]},
        "inverse": {},
        "noise": {"g": [g, b(a)]},
        "W": {},
        "equalizer": {},
        "cost": {},
    },
    "cost matrix": {"SNR": {}, "inverse": {}, "noise": {"g": [b(a)]}, "W": {}, "equalizer": {}, "cost": {}, "M": {}},
    "one antenna": {"equalizer": {}, "M": {}, "first antenna": {}, "cost matrix": {}},
    "singular values": {"cost matrix": {}},
    "Gram matrix": {"first antenna": {}, "cost matrix": {}},
    "noise floor": {"SNR": {}, "noise": {}},
    "bound (14)": {
        "SNR": {},
        "cost": {},
        "singular value": {"g": [b(a)]},
        "noise floor": {"r": [lam * lam], "g": [b(a)]},
    },
    "bound (9)": {"SNR": {}, "cost": {}, "first antenna": {}, "noise floor": {"r": [norm2(h)], "g": [b(a)]}},
    "nonzero entry": {"step": {"l": [ONE]}, "L ≤ 1": {}, "users": {}, "partial sums": {"n": [ZERO]}, "all users": {}},
    "basis candidates": {"basis rows": {}, "distinct rows": {}, "zero and one": {}, "candidate": {"a": [e(l)]}},
    "splitting": {"basis rows": {}, "noise": {"a": [a, a + (w - entry(a, l)) * e(l)]}},
    "basis costs": {
        "basis rows": {},
        "noise": {"a": [e(l)], "g": [ZERO]},
        "many antennas": {"a": [e(l)], "g": [ZERO]},
        "bound (14)": {"a": [e(l)]},
    },
    "exchange": {
        "rounded row": {"v": [b(a) * H]},
        "basis rows": {},
        "nearest": {"z": [TARGET], "w": [entry(a, l), ZERO]},
        "zero and one": {},
        "candidate": {"j": [l]},
        "optimal": {"a'": [NEW]},
        "changed entry": {"w": [nearest(TARGET)]},
        "splitting": {"g": [b(a)], "w": [nearest(TARGET)]},
        "many antennas": {"a": [NEW], "g": [b(a)]},
        "cost": {},
        "equalizer": {"a": [a, NEW]},
    },
    "single entry": {
        "step": {"j": [l]},
        "candidate": {"j": [l]},
        "optimal": {"a'": [e(l)]},
        "unit vector": {"j": [l]},
        "cost matrix": {"a": [a, e(l)]},
        "least norm": {"z": [entry(a, l)]},
        "basis candidates": {},
        "basis costs": {},
    },
    "case 1": {"candidate": {}, "optimal": {}, "nonzero entry": {"v": [a]}, "exchange": {}, "single entry": {}},
    "case 2": {"nonzero entry": {"v": [QUANTIZED]}, "exchange": {}},
    "case split": {"case 1": {}, "case 2": {}},
    "units": {"ring": {"p": [w], "q": [entry(a, j)]}, "candidate": {"a": [w * a, a]}, "cost matrix": {"a": [a, w * a]}},
    "midpoints": {"ring": {"p": [2 * z], "q": [nearest(z)]}, "nearest": {}},
}
#: z3 settles these steps only when every number is real.
REAL_ONLY = {"many antennas", "one antenna", "noise floor", "exchange"}


@pytest.mark.parametrize("name", SCALAR_STEPS)
def test_a_scalar_step_holds_and_needs_each_hypothesis(statements, name):
    reader, sources = Reader(real=name in REAL_ONLY), dict(SCALAR_STEPS[name])
    denied = reader.says(statements[name], False, sources.pop("step", {}), {})
    hypotheses = {source: reader.says(statements[source], True, at, {}) for source, at in sources.items()}
    assert_proved_and_tight([denied, *reader.functions()], hypotheses)


def ring_lemmas():
    """Return the steps "least norm" and "coordinates" in pieces that z3 can settle, written out independently."""
    x, y, t, n, r, reach, tau_re, tau_im, re, im = z3.Reals("x y t n r reach tau_re tau_im re im")
    m, k, trace, norm = z3.Ints("m k trace norm")
    form, size = x * x + t * x * y + n * y * y, 4 * n - t * t
    side = z3.Real("side")  # It stands for 2x + ty, or for 2ny + tx.
    return {
        "the norm is a form": (
            re * re + im * im == form,
            {
                "elements": z3.And(re == x + y * tau_re, im == y * tau_im),
                "generator": z3.And(2 * tau_re == t, tau_re * tau_re + tau_im * tau_im == n),
            },
            "qfnra-nlsat",
        ),
        "the form is at least 1": (
            m * m + trace * m * k + norm * k * k >= 1,
            {"imaginary": trace * trace < 4 * norm, "nonzero": z3.Or(m != 0, k != 0)},
            "qfnia",
        ),
        "a coordinate has a bounded square": (
            y * y <= 4 * r,
            {"imaginary": size >= 1, "in the disc": side * side + size * y * y <= 4 * r},
            "qfnra-nlsat",
        ),
        "a coordinate lies in a range": (
            z3.And(-reach <= y, y <= reach),
            {"ceiling": 4 * r + 1 <= reach, "bounded square": y * y <= 4 * r},
            "qfnra-nlsat",
        ),
    }


@pytest.mark.parametrize("name", ring_lemmas())
def test_a_lemma_about_the_ring_holds_and_needs_each_hypothesis(name):
    goal, hypotheses, tactic = ring_lemmas()[name]
    assert_proved_and_tight([z3.Not(goal)], hypotheses, tactic)


def test_every_definition_is_dropped_somewhere():
    dropped = {name for sources in SCALAR_STEPS.values() for name in sources}
    dropped |= {name for _, hypotheses, _ in ring_lemmas().values() for name in hypotheses}
    assert set(DEFINITIONS) <= dropped


def test_a_least_norm_below_one_has_a_countermodel(statements):
    reader, sources = Reader(), dict(SCALAR_STEPS["single entry"])
    quarter = for_all(z, implies(in_ring(z) & ~equal(z, 0), at_most(Fraction(1, 4), norm2(z))))
    weaker = statements | {"least norm": quarter}
    denied = reader.says(statements["single entry"], False, sources.pop("step"), {})
    hypotheses = [reader.says(weaker[source], True, at, {}) for source, at in sources.items()]
    assert solve([denied, *hypotheses, *reader.functions()]) == z3.sat


@pytest.mark.parametrize("name", [step.name for step in STEPS])
def test_each_case_split_and_each_inequality_of_a_step_is_confirmed(derivation, name):
    """This covers the insides of the inductions too. In a case split, each part of a statement is just a letter."""
    (derived,) = (derived for derived in derivation if derived.step.name == name)
    reader, confirmed = Reader(integers=False), 0
    for fact in derived.inferences:
        if fact.rule == "split_cases":
            premises = [skeleton(premise.claim) for premise in fact.premises]
            assert solve([*premises, z3.Not(skeleton(fact.claim))], "smt") == z3.unsat
        elif fact.rule == "combine" and fact.claim.head != "=":
            premises = [reader.atom(premise.claim, {}, linear) for premise in fact.premises]
            assert solve([*premises, z3.Not(reader.atom(fact.claim, {}, linear))], "smt") == z3.unsat
        else:
            continue
        confirmed += 1
    assert confirmed > 0


LETTERS = {FALSE: z3.BoolVal(False)}
CONNECTIVES = {"not": z3.Not, "and": z3.And, "or": z3.Or, "implies": z3.Implies, "iff": lambda p, q: p == q}


def skeleton(statement):
    if statement.head in CONNECTIVES:
        return CONNECTIVES[statement.head](*map(skeleton, statement.args))
    return LETTERS.setdefault(statement, z3.FreshBool())
