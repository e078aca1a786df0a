"""Block fading and quaternions in simulations, in the adaptive choice and on the command line."""

import json

import numpy as np
import pytest

import algcf
from algcf.cli._main import main
from tests.support import DATA

QUADRATIC = ["golden", "Z[sqrt(2)]"]


def run(capsys, *arguments, status=0):
    with pytest.raises(SystemExit, match=str(status)):
        main(arguments)
    return capsys.readouterr()


def test_a_simulation_in_blocks_is_the_mean_of_its_searches(tmp_path):
    Hs = algcf.random_channels(50, 2, 4, real=True, seed=3).reshape(50, 2, 2, 2)
    expected = [algcf.search_block_fading_batch(Hs, snr=99, ring=R).rate.mean() for R in ["Z", *QUADRATIC]]
    options = {"snr": 99, "rings": ["Z", *QUADRATIC]}
    drawn = algcf.simulate(users=2, antennas=2, samples=50, seed=3, chunk_size=7, **options)
    assert np.allclose(drawn.column("mean_rate"), expected)
    assert np.allclose(algcf.simulate(channels=Hs, **options).column("mean_rate"), expected)
    drawn.save(tmp_path / "run.csv")
    loaded = algcf.SimulationResult.load(tmp_path / "run.csv")
    assert loaded.rows == drawn.rows and loaded.column("blocks", ring="golden", version=2) == [2]


def test_a_quaternion_simulation_has_gains_of_unit_power():
    result = algcf.simulate(snr=1e-3, users=1, rings="hurwitz", samples=4000)
    assert result.column("mean_rate")[0] == pytest.approx(1e-3 / np.log(2), rel=0.05)
    Hs = np.random.default_rng(0).normal(size=(9, 3, 4))
    own = algcf.simulate(snr=50, rings="hurwitz", channels=Hs).rows[0]
    assert own["users"] == 3 and own["mean_rate"] == pytest.approx(
        algcf.search_quaternion_batch(Hs, snr=50).rate.mean()
    )


def test_a_checkpoint_knows_the_blocks(tmp_path):
    options = {"snr": 10, "rings": "Z", "samples": 5, "checkpoint": tmp_path / "run.jsonl"}
    assert algcf.simulate(blocks=2, **options).rows == algcf.simulate(blocks=2, **options).rows
    for blocks in (None, 3):
        with pytest.raises(ValueError, match="belongs to a run"):
            algcf.simulate(blocks=blocks, **options)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"rings": ["golden", "hurwitz"]}, "apart from others"),
        ({"rings": "golden", "blocks": 3}, "serves 2 real blocks"),
        ({"rings": "golden", "methods": "clll"}, "'auto' only"),
    ],
)
def test_bad_simulations_are_explained(options, reason):
    with pytest.raises(ValueError, match=reason):
        algcf.simulate(snr=10, samples=2, **options)


def test_the_adaptive_choice_picks_among_orders_of_one_degree():
    Hs = np.random.default_rng(0).normal(size=(30, 2, 2))
    chosen = algcf.best_ring_batch(Hs, snr=100, rings=QUADRATIC)
    costs = [algcf.search_block_fading_batch(Hs, snr=100, ring=R).cost for R in QUADRATIC]
    assert np.allclose(chosen.cost, np.min(costs, axis=0)) and set(chosen.choice) == {0, 1}
    assert algcf.best_ring(Hs[0], snr=100, rings=QUADRATIC).elements == chosen[0].elements
    with pytest.raises(ValueError, match="one degree"):
        algcf.best_ring(Hs[0], snr=100, rings=["golden", "Z[zeta_8]"])


def test_the_command_line(capsys, tmp_path):
    for channel, options, cost in [
        ("0.9, 1.7; 1.2, -0.4", ["--ring", "golden"], 0.049217185),
        ("0.9, 1.7; 1.2, -0.4", ["--ring", "Z", "--blocks", "2"], 0.443630611),
        ("1+2i, 0.3-i; 0.5-i, 2", ["--ring", "Z[zeta_8]", "--embeddings", "0.707+0.707i, -0.707-0.707i"], 0.041933212),
        ("1, 2, 0.3, -1, 0.5, -1, 2, 0.7", ["--ring", "hurwitz"], 0.022804054),
    ]:
        record = json.loads(run(capsys, "search", channel, "--snr", "100", "--json", *options).out)
        assert record["cost"] == pytest.approx(cost)
        assert f"{cost:.7f}"[:-1] in run(capsys, "verify", channel, "--snr", "100", *options).out
    assert "4 blocks cannot" in run(capsys, "search", "1;2", "--snr", "1", "--ring", "Z[zeta_16]", status=2).err
    np.save(file := str(tmp_path / "H.npy"), np.random.default_rng(0).normal(size=(5, 2, 3)))
    assert "Z[√2]" in run(capsys, "simulate", "--snr", "9", "--ring", "Z,Z[sqrt(2)]", "--channels", file).out
    assert "over 5 channels" in run(capsys, "search", file, "--snr", "9", "--ring", "golden").out


def test_a_stored_table_with_blocks_opens():
    fresh = algcf.simulate(snr_db=20, users=2, rings=["Z", "golden"], samples=50)
    for suffix in ("csv", "json"):
        stored = algcf.SimulationResult.load(DATA / "formats" / f"simulation-2.{suffix}")
        assert stored.column("blocks") == stored.column("version") == [2, 2]
        assert stored.column("mean_rate", ring="golden") == pytest.approx(fresh.column("mean_rate", ring="golden"))
