"""The table that a simulation gives, and its files."""

from __future__ import annotations

import json
import math
import numbers
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from rings import Order, as_ring
from rings.exact import public, shown

from .._version import __version__
from ..files import check_path, check_target, read_csv, write_csv, write_text
from ._identity import options_text
from ._plan import Plan, as_entries
from ._tally import RATE_BITS, Tally

FORMAT = "algcf-simulation"
#: Version 2 adds the column ``blocks``. A table that does not need it is still written as version 1.
VERSION, VERSION_WITH_BLOCKS = 1, 2
SUFFIXES = (".csv", ".json")

_TEXT = {"ring", "method", "options", "channels", "algcf", "format"}
_INTEGERS = {"blocks", "antennas", "users", "discriminant", "samples", "seed", "threads", "version"}


@public
@dataclass(frozen=True, repr=False)
class SimulationResult:
    """A tidy table: one dictionary in ``rows`` for each shape, ring, SNR and method.

    Each row also records the run's parameters and the version. ``pandas.DataFrame(result.rows)`` works.
    """

    rows: list[dict[str, Any]]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, name: str, **where: object) -> list[Any]:
        """Return one column, from the rows that have the given values in others.

        A ring may be given in any spelling, and a method as it was passed to ``simulate``.

        Raises:
            ValueError: If no row has those values.

        Examples:
            >>> algcf.simulate(snr=10, rings=["Z[i]", "Z[w]"], samples=5).column("discriminant", ring="eisenstein")
            [-3]
        """
        for key in {name, *where} - self.rows[0].keys():
            raise ValueError(f"There is no column {shown(key)}; the columns are {', '.join(self.rows[0])}.")
        rows, earlier = self.rows, ""
        for key, value in where.items():
            present = list(dict.fromkeys(row[key] for row in rows))
            wanted = {key: value} if isinstance(value, str) and value in present else _as_stored(key, value)
            rows = [row for row in rows if all(_same(column, row[column], x) for column, x in wanted.items())]
            if not rows:
                raise ValueError(
                    f"No row has {earlier}{key} = {shown(value)}; the values there are {', '.join(map(repr, present))}."
                )
            earlier += f"{key} = {shown(value)} and "
        return [row[name] for row in rows]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table as .csv or .json. A failure leaves any old file as it was."""
        if check_target(path, SUFFIXES).suffix.lower() == ".csv":
            write_csv(path, self.rows)
        else:
            write_text(path, [json.dumps(self.rows, indent=1), "\n"])

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> SimulationResult:
        """Read what ``save`` wrote."""
        file = check_path(path, SUFFIXES)
        try:
            if file.suffix.lower() == ".json":
                rows = json.loads(file.read_bytes())
            else:
                rows = [{key: _typed(key, text) for key, text in row.items()} for row in read_csv(file)]
            if {(row["format"], row["version"]) for row in rows} in (
                {(FORMAT, VERSION)},
                {(FORMAT, VERSION_WITH_BLOCKS)},
            ):
                return cls(rows)
        except (ValueError, KeyError, TypeError, AttributeError):
            pass
        raise ValueError(f"{file} is not a simulation table of version {VERSION} or {VERSION_WITH_BLOCKS}.")

    def __repr__(self) -> str:
        lines = [["k", "L", "ring", "dB", "method", "mean rate", "outage", "optimal", "µs"]]
        for row in self.rows:
            spread = "" if row["rate_high"] is None else f" ± {row['rate_high'] - row['mean_rate']:.4f}"
            share = "" if row["optimal_share"] is None else f"{row['optimal_share']:.4f}"
            keys = [str(row["antennas"]), str(row["users"]), row["ring"], f"{row['snr_db']:g}", row["method"]]
            figures = [
                f"{row['mean_rate']:.4f}{spread}",
                f"{row['outage']:.4f}",
                share,
                f"{1e6 * row['seconds_per_channel']:.1f}",
            ]
            lines.append(keys + figures)
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _as_stored(key: str, value: object) -> dict[str, object]:
    """Return the entries of a row that a filter asks for."""
    with suppress(ValueError):  # An unknown name matches no row, and the caller lists the known ones.
        if key == "ring" and isinstance(value, str | Order):
            ring = as_ring(value)
            return {"ring": repr(ring), "discriminant": ring.discriminant()}
        if key == "method" and (callable(value) or isinstance(value, tuple)):
            return {"method": as_entries([value])[0].label}
    return {key: value}


def _same(key: str, stored: object, wanted: object) -> bool:
    if isinstance(stored, float) and isinstance(wanted, numbers.Real):
        # An SNR has been through a logarithm, and ``snr_db`` is stored to ten decimals.
        return math.isclose(stored, wanted, rel_tol=1e-12, abs_tol=1e-10 if key == "snr_db" else 0)
    if isinstance(wanted, Iterable) and not isinstance(wanted, str):
        raise TypeError(f"The filter {key} takes one value, not {shown(wanted)}.")
    return bool(stored == wanted)


def _typed(key: str, text: str) -> Any:
    return text if key in _TEXT else None if not text else int(text) if key in _INTEGERS else float(text)


def summarise(
    plan: Plan, totals: dict[tuple[int, int], list[Tally]], confidence: float, threads: int
) -> SimulationResult:
    """Turn totals into means, with Student's interval for the mean rate."""
    from scipy.special import stdtrit

    rows = []
    for (antennas, users), tallies in totals.items():
        for (ring, snr, entry), tally in zip(plan.cells(), tallies, strict=True):
            n = tally.channels
            mean, half = tally.rates / (n << RATE_BITS), None
            if n > 1:
                variance = (n * tally.squares - tally.rates**2) / (n * n * (n - 1) << 2 * RATE_BITS)
                half = float(stdtrit(n - 1, (1 + confidence) / 2)) * math.sqrt(variance)
            rows.append(
                {
                    "antennas": antennas,
                    "users": users,
                    "ring": repr(ring),
                    "discriminant": ring.discriminant(),
                    "snr_db": round(10 * math.log10(snr.linear), 10),
                    "snr": snr.linear,
                    "method": entry.label,
                    "options": options_text(entry.options),
                    "samples": n,
                    "mean_rate": mean,
                    "rate_low": None if half is None else mean - half,
                    "rate_high": None if half is None else mean + half,
                    "outage": tally.outages / n,
                    "optimal_share": None if entry.is_receiver else tally.optimal / n,
                    "mean_candidates": tally.candidates / n or None,
                    "seconds_per_channel": tally.nanoseconds / n / 1e9,
                    "threads": threads,
                    "channels": plan.channels,
                    "k_factor": plan.k_factor,
                    "seed": plan.seed,
                    "outage_rate": plan.outage_rate,
                    "confidence": confidence,
                    "algcf": __version__,
                    "format": FORMAT,
                    "version": VERSION,
                }
            )
            if plan.blocks is not None:
                rows[-1] |= {"blocks": plan.blocks, "version": VERSION_WITH_BLOCKS}
    return SimulationResult(rows)
