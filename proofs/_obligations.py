"""What each step of Theorem 1 must establish. Each function yields True for every identity or sign that holds.

The formulas that a step claims are its keyword arguments. Noncommuting symbols stand for matrices of any
size, with ``Hh`` for Hᴴ.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import sympy
from sympy import I, Matrix, Rational, S, Symbol, conjugate, sqrt, symbols

from rings import Ring, ring_of_discriminant

P, E, A = symbols("P E A", positive=True)  # The SNR, ‖h‖² and ‖a‖².
c = Symbol("c_re", real=True) + I * Symbol("c_im", real=True)  # a·hᴴ.
a, ah, b, bh, H, Hh, W, U, V, Sigma, Sigmah, D = symbols("a ah b bh H Hh W U V Sigma Sigmah D", commutative=False)
x, y, t, n = symbols("x y t n", integer=True)

PHI2 = 1 + P * E
ALPHA_7 = P * c / PHI2
COST_8 = A - P * c * conjugate(c) / PHI2
M_11 = PHI2 - P * Hh * H
B_13 = a * Hh * W**-1

#: Each family is (real offset, real period, imaginary offset, imaginary period).
PSI_19 = ((0, 1, S.Half, 1), (S.Half, 1, 0, 1), (S.Half, 1, S.Half, 1))
PSI_25 = (
    (Rational(1, 4), S.Half, sqrt(3) / 4, sqrt(3) / 2),
    (0, 1, sqrt(3) / 2, sqrt(3)),
    (S.Half, 1, 0, sqrt(3)),
)


def _complex(name: str, count: int) -> list[Any]:
    return [Symbol(f"{name}{i}_re", real=True) + I * Symbol(f"{name}{i}_im", real=True) for i in range(count)]


def _abs2(z: Any) -> Any:
    return z * conjugate(z)


def _zero(expression: Any) -> bool:
    return bool(sympy.expand(sympy.numer(sympy.together(expression))) == 0)


def _vanishes(expression: Any, *rules: tuple[Any, Any]) -> bool:
    """Expand a noncommutative expression under rewriting rules, and tell whether nothing is left."""
    for _ in range(3):
        expression = sympy.expand(expression).subs(list(rules))
    return bool(sympy.expand(expression) == 0)


def _adjoint(product: Any) -> Any:
    scalars, factors = product.args_cnc()
    mirror = {a: ah, ah: a, b: bh, bh: b, H: Hh, Hh: H}
    return sympy.Mul(*map(conjugate, scalars)) * sympy.Mul(*(f.xreplace(mirror) for f in reversed(factors)))


def _distance(z: Sequence[Any], vector: Sequence[Any]) -> Any:
    error = Matrix([z]) - Matrix([vector])
    return (error * error.H)[0]


def _sum_of_excesses(difference: Any, excesses: Sequence[Any], weights: Sequence[Any]) -> Iterator[Any]:
    """Show that ``difference`` ≥ 0, as a weighted sum of ``excesses`` that are each assumed to be ≥ 0."""
    yield _zero(difference - sum(w * e for w, e in zip(weights, excesses, strict=True)))
    yield S(sum(w * sympy.Dummy(nonnegative=True) for w in weights)).is_nonnegative


def one_antenna(alpha_mmse: Any = ALPHA_7, cost: Any = COST_8) -> Iterator[Any]:
    alpha, h, entry = _complex("z", 3)

    def expanded(energy: Any, overlap: Any, norm: Any) -> Any:
        return _abs2(alpha) * energy - alpha * conjugate(overlap) - conjugate(alpha) * overlap + norm

    # The expansion holds for one user and is linear in its three sums, so it holds for any number.
    yield _zero(_abs2(alpha * h - entry) - expanded(_abs2(h), entry * conjugate(h), _abs2(entry)))
    yield _zero(_abs2(alpha) / P + expanded(E, c, A) - (1 / P + E) * _abs2(alpha - alpha_mmse) - cost)
    yield (1 / P + E).is_positive


def gram_matrix(M: Any = M_11) -> Iterator[Any]:
    yield _vanishes(M * (1 + P * Hh * H) - PHI2, (H * Hh, E))
    value = sympy.expand(a * M * ah).subs([(a * Hh, c), (H * ah, conjugate(c)), (a * ah, A)])
    yield _zero(value - PHI2 * COST_8)


def many_antennas(equalizer: Any = B_13, M: Any = 1 - Hh * W**-1 * H) -> Iterator[Any]:
    definition = (H * Hh, W - 1 / P)
    f = b * bh / P + (b * H - a) * (Hh * bh - ah)
    yield _vanishes(f - (b - equalizer) * W * (bh - _adjoint(equalizer)) - a * M * ah, definition)
    yield _vanishes(M * (1 + P * Hh * H) - 1, definition)


def singular_values(inverse: Any = V * D * V**-1) -> Iterator[Any]:
    # U and V are unitary, and D is the inverse of I + P·ΣᴴΣ.
    product = (1 + P * (V * Sigmah * U**-1) * (U * Sigma * V**-1)) * inverse
    yield _vanishes(product - 1, (Sigmah * Sigma, (D**-1 - 1) / P))


def splitting(antennas: int, users: int, term: Any = lambda z, entry: _abs2(z - entry)) -> Iterator[Any]:
    channel, vector = Matrix(antennas, users, _complex("h", antennas * users)), _complex("a", users)
    z = Matrix([_complex("b", antennas)]) * channel
    error = z - Matrix([vector])
    yield _zero((error * error.H)[0] - sum(term(z[l], vector[l]) for l in range(users)))


def least_norm(ring: Ring, form: Any = x**2 + t * x * y + n * y**2) -> Iterator[Any]:
    size = Symbol("size", positive=True)  # |D| = 4n − t².
    general = form.subs(n, (size + t**2) / 4)
    yield _zero(_abs2(x + y * (t + I * sqrt(size)) / 2) - general)
    yield form.is_integer
    # Sylvester's criterion: the form is positive definite.
    hessian = sympy.hessian(general, (x, y))
    yield hessian[0, 0].is_positive and sympy.expand(hessian.det()).is_positive
    trace, norm = ring.structure_constants()
    element = x + y * sympy.sympify(ring.gen()) * (ring.rank() - 1)
    yield _zero(_abs2(element) - form.subs({t: trace, n: norm}))


def case_one(users: int, least: Any = 1, weight: Any = 1) -> Iterator[Any]:
    z, vector = _complex("z", users), _complex("a", users)
    M = Matrix(users, users, lambda i, j: Symbol(f"m{i}{j}", positive=True) if i == j else Symbol(f"m{i}{j}"))
    for j in range(users):
        kept = [entry if l == j else 0 for l, entry in enumerate(vector)]
        # 0 is nearest to each z[l], so each excess is ≥ 0.
        excesses = [_abs2(z[l] - vector[l]) - _abs2(z[l]) for l in range(users) if l != j]
        difference = _distance(z, vector) - _distance(z, kept)
        yield from _sum_of_excesses(difference, excesses, [weight] * len(excesses))
        yield _zero((Matrix([kept]) * M * Matrix([kept]).H)[0] - _abs2(vector[j]) * M[j, j])
        norm = Symbol("N", integer=True, positive=True)
        yield ((norm - least) * M[j, j]).is_nonnegative


def case_two(users: int, weight: Any = 1) -> Iterator[Any]:
    z, vector, q = _complex("z", users), _complex("a", users), _complex("q", users)
    # q[l] is nearest to z[l], so each excess is ≥ 0.
    excesses = [_abs2(z[l] - vector[l]) - _abs2(z[l] - q[l]) for l in range(users)]
    yield from _sum_of_excesses(_distance(z, vector) - _distance(z, q), excesses, [weight] * users)


def bound_nine(users: int, phi2: Any = PHI2) -> Iterator[Any]:
    h, vector = _complex("h", users), _complex("a", users)
    overlap = sum(entry * conjugate(gain) for entry, gain in zip(vector, h, strict=True))
    pairs = itertools.combinations(range(users), 2)
    minors = [_abs2(vector[i] * h[j] - vector[j] * h[i]) for i, j in pairs]
    gap = sum(map(_abs2, vector)) * sum(map(_abs2, h)) - _abs2(overlap)
    yield from _sum_of_excesses(gap, minors, [1] * len(minors))
    yield from _sum_of_excesses(COST_8 - A / phi2, [A * E - _abs2(c)], [P / PHI2])


def bound_fourteen(phi2: Any = lambda largest: 1 + P * largest) -> Iterator[Any]:
    squared, gap = symbols("lambda2 gap", nonnegative=True)
    yield sympy.factor(1 / (1 + P * squared) - 1 / phi2(squared + gap)).is_nonnegative
    # V is unitary, so the weights of D fall on a vector of the same norm as a.
    yield _vanishes((a * V) * (V**-1 * ah) - a * ah)


def units(ring: Ring, claimed: Sequence[Any] | None = None) -> Iterator[Any]:
    for unit in ring.units() if claimed is None else claimed:
        u = sympy.sympify(unit)
        yield _vanishes((u * a) * W * _adjoint(u * a) - a * W * ah)
        yield all(u * sympy.sympify(e) in ring and sympy.sympify(e) / u in ring for e in ring.basis())


def midpoints(ring: Ring, psi_19: Any = PSI_19, psi_25: Any = PSI_25) -> Iterator[Any]:
    # Both sides repeat with the periods 1 and i·height, so it is enough to compare them in one rectangle.
    for discriminant, height, families in ((-4, S.One, psi_19), (-3, sqrt(3), psi_25)):
        tau = sympy.sympify(ring_of_discriminant(discriminant).gen())
        yield I * height in ring_of_discriminant(discriminant)
        yield all((1 / S(across)).is_integer and (height / up).is_integer for _, across, _, up in families)
        steps = list(itertools.product(range(4), repeat=2))
        halves = [((i + j * tau) / 2).as_real_imag() for i, j in steps if i % 2 or j % 2]
        printed = [(re + i * across, im + j * up) for re, across, im, up in families for i, j in steps]
        ours, theirs = ({(S(re) % 1, (im / height) % 1) for re, im in points} for points in (halves, printed))
        yield ours == theirs
    for half in itertools.product(range(2), repeat=ring.rank()):
        yield not any(half) or len(ring.nearest(sympy.sympify(ring(*half)) / 2)) >= 2
