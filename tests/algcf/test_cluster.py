"""Simulations on a Dask cluster, each from a process that has no client of its own."""

import json
import os
import subprocess
import sys
import time

import pytest

import algcf
from tests.support import ROOT, python

SETTINGS = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
SETTINGS |= {"scheduler_kwargs": {"dashboard": False}}
COMMAND = [sys.executable, "-m", "algcf", "simulate", "--snr", "10", "--chunk-size", "50"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    from distributed import LocalCluster

    with LocalCluster(**SETTINGS, local_directory=str(tmp_path_factory.mktemp("dask"))) as cluster:
        yield cluster.scheduler_address


def command(*arguments):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], env=ENVIRONMENT, capture_output=True, text=True, timeout=280
    )


def test_the_command_connects(address, tmp_path):
    result = command("--samples", 200, "--scheduler", address, "--output", tmp_path / "t.csv")
    assert (result.returncode, result.stderr) == (0, "")
    expected = algcf.simulate(snr=10, samples=200).column("mean_rate")
    assert algcf.SimulationResult.load(tmp_path / "t.csv").column("mean_rate") == expected


def test_an_address_and_a_client_that_is_not_the_default(address, tmp_path):
    code = f"""
import algcf, distributed, sys
sys.path.append({str(tmp_path)!r})
import only_here
def first(H, snr, ring): return [1, 0, 0, 0]
def failing(H, snr, ring): raise FileNotFoundError("my table")
def rates(client, method=first):
    try:
        return algcf.simulate(snr=10, samples=60, chunk_size=10, methods=method, client=client).column("mean_rate")
    except (ImportError, OSError, ValueError) as error:
        return error
client = distributed.Client({address!r}, set_as_default=False)
print(rates(None) == rates({address!r}) == rates(client), client.status)
print(repr(rates(client, failing)), rates(client, only_here.first), sep="\\n")
client.close()
print(rates(client))
"""
    (tmp_path / "only_here.py").write_text("def first(H, snr, ring): return [1, 0, 0, 0]")
    same, own_error, missing, closed = python(code).stdout.splitlines()
    assert (same, own_error) == ("True running", "FileNotFoundError('my table')")
    assert "cannot run the simulation: No module named 'only_here'" in missing and "closed" in closed


def test_a_worker_with_another_version_is_named(address):
    from distributed import Client

    def set_version(version):
        algcf.__version__ = version

    with Client(address, set_as_default=False) as client:
        client.run(set_version, "0.0.1")
        try:
            result = command("--scheduler", address)
        finally:
            client.run(set_version, algcf.__version__)
    [line] = result.stderr.splitlines()
    assert result.returncode == 2 and f"it has algcf 0.0.1, and this run has {algcf.__version__}" in line


def test_a_lost_scheduler_gets_one_line_and_the_checkpoint_stays(tmp_path):
    path = tmp_path / "run"
    code = f"""
import distributed, sys
cluster = distributed.LocalCluster(**{SETTINGS}, processes=False, protocol="tcp", local_directory={str(tmp_path)!r})
print(cluster.scheduler_address, flush=True)
sys.stdin.read()
"""
    piped = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    impatient = ENVIRONMENT | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "5s"}
    with subprocess.Popen([sys.executable, "-c", code], env=ENVIRONMENT, **piped) as cluster:
        arguments = ["--samples", "100000", "--scheduler", cluster.stdout.readline().strip(), "--checkpoint", str(path)]
        process = subprocess.Popen([*COMMAND, *arguments], env=impatient, **piped)
        while process.poll() is None and (not path.exists() or path.read_text().count("\n") < 4):
            time.sleep(0.02)
        cluster.kill()
    [line] = process.communicate(timeout=280)[1].splitlines()
    assert process.returncode == 2 and "was lost" in line
    kept = path.read_text()
    resumed = algcf.simulate(snr=10, samples=100_000, checkpoint=path)
    assert resumed.column("mean_rate") == algcf.simulate(snr=10, samples=100_000).column("mean_rate")
    chunks = [json.loads(line)["chunk"] for line in path.read_text().splitlines()[1:]]
    assert path.read_text().startswith(kept) and sum(stop - start for *_, start, stop in chunks) == 100_000
