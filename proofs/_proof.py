"""A checked proof, and its text and LaTeX forms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from rings import Ring
from rings.exact import public

_SYMBOLS = {"α": r"\alpha", "λ": r"\lambda", "Φ": r"\Phi", "Σ": r"\Sigma", "Ψ": r"\Psi", "²": "^2", "ᴴ": "^H"}
_SYMBOLS |= {"·": r"\cdot", "‖": r"\|", "½": r"\tfrac12", "\\": r"\setminus", "<": "<"}
_LATEX = {ord(symbol): rf"\ensuremath{{{command}}}" for symbol, command in _SYMBOLS.items()}


@public
class ProofError(ArithmeticError):
    """A step of a proof did not check."""


@public
@dataclass(frozen=True)
class ProofStep:
    """One step that sympy has checked.

    Attributes:
        name: A short name.
        statement: What the step says.
        scope: The sizes and rings for which the check holds.
        latex: The statement's formula.
        checks: How many identities and signs were checked.
    """

    name: str
    statement: str
    scope: str
    latex: str
    checks: int


@public
@dataclass(frozen=True, repr=False)
class Proof:
    """The steps of ``prove_theorem1``. It iterates over them, and indexes by position or by name."""

    ring: Ring
    steps: tuple[ProofStep, ...]

    def __iter__(self) -> Iterator[ProofStep]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, key: int | str) -> ProofStep:
        return {step.name: step for step in self.steps}[key] if isinstance(key, str) else self.steps[key]

    def __repr__(self) -> str:
        lines = [f"Theorem 1 over {self.ring}: {len(self)} steps, all checked."]
        for number, step in enumerate(self, 1):
            lines += [f"{number:2}. {step.name} [{step.scope}]", f"    {step.statement}"]
        return "\n".join(lines)

    def to_latex(self, *, standalone: bool = False) -> str:
        """Return the steps as an ``enumerate`` list, or with ``standalone`` as a whole document."""
        over = (
            r"$R = \mathbb{Z}$"
            if self.ring.rank() == 1
            else f"the order $R$ of discriminant ${self.ring.discriminant()}$"
        )
        items = [
            rf"\item \textbf{{{step.name[0].upper()}{step.name[1:]}}} (checked for {step.scope}). "
            f"{step.statement.replace('⁻¹', '$^{-1}$').translate(_LATEX)}"
            f"\n\\begin{{gather*}}\n{step.latex}\n\\end{{gather*}}"
            for step in self
        ]
        body = "\n".join(
            [
                rf"Theorem 1 of Liu and Ling, over {over}. Write $f(b, a) = \|b\|^2/P + \|bH - a\|^2$.",
                r"\begin{enumerate}",
                *items,
                r"\end{enumerate}",
                "",
            ]
        )
        head = "\\documentclass{article}\n\\usepackage{amsmath,amssymb}\n\\begin{document}\n"
        return f"{head}{body}\\end{{document}}\n" if standalone else body
