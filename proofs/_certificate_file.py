"""Reading a certificate: its shape, types and sizes. Whether it is *true* is for ``_checker`` to say."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from rings.exact import ExactComplex, LimitError, Surd, parse_number, public, shown

FORMAT = "algcf-certificate"
VERSION = 1

MAX_CHARACTERS = 2_000_000
MAX_SIDE = 64

_FIELDS = {"format", "version", "discriminant", "snr", "H", "a", "cost", "optimal", "basis"}


@public
class CertificateError(ValueError):
    """A certificate is malformed, or does not prove its claim.

    Examples:
        >>> algcf.check_certificate("{}")
        Traceback (most recent call last):
        proofs.CertificateError: This is not a certificate: ...
    """


class Claim(NamedTuple):
    """Over the order of this discriminant, ``a`` has this ``cost`` and no vector has less."""

    discriminant: int
    snr: Surd
    H: list[list[ExactComplex]]
    a: list[list[int]]
    cost: Surd
    #: A hint: a basis over Z of the coefficient vectors, in which the search is short.
    basis: list[list[list[int]]]


def read_claim(text: str | bytes) -> Claim:
    """Parse a certificate as data. Nothing in it is evaluated."""
    fields = _load(text)
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise CertificateError(f'This is not a certificate: it has no "format": "{FORMAT}".')
    if _integer(fields.get("version"), "version") != VERSION:
        raise CertificateError(f"This release reads certificates of version {VERSION}, not {shown(fields['version'])}.")
    if fields.get("optimal") is not True:
        better = f"; it names {shown(fields['better'])} as better" if "better" in fields else ""
        raise CertificateError(f"The certificate does not claim that its vector is optimal{better}.")
    if odd := sorted(fields.keys() ^ _FIELDS):
        raise CertificateError(f"The field {shown(odd[0])} is {'missing' if odd[0] in _FIELDS else 'unknown'}.")
    D = _integer(fields["discriminant"], "discriminant")
    if D != 1 and (D >= 0 or D % 4 > 1):
        raise CertificateError(f"{shown(D)} is not 1 or a negative discriminant.")
    rank = 1 if D == 1 else 2
    rows = _list(fields["H"], "H")
    users = len(_list(rows[0], "A row of H"))
    H = [
        [ExactComplex(*(_real(x, "H") for x in _list(z, "An entry of H", 2))) for z in _list(row, "A row of H", users)]
        for row in rows
    ]

    def vector(value: Any, name: str) -> list[list[int]]:
        return [[_integer(c, name) for c in _list(x, f"An entry of {name}", rank)] for x in _list(value, name, users)]

    basis = [vector(row, "a basis vector") for row in _list(fields["basis"], "basis", rank * users)]
    return Claim(D, _real(fields["snr"], "snr"), H, vector(fields["a"], "a"), _real(fields["cost"], "cost"), basis)


def _load(text: str | bytes) -> Any:
    if not isinstance(text, str | bytes):
        raise TypeError(f"A certificate is JSON text, not {shown(text)}; use its to_json().")
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"A certificate has at most {MAX_CHARACTERS:,} characters, and this has {len(text):,}.")
    try:
        return json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text, object_pairs_hook=_no_repeats)
    except (ValueError, RecursionError) as error:
        raise CertificateError(f"The certificate is not valid JSON: {error}") from None


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # A person would read the first of two equal keys, and the parser the last.
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a field is given twice")
    return dict(pairs)


def _list(value: Any, name: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or not value or len(value) != (length or len(value)):
        wanted = f"a list of {length}" if length else "a list that is not empty"
        raise CertificateError(f"{name} must be {wanted}, but it is {shown(value)}.")
    if length is None and len(value) > MAX_SIDE:
        raise LimitError(f"A certificate has at most {MAX_SIDE} antennas and users, and this has {len(value)}.")
    return value


def _integer(value: Any, name: str) -> int:
    if type(value) is not int:
        raise CertificateError(f"{shown(value)} in {name} is not an integer.")
    return value


def _real(value: Any, name: str) -> Surd:
    # Short text must mean a small number and little work: no exponents, and no more than p + q·sqrt(d).
    if not isinstance(value, str) or "e" in value.lower() or "d" in value.lower() or sum(map(value.count, "*/q√")) > 5:
        raise CertificateError(f"{shown(value)} in {name} is not a string such as '(1 + 2*sqrt(3))/7'.")
    try:
        z = parse_number(value)
    except ValueError as error:
        raise CertificateError(f"In {name}: {error}") from None
    if z.imag:
        raise CertificateError(f"{shown(value)} in {name} is not real.")
    return Surd(z.real)
