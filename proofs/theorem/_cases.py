"""The two cases of Theorem 1, and the theorem itself.

Both cases come from one exchange. Fix the equalizer of an optimum, and round one entry of bH in place of the same
entry of a. The noise does not rise. So the new row is zero, or it is a second optimum with the same equalizer. The
latter is impossible, and that is why ties need no exception.
"""

from __future__ import annotations

from ._arithmetic import cancel, deduce, nonnegative, scaled, squeeze, vanishes
from ._definitions import (
    QUANTIZED,
    H,
    M,
    W,
    a,
    b,
    candidate,
    cost,
    e,
    entry,
    f,
    g,
    h,
    in_ring,
    j,
    k,
    l,
    nearest,
    optimal,
    reciprocal,
    unit_vector,
    user,
    v,
    w,
    z,
)
from ._equalizer import cost_form, lambda_squared, normal_equation, phi2_positive
from ._kernel import Fact, assume, multiply, replace, split_cases
from ._minimum import first_user
from ._rows import Known, changed, entry_in_ring
from ._tactics import Choice, always, carry, exhibit, parts, provided, refuted, together, use
from ._terms import FALSE, Term, as_term, at_most, equal, exists, norm2


def _optimality(known: Known, setting: Fact) -> list[Fact]:
    """From a setting in which a is optimal, return that a is a candidate and that no candidate costs less."""
    return parts(use(known["optimal"], a, given=(setting,)), 2)


def _alone(index: Term) -> Term:
    """The statement that a has no nonzero entry but this one."""
    return equal(a, entry(a, index) * e(index))


def splitting(known: Known) -> Fact:
    is_user = assume(user(l))
    new, target = changed(a, w), entry(g * H, l)
    goal = equal(f(g, new), f(g, a) + norm2(target - w) - norm2(target - entry(a, l)))
    unfold = [use(known["noise"], new, g), use(known["noise"], a, g), use(known["basis rows"], l, given=(is_user,))]
    return always(provided(is_user, deduce(goal, using=unfold)), a, g, l, w)


def exchange(known: Known) -> Fact:
    setting = assume(user(l) & optimal(a) & ~equal(entry(a, l), entry(QUANTIZED, l)))
    is_candidate, unbeaten = _optimality(known, setting)
    old, target = entry(a, l), entry(b(a) * H, l)
    q = nearest(target)
    is_q = use(known["rounded row"], b(a) * H, l, given=(setting,))
    q_is_element, q_is_nearest = parts(use(known["nearest"], target), 2)
    new = changed(a, q)
    same = assume(equal(q - old, 0))
    moves = refuted(same, deduce(equal(old, entry(QUANTIZED, l)), same, is_q), setting)

    # If the new row is not zero, it has the same equalizer as a.
    nonzero = assume(~equal(new, 0))
    new_is_candidate = use(known["changed entry"], a, l, q, given=(setting, is_candidate, q_is_element, nonzero))
    no_better = use(unbeaten, new, given=(new_is_candidate,))
    nearer = use(q_is_nearest, old, given=(entry_in_ring(known, is_candidate, l, setting),))
    noise = use(known["splitting"], a, b(a), l, q, given=(setting,)), use(known["cost"], a)
    _, least, unique = parts(use(known["many antennas"], new, b(a)), 3)
    same_equalizer = use(unique, given=(deduce(at_most(f(b(a), new), cost(new)), no_better, nearer, *noise),))

    # Then column l of H is zero, and so are the target, q and the old entry.
    normal = normal_equation(known, a), normal_equation(known, new), scaled(1, same_equalizer, W)
    unseen = deduce(equal((q - old) * e(l) * H.H, 0), *normal)
    divides = use(known["reciprocal"], q - old, given=(moves,))
    silent = deduce(equal(e(l) * H.H, 0), scaled(reciprocal(q - old), unseen), scaled(1, divides, e(l) * H.H))
    q_zero = vanishes(q, use(q_is_nearest, 0, given=(known["zero and one"],)), using=[silent])
    old_zero = vanishes(old, no_better, least, *noise, using=[silent, q_zero])
    new_is_zero = refuted(nonzero, deduce(same.claim, q_zero, old_zero), moves)

    length = use(known["basis rows"], l, given=(setting,))
    q_zero = deduce(equal(q, 0), scaled(1, new_is_zero, e(l).H), using=[length])
    rounds_to_zero = deduce(equal(entry(QUANTIZED, l), 0), is_q, q_zero)
    return always(provided(setting, together(rounds_to_zero, deduce(_alone(l), new_is_zero, using=[q_zero]))), a, l)


def single_entry(known: Known) -> Fact:
    setting = assume(user(l) & optimal(a) & _alone(l))
    is_candidate, unbeaten = _optimality(known, setting)
    alone, value = split_cases(_alone(l), setting), entry(a, l)
    zero = assume(equal(value, 0))
    a_is_zero = deduce(equal(a, 0), alone, using=[zero])
    nonzero = refuted(zero, a_is_zero, use(known["candidate"], a), is_candidate)
    large = use(known["least norm"], value, given=(entry_in_ring(known, is_candidate, l, setting), nonzero))

    forms = [cost_form(known, a), cost_form(known, e(l))]
    scales = deduce(equal(cost(a), norm2(value) * cost(e(l))), replace(alone, v, v * M * v.H), using=forms)
    no_better = use(unbeaten, e(l), given=(use(known["basis candidates"], l, given=(setting,)),))
    factor = parts(use(known["basis costs"], l, given=(setting,)), 2)[0]
    small = cancel(at_most(norm2(value), 1), factor, no_better, scales)
    modulus = squeeze(norm2(value), as_term(1), large, small)
    position = exhibit(exists(j, user(j) & _alone(j) & equal(norm2(entry(a, j)), 1)), l, setting, modulus)
    result = split_cases(unit_vector(a), use(known["unit vector"], a), is_candidate, position)
    return always(provided(setting, result), a, l)


def _differing_entry(known: Known, setting: Fact, differ: Fact) -> tuple[Choice, Fact]:
    """From a − [bH] ≠ 0, name an entry l where they differ, and apply the exchange to it."""
    difference = a - QUANTIZED
    chosen = Choice(use(known["nonzero entry"], difference, given=(differ,)), l)
    same = assume(equal(entry(a, l), entry(QUANTIZED, l)))
    differs = refuted(same, deduce(equal(entry(difference, l), 0), same), chosen.fact)
    return chosen, use(known["exchange"], a, l, given=(setting, chosen.fact, differs))


def case_one(known: Known) -> Fact:
    setting = assume(optimal(a) & equal(QUANTIZED, 0))
    same = assume(equal(a - QUANTIZED, 0))
    a_is_zero = deduce(equal(a, 0), same, parts(setting, 2)[1])
    differ = refuted(same, a_is_zero, use(known["candidate"], a), _optimality(known, setting)[0])
    chosen, exchanged = _differing_entry(known, setting, differ)
    result = use(known["single entry"], a, l, given=(setting, chosen.fact, exchanged))
    return always(provided(setting, chosen.forget(result)), a)


def case_two(known: Known) -> Fact:
    setting = assume(optimal(a) & ~equal(QUANTIZED, 0))
    differ = assume(~equal(a - QUANTIZED, 0))
    chosen, exchanged = _differing_entry(known, setting, differ)
    rounds_to_zero, alone = parts(exchanged, 2)

    # Entry j of [bH] is not zero. So j is not l, entry j of a is zero, and the exchange applies to j as well.
    second = Choice(use(known["nonzero entry"], QUANTIZED, given=(setting,)), j)
    same = assume(equal(j, l))
    distinct = refuted(same, carry(same, j, equal(entry(QUANTIZED, j), 0), rounds_to_zero), second.fact)
    apart = use(known["distinct rows"], l, j, given=(chosen.fact, second.fact, distinct))
    empty = deduce(equal(entry(a, j), 0), scaled(1, alone, e(j).H), using=[apart])
    agrees = split_cases(equal(entry(a, j), entry(QUANTIZED, j)), use(known["exchange"], a, j), setting, second.fact)
    contradiction = split_cases(FALSE, deduce(equal(entry(QUANTIZED, j), 0), agrees, empty), second.fact)
    no_difference = refuted(differ, chosen.forget(second.forget(contradiction)))
    return always(provided(setting, deduce(equal(a, QUANTIZED), no_difference)), a)


def case_split(known: Known) -> Fact:
    setting = assume(optimal(a))
    goal = (equal(QUANTIZED, 0) & unit_vector(a)) | equal(a, QUANTIZED)
    return always(provided(setting, split_cases(goal, setting, use(known["case 1"], a), use(known["case 2"], a))), a)


def units(known: Known) -> Fact:
    setting = assume(in_ring(w) & equal(norm2(w), 1) & candidate(a))
    _, modulus, is_candidate = parts(setting, 3)
    same_cost = deduce(equal(cost(w * a), cost(a)), using=[cost_form(known, w * a), cost_form(known, a), modulus])
    position = assume(user(j))
    closed = use(known["ring"], w, entry(a, j), given=(setting, entry_in_ring(known, is_candidate, j, position)))
    is_element = carry(deduce(equal(entry(w * a, j), w * entry(a, j))), z, in_ring(z), closed)
    zero = assume(equal(w * a, 0))
    a_is_zero = deduce(equal(a, 0), scaled(w.H, zero), using=[modulus])
    nonzero = refuted(zero, a_is_zero, use(known["candidate"], a), is_candidate)
    over_ring = always(provided(position, is_element), j)
    stays = split_cases(candidate(w * a), use(known["candidate"], w * a), nonzero, over_ring)
    return always(provided(setting, together(stays, same_cost)), w, a)


def theorem(known: Known) -> Fact:
    setting, single = assume(optimal(a)), assume(equal(k, 1))
    is_user, first_is_candidate = first_user(known)
    no_better = use(_optimality(known, setting)[1], e(1), given=(first_is_candidate,))
    cheap = deduce(at_most(cost(a), 1), no_better, parts(use(known["basis costs"], 1, given=(is_user,)), 2)[1])

    def inside(bound: Fact, stretch: Fact) -> Fact:
        factor = phi2_positive(known, stretch)
        return deduce(at_most(norm2(a), factor.claim.args[1]), parts(use(bound, a), 2)[0], multiply(factor, cheap))

    fourteen = inside(known["bound (14)"], lambda_squared())
    nine = provided(single, inside(use(known["bound (9)"], given=(single,)), nonnegative(h)))
    least = always(parts(use(known["many antennas"], a, g), 3)[1], a, g)
    bounds = always(provided(setting, together(fourteen, nine)), a)
    return together(least, known["minimum"], known["case split"], bounds)
