"""Steps about the entries of a row, and about the elements of the ring."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

from ._arithmetic import absurd, deduce, nonnegative, scaled
from ._definitions import (
    J,
    L,
    a,
    candidate,
    ceiling,
    e,
    entry,
    in_ring,
    j,
    l,
    n,
    nearest,
    nu,
    r,
    t,
    tau,
    user,
    v,
    w,
    x,
    y,
    z,
)
from ._kernel import Fact, assume, discrete, induction, multiply, positive, replace, split_cases, square
from ._tactics import Choice, always, carry, exhibit, parts, provided, refuted, together, use
from ._terms import INTEGER, Term, as_term, at_most, below, equal, exists, for_all, implies, norm2, put, variable

#: The definitions, and the steps proved so far, by name.
Known: TypeAlias = Mapping[str, Fact]

N = variable("N", INTEGER)
FORM = x * x + t * x * y + nu * y * y


def over_users(statement: Term, base: Fact, step: Fact, known: Known) -> Fact:
    """Prove a statement about n at n = L, by induction on the number of users.

    ``base`` is the statement at 0. ``step`` is the statement at n + 1, and may assume the statement at n, that 0 ≤ n,
    and that n + 1 is a user.
    """
    bounded = implies(at_most(n, L), statement)
    so_far, room = assume(at_most(0, n) & bounded), assume(at_most(n + 1, L))
    counted = parts(so_far, 2)[0]
    supplied = [so_far, room, deduce(at_most(n, L), room), deduce(at_most(1, n + 1), counted)]
    passes = step
    for assumption in (statement, at_most(0, n), user(n + 1)):
        passes = provided(assume(assumption), passes)
    passes = provided(so_far, provided(room, split_cases(step.claim, passes, *supplied)))
    start = split_cases(put(bounded, n, as_term(0)), base)
    at_last = use(induction(n, bounded, start, always(passes, n)), L, given=(deduce(at_most(0, L), known["users"]),))
    return use(at_last, given=(deduce(at_most(L, L)),))


def partial_sums(known: Known) -> tuple[Fact, Fact]:
    """Return J at 0, and J at n + 1 under the assumption 0 ≤ n."""
    empty, growing = parts(known["partial sums"], 2)
    return empty, use(growing, n, given=(assume(at_most(0, n)),))


def nonzero_entry(known: Known) -> Fact:
    goal = exists(l, user(l) & ~equal(entry(v, l), 0))
    nonzero, no_entry = assume(~equal(v, 0)), assume(~goal)
    empty, grows = partial_sums(known)
    so_far = equal(v * J(n), 0)
    next_entry = assume(~equal(entry(v, n + 1), 0))
    next_is_zero = refuted(next_entry, exhibit(goal, n + 1, assume(user(n + 1)), next_entry), no_entry)
    base = deduce(equal(v * J(0), 0), using=[empty])
    step = deduce(equal(v * J(n + 1), 0), using=[grows, assume(so_far), next_is_zero])
    zero = deduce(equal(v, 0), over_users(so_far, base, step, known), using=[known["all users"]])
    return always(provided(nonzero, refuted(no_entry, zero, nonzero)), v)


def basis_candidate(known: Known) -> Fact:
    is_user, position = assume(user(l)), assume(user(j))
    has_zero, has_one = parts(known["zero and one"], 2)
    length = use(known["basis rows"], l, given=(is_user,))
    same, distinct = assume(equal(j, l)), assume(~equal(j, l))
    one = deduce(equal(entry(e(l), j), 1), replace(same, j, entry(e(l), j)), length)
    zero = use(known["distinct rows"], l, j, given=(is_user, position, distinct))
    if_same = provided(same, carry(one, z, in_ring(z), has_one))
    if_distinct = provided(distinct, carry(zero, z, in_ring(z), has_zero))
    over_ring = always(provided(position, split_cases(in_ring(entry(e(l), j)), if_same, if_distinct)), j)
    vanishing = assume(equal(e(l), 0))
    nonzero = refuted(vanishing, absurd(positive(1), length, using=[vanishing]))
    result = split_cases(candidate(e(l)), use(known["candidate"], e(l)), nonzero, over_ring)
    return always(provided(is_user, result), l)


def changed(row: Term, value: Term) -> Term:
    """Return the row with ``value`` as its entry l."""
    return row + (value - entry(row, l)) * e(l)


def entry_in_ring(known: Known, is_candidate: Fact, index: Term, is_user: Fact) -> Fact:
    over_ring = parts(use(known["candidate"], is_candidate.claim.args[0], given=(is_candidate,)), 2)[1]
    return use(over_ring, index, given=(is_user,))


def changed_candidate(known: Known) -> Fact:
    new = changed(a, w)
    setting = assume(user(l) & candidate(a) & in_ring(w) & ~equal(new, 0))
    is_candidate, is_element = split_cases(candidate(a), setting), split_cases(in_ring(w), setting)
    position, same, distinct = assume(user(j)), assume(equal(j, l)), assume(~equal(j, l))
    length = use(known["basis rows"], l, given=(setting,))
    apart = use(known["distinct rows"], l, j, given=(setting, position, distinct))
    replaced = deduce(equal(entry(new, j), w), using=[replace(same, j, e(j)), length])
    kept = deduce(equal(entry(new, j), entry(a, j)), using=[apart])
    if_same = provided(same, carry(replaced, z, in_ring(z), is_element))
    if_distinct = provided(distinct, carry(kept, z, in_ring(z), entry_in_ring(known, is_candidate, j, position)))
    over_ring = always(provided(position, split_cases(in_ring(entry(new, j)), if_same, if_distinct)), j)
    result = split_cases(candidate(new), use(known["candidate"], new), setting, over_ring)
    return always(provided(setting, result), a, l, w)


def _coordinates(known: Known, is_element: Fact) -> tuple[Choice, Choice, Fact]:
    """Name the coordinates x and y of z, and write its norm as a form in them."""
    first = Choice(use(known["elements"], z, given=(is_element,)), x)
    second = Choice(first.fact, y)
    return first, second, deduce(equal(norm2(z), FORM), using=[second.fact, *parts(known["generator"], 2)])


def least_norm(known: Known) -> Fact:
    setting = assume(in_ring(z) & ~equal(z, 0))
    first, second, norm = _coordinates(known, setting)
    above_zero = split_cases(below(0, norm2(z)), square(z), setting)
    small = assume(at_most(FORM, 0))
    not_small = refuted(small, absurd(above_zero, norm, small))
    whole = split_cases(at_most(as_term(0) + 1, FORM), discrete(FORM, as_term(0)), not_small)
    result = deduce(at_most(1, norm2(z)), whole, norm)
    return always(provided(setting, first.forget(second.forget(result))), z)


def between(index: Term, reach: Term) -> Term:
    return at_most(-reach, index) & at_most(index, reach)


def in_box(value: Term, reach: Term) -> Term:
    return exists(x, between(x, reach) & exists(y, between(y, reach) & equal(value, x + y * tau)))


def bounded_coordinates(known: Known) -> Fact:
    radius, setting = assume(at_most(0, r)), assume(in_ring(z) & at_most(norm2(z), r))
    reach = ceiling(4 * r + 4 * nu * r + 1)
    large = use(known["ceiling"], reach.args[0])
    nu_positive = deduce(below(0, nu), known["imaginary"], nonnegative(t))
    flat = assume(at_most(4 * nu, t * t))
    not_flat = refuted(flat, absurd(known["imaginary"], flat))
    discriminant = split_cases(at_most(t * t + 1, 4 * nu), discrete(4 * nu, t * t), not_flat)

    # With Δ = 4ν − t², 4|z|² = (2x + ty)² + Δy² and 4ν|z|² = (2νy + tx)² + Δx².
    first, second, norm = _coordinates(known, setting)
    inside = deduce(at_most(FORM, r), parts(setting, 2)[1], norm)
    x_scaled, y_scaled = (multiply(discriminant, nonnegative(index)) for index in (x, y))
    y_bound = deduce(at_most(y * y, 4 * r), inside, y_scaled, nonnegative(2 * x + t * y))
    x_bound = deduce(
        at_most(x * x, 4 * nu * r), multiply(nu_positive, inside), x_scaled, nonnegative(2 * nu * y + t * x)
    )
    ranges = []
    for index, partner in ((x, y), (y, x)):
        shared = (large, x_bound, y_bound, nonnegative(partner))
        lower = deduce(at_most(-reach, index), *shared, nonnegative(index + Fraction(1, 2)))
        upper = deduce(at_most(index, reach), *shared, nonnegative(index - Fraction(1, 2)))
        ranges.append(together(lower, upper))
    some_y = exhibit(exists(y, between(y, reach) & second.fact.claim), y, ranges[1], second.fact)
    boxed = first.forget(second.forget(exhibit(in_box(z, reach), x, ranges[0], some_y)))

    reach_nonnegative = deduce(at_most(0, reach), large, radius, multiply(nu_positive, radius))
    goal = exists(N, at_most(0, N) & for_all(z, implies(setting.claim, in_box(z, N))))
    return always(provided(radius, exhibit(goal, reach, reach_nonnegative, always(provided(setting, boxed), z))), r)


def midpoints(known: Known) -> Fact:
    setting = assume(in_ring(2 * z) & ~in_ring(z))
    mirror = 2 * z - nearest(z)
    is_element = parts(use(known["nearest"], z), 2)[0]
    mirror_is_element = split_cases(in_ring(mirror), use(known["ring"], 2 * z, nearest(z)), setting, is_element)
    same = assume(equal(mirror, nearest(z)))
    at_center = deduce(equal(z, nearest(z)), scaled(Fraction(1, 2), same))
    distinct = refuted(same, carry(at_center, w, in_ring(w), is_element), setting)
    as_near = deduce(equal(norm2(z - mirror), norm2(z - nearest(z))))
    return always(provided(setting, together(mirror_is_element, distinct, as_near)), z)
