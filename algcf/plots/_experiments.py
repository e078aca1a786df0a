"""The measurements behind the figures, each run at most once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rings import as_ring

from ..codes import LinearCode
from ..methods import search_batch
from ..receivers import AdaptiveBatch, best_ring_batch, equation_rank
from ..simulation import SimulationResult, random_channels, simulate, simulate_link

SNRS_DB = (0, 5, 10, 15, 20)
USERS = (2, 4, 6, 8, 10, 12)
PAPER_RINGS = ("gaussian", "eisenstein")
WITNESS = ("-0.4+0.5i", "-1.1-0.3i", "-0.6+0.1i", "0.7-0.5i")

OPTIMUM, ALGORITHM, CLLL, CLLL_BEST = "Exact optimum", "Algorithm 1", "CLLL", "CLLL, best basis vector"
FINE, COARSE, DENSE = "QES 0.1, 5°", "QES 0.5, 5°", "QES 0.5, 1°"
COMPARED: dict[str, Any] = {
    OPTIMUM: "auto",
    ALGORITHM: "algorithm1",
    FINE: ("qes", {"magnitude_step": 0.1, "phase_step_deg": 5}),
    COARSE: ("qes", {"magnitude_step": 0.5, "phase_step_deg": 5}),
    DENSE: ("qes", {"magnitude_step": 0.5, "phase_step_deg": 1}),
    CLLL: "clll",
    CLLL_BEST: ("clll", {"vector": "best"}),
}
TIE_VARIANTS: dict[str, Any] = {
    "as printed": "algorithm1",
    "one sector": ("algorithm1", {"symmetry": True}),
    "every side": ("algorithm1", {"ties": "all", "symmetry": True}),
}
LINK_SNRS_DB = (5, 10, 15, 20, 25, 30)
#: Primes of norm 13, so that both rings carry the same code.
LINK_PRIMES = {"gaussian": "3+2i", "eisenstein": "4+w"}


@dataclass(frozen=True)
class Experiments:
    """Rayleigh channels from one seed. Timed runs use one thread, so that their times compare."""

    samples: int
    seed: int
    progress: bool

    def _run(self, **sweep: Any) -> SimulationResult:
        return simulate(**{"samples": self.samples, "seed": self.seed, "progress": self.progress, **sweep})

    @cached_property
    def exhaustive(self) -> SimulationResult:
        return self._run(
            snr_db=SNRS_DB, users=2, methods={ALGORITHM: "algorithm1", "exhaustive": "exhaustive"}, threads=1
        )

    @cached_property
    def four_users(self) -> SimulationResult:
        return self._run(snr_db=SNRS_DB, users=4, methods=COMPARED, threads=1)

    @cached_property
    def eight_users(self) -> SimulationResult:
        return self._run(snr_db=SNRS_DB, users=8, methods=COMPARED, threads=1)

    @cached_property
    def by_users(self) -> SimulationResult:
        return self._run(snr_db=10, users=USERS, methods=COMPARED, threads=1)

    @cached_property
    def rings(self) -> SimulationResult:
        return self._run(snr_db=SNRS_DB, users=(2, 4, 8), rings=PAPER_RINGS, samples=20 * self.samples)

    @cached_property
    def misses(self) -> SimulationResult:
        return self._run(snr_db=10, users=USERS[:4], rings=PAPER_RINGS, methods=TIE_VARIANTS)

    def adaptive(self, users: int, snr_db: float) -> AdaptiveBatch:
        return best_ring_batch(random_channels(4 * self.samples, users, seed=self.seed), snr_db=snr_db)

    def _networks(self, count: int, users: int) -> Any:
        """Return ``count`` networks of L single-antenna relays."""
        return random_channels(count, users, users, seed=self.seed)

    def singular_share(self, users: int, snr_db: float) -> float:
        """Return how often L relays that each take their own best vector over Z[i] lack full rank."""
        networks = self._networks(self.samples // 2 + 1, users)
        best = search_batch(networks.reshape(-1, users), snr_db=snr_db).elements.reshape(networks.shape)
        return float(np.mean([equation_rank(A) < users for A in best]))

    def message_errors(self, ring: str, snr_db: float) -> float:
        """Return the block error rate of a [4, 2, 3] code over F₁₃ through two users and two relays."""
        code = LinearCode.reed_solomon(as_ring(ring).residue_field(LINK_PRIMES[ring]), 4, 2)
        networks = self._networks(self.samples // 10 + 1, 2)
        runs = (
            simulate_link(code, network, snr_db=snr_db, blocks=40, seed=self.seed + index)
            for index, network in enumerate(networks)
        )
        return float(np.mean([run.error_rate for run in runs]))
