"""What import-linter cannot see: private attributes, and the names in tracebacks."""

import ast
import pickle
import traceback

import pytest

import algcf
from tests.support import ROOT


def trees(*packages):
    return [ast.parse(path.read_bytes()) for package in packages for path in (ROOT / package).rglob("*.py")]


def private_attributes(packages, on_self):
    nodes = [node for tree in trees(*packages) for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
    names = {node.attr for node in nodes if on_self or getattr(node.value, "id", None) != "self"}
    return {name for name in names if name.startswith("_") and not name.startswith("__")}


def test_no_private_attribute_of_rings_is_touched_from_outside():
    theirs = private_attributes(["rings"], on_self=True) - {"_mpf_", "_mpi_", "_mpc_"}
    assert {"_plane", "_pair", "_exact_"} <= theirs
    assert not theirs & private_attributes(["algcf", "proofs"], on_self=False)


@pytest.mark.parametrize("name", algcf.__all__)
def test_public_names_report_a_public_module(name):
    value = getattr(algcf, name)
    assert value.__module__ in ("algcf", "proofs", "rings")
    assert pickle.loads(pickle.dumps(value)) is value


def test_a_traceback_names_no_private_module():
    assert traceback.format_exception_only(algcf.LimitError("x")) == ["rings.LimitError: x\n"]
    assert not type(algcf.GaussianIntegers()).__name__.startswith("_")
