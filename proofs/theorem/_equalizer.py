"""Steps about the MMSE equalizer, the cost that it gives, and the bounds (9) and (14)."""

from __future__ import annotations

from ._arithmetic import absurd, adjoint, cancel, deduce, either, nonnegative, scaled, vanishes
from ._definitions import (
    ANTENNA_SQUARE,
    CHANNEL,
    I_L,
    PHI2_ONE,
    USER_SQUARE,
    H,
    I_k,
    J,
    L,
    M,
    P,
    P_inverse,
    W,
    W_inverse,
    X,
    a,
    b,
    cost,
    e,
    entry,
    f,
    g,
    h,
    k,
    lam,
    n,
    r,
    reciprocal,
    u,
    v,
)
from ._kernel import Fact, assume, multiply, split_cases, square
from ._rows import Known, over_users, partial_sums
from ._tactics import Choice, always, exhibit, parts, provided, refuted, together, use
from ._terms import Operand, Term, as_term, at_most, below, equal, exists, for_all, norm2, variable

U, Sigma = variable("U", ANTENNA_SQUARE), variable("Σ", CHANNEL)
V, D = variable("V", USER_SQUARE), variable("D", USER_SQUARE)

GRAM = I_L + P * H.H * H


def snr(known: Known) -> tuple[Fact, Fact, Fact]:
    """Return 0 < P, 0 < 1/P, and that their product is 1."""
    above_zero, product = parts(known["SNR"], 2)
    return above_zero, cancel(below(0, P_inverse), above_zero, product), product


def positive_definite(known: Known) -> Fact:
    nonzero = assume(~equal(g, 0))
    length = split_cases(below(0, norm2(g)), square(g), nonzero)
    result = deduce(below(0, g * W * g.H), multiply(snr(known)[1], length), nonnegative(g * H), using=[known["W"]])
    return together(deduce(equal(W.H, W), using=[known["W"]]), always(provided(nonzero, result), g))


def _partial_w(count: Operand) -> Term:
    return P_inverse * I_k + H * J(count) * H.H


def _invertible(count: Operand) -> Term:
    return exists(X, equal(X * _partial_w(count), I_k) & equal(_partial_w(count) * X, I_k))


def _semidefinite(count: Operand) -> Term:
    return at_most(0, v * J(count) * v.H)


def _inverted_by(count: Operand, matrix: Term, using: list[Fact]) -> Fact:
    left = deduce(equal(matrix * _partial_w(count), I_k), using=using)
    right = deduce(equal(_partial_w(count) * matrix, I_k), using=using)
    return exhibit(_invertible(count), matrix, left, right)


def inverse(known: Known) -> Fact:
    """Add the users to W one at a time, and update its inverse by the formula of Sherman and Morrison."""
    _, inverse_positive, product = snr(known)
    empty, grows = partial_sums(known)
    base = together(always(deduce(_semidefinite(0), using=[empty]), v), _inverted_by(0, P * I_k, [empty, product]))

    statement = for_all(v, _semidefinite(n)) & _invertible(n)
    semidefinite, invertible = parts(assume(statement), 2)
    still_semidefinite = deduce(_semidefinite(n + 1), use(semidefinite, v), nonnegative(entry(v, n + 1)), using=[grows])
    old = Choice(invertible, X)
    left, right = parts(old.fact, 2)
    column = H * e(n + 1).H
    image = column.H * X
    pivot = 1 + image * column
    squares = multiply(inverse_positive, nonnegative(image)), use(semidefinite, image * H)
    pivot_positive = deduce(below(0, pivot.H), *squares, scaled(column.H, left, image.H))
    zero = assume(equal(pivot, 0))
    divides = use(known["reciprocal"], pivot, given=(refuted(zero, absurd(pivot_positive, adjoint(zero))),))
    updated = X - reciprocal(pivot) * (X * column * image)
    still_invertible = old.forget(_inverted_by(n + 1, updated, [grows, left, right, divides]))
    step = together(always(still_semidefinite, v), still_invertible)

    last = Choice(parts(over_users(statement, base, step, known), 2)[1], X)
    whole = deduce(equal(W, _partial_w(L)), using=[known["W"], known["all users"]])
    left, right = parts(last.fact, 2)
    sides = deduce(equal(X * W, I_k), left, using=[whole]), deduce(equal(W * X, I_k), right, using=[whole])
    named = use(known["inverse of W"], X, given=sides)
    goals = equal(W_inverse * W, I_k), equal(W * W_inverse, I_k)
    return last.forget(together(*(deduce(goal, *sides, using=[named]) for goal in goals)))


def normal_equation(known: Known, row: Term) -> Fact:
    left_inverse = parts(known["inverse"], 2)[0]
    return deduce(equal(b(row) * W, row * H.H), using=[use(known["equalizer"], row), left_inverse])


def many_antennas(known: Known) -> Fact:
    shift = g - b(a)
    excess = shift * W * shift.H
    cross = scaled(1, normal_equation(known, a), shift.H)
    unfold = [use(known["cost"], a), use(known["noise"], a, g), use(known["noise"], a, b(a)), known["W"]]
    completed = deduce(equal(f(g, a), cost(a) + excess), cross, adjoint(cross), using=unfold)

    same, moved = assume(equal(shift, 0)), assume(~equal(shift, 0))
    definite = use(parts(known["positive definite"], 2)[1], shift, given=(moved,))
    worse = deduce(below(cost(a), f(g, a)), completed, definite)
    least = at_most(cost(a), f(g, a))
    if_same = provided(same, deduce(least, completed, scaled(1, same, W * shift.H)))
    is_least = split_cases(least, if_same, provided(moved, deduce(least, worse)))
    as_good = assume(at_most(f(g, a), cost(a)))
    unique = deduce(equal(g, b(a)), refuted(moved, absurd(worse, as_good)))
    return always(together(completed, is_least, provided(as_good, unique)), a, g)


def cost_matrix(known: Known) -> Fact:
    product = snr(known)[2]
    left, right = parts(known["inverse"], 2)
    from_left = deduce(equal(W_inverse * H * H.H, I_k - P_inverse * W_inverse), left, using=[known["W"]])
    from_right = deduce(equal(H * H.H * W_inverse, I_k - P_inverse * W_inverse), right, using=[known["W"]])
    left_inverse = deduce(equal(M * GRAM, I_L), using=[known["M"], from_left, product])
    right_inverse = deduce(equal(GRAM * M, I_L), using=[known["M"], from_right, product])
    unfold = [use(known["cost"], a), use(known["noise"], a, b(a)), use(known["equalizer"], a), known["M"], known["W"]]
    form = deduce(equal(cost(a), a * M * a.H), scaled(1, normal_equation(known, a), b(a).H), using=unfold)
    return together(left_inverse, right_inverse, always(form, a))


def cost_form(known: Known, row: Term) -> Fact:
    return use(parts(known["cost matrix"], 3)[2], row)


def _single_antenna(known: Known) -> tuple[Fact, Fact, list[Fact]]:
    """Assume k = 1. Return that assumption, uᴴu = I, and the equations that turn H into h."""
    single = assume(equal(k, 1))
    length, first_row, if_single = parts(known["first antenna"], 3)
    complete = use(if_single, given=(single,))
    return single, complete, [deduce(equal(H, u.H * h), using=[first_row, complete]), length]


def one_antenna(known: Known) -> Fact:
    single, _, to_row = _single_antenna(known)
    normal = scaled(P, normal_equation(known, a), u.H)
    seven = deduce(equal(PHI2_ONE * (b(a) * u.H), P * (a * h.H)), normal, using=[known["W"], *to_row, snr(known)[2]])
    unfold = [cost_form(known, a), known["M"], use(known["equalizer"], a), *to_row]
    goal = equal(PHI2_ONE * cost(a), PHI2_ONE * norm2(a) - P * norm2(a * h.H))
    eight = deduce(goal, scaled(1, seven, h * a.H), using=unfold)
    return provided(single, always(together(seven, eight), a))


def gram_matrix(known: Known) -> Fact:
    single, _, to_row = _single_antenna(known)
    eleven = PHI2_ONE * I_L - P * h.H * h
    right_inverse = parts(known["cost matrix"], 3)[1]
    return provided(single, deduce(equal(eleven, PHI2_ONE * M), scaled(eleven, right_inverse), using=to_row))


def singular_values(known: Known) -> Fact:
    unitary = equal(U.H * U, I_k) & equal(V.H * V, I_L) & equal(V * V.H, I_L)
    setting = assume(unitary & equal(H, U * Sigma * V.H) & equal((I_L + P * Sigma.H * Sigma) * D, I_L))
    fifteen = V * D * V.H
    inverts = deduce(equal(GRAM * fifteen, I_L), using=parts(setting, 5))
    left_inverse = parts(known["cost matrix"], 3)[0]
    result = deduce(equal(M, fifteen), scaled(M, inverts), scaled(1, left_inverse, fifteen))
    return always(provided(setting, result), U, Sigma, V, D)


def phi2_positive(known: Known, stretch: Fact) -> Fact:
    """From 0 ≤ r, prove 0 < 1 + Pr."""
    return deduce(below(0, 1 + P * stretch.claim.args[1]), multiply(snr(known)[0], stretch))


def noise_floor(known: Known) -> Fact:
    above_zero, inverse_positive, product = snr(known)
    setting = assume(at_most(0, r) & at_most(norm2(g * H), r * norm2(g)))
    stretch, stretched = parts(setting, 2)
    goal = at_most(norm2(a), (1 + P * r) * f(g, a))
    noise = use(known["noise"], a, g)

    # Pr times the goal's gap is a multiple of the slack in the setting, plus one square.
    some = assume(below(0, r))
    slack = multiply(phi2_positive(known, stretch), stretched)
    remainder = nonnegative(g * H - P * r * (a - g * H))
    if_some = cancel(goal, multiply(above_zero, some), slack, remainder, using=[noise, product])

    none = assume(at_most(r, 0))
    r_zero = vanishes(r, multiply(none, stretch))
    silent = vanishes(g * H, stretched, using=[r_zero])
    if_none = deduce(goal, multiply(inverse_positive, nonnegative(g)), using=[noise, r_zero, silent])
    result = split_cases(goal, either(r, as_term(0)), provided(some, if_some), provided(none, if_none))
    return always(provided(setting, result), r, a, g)


def _bound(known: Known, stretch: Fact, stretched: Fact) -> Fact:
    """From 0 ≤ r and ‖b(a)H‖² ≤ r‖b(a)‖², bound ‖a‖² by Φ² = 1 + Pr."""
    factor = phi2_positive(known, stretch)
    phi2 = factor.claim.args[1]
    floor = use(known["noise floor"], stretch.claim.args[1], a, b(a), given=(stretch, stretched))
    weighted = deduce(at_most(norm2(a), phi2 * cost(a)), floor, using=[use(known["cost"], a)])
    useful = assume(below(cost(a), 1))
    inside = deduce(below(norm2(a), phi2), weighted, multiply(factor, useful))
    return always(together(weighted, provided(useful, inside)), a)


def lambda_squared() -> Fact:
    return deduce(at_most(0, lam * lam), nonnegative(lam))


def bound_fourteen(known: Known) -> Fact:
    return _bound(known, lambda_squared(), use(known["singular value"], b(a)))


def bound_nine(known: Known) -> Fact:
    single, complete, to_row = _single_antenna(known)
    through_u = scaled(norm2(h) * b(a), complete, b(a).H)
    stretched = deduce(at_most(norm2(b(a) * H), norm2(h) * norm2(b(a))), through_u, using=to_row)
    return provided(single, _bound(known, nonnegative(h), stretched))
