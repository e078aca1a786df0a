"""The numerical claims of Sections III-D and IV beside what is measured, as Markdown."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..methods import search
from ..simulation import SimulationResult
from ._experiments import ALGORITHM, CLLL, COARSE, DENSE, FINE, OPTIMUM, SNRS_DB, TIE_VARIANTS, USERS, Experiments

_RATE, _TIME = "mean_rate", "seconds_per_channel"
_AT_10, _AT_20 = SNRS_DB.index(10), SNRS_DB.index(20)


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (header, ["---"] * len(header), *rows))


def _ratio(result: SimulationResult, column: str, top: str, bottom: str) -> list[float]:
    pairs = zip(result.column(column, method=top), result.column(column, method=bottom), strict=True)
    return [x / y for x, y in pairs]


def _claims(data: Experiments) -> Iterator[tuple[str, str, bool]]:
    """Yield each claim, the measurement, and whether they agree. "About" allows a third either way."""
    four, eight, swept = data.four_users, data.eight_users, data.by_users

    def about(value: float, claimed: float) -> bool:
        return abs(value / claimed - 1) <= 1 / 3

    ratio = _ratio(data.exhaustive, _TIME, "exhaustive", ALGORITHM)
    growth = ratio[_AT_20] / ratio[_AT_10]
    yield (
        "L = 2: exhaustive search falls behind Algorithm 1 as Φ², so tenfold in 10 dB",
        f"{ratio[_AT_10]:.1f}× slower at 10 dB, {ratio[_AT_20]:.1f}× at 20 dB",
        about(growth, 10),
    )
    missed = [round((1 - min(run.column("optimal_share", method=ALGORITHM))) * data.samples) for run in (four, eight)]
    yield (
        "Algorithm 1 returns the optimum",
        f"at its worst SNR it misses {missed[0]} of the channels at L = 4 and {missed[1]} at L = 8",
        not any(missed),
    )
    loss, speed = (
        1 - min(_ratio(four, _RATE, COARSE, OPTIMUM)[_AT_10:]),
        _ratio(four, _TIME, ALGORITHM, COARSE)[_AT_20],
    )
    yield (
        "L = 4: QES comes within 5% of the optimal rate, in far less time at high SNR",
        f"{COARSE} loses at most {loss:.1%} from 10 dB up, and is {speed:.0f}× faster at 20 dB",
        loss < 0.05 and speed > 2,
    )
    for run, users, side in ((four, 4, "more"), (eight, 8, "less")):
        time = _ratio(run, _TIME, FINE, ALGORITHM)[0]
        yield (
            f"L = {users}: at low SNR, {FINE} takes slightly {side} time than Algorithm 1",
            f"{time:.2f}× at 0 dB",
            1 < time < 2 if side == "more" else 0.5 < time < 1,
        )
    gains = [x - 1 for x in _ratio(four, _RATE, FINE, COARSE)]
    yield (
        "L = 4: a magnitude step of 0.1 gains about 5% over 0.5, at every SNR",
        f"{', '.join(f'{x:.1%}' for x in gains)} from 0 to 20 dB",
        all(about(x, 0.05) for x in gains),
    )
    extra = [x - 1 for x in _ratio(four, _TIME, FINE, COARSE)]
    yield (
        "L = 4: that step adds over 100% to the time at 10 dB, and over 300% at 20 dB",
        f"{extra[_AT_10]:.0%} and {extra[_AT_20]:.0%}",
        extra[_AT_10] > 1 and extra[_AT_20] > 3,
    )
    gain, time = (_ratio(eight, _RATE, ALGORITHM, COARSE)[_AT_10] - 1, _ratio(eight, _TIME, ALGORITHM, COARSE)[_AT_10])
    yield f"L = 8, 10 dB: Algorithm 1's rate is about 30% above {COARSE}", f"{gain:.0%}", about(gain, 0.3)
    yield f"L = 8, 10 dB: Algorithm 1 takes 5 times as long as {COARSE}", f"{time:.0f}×", about(time, 5)
    gain, time = max(_ratio(eight, _RATE, DENSE, COARSE)) - 1, _ratio(eight, _TIME, DENSE, COARSE)[_AT_20]
    yield (
        "L = 8: a phase step of 1° for 5° costs much time and gains no rate",
        f"{time:.1f}× the time at 20 dB, at most {gain:.1%} more rate",
        time > 2 and gain < 0.02,
    )
    share = min(eight.column("optimal_share", method=FINE))
    yield (f"L = 8: even {FINE} misses the optimum on many channels", f"{1 - share:.1%} at its worst SNR", share < 0.99)
    lead = _ratio(eight, _RATE, COARSE, CLLL)[_AT_10:]
    yield (
        "L = 8: QES is at least on a par with CLLL",
        f"{COARSE} has {min(lead):.2f}× to {max(lead):.2f}× its rate from 10 dB up",
        min(lead) >= 0.98,
    )
    kept = [_ratio(swept, _RATE, method, OPTIMUM) for method in (CLLL, COARSE)]
    yield (
        "At 10 dB, CLLL and QES fall further behind as L grows",
        f"from L = {USERS[0]} to {USERS[-1]}, CLLL keeps {kept[0][0]:.0%} to {kept[0][-1]:.0%} "
        f"of the optimal rate and {COARSE} {kept[1][0]:.0%} to {kept[1][-1]:.0%}",
        all(shares[-1] < 0.9 * shares[0] for shares in kept),
    )
    power = np.polyfit(np.log(USERS), np.log(swept.column(_TIME, method=ALGORITHM)), 1)[0]
    yield (
        "Algorithm 1's time follows L²Φ², so L³ at a fixed SNR (the text calls this exponential)",
        f"L^{power:.1f}",
        about(power, 3),
    )
    time = min(_ratio(swept, _TIME, ALGORITHM, CLLL))
    yield "CLLL is fast in practice", f"at least {time:.0f}× faster than Algorithm 1 at 10 dB", time > 1


def _counts() -> Iterator[list[object]]:
    """Count what the algorithms try on generic channels whose Φ is just below m."""
    h, H = np.exp(1j * np.arange(4.0)) * [1, 1.1, 1.3, 1.7], np.exp(1j * np.arange(6.0) ** 2).reshape(2, 3)
    for m in (2, 3, 5, 7, 10, 20):
        formula, energy = math.ceil(math.pi * (3 * m * m + 3 * m + 1)), (m - 0.01) ** 2 - 1
        first = [
            search(h, snr=energy / np.linalg.norm(h) ** 2, method="algorithm1", symmetry=flag).candidates or 0
            for flag in (False, True)
        ]
        second = (
            search(H, snr=energy / np.linalg.norm(H, 2) ** 2, method="algorithm2").candidates or 0 if m <= 10 else None
        )
        yield [
            m,
            formula,
            (first[0] - 4) // 4,
            4 * formula,
            first[0] - 4,
            formula,
            first[1] - 4,
            f"{3 * formula**2:,}" if second else "",
            f"{second - 3:,}" if second else "",
        ]


def claims_page(data: Experiments) -> str:
    """Return the tables."""
    claims = ([claim, measured, "yes" if agrees else "no"] for claim, measured, agrees in _claims(data))
    methods = list(dict.fromkeys(data.four_users.column("method")))
    rates = (
        [users, snr_db, *(f"{run.column(_RATE, snr_db=snr_db, method=method)[0]:.3f}" for method in methods)]
        for users, run in ((4, data.four_users), (8, data.eight_users))
        for snr_db in (10, 20)
    )
    optima = (
        [
            users,
            *(
                ", ".join(f"{data.rings.column(_RATE, users=users, ring=ring, snr_db=x)[0]:.3f}" for x in (0, 10, 20))
                for ring in ("Z[i]", "Z[ω]")
            ),
        ]
        for users in (2, 4, 8)
    )
    misses = (
        [
            ring,
            variant,
            *(f"{1 - share:.2%}" for share in data.misses.column("optimal_share", ring=ring, method=variant)),
        ]
        for ring in ("Z[i]", "Z[ω]")
        for variant in TIE_VARIANTS
    )
    count_names = [
        "⌈Φ⌉",
        "Ψ, formula",
        "measured",
        "Algorithm 1, formula",
        "measured",
        "one quadrant, formula",
        "measured",
        "Algorithm 2, formula",
        "measured",
    ]
    sections = [
        f"# The paper's numbers, measured\n\n`algcf figures` writes this page. "
        f"It used {data.samples:,} Rayleigh channels, seed {data.seed}, "
        "over Z[i] unless a ring is named.\n"
        "Times are for compiled code on one thread; the paper's are for MATLAB, so only ratios compare.\n",
        '## Claims of Section IV\n\nA figure agrees with "about" when it is within a third of it.\n\n'
        + _table(["The paper says", "Measured", "Agrees"], claims),
        "## Mean rates in bits\n\n" + _table(["L", "dB", *methods], rates),
        f"## The optimum's mean rate at 0, 10 and 20 dB\n\nFrom {20 * data.samples:,} channels.\n\n"
        + _table(["L", "Z[i]", "Z[ω]"], optima),
        "## Channels on which Algorithm 1 misses the optimum, at 10 dB\n\n"
        + _table(["Ring", "Ties", *(f"L = {users}" for users in USERS[:4])], misses),
        "## Candidates, against Section III-D\n\n"
        "Phase 1 over Z[i], with L = 4 for Algorithm 1, and k = 2, L = 3 for Algorithm 2.\n\n"
        + _table(count_names, _counts()),
    ]
    return "\n".join(sections)
