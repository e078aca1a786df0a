"""The symbols of Theorem 1, their definitions, and its statement. A step may rest on no other hypothesis."""

from __future__ import annotations

from typing import NamedTuple

from ._terms import (
    COMPLEX,
    INTEGER,
    REAL,
    TRUTH,
    Operand,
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
    variable,
)

USER_ROW, ANTENNA_ROW = Sort("complex", "1", "L"), Sort("complex", "1", "k")
USER_SQUARE, ANTENNA_SQUARE = Sort("complex", "L", "L"), Sort("complex", "k", "k")
CHANNEL = Sort("complex", "k", "L")
I_L, I_k = as_term(1, USER_SQUARE), as_term(1, ANTENNA_SQUARE)

# Variables.
a, other, v = (variable(name, USER_ROW) for name in ("a", "a'", "v"))
g = variable("g", ANTENNA_ROW)
X = variable("X", ANTENNA_SQUARE)
j, l, n, x, y = (variable(name, INTEGER) for name in "jlnxy")
r = variable("r", REAL)
p, q, w, z = (variable(name, COMPLEX) for name in "pqwz")

# Constants.
k, L, t, nu = (Symbol(name, INTEGER)() for name in ("k", "L", "t", "ν"))
P, P_inverse, lam = (Symbol(name, REAL)() for name in ("P", "P⁻¹", "λ"))
tau = Symbol("τ", COMPLEX)()
H, h, u = Symbol("H", CHANNEL)(), Symbol("h", USER_ROW)(), Symbol("u", ANTENNA_ROW)()
W, W_inverse, M = Symbol("W", ANTENNA_SQUARE)(), Symbol("W⁻¹", ANTENNA_SQUARE)(), Symbol("M", USER_SQUARE)()

# Functions and predicates.
reciprocal = Symbol("reciprocal", COMPLEX, (COMPLEX,))
ceiling = Symbol("ceiling", INTEGER, (REAL,))
e = Symbol("e", USER_ROW, (INTEGER,))
J = Symbol("J", USER_SQUARE, (INTEGER,))
nearest = Symbol("nearest", COMPLEX, (COMPLEX,))
rounded = Symbol("rounded", USER_ROW, (USER_ROW,))
f = Symbol("f", REAL, (ANTENNA_ROW, USER_ROW))
b = Symbol("b", ANTENNA_ROW, (USER_ROW,))
cost = Symbol("cost", REAL, (USER_ROW,))
in_ring = Symbol("in ring", TRUTH, (COMPLEX,))
candidate, optimal, unit_vector = (Symbol(name, TRUTH, (USER_ROW,)) for name in ("candidate", "optimal", "unit vector"))


def user(index: Operand) -> Term:
    return at_most(1, index) & at_most(index, L)


def entry(row: Term, index: Operand) -> Term:
    return row * e(index).H


class Definition(NamedTuple):
    words: str
    statement: Term


DEFINITIONS = {
    "SNR": Definition("The SNR is positive.", below(0, P) & equal(P * P_inverse, 1)),
    "users": Definition("There is at least one user.", at_most(1, L)),
    "reciprocal": Definition(
        "A nonzero number has a reciprocal.", for_all(z, implies(~equal(z, 0), equal(z * reciprocal(z), 1)))
    ),
    "ceiling": Definition(
        "The ceiling of a real number is an integer that is at least as large.", for_all(r, at_most(r, ceiling(r)))
    ),
    "basis rows": Definition(
        "Row l of the identity matrix is e(l). It has norm 1.", for_all(l, implies(user(l), equal(norm2(e(l)), 1)))
    ),
    "distinct rows": Definition(
        "Each of those rows is 0 in every other position.",
        for_all(l, j, implies(user(l) & user(j) & ~equal(j, l), equal(entry(e(l), j), 0))),
    ),
    "partial sums": Definition(
        "The diagonal matrix J(n) keeps the first n entries of a row, and sets the rest to 0.",
        equal(J(0), 0) & for_all(n, implies(at_most(0, n), equal(J(n + 1), J(n) + e(n + 1).H * e(n + 1)))),
    ),
    "all users": Definition("Keeping all users changes nothing.", equal(J(L), I_L)),
    "generator": Definition(
        "The number τ has an integer trace t and an integer norm ν.", equal(norm2(tau), nu) & equal(tau.H, t - tau)
    ),
    "imaginary": Definition("The discriminant is negative.", below(t * t, 4 * nu)),
    "elements": Definition(
        "The elements of R have integer coordinates. For the ring Z, take τ = i and y = 0.",
        for_all(z, implies(in_ring(z), exists(x, exists(y, equal(z, x + y * tau))))),
    ),
    "zero and one": Definition("R contains 0 and 1.", in_ring(0) & in_ring(1)),
    "ring": Definition(
        "R is closed under differences and products.",
        for_all(p, q, implies(in_ring(p) & in_ring(q), in_ring(p - q) & in_ring(p * q))),
    ),
    "nearest": Definition(
        "[z] is a nearest element to z. Ties may be broken in any way.",
        for_all(z, in_ring(nearest(z)) & for_all(w, implies(in_ring(w), at_most(norm2(z - nearest(z)), norm2(z - w))))),
    ),
    "rounded row": Definition(
        "A row is rounded entry by entry.",
        for_all(v, l, implies(user(l), equal(entry(rounded(v), l), nearest(entry(v, l))))),
    ),
    "noise": Definition(
        "When the relay applies the equalizer g, the effective noise in (12) is P times f(g, a).",
        for_all(a, g, equal(f(g, a), P_inverse * norm2(g) + norm2(g * H - a))),
    ),
    "W": Definition("W is the matrix that (13) inverts.", equal(W, P_inverse * I_k + H * H.H)),
    "inverse of W": Definition(
        "If W has an inverse, this is its name.",
        for_all(X, implies(equal(X * W, I_k) & equal(W * X, I_k), equal(W_inverse, X))),
    ),
    "equalizer": Definition(
        "The MMSE equalizer of a is b(a), as in (13).", for_all(a, equal(b(a), a * H.H * W_inverse))
    ),
    "cost": Definition("The cost is the noise at that equalizer.", for_all(a, equal(cost(a), f(b(a), a)))),
    "M": Definition("M will prove to be the matrix of the cost.", equal(M, I_L - H.H * W_inverse * H)),
    "singular value": Definition(
        "H stretches no row by more than its largest singular value λ.",
        for_all(g, at_most(norm2(g * H), lam * lam * norm2(g))),
    ),
    "first antenna": Definition(
        "The row u = (1, 0, …, 0) picks the first row h of H.",
        equal(norm2(u), 1) & equal(h, u * H) & implies(equal(k, 1), equal(u.H * u, I_k)),
    ),
    "candidate": Definition(
        "A candidate is a nonzero row over R.",
        for_all(a, iff(candidate(a), ~equal(a, 0) & for_all(j, implies(user(j), in_ring(entry(a, j)))))),
    ),
    "optimal": Definition(
        "An optimum is a candidate of least cost.",
        for_all(
            a,
            iff(optimal(a), candidate(a) & for_all(other, implies(candidate(other), at_most(cost(a), cost(other))))),
        ),
    ),
    "unit vector": Definition(
        "A unit vector is a candidate with one nonzero entry, of modulus 1.",
        for_all(
            a,
            iff(
                unit_vector(a),
                candidate(a) & exists(j, user(j) & equal(a, entry(a, j) * e(j)) & equal(norm2(entry(a, j)), 1)),
            ),
        ),
    ),
}

QUANTIZED = rounded(b(a) * H)
PHI2_ONE, PHI2_MANY = 1 + P * norm2(h), 1 + P * (lam * lam)
_BOUNDS = at_most(norm2(a), PHI2_MANY) & implies(equal(k, 1), at_most(norm2(a), PHI2_ONE))

#: What the last step must prove.
THEOREM = (
    for_all(a, g, at_most(cost(a), f(g, a)))
    & exists(a, optimal(a))
    & for_all(a, implies(optimal(a), (equal(QUANTIZED, 0) & unit_vector(a)) | equal(a, QUANTIZED)))
    & for_all(a, implies(optimal(a), _BOUNDS))
)
