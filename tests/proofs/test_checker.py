import json
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import algcf
from algcf import CertificateError, check_certificate
from tests.support import DATA, GAUSSIAN_WITNESS, ZW, Shifted, brute_force, seeded, small_channels

FIELDS = json.loads((DATA / "formats" / "certificate-1.json").read_text())


def changed(**fields):
    return json.dumps(FIELDS | fields)


def test_the_stored_certificate_is_what_certify_claims():
    assert check_certificate(changed()) is True
    made = json.loads(algcf.certify(GAUSSIAN_WITNESS, [1, "1+i", 1, -1], snr=20).to_json())
    assert made | {"basis": None} == FIELDS | {"basis": None}
    assert FIELDS["cost"] == "113/287"


def test_verdicts_agree_with_brute_force():
    for H, snr, ring in small_channels(0, shapes=[(1, 2), (2, 3)]):
        vectors, costs = brute_force(H, snr, ring)
        best, second = ([ring.round(z) for z in vectors[i]] for i in (0, len(ring.units())))
        good, bad = (algcf.certify(H, a, snr=snr, ring=ring) for a in (best, second))
        assert good.optimal and good.better is None and check_certificate(good.to_json())
        assert not bad.optimal and float(bad.better_cost) == pytest.approx(costs[0])
        with pytest.raises(CertificateError, match="does not claim"):
            check_certificate(bad.to_json())
        forged = json.loads(bad.to_json()) | {"optimal": True}
        del forged["better"]
        with pytest.raises(CertificateError, match="costs less"):
            check_certificate(json.dumps(forged))


def test_a_rival_1e_minus_40_away_is_found():
    h = [1, 1 + Fraction(1, 10**40)]
    assert algcf.certify(h, [0, 1], snr="1/4").optimal
    loser = json.loads(algcf.certify(h, [1, 0], snr="1/4").to_json())
    del loser["better"]
    with pytest.raises(CertificateError, match="costs less"):
        check_certificate(json.dumps(loser | {"optimal": True}))


def test_vectors_come_in_any_form():
    H = algcf.random_channels(1, 3, seed=4)[0]
    for ring in (ZW, Shifted(5, 7)):
        s = algcf.search(H, snr=100, ring=ring)
        texts = {algcf.certify(H, a, snr=100, ring=ring).to_json() for a in (s, s.a, s.coords, s.elements)}
        assert len(texts) == 1 and check_certificate(*texts)
        assert float(sympy.sympify(json.loads(*texts)["cost"])) == pytest.approx(s.cost)


def test_input_outside_the_field_is_refused():
    with pytest.raises(ValueError, match="no one field"):
        algcf.certify([1, sympy.pi], [1, 3], snr=100)


IDENTITY = np.eye(8, dtype=int).reshape(8, 4, 2)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"snr": "21"}, "The cost of a"),
        ({"snr": "-20"}, "not positive"),
        ({"snr": 20}, "not a string"),
        ({"snr": "20+i"}, "not real"),
        ({"snr": "__import__('os').getpid()"}, "not a string"),
        ({"snr": "print(1)"}, "Cannot read"),
        ({"snr": "1e9999"}, "not a string"),
        ({"cost": "112/287"}, "The cost of a"),
        ({"cost": "sqrt(2)", "snr": "sqrt(3)"}, "one field"),
        ({"discriminant": -8}, "The cost of a"),
        ({"discriminant": -5}, "not 1 or a negative discriminant"),
        ({"discriminant": True}, "not an integer"),
        ({"H": [[["1", "0"]] * 4]}, "The cost of a"),
        ({"H": []}, "not empty"),
        ({"a": [[0, 0]] * 4, "cost": "0"}, "zero vector"),
        ({"a": [[0.5, 0]] * 4}, "not an integer"),
        ({"a": [[1, 0]]}, "a list of 4"),
        ({"basis": (2 * IDENTITY).tolist()}, "does not span"),
        ({"basis": [FIELDS["basis"][0]] * 8}, "does not span"),
        ({"basis": FIELDS["basis"][:7]}, "a list of 8"),
        ({"version": 2}, "version 1, not 2"),
        ({"format": "other"}, "not a certificate"),
        ({"optimal": 1}, "does not claim"),
        ({"rate": 9}, "'rate' is unknown"),
    ],
)
def test_tampering_is_refused(fields, reason):
    with pytest.raises(CertificateError, match=reason):
        check_certificate(changed(**fields))


def test_the_hint_is_only_a_hint():
    assert check_certificate(changed(basis=IDENTITY.tolist()))


def test_a_repeated_field_is_refused():
    with pytest.raises(CertificateError, match="twice"):
        check_certificate('{"snr": "1", ' + changed()[1:])


@pytest.mark.parametrize(
    "fields",
    [
        {"H": [[["1", "0"]] * 1000]},
        {"H": [[["1/" + str(10**3000 + i), "0"] for i in range(4)]] * 4},
        {"basis": (IDENTITY.astype(object) * 10**4000).tolist()},
        {"discriminant": -4 * 10**30},
        {"format": " " * 3_000_000},
    ],
)
def test_absurd_sizes_are_refused_before_any_work(fields):
    with pytest.raises(algcf.LimitError):
        check_certificate(changed(**fields))


def test_a_skew_hint_is_refused_before_the_enumeration():
    skew = IDENTITY.astype(object)
    for row in range(1, 8):
        skew[row - 1] += 10**6 * IDENTITY[row]
    with pytest.raises(algcf.LimitError, match="needs more than"):
        check_certificate(changed(basis=skew.tolist()))


def test_the_enumeration_has_a_limit():
    with pytest.raises(algcf.LimitError, match="nodes"):
        check_certificate(changed(basis=IDENTITY.tolist()), max_work=3.5e6)


json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.floats() | st.text("0123456789/sqrt()+-*", max_size=8),
    lambda inner: st.lists(inner, max_size=4),
)


@seeded
@given(st.sampled_from(sorted(FIELDS)), json_values, st.integers(0, 900))
def test_fuzzed_certificates_give_a_verdict(field, value, cut):
    text = changed(**{field: value})
    for candidate in (text, text[:cut], "[" * cut * 100):
        try:
            check_certificate(candidate)
        except (CertificateError, algcf.LimitError) as error:
            assert str(error)
        else:
            assert field == "basis" or sympy.sympify(value) == sympy.sympify(FIELDS[field])
