"""``algcf ring``."""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING, Any

import click

from rings.algebra import plane_of

from . import _shared as shared

if TYPE_CHECKING:
    from rings import Order, Ring


def named_ring(name: str) -> tuple[Ring, str]:
    """Return the ring of a name or a bare number, and how a number was read.

    A number that is 0 or 1 modulo 4 is a discriminant, and any other is d. Where both readings exist, they
    are the same ring.
    """
    from rings import as_ring

    text = name.strip().replace("−", "-")
    if not re.fullmatch(r"-?[0-9]{1,40}", text):
        return as_ring(name), ""
    if int(text) > 1:
        raise ValueError(
            f"{text} is not negative; write a real quadratic order as d={text}, D={text} or 'Z[sqrt({text})]'."
        )
    if int(text) % 4 > 1:
        return as_ring(f"d={text}"), f"{text} is read as d in Q(√d), since it is no discriminant."
    R = as_ring(f"D={text}")
    both = "; as d it gives the same ring" if int(text) % 2 and R.is_maximal() and R.rank() == 2 else ""
    return R, f"{text} is read as the discriminant D{both}."


def _order_facts(O: Order) -> dict[str, Any]:
    from rings import LimitError, RealQuadraticIntegers, UndecidedError

    facts: dict[str, Any] = {"ring": repr(O), "degree": O.degree(), "discriminant": O.discriminant()}
    facts["basis"] = [repr(e) for e in O.basis()]
    try:
        facts["maximal"] = O.is_maximal()
    except UndecidedError as error:
        facts["maximal"] = str(error)
    facts["roots of unity"] = [repr(u) for u in O.roots_of_unity()]
    if isinstance(O, RealQuadraticIntegers):
        try:
            facts["fundamental unit"] = repr(O.fundamental_unit())
        except LimitError as error:
            facts["fundamental unit"] = str(error)
    if not O.is_commutative():
        return facts | {"serves": "quaternion channels"}
    real, pairs = O.signature()
    facts |= {"real embeddings": real, "complex pairs": pairs}
    if real and pairs:
        return facts | {"serves": "no search, since it has both real and complex embeddings"}
    return facts | {"serves": f"{real} real blocks" if real else f"{pairs} complex blocks"}


def _facts(R: Ring) -> dict[str, Any]:
    import sympy

    from rings.exact import LimitError

    cell = R.voronoi_cell()
    try:
        class_number: int | str = R.class_number()
    except LimitError as error:
        class_number = str(error)
    facts = {
        "ring": repr(R),
        "discriminant": R.discriminant(),
        "d": -plane_of(R).radicand if R.rank() == 2 else 1,
        "conductor": R.conductor(),
        "generator": f"{R.gen()} = {sympy.sympify(R.gen())}",
        "units": [repr(unit) for unit in R.units()],
        "class number": class_number,
        "euclidean": R.is_euclidean(),
        "relevant vectors": [repr(vector) for vector in cell.relevant_vectors],
    }
    for name in ("area", "packing_radius", "covering_radius", "normalized_second_moment"):
        value = getattr(cell, name)
        facts[name.replace("_", " ")] = str(value) if value.is_Integer else f"{value} = {float(value):.6g}"
    for kind in ("split", "inert", "ramified") if R.rank() == 2 else ():
        facts[f"{kind} primes < 30"] = [p for p in (2, 3, 5, 7, 11, 13, 17, 19, 23, 29) if R.splitting(p) == kind]
    return facts


@click.command(context_settings=shared.NEGATIVE_ARGUMENTS)
@click.argument("name", required=False)
@click.option("--d", "d", type=int, help="The squarefree d of Q(√d).")
@click.option("--conductor", type=int, help="With --d: the order's conductor.")
@click.option("--discriminant", type=int, help="The order's discriminant D.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--plot", metavar="FILE", help="Draw the ring to a .png, .pdf or .svg file.")
def ring(
    name: str | None, d: int | None, conductor: int | None, discriminant: int | None, as_json: bool, plot: str | None
) -> None:
    """Print the facts of a ring.

    NAME is a name such as eisenstein or 'Z[sqrt(-2)]', or a number: a discriminant if it is 0 or 1 modulo
    4, and otherwise d. It can also be an order, such as 'Z[sqrt(2)]', 'Z[zeta_8]', 'Z[x]/(x^3-3x-1)' or hurwitz.
    """
    from rings import QuadraticIntegers, RealQuadraticIntegers, Ring, as_ring

    if sum(value is not None for value in (name, d, discriminant)) != 1 or (conductor is not None and d is None):
        raise click.UsageError("Give one of NAME, --discriminant, and --d with its optional --conductor.")
    R: Ring | Order
    if name is not None:
        R, reading = named_ring(name)
    elif d is not None:
        integers = RealQuadraticIntegers if d > 1 else QuadraticIntegers
        R, reading = integers(d, 1 if conductor is None else conductor), ""
    else:
        R, reading = as_ring(f"D={discriminant}"), ""
    if plot is not None:
        if not isinstance(R, Ring):
            raise click.UsageError(f"--plot draws Z and the imaginary quadratic rings, and {R} is none of them.")
        from ..files import atomic, check_target
        from ..plots import plot_ring

        suffix = check_target(plot, (".png", ".pdf", ".svg")).suffix
        with atomic(plot) as stream:
            plot_ring(R).figure.savefig(stream, format=suffix[1:])
    if reading:
        click.echo(reading, err=as_json)
    facts = _facts(R) if isinstance(R, Ring) else _order_facts(R)
    if as_json:
        click.echo(json.dumps({re.sub(r"\W+", "_", key): value for key, value in facts.items()}))
        return
    for key, value in facts.items():
        text = (
            ", ".join(map(str, value)) or "none"
            if isinstance(value, list)
            else {"True": "yes", "False": "no"}.get(str(value), value)
        )
        click.echo(f"{key:<26}{text}")
