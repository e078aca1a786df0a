"""The checker alone, on certificates that algcf's solvers did not make."""

import itertools
import json
import math
import pickle
import subprocess
import sys
import traceback
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from cypari import pari
from hypothesis import given, settings
from hypothesis import strategies as st

import algcf
from algcf import CertificateError, LimitError, check_certificate
from proofs import _checker
from proofs._certificate_file import checker_source
from tests.proofs.claims import EISENSTEIN, GAUSSIAN, GOLDEN, HURWITZ, INTEGERS, Problem, exactly
from tests.support import DATA, seeded

OLD, NEW = (json.loads((DATA / "formats" / f"certificate-{version}.json").read_text()) for version in (1, 2))
IDENTITY = np.eye(8, dtype=int).reshape(8, 4, 2)


def changed(original=OLD, **fields):
    return json.dumps({name: value for name, value in (original | fields).items() if value is not ...})


def real_problem(H, d=3):
    return Problem([[[[x] for x in row] for row in H]], [INTEGERS], d)


def refused(text, reason):
    with pytest.raises(CertificateError, match=reason):
        check_certificate(text)


# ---- Stored files.


def test_the_stored_certificates_say_what_they_prove():
    assert check_certificate(changed()) is True
    assert _checker.check(changed()) == (
        "Valid: the coordinates [[1, 0], [1, 1], [1, 0], [-1, 0]] are optimal for its 1 × 4 channel at SNR 20, "
        "over the ring with the basis (1, 0), (0, 1). The cost is 113/287 ≈ 0.393728222997."
    )
    statement = _checker.check(changed(NEW))
    assert "1 × 3 channel at SNR 9 to 12 dB, over the ring with the basis (1, 0), (-1/2, 1/2*sqrt(3))." in statement
    assert all(f"≈ {decimal}" in statement for decimal in NEW["cost_decimal"])


def test_certificates_of_the_first_release_still_check():
    lines = (DATA / "released_certificates.jsonl").read_text().splitlines()
    assert len(lines) > 10 and all(map(check_certificate, lines))
    assert check_certificate("\ufeff" + changed()) and check_certificate(changed().encode("utf-16"))


@pytest.mark.parametrize(
    "twenty",
    [
        *("20.", " +20.0 ", "--20", "40/2", "10/.5", "2·10", "2×10", "21−1", "21–1", "30-5-5", "80/2/2", "2*(4+6)"),
        *("√400", "sqrt(1600/4)", "10sqrt4", "40sqrt(1/4)", "sqrt(8)*sqrt(50)", "20+sqrt(12)-2√3", "20+sqrt0"),
        *("-20i*j", "20I/J", "(4+2i)*(4-2i)", "(20+40i)/(1+2i)", "-sqrt(-400)i", "20w*w*ω", "20+2w+1-sqrt(-3)"),
        *("20/(1+√2)+40-20√2", "(" * 30 + "20" + ")" * 30, "0" * 19_998 + "20"),
        *("20*1*1*1*1*1", "-" * 30 + "20", "sqrt(1000000000000)/50000"),
    ],
    ids=lambda text: text[:25],
)
def test_every_spelling_of_version_1_is_read(twenty):
    assert check_certificate(changed(snr=twenty))


# ---- Verdicts.

RINGS = {
    "integers": ([INTEGERS], 3),
    "gaussian": ([GAUSSIAN], 3),
    "eisenstein": ([EISENSTEIN], 3),
    "hurwitz": ([HURWITZ], 3),
    "golden": (GOLDEN, 5),
    "gaussian in two blocks": ([GAUSSIAN, GAUSSIAN], 3),
}


@pytest.mark.parametrize("name", RINGS)
@pytest.mark.parametrize("shape", [(1, 2), (2, 3), (3, 2)])
def test_verdicts_agree_with_pari(name, shape):
    embedding, d = RINGS[name]
    rng = np.random.default_rng(len(name))
    problem = Problem(rng.integers(-40, 41, (len(embedding), *shape, len(embedding[0][0]))) / 16, embedding, d)
    for snr in ("3/2", "100"):
        best, *others = problem.shortest(snr, 13)
        assert check_certificate(problem.claim(best, snr))
        least = problem.cost(best, snr)
        runner_up = next((x for x in others if problem.cost(x, snr) != least), [2 * c for c in best])
        refused(problem.claim(runner_up, snr), "costs less")


def test_the_published_costs_of_block_fading_and_quaternions():
    golden = Problem([[[["9/10"], ["17/10"]]], [[["6/5"], ["-2/5"]]]], GOLDEN, 5)
    hurwitz = Problem([[[["1", "2", "3/10", "-1"], ["1/2", "-1", "2", "7/10"]]]], [HURWITZ])
    for problem, channel, cost in [
        (golden, "channel in 2 blocks at", "0.049217185"),
        (hurwitz, "channel at", "0.022804054"),
    ]:
        assert channel in _checker.check(problem.claim(problem.shortest(100)[0], 100, cost_decimal=cost))


def test_each_block_brings_its_own_eigenvalues():
    problem = Problem(np.random.default_rng(0).integers(-4, 5, (2, 3, 3, 1)).tolist(), GOLDEN, 5)
    assert check_certificate(problem.claim(problem.shortest(2)[0], 2))


def test_irrational_gains_and_snr():
    problem = real_problem([["sqrt(2)", "1", "1/3-sqrt(2)"], ["0", "1/2", "1"]], d=2)
    best, second = problem.shortest("3+sqrt(2)", 2)
    assert check_certificate(problem.claim(best, "3+sqrt(2)"))
    refused(problem.claim(second, "3+sqrt(2)"), "at the SNR 3 \\+ sqrt.2.: .* costs less")


@pytest.mark.parametrize(("antennas", "embedding"), [(1, GAUSSIAN), (4, EISENSTEIN)])
def test_64_users_take_a_hundredth_of_the_default_work(antennas, embedding):
    gains = np.random.default_rng(0).standard_normal((antennas, 64, 2)) / 2
    problem = Problem([gains], [embedding])
    H = gains @ [1, 1j]
    # At this SNR the optimum is a unit vector, and the plain basis is a good hint.
    user = np.linalg.inv(np.eye(64) + H.conj().T @ H / 4).diagonal().real.argmin()
    a, basis = [int(i == 2 * user) for i in range(128)], np.eye(128, dtype=int).tolist()
    assert check_certificate(problem.claim(a, "1/4", basis=basis), max_work=1e8)


# ---- The hint.


def test_the_hint_is_only_a_hint():
    assert check_certificate(changed(basis=IDENTITY.tolist()))
    assert check_certificate(changed(basis=(-IDENTITY[::-1]).tolist()))


@pytest.mark.parametrize("determinant", [2, -2])
def test_a_hint_of_determinant_two_proves_nothing(determinant):
    # Among the even numbers 2 is optimal, and the cost is right. Only the determinant shows that 1 is missing.
    false = {"discriminant": 1, "snr": "1", "H": [[["1", "0"]]], "a": [[2]], "cost": "2"}
    refused(changed(**false, basis=[[[determinant]]]), "does not span")
    refused(changed(**false, basis=[[[1]]]), r"coordinates \[1\] costs less")


def test_determinants_agree_with_pari():
    matrices = np.random.default_rng(0).integers(-1, 2, (400, 4, 4)).tolist()
    sizes = [abs(int(pari.matrix(4, 4, list(itertools.chain(*rows))).matdet())) for rows in matrices]
    assert {0, 1, 2} < set(sizes)
    assert [_checker.is_unimodular(rows, _checker.Work(1e9)) for rows in matrices] == [size == 1 for size in sizes]


# ---- Rounding.


@pytest.mark.parametrize("gain", [Fraction(-n, 7) for n in range(1, 7)] + [Fraction(n, 11) for n in range(1, 7)])
def test_a_rival_1e_minus_60_away_is_found(gain):
    # The gap is far below the fixed point. Without the rounding allowance, the rival is often rounded out of reach.
    problem = real_problem([[gain, gain * (1 + Fraction(1, 10**60))]])
    assert check_certificate(problem.claim([0, 1], "1/3"))
    for basis in ([[1, 0], [0, 1]], [[0, 1], [1, 0]], [[1, 1], [1, 0]], [[3, 2], [-4, -3]]):
        refused(problem.claim([1, 0], "1/3", basis=basis), "costs less")


@pytest.mark.parametrize("snr", [Fraction(1, 10**50), Fraction(7, 3), 10**50])
@pytest.mark.parametrize("shape", [(1, 3), (3, 2), (2, 12)])
def test_the_squares_lie_just_below_the_cost(snr, shape):
    rng = np.random.default_rng(0)
    for _ in range(4):
        H = [[Fraction(int(x), 7) for x in row] for row in rng.integers(-20, 21, shape)]
        # Rounding a negative number down lengthens it, which is the dangerous direction.
        images = (np.eye(shape[1], dtype=object) * Fraction(-1, 3)).tolist()
        factor, unit = _checker.squares_below(H, images, snr, _checker.Work(1e9))
        R = pari.matrix(len(factor), len(factor), [x for row in factor for x in row + [0] * (len(factor) - len(row))])
        true, squares = real_problem(H).gram(snr) * unit / 9, R * R.mattranspose()
        assert list(pari.qfsign(true - squares)) == [shape[1], 0]
        assert list(pari.qfsign(squares - true * 999_999 / 1_000_000)) == [shape[1], 0]


def test_the_allowance_covers_the_worst_rounding():
    # Every entry is lengthened by almost a whole place, and the long rows are almost parallel, so the errors add up.
    users, hair = 24, Fraction(1, 2**300)
    images = [[-(2**20) - (i == j) - hair for j in range(users + 1)] for i in range(users)]
    factor, unit = _checker.squares_below([[0] * (users + 1)], images, 1, _checker.Work(1e9))
    squares = sum(sum(row[j] for row in factor[j:]) ** 2 for j in range(users))
    assert squares <= unit * sum(sum(column) ** 2 for column in zip(*images, strict=True))


def test_the_enumeration_agrees_with_brute_force():
    rng = np.random.default_rng(0)
    box = np.array([z for z in itertools.product(range(-14, 15), repeat=3) if z[::-1] > (0, 0, 0)])
    for bound in range(40):
        R = np.tril(rng.integers(-2, 3, (3, 3)), -1) + np.diag(rng.integers(2, 5, 3))
        found = _checker.short_vectors([row[: i + 1] for i, row in enumerate(R.tolist())], bound, _checker.Work(1e9))
        assert sorted(found) == box[((box @ R) ** 2).sum(axis=1) <= bound].tolist()


def test_floors_of_surds_agree_with_mpmath():
    rationals = [Fraction(n, d) for n in range(-7, 8) for d in (1, 2, 3)]
    for p, q, d in itertools.product(rationals, rationals, (2, 12)):
        assert math.floor(_checker.surd(p, q, d)) == int(mpmath.floor(float(p) + float(q) * mpmath.sqrt(d)))
    for x in itertools.starmap(_checker.surd, itertools.product([0, Fraction(-1, 2)], [-2, -1, 0, 1, 2], [3])):
        assert not _checker.read_number(_checker.written(x), "x") - x


# ---- Ranges and decibels.

PAIR = real_problem([[1, 1]])  # (1, 0) and (0, 1) are optimal up to P = 1, and (1, 1) from there on.


def test_a_range_may_end_at_a_tie_but_not_pass_it():
    hair = Fraction(1, 10**50)
    assert check_certificate(PAIR.claim([1, 0], "1/100", 1))
    assert check_certificate(PAIR.claim([1, 1], 1, 2, 50))
    refused(
        PAIR.claim([1, 0], "1/100", 1 + hair),
        "not optimal at the SNR 100000000000…0001/100000000000…0000: .* costs less",
    )
    refused(PAIR.claim([1, 1], 1 - hair, 2, 50), "not optimal at the SNR 9999.* costs less")
    refused(PAIR.claim([1, 0], "1/4", "1/2", 2), "not optimal at the SNR 2:")
    refused(PAIR.claim([1, 0], 1, 2), "not optimal at the SNR 2:")


def test_a_vector_that_is_optimal_at_both_ends_may_lose_between_them():
    problem = real_problem([[-4, 2, 4], [-1, 1, 3]])
    assert all(check_certificate(problem.claim([0, 0, 1], snr)) for snr in ("1/10", 1))
    refused(problem.claim([0, 0, 1], "1/10", 1), "Between the SNRs 1/10 and 1, .* may cost less")
    refused(problem.claim([0, 0, 1], "1/4"), "costs less")


def test_pieces_leave_no_gap():
    fields = PAIR.fields([1, 1], 2, 3, 4, 5)
    first, second, third = fields["proof"]
    back = second | {"snr": ["3", "2"]}
    for proof in ([first, third], [first, first, second, third], [first, back, first, second, third]):
        refused(changed(fields, proof=proof), "Each piece must rise")
    for snr in (["1999/1000", "5"], ["2", "5001/1000"], "1", "6"):
        refused(changed(fields, snr=snr), "covers the SNRs from 2 to 5")
    refused(changed(fields, snr=["6", "1"]), "lower end first")
    assert check_certificate(changed(fields, snr="3"))


@pytest.mark.parametrize("decibels", [12, 15, Fraction(13.3), Fraction(-7, 3), Fraction(1, 10**400), 2999, -399])
@pytest.mark.parametrize("digits", [3, 39, 41, 500])
def test_decibels_must_lie_in_the_proof(decibels, digits):
    with mpmath.workdps(1500):
        power = mpmath.mpf(10) ** (mpmath.mpf(Fraction(decibels).numerator) / Fraction(decibels).denominator / 10)
        place = int(mpmath.floor(mpmath.log10(power))) - digits
        whole = int(mpmath.floor(power / mpmath.mpf(10) ** place))
    under, low, high, over = ((whole + step) * Fraction(10) ** place for step in (-1, 0, 1, 2))
    single = real_problem([[1]])
    assert check_certificate(single.claim([1], low, high, snr_db=str(decibels)))
    for ends in ((under, low), (high, over)):
        refused(single.claim([1], *ends, snr_db=str(decibels)), "covers the SNRs")


def test_decibels_may_equal_an_end_exactly():
    assert check_certificate(PAIR.claim([1, 0], "1/10", 1, snr_db=["-10", "0"]))
    refused(PAIR.claim([1, 0], "1/10", 1, snr_db=["-10", f"1/{10**100}"]), "covers the SNRs")
    assert check_certificate(real_problem([[1, 1]], d=10).claim([1, 1], "10*sqrt(10)", snr_db="15"))
    refused(PAIR.claim([1, 1], 100, snr_db=str(10**1000)), "covers the SNRs")
    with pytest.raises(LimitError, match="1,000 digits"):
        check_certificate(PAIR.claim([1, 0], 1, snr_db=f"1/{10**2000}"))


def test_a_decimal_must_be_the_rounded_cost():
    fields = PAIR.fields([1, 1], 3)  # The cost is 2/7 = 0.285714285…
    for right in ("0.3", "0.29", "0.286", "0.2857", "2.857e-1", "28571e-5", "0." + "285714" * 10):
        assert check_certificate(changed(fields, cost_decimal=right))
    for wrong in ("0.28", "0.2858", "0.28570", "2.857", ["0.29", "0.28"], ["0.28", "0.29"]):
        refused(changed(fields, cost_decimal=wrong), "is 0.285714285714 as a decimal")
    for malformed in ("0", "0e9", "nan", "-0.3", "0.3 ", "2/7", "2.8.5", 0.3, "3e-100000"):
        refused(changed(fields, cost_decimal=malformed), "is not a string such as '0.25'")
    assert all(check_certificate(PAIR.claim([1, 1], "7/2", cost_decimal=half)) for half in ("0.2", "0.3"))
    assert _checker.as_decimal(Fraction("0.1234567890125") + Fraction(1, 10**200)) == "0.123456789013"
    for exponent in (36, 41, 300):
        assert _checker.as_decimal(Fraction(2, 3 * 10**exponent)) == f"6.66666666667e-{exponent + 1}"


# ---- Malformed files.


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"snr": "21"}, "The cost of a"),
        ({"snr": "-20"}, "not positive"),
        ({"snr": "0"}, "not positive"),
        ({"snr": 20}, "not a string"),
        ({"snr": ["20", "20"]}, "not a string"),
        ({"snr": "20+i"}, "not real"),
        ({"snr": "__import__('os').getpid()"}, "not a string"),
        ({"snr": "print(1)"}, "Cannot read"),
        ({"snr": "1e9999"}, "not a string"),
        ({"snr": "20*1*1*1*1*1*1"}, "not a string"),
        ({"snr": "20/0"}, "divides by zero"),
        ({"snr": "(20"}, "not closed"),
        ({"snr": "20)"}, "'\\)' is out of place"),
        ({"snr": "20+"}, "a number is missing"),
        ({"snr": "sqrt(400+i)"}, "takes a rational"),
        ({"snr": "sqrt(400+sqrt(2))"}, "takes a rational"),
        ({"snr": "(" * 31 + "20" + ")" * 31}, "30 deep"),
        ({"snr": "-" * 5000 + "20"}, "30 deep"),
        ({"snr": ..., "snr_db": "13"}, "'snr' is missing"),
        ({"cost": "114/287"}, "The cost of a is 113/287, not 114/287"),
        ({"cost": "sqrt(2)", "snr": "sqrt(3)"}, "one field"),
        ({"cost_decimal": "0.39"}, "'cost_decimal' is unknown"),
        ({"discriminant": -8}, "The cost of a"),
        ({"discriminant": -5}, "not 1 or a negative discriminant"),
        ({"discriminant": -6}, "not 1 or a negative discriminant"),
        ({"discriminant": 0}, "not 1 or a negative discriminant"),
        ({"discriminant": 4}, "not 1 or a negative discriminant"),
        ({"discriminant": 1, "H": [[["1", "0"], ["1", "1"]]]}, "H is complex"),
        ({"discriminant": 1, "H": [[["1", "0", "1"]]]}, "a list of 2"),
        ({"discriminant": True}, "True in discriminant is not an integer"),
        ({"H": [[["1", "0"]] * 4]}, "The cost of a"),
        ({"H": []}, "not empty"),
        ({"H": [*OLD["H"], OLD["H"][0][:3]]}, "a list of 4"),
        ({"a": [[0, 0]] * 4, "cost": "0"}, "zero vector"),
        ({"a": [[0.5, 0]] * 4}, "not an integer"),
        ({"a": [[1, 0]]}, "a list of 4"),
        ({"basis": (2 * IDENTITY).tolist()}, "does not span"),
        ({"basis": [OLD["basis"][0]] * 8}, "does not span"),
        ({"basis": OLD["basis"][:7]}, "a list of 8"),
        ({"version": 2}, "'basis' is unknown"),
        ({"version": 3}, "versions 1 and 2, not 3"),
        ({"format": "other"}, "not a certificate"),
        ({"optimal": 1}, "does not claim"),
        ({"optimal": False, "better": [[7, 0]]}, r"names \[\[7, 0\]\] as better"),
        ({"rate": 9}, "'rate' is unknown"),
    ],
)
def test_tampering_with_version_1_is_refused(fields, reason):
    refused(changed(**fields), reason)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"snr_db": ["9", "13"]}, "covers the SNRs"),
        ({"snr_db": ["8", "12"]}, "covers the SNRs"),
        ({"snr_db": ["9", "10", "12"]}, "a list of 2"),
        ({"snr": "10"}, "'snr' is unknown"),
        ({"cost": NEW["cost"][0]}, "The cost of a"),
        ({"cost": NEW["cost"][1]}, "The cost of a"),
        ({"cost_decimal": ...}, "'cost_decimal' is missing"),
        ({"embedding": [GAUSSIAN]}, "The cost of a"),
        ({"embedding": [[["1", "1"], ["sqrt(3)", "sqrt(3)"]]]}, "not linearly independent"),
        ({"embedding": [[["1", "0", "0"], ["0", "1", "0"]]]}, "1, 2 or 4 parts"),
        ({"embedding": [EISENSTEIN] * 2}, "a list of 2"),
        ({"proof": []}, "not empty"),
        ({"proof": "trust me"}, "must be a list"),
        ({"proof": [NEW["proof"][0] | {"skip": True}]}, "A piece has the fields"),
        ({"powers": ["1", "1", "1"]}, "cannot verify a claim with the field 'powers'"),
        ({"noise": [[[["1", "0"]]]]}, "cannot verify a claim with the field 'noise'"),
        ({"roots": [{"polynomial": [-2, 0, 0, 1], "between": ["1", "2"]}]}, "sqrt.* is not a term"),
    ],
)
def test_tampering_with_version_2_is_refused(fields, reason):
    refused(changed(NEW, **fields), reason)


def test_a_repeated_field_is_refused():
    refused('{"snr": "1", ' + changed()[1:], "twice")


def test_only_text_is_a_certificate():
    with pytest.raises(TypeError, match="to_json"):
        check_certificate(OLD)


json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.floats() | st.text("0123456789/sqrt()+-*.iw", max_size=8),
    lambda inner: st.lists(inner, max_size=4),
)


@settings(seeded, max_examples=300)
@given(st.sampled_from([OLD, NEW]), st.data(), json_values, st.integers(0, 900))
def test_fuzzed_certificates_give_a_verdict(original, data, value, cut):
    fields = parent = json.loads(changed(original))
    path = [data.draw(st.sampled_from(sorted(fields)))]
    while isinstance(inner := parent[path[-1]], list | dict) and data.draw(st.integers(0, 3)):
        parent = inner
        path.append(data.draw(st.sampled_from(sorted(inner) if isinstance(inner, dict) else range(len(inner)))))
    before, parent[path[-1]] = parent[path[-1]], value
    text = json.dumps(fields)
    for candidate in (text, text[:cut], "[" * cut * 100):
        try:
            check_certificate(candidate, max_work=1e7)
        except (CertificateError, LimitError) as error:
            assert str(error)
        else:
            # Another hint, or a smaller range, leaves the claim true.
            assert path[0] in ("basis", "proof", "snr_db") or sympy.sympify(value) == sympy.sympify(before)


# ---- Limits.


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"H": [[["1", "0"]] * 65]}, "at most 64 antennas and users"),
        ({"H": [[[f"1/{10**3000 + 4 * i + j}", "0"] for j in range(4)] for i in range(4)]}, "steps"),
        ({"snr": "1" * 20_001}, "20,000 characters"),
        ({"discriminant": -(10**12) - 4}, "10\\^12"),
        ({"format": " " * 2_000_000}, "2,000,000 characters"),
    ],
)
def test_absurd_sizes_are_refused(fields, reason):
    with pytest.raises(LimitError, match=reason):
        check_certificate(changed(**fields))


def test_too_many_dimensions_are_refused():
    for blocks, antennas, users, rank in [(3, 43, 1, 2), (3, 1, 43, 2), (1, 1, 52, 5)]:
        H, embedding = exactly(np.ones((blocks, antennas, users, 2))), exactly(np.ones((blocks, rank, 2)))
        with pytest.raises(LimitError, match="256 real dimensions"):
            check_certificate(changed(NEW, H=H, embedding=embedding))


def skewed(factor):
    skew = IDENTITY.astype(object)
    for row in range(1, 8):
        skew[row - 1] += factor * IDENTITY[row]
    return changed(basis=skew.tolist())


def test_a_skew_hint_is_refused_before_the_enumeration():
    with pytest.raises(LimitError, match="needs more than"):
        check_certificate(skewed(10**6), max_work=1e15)


def test_each_stage_pays_for_large_numbers():
    huge = (IDENTITY.astype(object) * 10**4000).tolist()
    tall = {"H": [[["1", "0"]] * 4] * 64, "a": [[1, 0]] * 4, "cost": "4/5121", "basis": IDENTITY.tolist()}
    assert check_certificate(changed(**tall))
    for fields in ({"basis": huge}, {"snr": f"1/{10**4000}"}, tall):
        with pytest.raises(LimitError, match="steps"):
            check_certificate(changed(**fields), max_work=3e6 if fields is tall else 3e5)


def test_the_enumeration_has_a_limit():
    assert check_certificate(changed(), max_work=2e5) and check_certificate(skewed(2), max_work=math.inf)
    for limit in (2e5, math.nan):
        with pytest.raises(LimitError, match="raise max_work"):
            check_certificate(skewed(2), max_work=limit)


def test_errors_are_the_public_ones():
    for text, kind in [("{}", algcf.CertificateError), (changed(), algcf.LimitError)]:
        with pytest.raises(kind) as caught:
            check_certificate(text, max_work=1)
        assert type(pickle.loads(pickle.dumps(caught.value))) is kind
        assert "_checker" not in traceback.format_exception_only(caught.value)[0]
    assert CertificateError.__module__ == "proofs" and issubclass(CertificateError, ValueError)


# ---- The file on its own.


def test_the_checker_runs_alone(tmp_path):
    (tmp_path / "checker.py").write_text(checker_source(), encoding="utf-8")
    for name, text in {"old": changed(), "new": changed(NEW), "false": changed(snr="21")}.items():
        (tmp_path / name).write_text(text)

    def run(*arguments):
        # The C locale without UTF-8 mode is the poorest terminal that a referee can have.
        command = [sys.executable, "-I", "-S", "-X", "utf8=0", "checker.py", *arguments]
        done = subprocess.run(command, cwd=tmp_path, env={"LC_ALL": "C"}, capture_output=True, text=True)
        assert "Traceback" not in done.stderr
        return done.returncode, done.stdout.partition(":")[0]

    assert run("old") == run("new") == (0, "Valid")
    assert run("false") == (1, "Refused")
    assert run("missing") == run() == (2, "")
    assert run("old", "--max-work", "10") == (3, "Not checked")
