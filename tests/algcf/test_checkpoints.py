"""A checkpoint resumes the same run, and no other."""

import importlib
import json
import re
import shutil
import sys
import zlib

import pytest

import algcf
from tests.support import DATA, Shifted, python

PRELUDE = """
import algcf, dataclasses, enum, functools, numba, re, threading, numpy as np
from fractions import Fraction
def unit(k): return [1, 0] if k else [0, 1]
def pick(H, snr, ring, k=0): return [1, 0]
def closing(k): return lambda H, snr, ring: unit(k is None)
class Box:
    def __init__(self, k): self.k = k
    def __call__(self, H, snr, ring): return unit(self.k)
    def run(self, H, snr, ring): return unit(self.k)
class Mine(algcf.Ring):
    def __init__(self, k=0): self.k = k
    def structure_constants(self): return 0, 1
method, ring = "auto", "gaussian"
"""
#: Each program defines a method or a ring, and is another one when @ is 1 in place of 0.
PROGRAMS = {
    "default": "def method(H, snr, ring, k=@): return unit(k)",
    "keyword default": "def method(H, snr, ring, *, k=@): return unit(k)",
    "body": "def method(H, snr, ring): return unit(k=[@ for _ in H][0])",
    "closed list": "method = closing([{'a': (@,)}])",
    "closed set": "method = closing({'a', 'b', 'c', 'd', '@'})",
    "closed function": "method = closing(lambda: @)",
    "closed cycle": "loop = [@]; loop.append(loop); method = closing(loop)",
    "long array": "x = np.zeros(5000); x[2500] = @; method = closing(x)",
    "object array": "method = closing(np.array([Fraction(@), Box(1)]))",
    "long double": "method = closing(np.array([@, 2], np.longdouble))",
    "huge integer": "method = closing(10**5000 + @)",
    "generator": "method = closing(np.random.default_rng(@))",
    "pattern": "method = closing(re.compile('@'))",
    "ring element": "method = closing(algcf.EisensteinIntegers()(1, @))",
    "library function": "method = closing([np.floor, np.rint][@])",
    "enum": "method = closing(enum.Enum('Side', 'a b')(1 + @))",
    "attribute": "method = Box(@)",
    "slot": "class Slim:\n __slots__ = ['k']\n __call__ = Box.__call__\nmethod = Slim(); method.k = @",
    "class attribute": "Box.extra = @; method = Box(0)",
    "dataclass": "@dataclasses.dataclass\nclass Data(Box):\n k: int\nmethod = Data(@)",
    "property": "class Child(Box):\n p = property(lambda self: @)\nmethod = Child(0)",
    "function attribute": "method = pick; pick.k = @",
    "bound method": "method = Box(@).run",
    "partial": "method = functools.partial(pick, k=Box(@))",
    "one line": "method = [lambda H, snr, ring: [1, 0], lambda H, snr, ring: [0, 1]][@]",
    "constant": "K = @\ndef method(H, snr, ring): return unit(any(K for _ in H))",
    "helper": "K = @\ndef f(n): return f(n - 1) if n else K\ndef method(H, snr, ring): return unit(f(2))",
    "cached helper": "@functools.cache\ndef helper(): return @\ndef method(H, snr, ring): return unit(helper())",
    "compiled helper": "method = closing(numba.njit(lambda: @))",
    "vectorized helper": "method = closing(np.vectorize(lambda x: @))",
    "decorated": "@np.errstate(all='ignore')\ndef method(H, snr, ring): return unit(@)",
    "option": "method = (pick, {'k': Box(@)})",
    "option with an address": "class Plain: pass\nk = Plain(); k.k = @; method = (pick, {'k': {(1, 2): k}})",
    "ring argument": "ring = Mine(@)",
    "ring method": "class Sub(Mine):\n def units(self): return super().units()[: 4 - @]\nring = Sub()",
    "inherited ring method": "Mine.midpoint_margin = lambda self: @\nclass Sub(Mine): pass\nring = Sub()",
    "tie rule": "class Sub(Mine):\n def tie_rule(self): return lambda near, k=@: near[k]\nring = Sub()",
}
SMALL = {"snr": 10, "users": 2, "samples": 4}


def program(name, value):
    return PRELUDE + re.sub(r"@(?![a-z])", str(value), PROGRAMS[name])


def run(source, path):
    exec(source, names := {"__name__": "script"})
    return algcf.simulate(**SMALL, methods=[names["method"]], rings=names["ring"], checkpoint=path)


@pytest.mark.parametrize("name", PROGRAMS)
def test_any_difference_in_a_users_code_is_refused(name, tmp_path):
    run(program(name, 0), tmp_path / "run")
    with pytest.raises(ValueError, match=r"belongs to a run with (methods|rings) = .* stand for your code"):
        run(program(name, 1), tmp_path / "run")


def test_the_same_code_resumes_in_another_process(tmp_path):
    code = f"""
import algcf, sys, warnings
warnings.simplefilter("error", algcf.AssumptionWarning)
for index, source in enumerate({[program(name, 0) for name in PROGRAMS]!r}):
    exec(COMMENT + source, names := {{"__name__": "script"}})
    print(algcf.simulate(**{SMALL}, methods=[names["method"]], rings=names["ring"], checkpoint=str(index)).rows)
"""
    first = python("COMMENT = ''" + code, cwd=tmp_path, PYTHONHASHSEED="1")
    second = python(r"COMMENT = '# moved down\n'" + code, cwd=tmp_path, PYTHONHASHSEED="2")
    # Even the times agree, so nothing was run again.
    assert (first.stderr, second.stderr, first.stdout) == ("", "", second.stdout)


@pytest.mark.parametrize("folder", ["work", "site-packages"])
@pytest.mark.parametrize(
    "source",
    [
        "import mine.knobs\ndef method(H, snr, ring): return [1, mine.knobs.get()]",
        "def method(H, snr, ring):\n from . import knobs\n return [1, knobs.get()]",
    ],
)
def test_a_users_other_modules_are_followed(source, folder, tmp_path, monkeypatch):
    (package := tmp_path / folder / "mine").mkdir(parents=True)
    (package / "__init__.py").write_text(source)
    monkeypatch.syspath_prepend(package.parent)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def start(knobs):
        (package / "knobs.py").write_text(f"{knobs}\ndef get(): return K")
        importlib.invalidate_caches()
        try:
            algcf.simulate(**SMALL, methods=importlib.import_module("mine").method, checkpoint=tmp_path / "run")
        finally:
            del sys.modules["mine"], sys.modules["mine.knobs"]

    start("K = 0")
    start("K = 0; UNUSED = 1")
    with pytest.raises(ValueError, match="belongs to a run with methods"):
        start("K = 1")


@pytest.mark.parametrize(
    ("value", "kind"),
    [("threading.Lock()", "lock"), ("functools.reduce(lambda x, _: [x], range(2000), 0)", "deeply nested list")],
)
def test_state_that_cannot_be_read_gives_a_warning(tmp_path, value, kind):
    source = f"{PRELUDE}method = Box({value})"
    first = run(source, tmp_path / "run")
    with pytest.warns(algcf.AssumptionWarning, match=f"cannot show a change in the {kind} in Box"):
        assert run(source, tmp_path / "run") == first


def first_user(H, snr, ring, user=0):
    return [1 - user, user]


def test_a_function_in_a_checkpoint_of_version_1_resumes_with_a_warning(tmp_path):
    path = shutil.copyfile(DATA / "formats" / "checkpoint-1-function.jsonl", tmp_path / "run")
    sweep = {"snr": 10, "users": 2, "samples": 40, "rings": Shifted(1, 2), "chunk_size": 20}
    with pytest.warns(algcf.AssumptionWarning, match=r"version 1, cannot show a change in .*Z\[τ\].* of first_user"):
        resumed = algcf.simulate(**sweep, methods=first_user, checkpoint=path)
    assert resumed.column("mean_rate") == algcf.simulate(**sweep, methods=first_user).column("mean_rate")
    assert len(path.read_text().splitlines()) == 3
    with pytest.raises(ValueError, match="belongs to a run with methods"):
        algcf.simulate(**sweep, methods={"first_user": lambda H, snr, ring: [1, 0]}, checkpoint=path)


def stored_chunks(path, ranges, samples):
    """Write a checkpoint in which every channel of the given ranges is an outage."""
    algcf.simulate(snr=10, users=1, samples=samples, outage_rate=0, checkpoint=path)
    lines = path.read_text().splitlines()[:1]
    for start, stop in ranges:
        chunk, tallies = [1, 1, start, stop], [[stop - start, 0, 0, stop - start, 0, 0, 0]]
        crc = zlib.crc32(json.dumps([chunk, tallies]).encode())
        lines.append(json.dumps({"chunk": chunk, "tallies": tallies, "crc": crc}))
    path.write_text("\n".join(lines))
    return lambda: algcf.simulate(snr=10, users=1, samples=samples, outage_rate=0, checkpoint=path).rows[0]


def test_overlapping_chunks_count_once(tmp_path):
    ranges = [
        (10, 20),
        (40, 50),
        (15, 25),
        (5, 11),
        (0, 60),
        (10, 20),
        (12, 13),
        (30, 40),
        (20, 30),
        (49, 51),
        (90, 99),
    ]
    row = stored_chunks(tmp_path / "run", ranges, 100)()
    assert (row["samples"], row["outage"]) == (100, 0.49)


def test_resuming_takes_steps_linear_in_the_chunks(tmp_path):
    def lines_run(count):
        resume = stored_chunks(tmp_path / str(count), [(i, i + 1) for i in range(count)], count)
        events, tracer = [], sys.gettrace()

        def trace(*_):
            events.append(None)
            return trace

        sys.settrace(trace)
        try:
            assert resume()["outage"] == 1
        finally:
            sys.settrace(tracer)
        return len(events)

    assert lines_run(1000) < 4.2 * lines_run(250)


def test_a_read_only_checkpoint_is_read_and_never_written(tmp_path):
    path = tmp_path / "run"
    first = algcf.simulate(**SMALL, chunk_size=2, checkpoint=path)
    path.chmod(0o444)
    assert algcf.simulate(**SMALL, checkpoint=path) == first
    (short := tmp_path / "short").write_text(text := "".join(path.read_text().splitlines(keepends=True)[:2]))
    short.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        algcf.simulate(**SMALL, checkpoint=short)
    assert short.read_text() == text
