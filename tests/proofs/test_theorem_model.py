"""The definitions and the steps, read as statements about real channels and rings.

The kernel cannot know whether its definitions mean what their names say, or whether they contradict each other. Here
each symbol gets its usual meaning from NumPy, and each quantifier runs over a finite sample.
"""

import functools
import math

import numpy as np
import pytest

import algcf
from proofs.theorem._definitions import DEFINITIONS, THEOREM
from proofs.theorem._steps import derive
from proofs.theorem._terms import Literal, Symbol, Variable
from tests.support import ZI, ZW, ZZ, ball, cost_matrix, draw, plain_costs

TOLERANCE = 1e-9


class Model:
    """A channel with the points ``scale``·R. Every value is a two-dimensional array."""

    def __init__(self, H, snr, ring, scale=1.0):
        self.H, self.snr, self.ring, self.scale = np.array(H, dtype=complex), snr, ring, scale
        k, L = self.H.shape
        self.sizes = {"1": 1, "k": k, "L": L}
        U, singular, Vh = np.linalg.svd(self.H)
        Sigma = np.eye(k, L) * np.pad(singular, (0, k - len(singular)))[:, None]
        W = np.eye(k) / snr + self.H @ self.H.conj().T
        rows = scale * ball(ring, L, 1 + snr * singular[0] ** 2)
        rows = rows[abs(rows).sum(axis=1) > 0]
        rows = rows[np.argsort(plain_costs(self.H, snr, rows))]
        self.least = plain_costs(self.H, snr, rows[0])
        tau = complex(ring.gen()) if ring.rank() == 2 else 1j
        self.meanings = {
            "k": k,
            "L": L,
            "P": snr,
            "P⁻¹": 1 / snr,
            "λ": singular[0],
            "H": self.H,
            "h": self.H[0],
            "τ": tau,
            "t": 2 * tau.real,
            "ν": abs(tau) ** 2,
            "u": np.eye(k)[0],
            "W": W,
            "W⁻¹": np.linalg.inv(W),
            "M": cost_matrix(self.H, snr),
            "reciprocal": lambda z: 1 / z if z else 0,
            "ceiling": lambda r: math.ceil(r.item().real),
            "e": lambda l: 1.0 * (np.arange(1, L + 1) == l),
            "J": lambda n: np.diag(1.0 * (np.arange(1, L + 1) <= n.item().real)),
            "nearest": self.rounded,
            "rounded": self.rounded,
            "f": lambda g, a: np.linalg.norm(g) ** 2 / snr + np.linalg.norm(g @ self.H - a) ** 2,
            "b": lambda a: snr * a @ cost_matrix(self.H, snr) @ self.H.conj().T,
            "cost": lambda a: plain_costs(self.H, snr, a),
            "in ring": self.over_ring,
            "candidate": self.candidate,
            "optimal": lambda a: self.candidate(a) and plain_costs(self.H, snr, a) < self.least + TOLERANCE,
            "unit vector": lambda a: self.candidate(a) and np.allclose(np.sort(abs(a[0])), np.eye(L)[-1]),
        }
        rng = np.random.default_rng(0)
        self.samples = {
            "integer": range(-2, 4),
            "real": [-1.5, 0, 0.3, 1, 2.5],
            "complex": [0, 1, -1, 0.5, scale * tau, 1 + tau, tau / 2, 0.3 - 0.8j],
            ("1", "L"): [*rows[:8], rows[-1], *np.eye(L), np.zeros(L), draw(rng, ZI, L)],
            ("1", "k"): [np.zeros(k), U[:, 0].conj(), draw(rng, ZI, k)],
            ("k", "k"): [U, np.linalg.inv(W)],
            ("k", "L"): [Sigma, self.H],
            ("L", "L"): [Vh.conj().T, cost_matrix(Sigma, snr)],
        }

    @functools.cache  # noqa: B019
    def nearest(self, z):
        return self.scale * complex(self.ring.round(z / self.scale if self.ring.rank() == 2 else z.real / self.scale))

    def rounded(self, row):
        return np.array([[self.nearest(complex(z)) for z in row[0]]])

    def over_ring(self, row):
        return abs(self.rounded(row) - row).max() < TOLERANCE

    def candidate(self, row):
        return self.over_ring(row) and abs(row).max() > TOLERANCE

    def value(self, term, bound):
        head = term.head
        if isinstance(head, Variable):
            return bound[head]
        if isinstance(head, Literal):
            return float(head.value) * np.eye(*(self.sizes[size] for size in term.sort.shape))
        args = [self.value(arg, bound) for arg in term.args]
        if isinstance(head, Symbol):
            return np.atleast_2d(self.meanings[head.name](*args) if args else self.meanings[head.name])
        if head == "adjoint":
            return args[0].conj().T
        if head == "*":
            return args[0] * args[1] if any(arg.sort.is_scalar for arg in term.args) else args[0] @ args[1]
        return args[0] + args[1] if head == "+" else args[0] - args[1]

    def holds(self, statement, bound):
        head, args = statement.head, statement.args
        if isinstance(head, Symbol):
            return bool(self.value(statement, bound))
        if head == "all":
            sort = args[0].sort
            values = self.samples[sort.kind if sort.is_scalar else sort.shape]
            return all(self.holds(args[1], bound | {args[0].head: np.atleast_2d(value)}) for value in values)
        if head in ("=", "≤", "<"):
            gap = self.value(args[1], bound) - self.value(args[0], bound)
            if abs(gap).max() < TOLERANCE:
                return head != "<"
            return head != "=" and abs(gap.item().imag) < TOLERANCE and gap.item().real > 0
        first = self.holds(args[0], bound)
        if head == "not":
            return not first
        if (head, first) in (("and", False), ("or", True), ("implies", False)):
            return head != "and"
        return first == self.holds(args[1], bound) if head == "iff" else self.holds(args[1], bound)

    def false_among(self, statements):
        return {name for name, statement in statements.items() if not self.holds(statement, {})}


GIVEN = {name: definition.statement for name, definition in DEFINITIONS.items()}


@pytest.fixture(scope="module")
def proved():
    return {derived.step.name: derived.fact.claim for derived in derive()}


@pytest.mark.parametrize(
    ("H", "snr", "ring"),
    [
        ([[1, 1]], 1, ZI),  # Optima of both cases tie.
        ([[0.9, 0, -1.7]], 2, ZZ),
        ([[1 + 0.5j, 0.3 - 1j], [0.8 + 0.6j, 0.5 - 0.9j]], 3, ZW),
        ([[0.4j], [1]], 2, algcf.QuadraticIntegers(-5)),
    ],
)
def test_the_definitions_and_the_steps_hold_for_a_channel(H, snr, ring, proved):
    assert Model(H, snr, ring).false_among(GIVEN | proved) == set()


def test_the_theorem_is_false_for_a_point_set_whose_least_norm_is_below_one(proved):
    halves = Model([[0.2, 0.1]], 1, ZI, scale=0.5)
    assert halves.false_among(GIVEN) == {"elements", "ring"}
    assert {"least norm", "single entry", "case 1"} <= halves.false_among(proved)
    assert not halves.holds(THEOREM, {})
