"""Factoring integers with FLINT, within stated limits."""

from __future__ import annotations

import itertools
from collections import Counter
from typing import TYPE_CHECKING

from ._errors import LimitError
from ._formatting import shown

if TYPE_CHECKING:
    from flint import fmpz

#: FLINT factors a machine word within a millisecond, so it needs no limits.
_WORD = 2**64
#: Trial division by this many primes, those below 27,450, is quick at any size.
_TRIAL_PRIMES = 3000
#: Up to this size, the search for medium factors and a test of primality take about a second.
MAX_ROUGH_DIGITS = 1000
#: For a number of up to so many digits, the elliptic curve method looks for factors of so many bits. Each search
#: takes up to about a second. The first is short because the sieve can finish what it leaves.
_MEDIUM_BITS = {60: 32, 120: 50, 250: 44, MAX_ROUGH_DIGITS: 32}
#: The quadratic sieve takes a few seconds at this size, and ten times as long for every ten digits more.
MAX_COMPOSITE_DIGITS = 60


def _least_root(base: fmpz, exponent: int) -> tuple[fmpz, int]:
    """Rewrite a power, of a base above 1, so that the base is no power itself."""
    while base.is_perfect_power():
        degree = next(k for k in itertools.count(2) if base.root(k) ** k == base)
        base, exponent = base.root(degree), exponent * degree
    return base, exponent


def factor_integer(n: int) -> dict[int, int]:
    """Return the exponent of each prime in a positive integer, by rising prime."""
    from flint import fmpz

    if n < _WORD:
        return dict(sorted((int(prime), int(exponent)) for prime, exponent in fmpz(n).factor()))
    found: Counter[int] = Counter()
    for factor, multiplicity in fmpz(n).factor(trial_limit=_TRIAL_PRIMES):
        rough, exponent = _least_root(factor, multiplicity)
        if rough >= 10**MAX_ROUGH_DIGITS:
            raise LimitError(
                f"Factoring {shown(n)} leaves more than {MAX_ROUGH_DIGITS:,} digits after its small primes, "
                "which is past the limit."
            )
        bits = next(bits for size, bits in _MEDIUM_BITS.items() if rough < 10**size)
        for piece in rough.factor_smooth(bits):
            part, power = _least_root(*piece)
            is_prime = part.is_probable_prime()
            if not is_prime and part >= 10**MAX_COMPOSITE_DIGITS:
                raise LimitError(
                    f"Factoring {shown(n)} leaves a composite of {len(str(part))} digits with no small factor, "
                    f"and the limit is {MAX_COMPOSITE_DIGITS} digits."
                )
            for prime, count in [(part, 1)] if is_prime else part.factor():
                found[int(prime)] += int(exponent * power * count)
    return dict(sorted(found.items()))
