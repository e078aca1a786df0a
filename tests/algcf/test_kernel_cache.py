"""Nothing that happens to the cache of kernels can break a search."""

import os
import shutil

import pytest

from tests.support import ROOT, python

FILES = {
    "__init__.py": "",
    "far.py": "FAR = 1",
    "deep/__init__.py": "",
    "deep/part.py": "from algcf.kernels._jit import inner\nfrom .. import far\n@inner\ndef part(x): return x + far.FAR",
    "top.py": """
from algcf.kernels._jit import kernel, twin
from rings import tuned
from .deep.part import part
@kernel
def top(x): return part(x) * tuned
other = twin(top, "other")
""",
}


@pytest.fixture
def run(tmp_path):
    """Run a tiny kernel in a new process. Returns its value, and whether it had to be compiled."""
    for name, text in FILES.items():
        (path := tmp_path / "tiny" / name).parent.mkdir(exist_ok=True, parents=True)
        path.write_text(text)

    def run(before="", tuned=1, **environment):
        code = f"import rings; rings.tuned = {tuned}\n{before}\nfrom tiny.top import top\n"
        code += "print(top(1), bool(top.stats.cache_misses))"
        settings = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"} | environment
        result = python(code, cwd=tmp_path, **settings)
        assert result.stderr == ""
        return result.stdout.strip()

    return run


def cached(tmp_path):
    return sorted(path for path in (tmp_path / "cache").rglob("*") if path.is_file())


def test_a_damaged_file_is_replaced(run, tmp_path):
    assert run() == "2 True"
    [path] = cached(tmp_path)
    whole = path.read_bytes()
    # The second would still unpickle.
    for damaged in (b"", whole.replace(b".text", b".tixt")):
        path.write_bytes(damaged)
        assert run() == "2 True"
    assert run() == "2 False"


def test_a_change_in_anything_compiled_in_is_noticed_and_the_old_file_goes(run, tmp_path):
    assert (run(), run(tuned=3)) == ("2 True", "6 True")
    (tmp_path / "tiny" / "far.py").write_text("FAR = 2")
    assert run(tuned=3) == "9 True"
    (tmp_path / "tiny" / "deep" / "part.py").write_text(FILES["deep/part.py"].replace("x + ", "x - "))
    assert run(tuned=3) == "-3 True"
    assert len(cached(tmp_path)) == 1


def test_each_file_under_the_kernels_folder_counts(run, tmp_path):
    for package in ("algcf", "proofs", "rings"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    run()
    (tmp_path / "algcf" / "kernels" / "below").mkdir()
    (tmp_path / "algcf" / "kernels" / "below" / "_new.py").write_text("X = 1")
    assert (run(), len(cached(tmp_path))) == ("2 True", 1)


def test_processors_share_a_folder_and_only_stale_files_go(run, tmp_path):
    run()
    [ours] = cached(tmp_path)
    unused = ours.with_suffix(".unused.kernel")
    released = ours.with_name("_lll.lll_0123456789-20.py311.1.nbc")
    foreign = ours.with_name("theirs.f-3.py311.1.nbc")
    for path in (unused, released, foreign):
        path.touch()
    os.utime(unused, (0, 0))
    assert (run(NUMBA_CPU_NAME="generic"), run()) == ("2 True", "2 False")
    assert len(cached(tmp_path)) == 3 and foreign.exists()


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_full_disk_costs_only_the_cache(run, tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    log = "import logging, sys; logging.basicConfig(stream=sys.stdout, level='INFO')"
    output = run(f"{limit}\n{log}")
    assert output.endswith("2 True") and "could not be cached" in output and cached(tmp_path) == []


def test_searches_are_right_without_the_compiler():
    code = """
import algcf.core, numpy as np
algcf.core.always_compile()
from tests.support import brute_force, small_channels
errors = []
for H, snr, ring in small_channels(1, shapes=[(1, 3), (2, 2)]):
    for method in ("auto", "exhaustive", "hkz"):
        errors.append(algcf.search(H, snr=snr, ring=ring, method=method).cost / brute_force(H, snr, ring)[1][0] - 1)
h, a = [1 / 3, 1 / 7 + 1j], [7, 3 + 21j]
errors.append(algcf.cost(h, a, snr=1e22) / float(algcf.cost(h, a, snr=1e22, precision="exact")) - 1)
from algcf.kernels._jit import fma
print(np.abs(errors).max() < 1e-9, fma(1 + 2**-30, 1 - 2**-30, -1.0) == -(2**-60))
"""
    result = python(code, NUMBA_DISABLE_JIT="1")
    assert (result.stdout, result.stderr) == ("True True\n", "")
