"""Block fading and quaternions on the command line, where a channel is always a matrix."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import click

from . import _shared as shared

if TYPE_CHECKING:
    from rings import Order, Ring

    from ..methods import OrderSolutionBatch

blocks_option = click.option(
    "--blocks", type=int, help="Block fading: the number of blocks, which share the rows equally. An order implies it."
)
embeddings_option = click.option("--embeddings", metavar="IMAGES", help="Block fading: the generator in each block.")


def is_in_blocks(ring: Ring | Order, blocks: int | None, embeddings: str | None = None) -> bool:
    from rings import Ring

    return not isinstance(ring, Ring) or blocks is not None or embeddings is not None


def typed_embeddings(text: str | None) -> list[str] | None:
    return None if text is None else [x for row in shared.typed_rows(text) for x in row]


def in_blocks(gains: object, ring: Ring | Order, blocks: int | None, embeddings: str | None = None) -> Any:
    """Group the rows of matrices into blocks, or for quaternions their columns into fours."""
    from rings.exact import whole_number

    from ..core import as_array

    array = as_array(gains, "H")
    if array.ndim < 2 or not array.size:
        raise ValueError("The channel is empty.")
    *lead, rows, columns = array.shape
    if not ring.is_commutative():
        if blocks is not None or embeddings is not None:
            raise ValueError(f"--blocks and --embeddings are for block fading, and {ring} is a quaternion order.")
        if columns % 4:
            raise ValueError(f"Over {ring} a row holds w, x, y, z for each user, but it has {columns} numbers.")
        return array.reshape(*lead, rows, -1, 4)
    served = sum(ring.signature())
    count = whole_number(blocks, "--blocks", least=1) if blocks is not None else served if served > 1 else rows
    if rows % count:
        raise ValueError(f"The channel has {rows} rows, which {count} blocks cannot share equally.")
    return array.reshape(*lead, count, -1, columns)


def print_records(batch: OrderSolutionBatch) -> None:
    """Print one JSON object per channel. A complex number is a pair, and a real one or a quaternion is its parts."""
    import numpy as np

    from ..channels import as_floats
    from ..files import precise_text

    def plain(numbers: object) -> Any:
        array = np.asarray(numbers)
        return (np.stack([array.real, array.imag], axis=-1) if np.iscomplexobj(array) else array).tolist()

    common = {"format": "algcf-order-results", "version": 1, "ring": repr(batch.ring)}
    costs = as_floats(batch.cost)
    for row in range(len(batch)):
        record = {name: plain(getattr(batch, name)[row]) for name in ("coords", "a", "b", "rate", "optimal")}
        record |= {"cost": float(costs[row]), "embeddings": plain(batch.embeddings)}
        if batch.cost.dtype == object:
            record["cost_text"] = precise_text(batch.cost[row])
        click.echo(json.dumps({"row": row} | record | common))


def solved(
    gains: object, ring: Ring | Order, from_file: bool, blocks: int | None, embeddings: str | None, **options: Any
) -> OrderSolutionBatch:
    from ..methods import search_block_fading_batch, search_quaternion_batch

    Hs = in_blocks(gains if from_file else [gains], ring, blocks, embeddings)
    if ring.is_commutative():
        return search_block_fading_batch(Hs, ring=ring, embeddings=typed_embeddings(embeddings), **options)
    return search_quaternion_batch(Hs, ring=ring, **options)  # type: ignore[arg-type]
