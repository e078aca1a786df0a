"""Making certificates, in the library and on the command line."""

import json
import math
import re
import subprocess
import sys
from fractions import Fraction

import click
import numpy as np
import pytest
import sympy

import algcf
from algcf import CertificateError, certify, check_certificate
from algcf.cli._main import main
from proofs import _checker
from tests.support import DATA, GAUSSIAN_WITNESS, RINGS, ZW, Shifted, brute_force, draw, pari_minimum, small_channels


def fields_of(certificate):
    return json.loads(certificate.to_json())


def forged(certificate):
    fields = fields_of(certificate) | {"optimal": True}
    del fields["better"]
    return json.dumps(fields)


def test_the_claim_of_the_stored_version_1_is_made_again():
    old = json.loads((DATA / "formats" / "certificate-1.json").read_text())
    certificate = certify(GAUSSIAN_WITNESS, [1, "1+i", 1, -1], snr=20)
    new = fields_of(certificate)
    assert (new["snr"], new["H"], new["a"], new["cost"]) == (old["snr"], [old["H"]], old["a"], "113/287")
    assert new["cost_decimal"] == "0.393728222997" and certificate.cost == sympy.Rational(113, 287)
    assert str(certificate) == "Proved optimal over Z[i]: (1, 1 + i, 1, -1), of cost 113/287 ≈ 0.393728223."


def test_verdicts_agree_with_brute_force():
    for H, snr, ring in small_channels(0, shapes=[(1, 2), (2, 3)]):
        vectors, costs = brute_force(H, snr, ring)
        best, second = ([ring.round(z) for z in vectors[i]] for i in (0, len(ring.units())))
        good, bad = (certify(H, a, snr=snr, ring=ring) for a in (best, second))
        assert good.optimal and good.better is None and check_certificate(good.to_json())
        assert not bad.optimal and float(bad.better_cost) == pytest.approx(costs[0])
        with pytest.raises(CertificateError, match="does not claim"):
            check_certificate(bad.to_json())
        with pytest.raises(CertificateError, match="costs less"):
            check_certificate(forged(bad))


@pytest.mark.parametrize("snr", [{"snr": "1/4"}, {"snr_db": -7}, {"snr_db": (-20, -1)}])
def test_a_rival_1e_minus_40_away_is_found(snr):
    h = [1, 1 + Fraction(1, 10**40)]
    assert certify(h, [0, 1], **snr).optimal
    loser = certify(h, [1, 0], **snr)
    assert loser.better == (0, 1)
    with pytest.raises(CertificateError, match="costs less"):
        check_certificate(forged(loser))


def test_a_cost_past_the_range_of_floats_is_printed():
    assert "≈ 5.00000000e+1799," in str(certify([1], [10**900], snr=1))


def test_vectors_come_in_any_form():
    H = algcf.random_channels(1, 3, seed=4)[0]
    for ring in (ZW, Shifted(5, 7)):
        s = algcf.search(H, snr=100, ring=ring, precision="exact")
        texts = {certify(H, a, snr=100, ring=ring).to_json() for a in (s, s.a, s.coords, s.elements)}
        assert len(texts) == 1 and check_certificate(*texts)
        assert float(sympy.sympify(json.loads(*texts)["cost"])) == pytest.approx(float(s.cost))


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_any_decibels_over_any_ring(ring):
    H = draw(np.random.default_rng(1), ring, 2, 3)
    for decibels in (5, 12, 13.3, "-1/3"):
        snr = 10 ** (Fraction(decibels) / 10)
        certificate = certify(H, algcf.search(H, snr=snr, ring=ring, precision="exact"), snr_db=decibels)
        assert certificate.optimal and float(certificate.cost) == pytest.approx(pari_minimum(H, snr, ring), rel=1e-13)
        assert fields_of(certificate)["snr_db"] == str(Fraction(decibels))


def test_the_digits_of_an_enclosed_cost_are_right():
    for name, given, snr in [
        ("snr_db", 12, 10 ** sympy.Rational(6, 5)),
        ("snr_db", sympy.pi, 10 ** (sympy.pi / 10)),
        ("snr", sympy.E, sympy.E),
        ("snr", "sqrt(2)", sympy.sqrt(2)),
    ]:
        good, bad = (certify([1, 1], a, ring=ZW, **{name: given}) for a in ([1, 1], [1, -1]))
        true = 2 / (1 + 2 * snr)
        assert good.optimal and good.snr_range[0] < snr < good.snr_range[1]
        assert good.cost_range[0] < true < good.cost_range[1]
        assert isinstance(good.cost, sympy.Float) and abs(sympy.Rational(good.cost) / true.evalf(50) - 1) < 1e-18
        assert (bad.optimal, bad.better, bad.better_cost) == (False, (1, 1), good.cost)


def test_a_cost_stays_exact_where_the_field_holds_the_snr():
    assert certify([1], [1], snr_db=20, ring=ZW).cost == sympy.Rational(1, 101)
    assert certify([1], [1], snr_db=5).cost == (sympy.sqrt(10) - 1) / 9


def test_ranges_agree_with_brute_force():
    verdicts = set()
    for H, _, ring in small_channels(3, shapes=[(1, 2), (2, 2)]):
        a = brute_force(H, 2, ring)[0][0]
        certificate = certify(H, [ring.round(z) for z in a], snr_db=(-3, 6), ring=ring)
        verdicts.add(certificate.optimal)
        low, high = map(float, certificate.snr_range)
        for snr in np.geomspace(low, high, 7):
            vectors, costs = brute_force(H, snr, ring)
            winners = vectors[costs < costs[0] * (1 + 1e-9)]
            assert np.isclose(winners, a).all(axis=1).any() == certificate.optimal
        assert 10**-0.3 * (1 - 1e-15) <= low <= high <= 10**0.6 * (1 + 1e-15)
    assert verdicts == {True, False}


def test_a_wide_range_is_cut_into_pieces():
    certificate = certify([1, 2], [1, 2], snr=np.array([10, 10**12]), ring=ZW)
    assert certificate.optimal and certificate.snr_range == (10, 10**12)
    assert certificate.cost == certificate.cost_range[1] == sympy.Rational(5, 51)
    assert 30 < len(fields_of(certificate)["proof"]) < 100


def test_the_ends_of_a_range_may_be_equal_or_have_different_roots():
    assert certify([1, 1], [1, 1], snr_db=(12, 12)).optimal and certify([1, 1], [1, 1], snr=[2, 2]).optimal
    assert certify([1, 1], [1, 1], snr=("sqrt(2)", "sqrt(3)")).optimal


def test_a_loss_inside_the_range_is_found():
    H, a = [[-4, 2, 4], [-1, 1, 3]], [0, 0, 1]
    assert all(certify(H, a, snr=snr, ring="integers").optimal for snr in ("1/100", 1))
    certificate = certify(H, a, snr=("1/100", 1), ring="integers")
    vectors, costs = brute_force(np.array(H), float(certificate.snr_range[0]), algcf.Integers())
    assert certificate.better == (1, 0, -1) and abs(vectors[0]).tolist() == [1, 0, 1]
    assert float(certificate.better_cost) == pytest.approx(costs[0]) and certificate.better_cost < certificate.cost
    assert str(certificate).startswith("Not optimal at SNR 0.")


def test_ties_that_do_not_defeat_a_proof():
    # (1, 0) ties with (0, 1) at every SNR, and with (1, 1) at 0 dB.
    assert certify([1, 1], [1, 0], snr_db=-3).optimal and certify([1, 1], [1, 0], snr_db=(-33, 0)).optimal
    assert certify([1, 1], [1, 0], snr_db=(-33, 1e-30)).better == (1, 1)
    assert certify([1, 1], [1, 0], snr_db=-1e-30).optimal and certify([1, 1], [1, 1], snr_db=1e-100).optimal
    # The cost of (1, 1, 0) comes down to that of (1, 0, 0) at P = 1/6, and rises again.
    assert certify([[5, 5, -2], [-3, 0, 0]], [1, 0, 0], snr=("0.11", "0.23"), ring="integers").optimal


def test_a_tie_at_irrational_decibels_names_the_way_out():
    # The costs of (1, 0, 0, 0, 0) and (0, 0, 1, 1, 1) cross where P² = 10.
    H = [["(1+2i)/5"] * 2 + [0] * 3, [0] * 2 + ["1/sqrt(3)"] * 3]
    below, above = [1, 0, 0, 0, 0], [0, 0, 1, 1, 1]
    for a in (below, above):
        with pytest.raises(algcf.UndecidedError, match=r"tie at the SNR 3.16227766017.*\(0, 0, 1, 1, 1\) just") as tie:
            certify(H, a, snr_db=5, ring=ZW)
    lower, higher = re.findall(r"snr='(.*?)'", str(tie.value))
    assert certify(H, below, snr=lower, ring=ZW).optimal and certify(H, above, snr=higher, ring=ZW).optimal


def test_a_tie_inside_a_range_names_the_way_out():
    H = [[f"{x}*(1+sqrt(2))" for x in row] for row in [[5, 5, -2], [-3, 0, 0]]]
    with pytest.raises(algcf.UndecidedError, match=r"near the SNR 0.028595479.*separately"):
        certify(H, [1, 0, 0], snr=("0.02", "0.04"), ring="integers")
    tie = "(3-2*sqrt(2))/6"
    assert all(certify(H, [1, 0, 0], snr=ends, ring="integers").optimal for ends in [("0.02", tie), (tie, "0.04")])


@pytest.mark.parametrize(
    ("H", "arguments", "error", "reason"),
    [
        ([1, sympy.pi], {"snr": 100}, ValueError, "no one field"),
        ([1, 2], {"snr": (20, 10)}, ValueError, "lower end"),
        ([1, 2], {"snr_db": (10, 20, 30)}, ValueError, "one number, or a range"),
        ([1, 2], {"snr_db": (10, None)}, ValueError, "one number, or a range"),
        ([1, 2], {"snr": (0, 10)}, ValueError, "not positive"),
        ([1, 2], {"snr": (1, 2), "snr_db": 3}, ValueError, "exactly one"),
        ([1, 2], {"snr_db": (10, math.inf)}, ValueError, "finite"),
        ([1, 2], {"snr_db": (10, 100), "max_work": 1e6}, algcf.LimitError, "max_work"),
    ],
)
def test_bad_input_is_named(H, arguments, error, reason):
    with pytest.raises(error, match=reason):
        certify(H, [1, 2], **arguments)


def test_a_proof_that_grows_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(_checker, "MAX_CHARACTERS", 1000)
    with pytest.raises(algcf.LimitError, match="smaller ranges"):
        certify([1, 2], [1, 2], snr_db=(10, 100))


@pytest.fixture
def verify(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        with pytest.raises(SystemExit) as stop:
            main(["verify", *arguments.split()])
        return stop.value.code, "".join(capsys.readouterr())

    return run


def test_the_command_saves_a_proof_and_a_checker_that_accepts_it(verify, tmp_path):
    assert verify("1,1 --ring eisenstein --snr-db 0:12.5 --output proof.json --checker checker.py")[0] == 0
    alone = subprocess.run([sys.executable, "-I", "-S", "-X", "utf8", "checker.py", "proof.json"], capture_output=True)
    assert verify("proof.json --checker again.py") == (alone.returncode, alone.stdout.decode())
    assert "at SNR 0 to 25/2 dB" in alone.stdout.decode()
    assert (tmp_path / "again.py").read_bytes() == (tmp_path / "checker.py").read_bytes()
    assert verify("proof.json --checker proof.json")[0] == verify("1,1 --snr 2 --output x --checker ./x")[0] == 2


def test_the_command_saves_nothing_for_a_false_claim(verify, tmp_path):
    status, output = verify("1,1 --snr-db -3:12 --output proof.json --checker checker.py")
    assert status == 1 and output.startswith("Not optimal at -3 dB: (1, 1) costs about") and not [*tmp_path.iterdir()]
    assert verify("1,1 --snr-db 12")[0] == 0 and verify("1,1 --snr-db 0:5:10")[0] == 2


def test_the_command_saves_before_it_prints(verify, tmp_path, monkeypatch):
    saved = []
    monkeypatch.setattr(click, "echo", lambda *_, **__: saved.append({path.name for path in tmp_path.iterdir()}))
    verify("1,1 --snr 2 --output proof.json --checker checker.py")
    assert saved == [{"proof.json", "checker.py"}]
