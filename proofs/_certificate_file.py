"""The library's door to the checker, which is a file that stands alone and so cannot import our exceptions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources

from rings.exact import LimitError, public

from . import _checker
from ._checker import CertificateError as CertificateError

public(CertificateError)


@contextmanager
def public_limits() -> Iterator[None]:
    """Raise the library's ``LimitError`` in place of the checker's own."""
    try:
        yield
    except _checker.LimitError as error:
        raise LimitError(str(error)) from None


def checked_statement(text: str | bytes, max_work: float | None) -> str:
    """Check a certificate, and return the sentence that says what it proves."""
    if not isinstance(text, str | bytes):
        raise TypeError(f"A certificate is JSON text, not {type(text).__name__}; use its to_json().")
    with public_limits():
        return _checker.check(text, _checker.DEFAULT_MAX_WORK if max_work is None else max_work)


def checker_source() -> str:
    """Return the text of the checker, which runs as ``python checker.py proof.json``."""
    return resources.files("proofs").joinpath("_checker.py").read_text(encoding="utf-8")


@public
def check_certificate(text: str | bytes, *, max_work: float | None = None) -> bool:
    """Return True if the certificate proves its vector optimal, or raise ``CertificateError`` with the reason.

    Args:
        text: A certificate of format version 1 or 2, as JSON.
        max_work: The most steps, 1e10 by default. A step is about 10 ns. Past it, ``LimitError`` is raised.

    Examples:
        >>> text = algcf.certify([1, 2], [1, 2], snr=100).to_json()
        >>> check_certificate(text.replace('"5/501"', '"4/501"'))
        Traceback (most recent call last):
        proofs.CertificateError: The cost of a is 5/501, not 4/501.
    """
    checked_statement(text, max_work)
    return True
