"""``algcf verify``, ``algcf prove`` and ``algcf errata``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import _orders
from . import _shared as shared
from ._ring import named_ring

if TYPE_CHECKING:
    from ..verification import Certificate

REFUSED = 1


@click.command(context_settings=shared.NEGATIVE_ARGUMENTS)
@click.argument("source")
@shared.snr_options
@shared.ring_option
@_orders.blocks_option
@_orders.embeddings_option
@click.option("--a", "a", metavar="VECTOR", help='The vector to certify, such as "1, 1+i". By default, an optimum.')
@click.option("--row", type=int, help="Which of a file's channels, counted from 0.")
@click.option("--output", metavar="FILE", help="Save the certificate.")
@click.option("--checker", metavar="FILE", help="Save the checker too. It runs as: python FILE proof.json.")
@shared.max_work_option
@shared.file_options
def verify(
    source: str,
    a: str | None,
    row: int | None,
    output: str | None,
    checker: str | None,
    max_work: float | None,
    **options: Any,
) -> int:
    """Check a certificate, or make one.

    Without an SNR, SOURCE is a certificate file. With one, it is a channel, typed or in a file.
    --snr and --snr-db also take a range LOW:HIGH.
    The exit status is 0 if the vector is proved optimal, and 1 if it is not.
    """
    from proofs._certificate_file import checker_source

    from ..files import check_target, refuse_overwriting, write_text

    file_options = shared.take_file_options(options)
    only_checking = options["snr"] is None and options["snr_db"] is None
    describes_channel = file_options or any(
        x is not None for x in (a, row, output, options["ring"], options["blocks"], options["embeddings"])
    )
    if only_checking and (not shared.is_file(source) or describes_channel):
        raise click.UsageError("Give --snr or --snr-db to certify a channel, or a certificate file alone to check it.")
    if output is not None:
        refuse_overwriting(str(check_target(output)), source)
    if checker is not None:
        refuse_overwriting(str(check_target(checker)), source)
        if output is not None and Path(checker).resolve() == Path(output).resolve():
            raise click.UsageError("--output and --checker must name different files.")

    if only_checking:
        proved, verdict = _check(Path(source), max_work)
    else:
        certificate = _certify(_one_channel(source, row, file_options), a, max_work, **options)
        proved, verdict = certificate.optimal, str(certificate)
        if proved and output is not None:
            write_text(output, [certificate.to_json()])
    if proved and checker is not None:
        write_text(checker, [checker_source()])
    click.echo(verdict)
    return 0 if proved else REFUSED


def _one_channel(source: str, row: int | None, file_options: dict[str, Any]) -> object:
    H, from_file = shared.read_channels(source, file_options, exact=True)
    count = len(H) if from_file else 1
    if (row is None and count > 1) or not 0 <= (row or 0) < count:
        raise ValueError(f"{source} holds {count} channels; pick one with --row, from 0 to {count - 1}.")
    return H[row or 0] if from_file else H


def _certify(
    H: object,
    a: str | None,
    max_work: float | None,
    snr: str | None,
    snr_db: str | None,
    ring: str | None,
    blocks: int | None,
    embeddings: str | None,
) -> Certificate:
    from rings import as_ring
    from rings.orders import block_view

    from ..methods import search
    from ..verification import certify, snr_ends

    R = as_ring(ring or "gaussian")
    linear, decibels = (text.split(":") if text and ":" in text else text for text in (snr, snr_db))
    low, *others = snr_ends(linear, decibels)
    in_blocks, images = _orders.is_in_blocks(R, blocks, embeddings), None

    def optimum(**at: Any) -> object:
        if in_blocks:
            return _orders.solved(H, R, False, blocks, embeddings, precision="exact", max_work=max_work, **at)[0]
        return search(H, ring=R, precision="exact", max_work=max_work, **at)

    vector: object
    if a is not None:
        vector = [x for line in shared.typed_rows(a) for x in line]
    elif others and others[0].linear > low.linear:
        # A vector that is optimal on the whole range is optimal inside it, where it does not share an end's tie.
        vector = optimum(snr=(low.linear + others[0].linear) / 2)
    else:
        exact_snr: dict[str, Any] = {"snr_db" if low.in_db else "snr": low.given}
        vector = optimum(**exact_snr)
    if in_blocks:
        grouped = _orders.in_blocks(H, R, blocks, embeddings)
        if R.is_commutative():
            images = block_view(R, len(grouped), _orders.typed_embeddings(embeddings)).generator_images
        H = grouped
    return certify(H, vector, snr=linear, snr_db=decibels, ring=R, embeddings=images, max_work=max_work)


def _check(path: Path, max_work: float | None) -> tuple[bool, str]:
    from proofs import CertificateError
    from proofs._certificate_file import checked_statement
    from proofs._checker import MAX_CHARACTERS

    with path.open("rb") as stream:
        text = stream.read(MAX_CHARACTERS + 1)
    try:
        return True, checked_statement(text, max_work)
    except CertificateError as error:
        return False, f"Refused: {error}"


@click.command(context_settings=shared.NEGATIVE_ARGUMENTS)
@click.argument("name", required=False)
@shared.ring_option
@click.option("--antennas", default=2, help="k, for the cross-check entry by entry.")
@click.option("--users", default=3, help="L, for that cross-check.")
@click.option("--latex", is_flag=True, help="Print a LaTeX document.")
def prove(name: str | None, ring: str | None, antennas: int, users: int, latex: bool) -> None:
    """Check Theorem 1 symbolically, over the ring NAME or --ring."""
    from proofs import prove_theorem1

    if name is not None and ring is not None:
        raise click.UsageError("Name the ring once.")
    proof = prove_theorem1(named_ring(name or ring or "gaussian")[0], antennas=antennas, users=users)
    click.echo(proof.to_latex(standalone=True) if latex else proof)


@click.command()
def errata() -> None:
    """Run the exact witnesses of the paper's errata."""
    from proofs import errata as listed

    for erratum in listed():
        click.echo("\n   ".join([f"{erratum.number}. {erratum.title}", *erratum.check()]))
