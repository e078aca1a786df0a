import numpy as np
import pytest

import algcf
from tests.support import RINGS, ZI, ZW, ZZ, Shifted


def test_there_is_one_object_a_ring():
    assert algcf.QuadraticIntegers(-3) is algcf.ring_of_discriminant(np.int64(-3)) is ZW
    assert algcf.QuadraticIntegers(-1, conductor=2).discriminant() == -16
    assert Shifted(1, norm=1) is Shifted(1, 1)
    for ring, names in {
        ZI: ["gaussian", "Gaussian", "Z[i]", "Z[j]", "ℤ[√−1]", "Z[3+i]", "d=-1", "D=-4"],
        ZW: ["eisenstein", "Z[w]", "Z[ω]", "Z[omega]", "Z[(1+sqrt(-3))/2]"],
        ZZ: ["Z", "integers", "D=1"],
    }.items():
        assert all(algcf.as_ring(name) is ring for name in names)
    assert all(algcf.as_ring(repr(R)) is R for R in RINGS)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: algcf.ring_of_discriminant(-5), "has discriminant -20"),
        (lambda: algcf.ring_of_discriminant(5), "not negative"),
        (lambda: algcf.QuadraticIntegers(-8), "not squarefree"),
        (lambda: algcf.QuadraticIntegers(-1, conductor=0), "at least 1"),
        (lambda: algcf.as_ring("Z[sqrt(2)/2]"), "no algebraic integer"),
        (lambda: algcf.as_ring("Z[i/2]"), "no imaginary quadratic integer"),
        (lambda: algcf.as_ring("octonions"), "Unknown ring 'octonions'"),
    ],
)
def test_bad_rings_are_explained(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()


@pytest.mark.parametrize("R", [*RINGS, Shifted(1, 1), Shifted(-20, 101), algcf.ring_of_discriminant(-40003)], ids=repr)
def test_sound_rings_conform(R):
    assert algcf.check_ring(R) is True


@pytest.mark.parametrize(
    ("law", "method", "replacement"),
    [
        ("basis", "structure_constants", lambda self: (3, 1)),
        ("basis", "discriminant", lambda self: -4),
        ("arithmetic", "embed", lambda self, coords: np.asarray(coords) @ [1, 1j]),
        ("text", "symbol", lambda self: "2"),
        ("units", "units", lambda self: [self(1), self(-1)]),
        ("midpoints", "midpoints", lambda self, radius: ZI.midpoints(radius)),
        ("tie rule", "tie_rule", lambda self: lambda nearest: self(99)),
        ("nearest point", "closest_points", lambda self, z: np.round(z)),
    ],
)
@pytest.mark.filterwarnings("ignore:Broken overrides")
def test_check_ring_names_the_law_that_fails(law, method, replacement):
    with pytest.raises(algcf.RingLawError, match=f"Broken breaks the law '{law}'") as caught:
        algcf.check_ring(type("Broken", (Shifted,), {method: replacement})(1, 1))
    assert caught.value.law == law
