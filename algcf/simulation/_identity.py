"""The parameters by which a checkpoint recognises its run, in each version of the format."""

from __future__ import annotations

import hashlib
import inspect
import json
from functools import partial

import numpy as np

from rings import Order, Ring
from rings.exact import exact_number

from ._fingerprint import Fingerprint, is_built_in, without_addresses
from ._plan import Plan


def _is_plain(value: object) -> bool:
    return value is None or type(value) in (bool, int, float, str)


def _numbers(plan: Plan) -> dict[str, object]:
    names = ("shapes", "samples", "seed", "k_factor", "outage_rate", "channels")
    return {name: getattr(plan, name) for name in names} | {"snr": [snr.linear for snr in plan.snrs]}


def _order_in_blocks(ring: Ring | Order, blocks: int) -> str:
    """The optima depend on the table, on the embeddings and their order, and on the number of blocks."""
    images = [f"{complex(exact_number(z)) + 0:.6g}" for z in np.array(ring.embeddings(), dtype=object).flat]
    described = repr((np.array(ring.multiplication_table(), dtype=object).tolist(), images))
    return f"{ring} ({hashlib.sha256(described.encode()).hexdigest()[:16]}) in {blocks} blocks"


def identity(plan: Plan) -> tuple[dict[str, object], list[str]]:
    """Return the parameters of version 2, and the things in which a change would go unnoticed."""
    unchecked: list[str] = []

    def stored(value: object) -> object:
        if _is_plain(value):
            return value
        found = Fingerprint(value)
        unchecked.extend(f"the {kind} in {found.text.partition('#')[0]}" for kind in sorted(found.unreadable))
        return found.text

    rings = [[R.discriminant(), stored(R.tie_rule() if is_built_in(R) else R)] for R in plan.planar_rings]
    if plan.blocks is not None:
        rings = [[ring.discriminant(), _order_in_blocks(ring, plan.blocks)] for ring in plan.rings]
    methods = [
        [stored(entry.method), {name: stored(value) for name, value in sorted(entry.options.items())}]
        for entry in plan.entries
    ]
    return _numbers(plan) | {"rings": rings, "methods": methods}, unchecked


def identity_1(plan: Plan) -> tuple[dict[str, object], list[str]]:
    """Return the same for version 1, which knew a function by its source and the numbers in its closure."""
    if plan.blocks is not None:
        raise ValueError("A checkpoint of version 1 belongs to a run without blocks; name a new checkpoint.")
    rings = [[ring.discriminant(), ring.tie_rule()] for ring in plan.planar_rings]
    methods = [[entry.label, entry.method, sorted(entry.options.items())] for entry in plan.entries]
    text = json.dumps(_numbers(plan) | {"rings": rings, "methods": methods}, default=_described_1)
    unchecked = [repr(ring) for ring in plan.planar_rings if not is_built_in(ring)]
    unchecked += [
        entry.label for entry in plan.entries if not all(map(_is_plain, [entry.method, *entry.options.values()]))
    ]
    return json.loads(text), [f"the defaults, attributes and helpers of {name}" for name in unchecked]


def _described_1(value: object) -> object:
    """Describe what JSON cannot hold. Stored checkpoints depend on every detail of this."""
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if not callable(value):
        return repr(value)
    function = value if inspect.isroutine(value) else type(value)
    try:
        source = inspect.getsource(function).strip()
    except (OSError, TypeError):
        source = ""
    cells = [cell.cell_contents for cell in getattr(function, "__closure__", None) or ()]
    constants = [x for x in cells if isinstance(x, int | float | complex | str)]
    digest = hashlib.sha256(repr((source, constants)).encode()).hexdigest()[:16]
    return f"{getattr(function, '__name__', 'function')}#{digest}"


def options_text(options: dict[str, object]) -> str:
    """Write a method's options as JSON, for the table."""

    def readable(value: object) -> object:
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, list | tuple):
            return [readable(item) for item in value]
        if isinstance(value, dict):
            return {key if _is_plain(key) else repr(key): readable(item) for key, item in value.items()}
        if _is_plain(value):
            return value
        text = repr(value)
        return Fingerprint(value).text if callable(value) or text != without_addresses(text) else text

    return json.dumps(readable(options), ensure_ascii=False)
