"""The checker on claims with the field ``roots``. PARI/GP makes them, without algcf."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
from cypari import pari

from proofs import CertificateError, _checker, check_certificate

#: The polynomial x³ − 4x − 1, whose field holds only one of its three roots.
CUBIC = [-1, -4, 0, 1]
ROOTS = [{"polynomial": CUBIC, "between": ends} for ends in (["2", "3"], ["-1", "0"], ["-2", "-1"])]
H = [["9/10", "17/10"], ["6/5", "-2/5"], ["1/3", "2"]]


def inverses(gains, snr):
    return [pari(f"my(h = Mat([{', '.join(row)}])); (1 + {snr} * h~ * h)^-1 / 3") for row in gains]


def ranked(gains, snr):
    """Return PARI's hint, and the vectors up to twice the least cost, from the cheapest."""
    search = """M -> localprec(100); my(r = Vecrev(polrootsreal(x^3 - 4*x - 1)), G = 0);
        for(j = 1, 3, my(e = [1, r[j], r[j]^2]~, E = matconcat([e, 0*e; 0*e, e])); G += E * M[j] * E~);
        [Vec(qflllgram(G)), vecsort(Vec(qfminim(G, 2 * qfminim(G, , 1, 2)[2], , 2)[3]), v -> v~ * G * v)]"""
    found = pari(" ".join(search.split()))(inverses(gains, snr))
    return [[[list(map(int, v))[:3], list(map(int, v))[3:]] for v in vectors] for vectors in found]


def claim(a, gains=H, snr=100, **changes):
    entries = pari([pari.Polrev(entry).Mod(pari.Polrev(CUBIC)) for entry in a])
    costs = [pari("(a, M) -> lift(a * M * a~)")(entries, M) for M in inverses(gains, snr)]
    value = pari("c -> my(r = Vecrev(polrootsreal(x^3 - 4*x - 1))); sum(j = 1, 3, subst(c[j], x, r[j]))")(costs)
    fields = {
        "format": "algcf-certificate",
        "version": 2,
        "snr": str(snr),
        "roots": ROOTS,
        "embedding": [[["1"], ["t"], ["t^2"]]] * 3,
        "H": [[[[gain] for gain in row]] for row in gains],
        "a": a,
        "cost": " + ".join(str(c).replace("x", f"t{j}") for j, c in enumerate(costs, 1)).replace("+ -", "- "),
        "cost_decimal": f"{float(value):.8g}",
        "optimal": True,
        "proof": [{"snr": str(snr), "basis": ranked(gains, snr)[0]}],
    }
    return json.dumps(fields | changes)


@pytest.mark.parametrize("snr", [3, 100, 10**6])
def test_the_optimum_is_accepted_and_its_rivals_are_refused(snr):
    best, *rivals = ranked(H, snr)[1]
    assert check_certificate(claim(best, snr=snr)) and rivals
    for rival in rivals[:3]:
        with pytest.raises(CertificateError, match="not optimal"):
            check_certificate(claim(rival, snr=snr))


def test_a_tie_between_blocks_is_told_from_a_near_tie():
    """With equal blocks the cost of a is a trace, so it is rational though no block's own part is."""
    first, second = [[1, 0, 0], [0, 0, 0]], [[0, 0, 0], [1, 0, 0]]
    tied, nearly = [["1", "1"]] * 3, [["1", "1"], ["1", "1"], ["1", f"{10**400 + 1}/{10**400}"]]
    assert check_certificate(claim(first, tied, 1, cost="2/3 + t1 + t2 + t3"))
    with pytest.raises(CertificateError, match="The cost of a is"):
        check_certificate(claim(first, tied, 1, cost=f"2/3 + t1 + t2 + t3 + 1/{10**400}"))
    assert check_certificate(claim(second, nearly, 1))
    with pytest.raises(CertificateError, match="not optimal"):
        check_certificate(claim(first, nearly, 1))


def test_floors_agree_with_pari():
    roots, rng = _checker.read_roots(ROOTS, 3, _checker.Work(math.inf)), np.random.default_rng(0)
    floor = (
        "c -> localprec(900); my(r = Vecrev(polrootsreal(x^3 - 4*x - 1))); floor(sum(j = 1, 3, subst(c[j], x, r[j])))"
    )
    for digits in (0, 1, 30, 200):
        rows = [[Fraction(c * 10**digits, 7) for c in row] for row in rng.integers(-99, 99, (3, 3)).tolist()]
        blocks = [
            _checker.algebraic(((t, k), c) for k, c in enumerate(row)) for t, row in zip(roots, rows, strict=True)
        ]
        squares = [pari.Polrev([pari(str(c)) for c in row]) ** 2 for row in rows]
        assert math.floor(sum(x * x for x in blocks)) == pari(floor)(squares)


def test_a_number_very_near_an_integer_is_not_taken_for_it():
    """The powers of a small unit are as near to 0 as numbers of their height can be."""
    root = _checker.read_roots(ROOTS, 3, _checker.Work(math.inf))[1]
    t = power = _checker.algebraic([((root, 1), 1)])
    for exponent in range(2, 400):
        power = power * t
        if exponent > 396:
            assert _checker.sign(power) == (-1) ** exponent


def with_root(**changes):
    return {"roots": [ROOTS[0] | changes, *ROOTS[1:]]}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (with_root(between=["-2", "3"]), "exactly one root"),
        (with_root(between=["3", "4"]), "exactly one root"),
        (with_root(between=["3", "2"]), "exactly one root"),
        (with_root(polynomial=[-4, 0, 1]), "exactly one root"),
        (with_root(polynomial=[-2, -8, 0, 2]), "monic"),
        (with_root(polynomial=[1]), "monic"),
        (with_root(polynomial=[-1.0, -4, 0, 1]), "not an integer"),
        (with_root(between=["2", "sqrt(8)"]), "no square roots"),
        (with_root(near="2"), "has the fields"),
        ({"roots": ROOTS[:2]}, "a list of 3"),
        ({"roots": ROOTS[::-1]}, "The cost of a is"),
        ({"roots": [ROOTS[0]] * 3}, "not linearly independent"),
        ({"embedding": [[["1"], ["t2"], ["t^2"]]] * 3}, "not a term"),
        ({"embedding": [[["1"], ["t t"], ["t^2"]]] * 3}, "not a term"),
        ({"embedding": [[["1"], ["t"], ["t^99"]]] * 3}, "past the degree"),
        ({"H": [[[["sqrt(2)"], ["1"]]]] * 3}, "no square roots"),
        ({"H": [[[["t"], ["1"]]]] * 3}, "Cannot read 't' in H"),
    ],
)
def test_tampering_is_refused(changes, reason):
    with pytest.raises(CertificateError, match=reason):
        check_certificate(claim(ranked(H, 100)[1][0], **changes))
