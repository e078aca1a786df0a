"""What a user's type checker must infer. ``.ci/run`` gives this file to mypy."""

from typing import assert_type

import algcf

h = [1, 2j]
assert_type(algcf.search(h, snr=10).cost, float)
assert_type(algcf.search(h, snr=10, ring="eisenstein", method="qes", magnitude_step=0.5).cost, float)
assert_type(algcf.algorithm1(h, snr=10, ties="all").cost, float)
assert_type(algcf.algorithm2(h, snr=10).cost, float)
assert_type(algcf.best_ring(h, snr=10).cost, float)
assert_type(algcf.cost(h, [1, 0], snr=10), float)
exact: algcf.Solution = algcf.search(h, snr=10, precision="exact")
exact.cost.evalf(30)
