import json

import numpy as np
import pytest

import algcf
from algcf.cli._main import main
from tests.support import DATA, GAUSSIAN_WITNESS, MEASURED, needs_measured, python


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as caught:
            main([str(argument) for argument in arguments])
        return (caught.value.code, *capsys.readouterr())

    return run


@pytest.mark.parametrize("typed", ["-1+2i, 0.3-1i, 2", "[-1+2j 0.3-1j 2]", "−1 + 2i, .3 − i, 2;"])
def test_a_typed_channel(run, typed):
    s = algcf.search([-1 + 2j, 0.3 - 1j, 2], snr=100, ring="eisenstein")
    status, table, _ = run("search", typed, "--snr-db", 20, "--ring", "eisenstein")
    assert status == 0 and str(s.elements) in table and f"{s.rate:.4f}" in table
    record = json.loads(run("search", typed, "--snr-db", 20, "--ring", "eisenstein", "--json")[1])
    assert (record["coords"], record["cost"], record["rate"], record["optimal"]) == (
        s.coords.tolist(),
        s.cost,
        s.rate,
        True,
    )
    assert np.array(record["a"]) @ [1, 1j] == pytest.approx(s.a)


def test_antennas_methods_and_precision(run):
    assert "(1, 0)" in run("search", "2, 0; 0, 1", "--snr", 1, "--method", "algorithm2", "--ties", "all")[1]
    assert "113/287" in run("search", ",".join(GAUSSIAN_WITNESS), "--snr", 20, "--precision", "exact")[1]
    assert (
        "0.39372822299651567944250871" in run("search", ",".join(GAUSSIAN_WITNESS), "--snr", 20, "--precision", 30)[1]
    )
    assert "not guaranteed" in run("search", "1, 2", "--snr-db", -3, "--method", "qes", "--magnitude-step", 0.2)[1]


def test_a_file(run):
    Hs = algcf.random_channels(30, 3)
    np.save("h.npy", Hs[:, 0])
    status, _, error = run("search", "h.npy", "--snr", 10)
    assert status == 2 and "--rows" in error
    status, table, note = run("search", "h.npy", "--snr", 10, "--rows", "channels", "--output", "out.mat")
    assert "N = 30, k = 1, L = 3" in note and "10 more" in table
    assert (algcf.load_results("out.mat")["cost"] == algcf.search_batch(Hs, snr=10).cost).all()
    assert len(run("search", "h.npy", "--snr", 10, "--axes", "NL", "--json")[1].splitlines()) == 30
    assert "also read" in run("search", "out.mat", "--snr", 10, "--output", "./out.mat")[2]


@needs_measured
def test_a_measured_file(run):
    path = MEASURED / "intel_halperin_3x3_scaled.npy"
    assert "over 300 channels" in run("search", path, "--snr", 1, "--ring", "eisenstein")[1]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("search 1,nan --snr 1", 2, "'nan'"),
        ("search 1,2;3 --snr 1", 2, "ragged"),
        ("search 1,,2 --snr 1", 2, "H[0, 1]"),
        ("search ; --snr 1", 2, "empty"),
        ("search 1,2", 2, "exactly one"),
        ("search 1,2 --snr -1", 2, "not positive"),
        ("search 1,2 --snr 1 --ring x", 2, "Unknown ring"),
        ("search 1,2 --snr 1 --delta 0.9", 2, "no option"),
        ("search 1,2 --snr 1 --precision most", 2, "'most'"),
        ("search 1,2 --snr 1 --jsno", 2, "--jsno"),
        ("search 1,2 --snr 1 --output no/out.csv", 2, "does not exist"),
        ("search missing.npy --snr 1", 2, "missing.npy: No such file"),
        ("search . --snr 1", 2, "not a regular file"),
        ("search 1,2,3,4,5,6 --snr-db 40 --method exhaustive", 3, "--max-work"),
        ("ring 5", 2, "not negative"),
        ("ring -18", 2, "not squarefree"),
        ("verify missing.json", 2, "No such file"),
        ("simulate --snr-db 0:0:5", 2, "range"),
        ("figures --only figure9", 2, "no figure"),
        ("frobnicate", 2, "No such command"),
    ],
)
def test_errors_are_one_line(run, arguments, status, message):
    code, output, error = run(*arguments.split())
    assert (code, output, error.count("\n")) == (status, "", 1) and message in error


def test_ring_says_how_it_read_a_number(run):
    assert "-7 is read as the discriminant D; as d it gives the same ring" in run("ring", -7)[1]
    assert "-5 is read as d" in run("ring", -5)[1]
    for arguments in (["-20"], ["d=-5"], ["--d", -5], ["--discriminant", -20], ["Z[sqrt(-5)]"]):
        facts = json.loads(run("ring", *arguments, "--json")[1])
        assert (facts["discriminant"], facts["class_number"], facts["euclidean"]) == (-20, 2, False)


def test_verify_puts_the_verdict_in_its_status(run, tmp_path):
    channel = ",".join(GAUSSIAN_WITNESS)
    assert run("verify", channel, "--snr", 20, "--output", "proof.json")[0] == run("verify", "proof.json")[0] == 0
    assert run("verify", DATA / "formats" / "certificate-1.json")[0] == 0
    status, output, _ = run("verify", channel, "--snr", 20, "--a", "0, 1, 0, 0")
    assert status == 1 and "(1, 1 + i, 1, -1)" in output
    (tmp_path / "proof.json").write_text((tmp_path / "proof.json").read_text().replace('"20"', '"30"'))
    assert run("verify", "proof.json")[0] == 1


def test_prove(run):
    assert "27 steps, all checked" in run("prove", -7, "--users", 2)[1]
    assert run("prove", "--ring", "eisenstein", "--users", 1, "--latex")[1].startswith(r"\documentclass")


def test_simulate(run):
    arguments = "simulate --snr-db 0:10:20 --users 2,3 --samples 50 --output t.csv --method auto,clll"
    status, table, _ = run(*arguments.split(), "--method", "qes:magnitude_step=0.5")
    assert status == 0 and len(table.splitlines()) == 19
    expected = algcf.simulate(snr_db=[0, 10, 20], users=[2, 3], samples=50).column("mean_rate")
    assert algcf.SimulationResult.load("t.csv").column("mean_rate", method="auto") == expected


def test_figures(run, tmp_path):
    from matplotlib.image import imread

    assert run("figures", "--samples", 4)[0] == 0
    pictures = list((tmp_path / "figures").glob("*.png"))
    assert len(pictures) == 15 and all(imread(path).std() > 0.05 for path in pictures)
    assert "| 7 | 531 | 532 |" in (tmp_path / "figures" / "claims.md").read_text()


def test_compiling_is_announced_once_and_ascii_terminals_work(tmp_path):
    code = (
        "from algcf.cli import main; main(['search', '1, w', '--snr', '9', '--ring', 'eisenstein', '--method', 'qes'])"
    )
    cold, warm = (python(code, NUMBA_CACHE_DIR=str(tmp_path), PYTHONIOENCODING="ascii") for _ in range(2))
    assert (cold.stderr.count("Compiling"), warm.stderr, warm.returncode) == (1, "", 0)
