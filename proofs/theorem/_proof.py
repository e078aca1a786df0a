"""A checked proof, and its text and LaTeX forms."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from rings.exact import public

if TYPE_CHECKING:
    from rings import Ring

_SYMBOLS = {"λ": r"\lambda", "ν": r"\nu", "τ": r"\tau", "Ψ": r"\Psi", "ᴴ": "^H", "½": r"\tfrac12", "…": r"\dots"}
_SYMBOLS |= {"×": r"\times"}
_LATEX = {ord(symbol): rf"\ensuremath{{{command}}}" for symbol, command in _SYMBOLS.items()}
_SETTING = (
    "The channel H is a complex k × L matrix, P is the SNR, and R is Z or an imaginary quadratic order. "
    "Vectors are rows, and a subscript picks an entry."
)
_WIDTH = 100


@public
class ProofError(ArithmeticError):
    """A step of a proof did not check."""


class Hypothesis(NamedTuple):
    """A named definition, in words, as a formula, and in LaTeX."""

    name: str
    statement: str
    formula: str
    latex: str


@public
@dataclass(frozen=True)
class ProofStep:
    """One fact that the proof kernel has derived.

    Attributes:
        name: A short name.
        statement: What the step says, in words.
        scope: The sizes and rings for which it holds.
        latex: The fact that was proved, as LaTeX for math mode.
        checks: How many inferences the kernel checked for this step. It is at least 1.
        formula: The fact that was proved, as text.
        uses: The names of the definitions and earlier steps that this step uses directly.
        hypotheses: The names of all the definitions that it rests on, directly or through earlier steps.
    """

    name: str
    statement: str
    scope: str
    latex: str
    checks: int
    formula: str = ""
    uses: tuple[str, ...] = ()
    hypotheses: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.checks < 1:
            raise ProofError(f"The step '{self.name}' checks nothing.")


def _wrapped(text: str, indent: str = "    ") -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False)


def _displayed(formula: str) -> list[str]:
    return [f"        {line}" for line in formula.splitlines()]


def _item(label: str, name: str, words: str, latex: str) -> str:
    heading = rf"\item[{label}.] \textbf{{{name[0].upper()}{name[1:]}.}} {words.translate(_LATEX)}"
    return "\n".join([heading, r"\begin{gather*}", latex, r"\end{gather*}"])


@public
@dataclass(frozen=True, repr=False)
class Proof:
    """The steps of ``prove_theorem1``. It iterates over them, and indexes by position or by name.

    Attributes:
        ring: The ring that the cross-checks used.
        steps: The steps in order. The last is Theorem 1.
        cross_checks: What was also checked outside the kernel, for the given ring and sizes.
    """

    ring: Ring
    steps: tuple[ProofStep, ...]
    cross_checks: tuple[str, ...] = ()
    _hypotheses: tuple[Hypothesis, ...] = field(default=(), kw_only=True)

    def __iter__(self) -> Iterator[ProofStep]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, key: int | str) -> ProofStep:
        return {step.name: step for step in self.steps}[key] if isinstance(key, str) else self.steps[key]

    @property
    def definitions(self) -> dict[str, str]:
        """The formula of each named definition. The steps have no other hypotheses."""
        return {hypothesis.name: hypothesis.formula for hypothesis in self._hypotheses}

    def _labels(self) -> dict[str, str]:
        labels = {hypothesis.name: f"D{number}" for number, hypothesis in enumerate(self._hypotheses, 1)}
        return labels | {step.name: str(number) for number, step in enumerate(self, 1)}

    def _sources(self, step: ProofStep) -> list[str]:
        """Say what a step uses, and which definitions it rests on in the end."""
        labels = self._labels()
        uses = ", ".join(f"{name} [{labels.get(name, '?')}]" for name in step.uses)
        hypotheses = ", ".join(labels.get(name, name) for name in step.hypotheses)
        return [f"{title}: {names}." for title, names in (("Uses", uses), ("Hypotheses", hypotheses)) if names]

    def _scopes(self) -> str:
        return f"The steps hold for {'; '.join(dict.fromkeys(step.scope for step in self))}."

    def __repr__(self) -> str:
        labels = self._labels()
        lines = [f"Theorem 1 over {self.ring}: {len(self)} steps, all checked."]
        lines += [*_wrapped(f"{_SETTING} {self._scopes()}", ""), "", "Definitions, which are the only hypotheses"]
        for name, words, formula, _ in self._hypotheses:
            lines += ["", f"{labels[name]}. {name}", *_wrapped(words), *_displayed(formula)]
        lines += ["", "Steps"]
        for step in self:
            lines += ["", f"{labels[step.name]}. {step.name}", *_wrapped(step.statement), *_displayed(step.formula)]
            lines += [line for source in self._sources(step) for line in _wrapped(source)]
        lines += ["", "Cross-checks outside the kernel", ""]
        return "\n".join([*lines, *(line for check in self.cross_checks for line in _wrapped(check))])

    def to_latex(self, *, standalone: bool = False) -> str:
        """Return the definitions and the steps as ``enumerate`` lists, or with ``standalone`` as a whole document."""
        labels = self._labels()
        over = r"$\mathbb{Z}$" if self.ring.rank() == 1 else f"the order of discriminant ${self.ring.discriminant()}$"
        definitions = [_item(labels[name], name, words, latex) for name, words, _, latex in self._hypotheses]
        steps = [
            "\n".join([_item(labels[step.name], step.name, step.statement, step.latex), *self._sources(step)])
            for step in self
        ]
        lines = [f"Theorem 1 of Liu and Ling. {_SETTING} {self._scopes()}".translate(_LATEX)]
        for title, items in (("Definitions, which are the only hypotheses", definitions), ("Steps", steps)):
            if items:
                lines += ["", rf"\subsection*{{{title}}}", r"\begin{enumerate}", *items, r"\end{enumerate}"]
        lines += ["", r"\subsection*{Cross-checks outside the kernel}", f"The ring here is {over}."]
        body = "\n".join([*lines, *(check.translate(_LATEX) for check in self.cross_checks), ""])
        head = "\\documentclass{article}\n\\usepackage{amsmath,amssymb}\n\\usepackage[margin=25mm]{geometry}\n"
        return f"{head}\\begin{{document}}\n{body}\\end{{document}}\n" if standalone else body
