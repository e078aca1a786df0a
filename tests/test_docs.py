"""The examples of the README and the manual: ``pycon`` blocks as doctests, ``python`` and ``console`` blocks as is."""

import doctest
import re
import shlex
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import algcf
from algcf.cli._main import main
from tests.support import ROOT

PAGES = {path.name: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}
BLOCK = re.compile(r"^```(pycon|python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("name", sorted(name for name, text in PAGES.items() if BLOCK.search(text)))
def test_examples(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for kind, code in BLOCK.findall(PAGES[name]):
        if kind == "python":
            exec(code, namespace)
        elif kind == "pycon":
            example = doctest.DocTestParser().get_doctest(code, namespace, name, name, 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(example, clear_globs=False).failed == 0
            namespace = example.globs
        else:
            for command, expected in re.findall(r"^\$ algcf (.*)\n((?:[^$].*\n)*)", code, re.MULTILINE):
                capsys.readouterr()
                with pytest.raises(SystemExit, match="0"):
                    main(shlex.split(command))
                output = capsys.readouterr().out
                assert doctest.OutputChecker().check_output(expected or "...", output, FLAGS), output


def test_the_reference_lists_every_public_name():
    assert set(re.findall(r"^::: \w+\.(\w+)", PAGES["api.md"], re.MULTILINE)) == set(algcf.__all__)


@pytest.mark.parametrize("name", algcf.__all__)
def test_docstring_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {key: getattr(algcf, key) for key in algcf.__all__}
    names |= {"algcf": algcf, "np": np, "Fraction": Fraction, "Path": Path}
    runner = doctest.DocTestRunner(optionflags=FLAGS)
    for example in doctest.DocTestFinder().find(getattr(algcf, name), module=False, globs=names):
        runner.run(example)
    assert runner.failures == 0 and getattr(algcf, name).__doc__
