"""Run each docstring example as a user would: with ``algcf`` imported, in a folder of its own."""

import pytest

import algcf
from algcf.core._warm_up import always_compile

# Small jobs would otherwise stay in Python, and the tests are of the kernels. Fresh processes test that other path.
always_compile()

# The examples of public names run in tests/test_docs.py, which does not depend on what has been loaded.
collect_ignore = ["algcf/__init__.py", "proofs/__init__.py", "rings/__init__.py"]


@pytest.fixture(autouse=True)
def _setting_for_examples(request, doctest_namespace, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace["algcf"] = algcf
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
