"""Steps that show that an optimum exists.

Call a set of rows covered if one candidate costs no more than any of its members. A set with at most one member is
covered, and so is the union of two covered sets. Induction on each coordinate and on the users then covers a ball.
"""

from __future__ import annotations

from typing import NamedTuple

from ._arithmetic import cancel, deduce, either, nonnegative, squeeze
from ._definitions import (
    PHI2_MANY,
    USER_ROW,
    J,
    L,
    a,
    candidate,
    cost,
    e,
    entry,
    l,
    n,
    optimal,
    other,
    r,
    tau,
    user,
    v,
    x,
    y,
)
from ._equalizer import lambda_squared, phi2_positive, snr
from ._kernel import Fact, assume, discrete, induction, multiply, replace, split_cases
from ._rows import Known, N, between, entry_in_ring, over_users, partial_sums
from ._tactics import Choice, always, exhibit, parts, provided, together, use
from ._terms import INTEGER, Term, as_term, at_most, below, equal, exists, for_all, implies, norm2, put, variable

m, first_best, second_best = (variable(name, USER_ROW) for name in ("m", "m1", "m2"))
count = variable("c", INTEGER)


class Cover(NamedTuple):
    """A statement about the row a, and the fact that the rows which satisfy it are covered."""

    members: Term
    fact: Fact


def _covered(members: Term) -> Term:
    return exists(m, candidate(m) & for_all(a, implies(members, at_most(cost(m), cost(a)))))


def _covered_by(members: Term, is_candidate: Fact, *facts: Fact) -> Fact:
    """Cover a set by one candidate, from facts which show that it costs no more than a member a."""
    best = is_candidate.claim.args[0]
    beats = split_cases(implies(members, at_most(cost(best), cost(a))), *facts)
    return exhibit(_covered(members), best, is_candidate, always(beats, a))


def _subset(member: Fact, cover: Cover, *facts: Fact) -> Cover:
    """Cover the rows that satisfy the assumption ``member``, from facts that place them in a covered set."""
    inclusion = provided(member, split_cases(cover.members, member, *facts))
    best = Choice(cover.fact, first_best)
    is_candidate, beats = parts(best.fact, 2)
    return Cover(member.claim, best.forget(_covered_by(member.claim, is_candidate, inclusion, use(beats, a))))


def _union(first: Cover, second: Cover) -> Cover:
    members = first.members | second.members
    one, two = Choice(first.fact, first_best), Choice(second.fact, second_best)
    dichotomy = either(cost(first_best), cost(second_best))
    cases = []
    for order, winner, loser in zip(dichotomy.claim.args, (one, two), (two, one), strict=True):
        cheaper = assume(order)
        is_candidate, beats = parts(winner.fact, 2)
        loser_beats = use(parts(loser.fact, 2)[1], a)
        in_other = assume(loser_beats.claim.args[0])
        through = deduce(at_most(order.args[0], cost(a)), cheaper, use(loser_beats, given=(in_other,)))
        cases.append(provided(cheaper, _covered_by(members, is_candidate, use(beats, a), provided(in_other, through))))
    return Cover(members, one.forget(two.forget(split_cases(_covered(members), dichotomy, *cases))))


def _range_union(index: Term, family: Cover, reach: Fact) -> Cover:
    """From 0 ≤ N, cover the union of a family of covered sets over −N ≤ index ≤ N."""
    each = always(family.fact, index)

    def within(limit: Term) -> Term:
        return exists(index, between(index, limit) & family.members)

    def at(value: Term) -> Cover:
        return Cover(put(family.members, index, value), use(each, value))

    def pinned(value: Term, lower: Fact, upper: Fact) -> Fact:
        return replace(squeeze(index, value, lower, upper), index, family.members)

    zero = as_term(0)
    member = assume(within(zero))
    chosen = Choice(member, index)
    lower, upper, _ = parts(chosen.fact, 3)
    at_zero = split_cases(at(zero).members, chosen.fact, pinned(zero, lower, upper))
    base = _subset(member, at(zero), chosen.forget(at_zero))

    so_far = assume(at_most(0, count) & _covered(within(count)))
    top, bottom = count + 1, -count - 1
    pieces = _union(Cover(within(count), parts(so_far, 2)[1]), _union(at(top), at(bottom)))
    member = assume(within(top))
    chosen = Choice(member, index)
    lower, upper, _ = parts(chosen.fact, 3)
    high, low = assume(at_most(top, index)), assume(at_most(index + 1, -count))
    inner = assume(between(index, count))
    cases = [
        provided(high, pinned(top, high, upper)),
        provided(low, pinned(bottom, lower, low)),
        provided(inner, exhibit(within(count), index, inner, chosen.fact)),
    ]
    placed = split_cases(pieces.members, chosen.fact, discrete(index, count), discrete(-count, index), *cases)
    step = always(provided(so_far, _subset(member, pieces, chosen.forget(placed)).fact), count)

    limit = reach.claim.args[1]
    every = induction(count, _covered(within(count)), base.fact, step)
    return Cover(within(limit), use(every, limit, given=(reach,)))


def _slice(users: Term, tail: Term) -> Term:
    """The candidates in the ball that equal ``tail`` once their first entries are set to 0."""
    return candidate(a) & at_most(norm2(a), r) & equal(a - a * J(users), tail)


def first_user(known: Known) -> tuple[Fact, Fact]:
    """Prove that 1 is a user, and that the first row of the identity matrix is a candidate."""
    is_user = together(deduce(at_most(1, 1)), known["users"])
    return is_user, use(known["basis candidates"], 1, given=(is_user,))


def _no_free_user(known: Known) -> Fact:
    """Cover a slice with no free entry. Its only possible member is v."""
    member = assume(_slice(as_term(0), v))
    same = deduce(equal(a, v), parts(member, 3)[2], using=[partial_sums(known)[0]])
    tie = provided(member, deduce(at_most(cost(v), cost(a)), replace(same, other, cost(other))))
    inherits = provided(member, replace(same, other, candidate(other)))
    present, absent = assume(candidate(v)), assume(~candidate(v))
    if_present = provided(present, _covered_by(member.claim, present, tie))
    if_absent = provided(absent, _covered_by(member.claim, first_user(known)[1], inherits, absent))
    return always(split_cases(_covered(member.claim), if_present, if_absent), v)


def _one_more_user(known: Known, so_far: Fact, box: Fact) -> Fact:
    """Cover a slice with n + 1 free entries, as the union over the coordinates of entry n + 1."""
    reach, boxed = parts(box, 2)
    tail = v + (x + y * tau) * e(n + 1)
    line = _range_union(y, Cover(_slice(n, tail), use(so_far, tail)), reach)
    plane = _range_union(x, line, reach)

    member, is_user = assume(_slice(n + 1, v)), assume(user(n + 1))
    is_candidate, in_ball, has_tail = parts(member, 3)
    value = entry(a, n + 1)
    length = use(known["basis rows"], n + 1, given=(is_user,))
    small = deduce(at_most(norm2(value), r), in_ball, nonnegative(a - value * e(n + 1)), using=[length])
    first = Choice(use(boxed, value, given=(entry_in_ring(known, is_candidate, n + 1, is_user), small)), x)
    second = Choice(parts(first.fact, 3)[2], y)
    coordinates = parts(second.fact, 3)[2]
    longer_tail = deduce(equal(a - a * J(n), tail), has_tail, using=[partial_sums(known)[1], coordinates])
    in_line = exhibit(line.members, y, second.fact, member, longer_tail)
    in_plane = first.forget(second.forget(exhibit(plane.members, x, first.fact, in_line)))
    return always(_subset(member, plane, in_plane).fact, v)


def finite_ball(known: Known) -> Fact:
    radius = assume(at_most(0, r))
    box = Choice(use(known["coordinates"], r, given=(radius,)), N)
    statement = for_all(v, _covered(_slice(n, v)))
    step = box.forget(_one_more_user(known, assume(statement), box.fact))
    whole = use(over_users(statement, _no_free_user(known), step, known), 0)
    zero = as_term(0, USER_ROW)
    members = _slice(L, zero)
    no_tail = deduce(equal(a - a * J(L), zero), using=[known["all users"]])
    ball = _subset(assume(candidate(a) & at_most(norm2(a), r)), Cover(members, whole), no_tail)
    return always(provided(radius, ball.fact), r)


def basis_cost(known: Known) -> Fact:
    is_user = assume(user(l))
    least = parts(use(known["many antennas"], e(l), 0), 3)[1]
    length = use(known["basis rows"], l, given=(is_user,))
    upper = deduce(at_most(cost(e(l)), 1), least, using=[use(known["noise"], e(l), 0), length])
    floor = parts(use(known["bound (14)"], e(l)), 2)[0]
    lower = cancel(below(0, cost(e(l))), phi2_positive(known, lambda_squared()), floor, using=[length])
    return always(provided(is_user, together(lower, upper)), l)


def minimum(known: Known) -> Fact:
    is_user, first_is_candidate = first_user(known)
    growth = multiply(snr(known)[0], lambda_squared())
    best = Choice(use(known["finite ball"], PHI2_MANY, given=(deduce(at_most(0, PHI2_MANY), growth),)), m)
    is_candidate, beats = parts(best.fact, 2)
    first_inside = deduce(at_most(norm2(e(1)), PHI2_MANY), growth, use(known["basis rows"], 1, given=(is_user,)))
    first_cost = parts(use(known["basis costs"], 1, given=(is_user,)), 2)[1]
    at_most_one = deduce(at_most(cost(m), 1), use(beats, e(1), given=(first_is_candidate, first_inside)), first_cost)

    rival, goal = assume(candidate(other)), at_most(cost(m), cost(other))
    costly, cheap = assume(at_most(1, cost(other))), assume(below(cost(other), 1))
    strictly_inside = use(parts(use(known["bound (14)"], other), 2)[1], given=(cheap,))
    inside = deduce(at_most(norm2(other), PHI2_MANY), strictly_inside)
    if_cheap = provided(cheap, use(beats, other, given=(rival, inside)))
    if_costly = provided(costly, deduce(goal, at_most_one, costly))
    unbeaten = always(provided(rival, split_cases(goal, either(as_term(1), cost(other)), if_cheap, if_costly)), other)
    is_optimal = split_cases(optimal(m), use(known["optimal"], m), is_candidate, unbeaten)
    return best.forget(exhibit(exists(a, optimal(a)), m, is_optimal))
