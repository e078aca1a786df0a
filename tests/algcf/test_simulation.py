import json
import os
import re
import shutil
import signal

import numpy as np
import pytest
import scipy.stats

import algcf
from tests.support import DATA, Shifted, python

SWEEP = {"snr_db": [0, 20], "users": [2, 4], "rings": ["gaussian", "Z"], "methods": ["auto", "clll"], "samples": 700}
STORED = {"snr_db": 10, "users": 3, "methods": ["auto", ("qes", {"magnitude_step": 0.5})], "samples": 60, "seed": 5}


def numbers(result):
    return [{key: row[key] for key in row.keys() - {"seconds_per_channel", "threads", "algcf"}} for row in result]


def test_means_agree_with_the_reference_tables():
    optimum = algcf.simulate(snr_db=[0, 10, 20], users=[2, 4, 8], rings=["gaussian", "eisenstein"], samples=20_000)
    expected = [0.935, 2.459, 4.177, 0.943, 2.493, 4.208, 0.772, 1.499, 2.346, 0.780, 1.574, 2.428]
    expected += [0.521, 0.631, 0.831, 0.521, 0.660, 0.942]
    for row, mean in zip(optimum, expected, strict=True):
        assert row["mean_rate"] == pytest.approx(mean, abs=row["rate_high"] - row["rate_low"] + 0.001)
    methods = ["qes", ("qes", {"magnitude_step": 0.5}), "clll", ("clll", {"vector": "best"})]
    others = algcf.simulate(snr_db=[10, 20], users=[4, 8], methods=methods, samples=1000)
    expected = [
        1.483,
        1.478,
        1.371,
        1.478,
        2.344,
        2.342,
        2.232,
        2.338,
        0.623,
        0.491,
        0.433,
        0.613,
        0.830,
        0.802,
        0.559,
        0.793,
    ]
    for row, mean in zip(others, expected, strict=True):
        assert row["mean_rate"] == pytest.approx(mean, abs=row["rate_high"] - row["rate_low"])


def test_each_statistic_against_numpy():
    Hs = algcf.random_channels(500, 3, 2, k_factor=2, seed=7)
    arguments = {"snr": 30, "methods": ["clll", "integer-forcing", "mmse"], "outage_rate": 3, "confidence": 0.9}
    drawn = algcf.simulate(users=3, antennas=2, channels="rician", k_factor=2, samples=500, seed=7, **arguments)
    assert drawn.column("mean_rate") == algcf.simulate(channels=Hs, **arguments).column("mean_rate")
    row, clll, forced = (
        drawn.rows[0],
        algcf.search_batch(Hs, snr=30, method="clll"),
        algcf.integer_forcing_batch(Hs, snr=30),
    )
    interval = scipy.stats.t.interval(0.9, 499, clll.rate.mean(), scipy.stats.sem(clll.rate))
    assert (row["rate_low"], row["rate_high"]) == pytest.approx(interval, rel=1e-10)
    assert row["outage"] == np.mean(clll.rate < 3)
    assert row["optimal_share"] == np.mean(clll.cost < algcf.search_batch(Hs, snr=30).cost * 1.00000001) < 1
    assert drawn.column("mean_rate")[1:] == pytest.approx(
        [forced.symmetric_rate.mean(), forced.mmse_rates.min(axis=1).mean()]
    )


def test_the_fading_laws():
    rayleigh, rician, real = (
        algcf.random_channels(4000, 2, **options).ravel() for options in ({}, {"k_factor": 3}, {"real": True})
    )
    assert scipy.stats.kstest(abs(rayleigh) ** 2, "expon").pvalue > 0.01
    assert scipy.stats.kstest(abs(rician), "rice", (6**0.5, 0, 8**-0.5)).pvalue > 0.01
    assert scipy.stats.kstest(real.real, "norm").pvalue > 0.01


def test_results_depend_on_the_seed_alone():
    expected = numbers(algcf.simulate(**SWEEP))
    assert numbers(algcf.simulate(**SWEEP, chunk_size=37, threads=1)) == expected
    assert numbers(algcf.simulate(**SWEEP | {"users": 4}, chunk_size=10**6)) == expected[8:]
    assert algcf.simulate(**SWEEP, seed=1).column("mean_rate") != [row["mean_rate"] for row in expected]


def test_a_filter_takes_every_spelling_and_never_matches_nothing(tmp_path):
    def first(H, snr, ring):
        return [1, 0]

    mine = [Shifted(0, 1), Shifted(1, 2)]
    methods = [first, ("qes", {"magnitude_step": 0.5})]
    sweep = {"snr_db": [1 / 3, 3], "users": 2, "rings": ["Z[i]", "Z[w]", *mine], "methods": methods, "samples": 2}
    algcf.simulate(**sweep).save(tmp_path / "t.csv")
    column = algcf.SimulationResult.load(tmp_path / "t.csv").column
    for ring in ("gaussian", "Gaussian", "Z[i]", "Z[sqrt(-1)]", "d=-1", "D=-4", algcf.GaussianIntegers()):
        assert column("ring", ring=ring) == ["Z[i]"] * 4
    assert column("discriminant", ring=mine[1], snr_db=1 / 3, method=first) == [-7]
    assert column("discriminant", ring="Z[τ]", snr=10**0.3, method=methods[1]) == [-4, -7]
    for where, message in [
        ({"ring": "d=-2"}, "the values there are 'Z[i]', 'Z[ω]', 'Z[τ]'"),
        ({"ring": "gausian"}, "No row has ring = 'gausian'"),
        ({"method": "qes"}, "'qes(magnitude_step=0.5)'"),
        ({"snr_db": 3.001}, "0.3333333333, 3.0"),
        ({"ring": "eisenstein", "discriminant": -4}, "ring = 'eisenstein' and discriminant = -4"),
    ]:
        with pytest.raises(ValueError, match=re.escape(message)):
            column("mean_rate", **where)


def test_a_killed_run_resumes(tmp_path):
    code = """
import os, algcf
def first(H, snr, ring, calls=[]):
    calls.append(print(end="."))
    if len(calls) == int(os.environ["DIE"]):
        os._exit(9)
    return [1, 0, 0, 0]
run = algcf.simulate(snr=9, methods=["auto", first], samples=100, chunk_size=int(os.environ["CHUNK"]), checkpoint={})
print(run.column("mean_rate"), run.column("rate_high"))
"""
    path = tmp_path / "run.jsonl"
    assert python(code.format(repr(str(path))), DIE="45", CHUNK="10").returncode == 9
    path.write_bytes(path.read_bytes()[:-9])
    resumed = python(code.format(repr(str(path))), DIE="0", CHUNK="33").stdout
    assert resumed == python(code.format(None), DIE="0", CHUNK="100").stdout[30:]


@pytest.mark.parametrize(
    "change", [{"seed": 1}, {"samples": 61}, {"snr_db": 11}, {"methods": "auto"}, {"rings": "Z[w]"}]
)
@pytest.mark.parametrize("version", [1, 2])
def test_resuming_with_other_parameters_is_refused(tmp_path, change, version):
    path = shutil.copy(DATA / "formats" / f"checkpoint-{version}.jsonl", tmp_path)
    with pytest.raises(ValueError, match=f"belongs to a run with {next(iter(change)).removesuffix('_db')}"):
        algcf.simulate(**STORED | change, checkpoint=path)


def test_another_file_is_never_taken_for_a_checkpoint(tmp_path):
    (tmp_path / "notes").write_text("precious")
    with pytest.raises(ValueError, match="not a checkpoint"):
        algcf.simulate(snr=1, checkpoint=tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "precious"


@pytest.mark.filterwarnings("error::algcf.AssumptionWarning")
@pytest.mark.parametrize("version", [1, 2])
def test_stored_files_open(tmp_path, version):
    lines = (DATA / "formats" / f"checkpoint-{version}.jsonl").read_text().splitlines(keepends=True)
    (tmp_path / "twice").write_text("".join(lines + lines[1:]))
    resumed = algcf.simulate(**STORED, checkpoint=tmp_path / "twice", chunk_size=20)
    assert len((tmp_path / "twice").read_text().splitlines()) == 2 * len(lines) - 1 + 1
    for suffix in ("csv", "json"):
        stored = algcf.SimulationResult.load(DATA / "formats" / f"simulation-1.{suffix}")
        for old, new in zip(numbers(stored), numbers(resumed), strict=True):
            assert old == pytest.approx(new)


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_tables_round_trip_and_labels_stay_text(tmp_path, suffix):
    result = algcf.simulate(snr=1, methods={"=1+1": "auto", "'q": "mmse"}, samples=1)
    result.save(tmp_path / f"t.{suffix}")
    assert algcf.SimulationResult.load(tmp_path / f"t.{suffix}") == result
    assert suffix == "json" or ",'=1+1," in (tmp_path / "t.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"snr": []}, "empty"),
        ({"methods": "fast"}, "Unknown method"),
        ({"methods": ["auto", "auto"]}, "labelled"),
        ({"methods": "qes", "antennas": [1, 2]}, "one antenna"),
        ({"channels": "rician"}, "k_factor"),
        ({"channels": np.ones((5, 2)), "samples": 6}, "does not fit"),
        ({"confidence": 95}, "between 0 and 1"),
    ],
)
def test_bad_sweeps_are_refused_before_anything_is_written(tmp_path, arguments, message):
    with pytest.raises(ValueError, match=message):
        algcf.simulate(**{"snr": 1, **arguments}, checkpoint=tmp_path / "run")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
def test_a_cluster_that_loses_a_worker_gives_the_same_numbers(tmp_path):
    from distributed import Client, LocalCluster

    marker, here = str(tmp_path / "killed"), os.getpid()
    fatal = algcf.random_channels(1, 4, start=350)[0]

    def first(H, snr, ring):
        if os.getpid() != here and np.array_equal(fatal, H) and not os.path.exists(marker):
            open(marker, "w").close()
            os.kill(os.getpid(), signal.SIGKILL)
        return [1] + [0] * (H.shape[1] - 1)

    sweep = SWEEP | {"methods": ["auto", first], "rings": "gaussian", "chunk_size": 100}
    expected = numbers(algcf.simulate(**sweep))
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    settings |= {"scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster, Client(cluster) as client:
        assert numbers(algcf.simulate(**sweep, client=client, checkpoint=tmp_path / "run")) == expected
    assert os.path.exists(marker)
    assert len([json.loads(line) for line in (tmp_path / "run").read_text().splitlines()]) == 15
