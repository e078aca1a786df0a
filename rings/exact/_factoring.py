"""Factoring integers with FLINT, within stated limits."""

from __future__ import annotations

from collections import Counter

from ._errors import LimitError
from ._formatting import shown

#: FLINT factors a machine word within a millisecond, so it needs no limits.
_WORD = 2**64
#: Trial division by this many primes, those below 27,450, is quick at any size.
_TRIAL_PRIMES = 3000
#: Up to this size, the search for medium factors and a test of primality take about a second.
MAX_ROUGH_DIGITS = 1000
#: The elliptic curve method looks for factors of about this many bits before the sieve is considered.
_MEDIUM_BITS = 32
#: The quadratic sieve takes a few seconds at this size, and ten times as long for every ten digits more.
MAX_COMPOSITE_DIGITS = 60


def factor_integer(n: int) -> dict[int, int]:
    """Return the exponent of each prime in a positive integer, by rising prime."""
    from flint import fmpz

    if n < _WORD:
        return dict(sorted((int(prime), int(exponent)) for prime, exponent in fmpz(n).factor()))
    found: Counter[int] = Counter()
    for rough, exponent in fmpz(n).factor(trial_limit=_TRIAL_PRIMES):
        if rough >= 10**MAX_ROUGH_DIGITS:
            raise LimitError(
                f"Factoring {shown(n)} leaves more than {MAX_ROUGH_DIGITS:,} digits after its small primes, "
                "which is past the limit."
            )
        for part, power in rough.factor_smooth(_MEDIUM_BITS):
            is_prime = part.is_probable_prime()
            if not is_prime and part >= 10**MAX_COMPOSITE_DIGITS:
                raise LimitError(
                    f"Factoring {shown(n)} leaves a composite of {len(str(part))} digits with no small factor, "
                    f"and the limit is {MAX_COMPOSITE_DIGITS} digits."
                )
            for prime, count in [(part, 1)] if is_prime else part.factor():
                found[int(prime)] += int(exponent * power * count)
    return dict(sorted(found.items()))
