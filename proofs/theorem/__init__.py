"""Theorem 1, derived from named definitions by a small proof kernel.

The kernel is ``_terms.py``, ``_algebra.py`` and ``_kernel.py``. What is assumed is in ``_definitions.py``, and
``_steps.py`` checks that nothing else is. sympy loads only when a proof runs.
"""

from ._proof import Proof, ProofError, ProofStep
from ._prove import prove_theorem1

__all__ = ["Proof", "ProofError", "ProofStep", "prove_theorem1"]
