"""``algcf verify``, ``algcf prove`` and ``algcf errata``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from . import _shared as shared
from ._ring import named_ring

REFUSED = 1


@click.command(context_settings=shared.NEGATIVE_ARGUMENTS)
@click.argument("source")
@shared.snr_options
@shared.ring_option
@click.option("--a", "a", metavar="VECTOR", help='The vector to certify, such as "1, 1+i". By default, an optimum.')
@click.option("--row", type=int, help="Which of a file's channels, counted from 0.")
@click.option("--output", metavar="FILE", help="Save the certificate.")
@shared.max_work_option
@shared.file_options
def verify(
    source: str, a: str | None, row: int | None, output: str | None, max_work: float | None, **options: Any
) -> int:
    """Check a certificate, or make one.

    Without an SNR, SOURCE is a certificate file. With one, it is a channel, typed or in a file.
    The exit status is 0 if the vector is proved optimal, and 1 if it is not.
    """
    file_options = shared.take_file_options(options)
    if options["snr"] is None and options["snr_db"] is None:
        if not shared.is_file(source) or file_options or any(x is not None for x in (a, row, output, options["ring"])):
            raise click.UsageError(
                "Give --snr or --snr-db to certify a channel, or a certificate file alone to check it."
            )
        return _check(Path(source), max_work)
    from rings._orders import as_ring

    from .._certify import certify
    from .._search import search
    from ..files._writing import check_target, refuse_overwriting, write_text

    if output is not None:
        refuse_overwriting(str(check_target(output)), source)
    H, from_file = shared.read_channels(source, file_options, exact=True)
    count = len(H) if from_file else 1
    if (row is None and count > 1) or not 0 <= (row or 0) < count:
        raise ValueError(f"{source} holds {count} channels; pick one with --row, from 0 to {count - 1}.")
    H, R = H[row or 0] if from_file else H, as_ring(options["ring"] or "gaussian")
    arguments: dict[str, Any] = options | {"ring": R, "max_work": max_work}
    vector = (
        search(H, precision="exact", **arguments) if a is None else [x for line in shared.typed_rows(a) for x in line]
    )
    certificate = certify(H, vector, **arguments)
    if not certificate.optimal:
        click.echo(
            f"Not optimal: {certificate.a} costs {float(certificate.cost):.9g}, "
            f"and {certificate.better} costs {float(certificate.better_cost):.9g}."
        )
        return REFUSED
    if output is not None:
        write_text(output, [certificate.to_json()])
    click.echo(f"Proved optimal over {R}: {certificate.a}, of cost {float(certificate.cost):.9g}.")
    return 0


def _check(path: Path, max_work: float | None) -> int:
    from proofs._certificate_file import MAX_CHARACTERS, CertificateError, read_claim
    from proofs._checker import check_certificate

    with path.open("rb") as stream:
        text = stream.read(MAX_CHARACTERS + 1)
    try:
        check_certificate(text, max_work=max_work)
    except CertificateError as error:
        click.echo(f"Refused: {error}")
        return REFUSED
    claim = read_claim(text)
    click.echo(
        f"Valid: the coordinates {claim.a} are optimal for its {len(claim.H)} × {len(claim.a)} channel at "
        f"SNR {claim.snr}, over the order of discriminant {claim.discriminant}."
    )
    return 0


@click.command(context_settings=shared.NEGATIVE_ARGUMENTS)
@click.argument("name", required=False)
@shared.ring_option
@click.option("--antennas", default=2, help="k, for the steps that are written out entry by entry.")
@click.option("--users", default=3, help="L, for those steps.")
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
    from proofs._errata import errata as listed

    for erratum in listed():
        click.echo("\n   ".join([f"{erratum.number}. {erratum.title}", *erratum.check()]))
