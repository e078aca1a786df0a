"""Programs written against a release keep working: its names, attributes, signatures and flags are all still here.

``data/interface-1.json`` is what ``interface()`` gave for the first release. Never regenerate it.
"""

import inspect
import json

import click
import pytest

import algcf
import proofs
import rings
from algcf.cli._main import algcf as command_group
from tests.support import DATA

CONSTRUCTED = ("HermitianLattice", "LinearCode", "NestedLatticeCode", "Surd", "ExactComplex")
OPERATORS = "add sub mul truediv floordiv mod divmod pow neg abs call iter len getitem contains int float complex array"
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def parameters(function):
    listed = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in listed]


def examples():
    """Return an object of each class that sets its attributes in its constructor."""
    code = algcf.LinearCode.repetition(algcf.GaussianIntegers().residue_field(3), 2)
    batch = algcf.search_batch([[1, 2]], snr=10)
    receivers = [algcf.integer_forcing([1, 2], snr=10), algcf.best_ring_batch([[1, 2]], snr=10)]
    made = [batch, batch[0], *receivers, code, algcf.NestedLatticeCode(code), algcf.HermitianLattice([[1]])]
    return {type(example).__name__: example for example in made}


def members(cls, example):
    names = {*dir(cls), *getattr(cls, "__annotations__", ()), *getattr(example, "__dict__", ())}
    found = {name: None for name in names if not name.startswith("_") and not hasattr(Exception, name)}
    found |= {name: parameters(getattr(cls, name)) for name in found if callable(getattr(cls, name, None))}
    return found | {f"__{name}__": None for name in OPERATORS.split() if f"__{name}__" in names}


def flags(command):
    described = {}
    for position, parameter in enumerate(command.params):
        info = parameter.to_info_dict()
        default = info["default"] if isinstance(info["default"], str | int | float | list) else None
        facts = [info.get("is_flag", False), info["multiple"], info["required"], default]
        described |= dict.fromkeys(parameter.opts if isinstance(parameter, click.Option) else [position], facts)
    return described


def interface():
    """Return every public name, with its parameters if it can be called."""
    found, made = {}, examples()
    for package in (rings, proofs):
        found |= {f"{package.__name__}.{name}": None for name in package.__all__}
    for name in algcf.__all__:
        value = getattr(algcf, name)
        found[name] = parameters(value) if inspect.isfunction(value) or name in CONSTRUCTED else None
        if inspect.isclass(value):
            found |= {f"{name}.{member}": kept for member, kept in members(value, made.get(name)).items()}
            found |= {f"{name} is a {base.__name__}": None for base in value.__mro__ if base.__module__ == "builtins"}
    for name, command in command_group.commands.items():
        found |= {f"algcf {name} {flag}": facts for flag, facts in flags(command).items()}
    return found


def accepts_old_calls(old, new):
    """Tell whether old parameters keep their places and defaults, and new ones can be left out."""
    positional = [p for p in old if p[1] in POSITIONAL]
    added = [p for p in new if p[0] not in {q[0] for q in old}]
    optional = all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    return new[: len(positional)] == positional and all(p in new for p in old) and optional


@pytest.fixture(scope="module")
def today():
    return interface()


def test_the_first_release_keeps_working(today):
    released = json.loads((DATA / "interface-1.json").read_text(encoding="utf-8"))
    assert not released.keys() - today.keys()
    for name, old in released.items():
        if name.startswith("algcf "):
            assert today[name] == old, name
        elif old is not None:
            assert accepts_old_calls(old, today[name]), name


@pytest.mark.parametrize(
    ("changed", "accepted"),
    [
        (lambda H, a=1, b=0, *, snr=None, extra=2: 0, True),
        (lambda H, a=1, *, snr=None, extra: 0, False),
        (lambda H, b=0, a=1, *, snr=None: 0, False),
        (lambda H, a=2, *, snr=None: 0, False),
        (lambda H, *, a=1, snr=None: 0, False),
        (lambda H, a=1: 0, False),
    ],
)
def test_a_break_is_noticed(changed, accepted):
    assert accepts_old_calls(parameters(lambda H, a=1, *, snr=None: 0), parameters(changed)) is accepted
