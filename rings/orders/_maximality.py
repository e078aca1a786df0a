"""Whether an order is maximal, by the criterion of Pohst and Zassenhaus.

Let I be the radical of pO. A larger order of index divisible by p exists exactly when some x outside O has xI ⊆ I.
Only a prime whose square divides the discriminant can divide such an index.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..exact import UndecidedError, shown
from ._table import Table, fractions_of, rational_matrix

#: FLINT factors a number of this many bits in about a second.
_FACTORED_BITS = 160


def _kernel_modulo(rows: Sequence[Sequence[int]], p: int) -> list[list[int]]:
    """Return a basis of the integer rows x with x·rows ≡ 0 modulo p."""
    from flint import fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat

    size, width = len(rows), len(rows[0])
    units = [[int(i == j) for j in range(size)] for i in range(size)]
    beside = [[*row, *unit] for row, unit in zip(rows, units, strict=True)]
    echelon = [list(map(int, row)) for row in fmpz_mod_mat(beside, fmpz_mod_ctx(p)).rref()[0].tolist()]
    generators = [row[width:] for row in echelon if not any(row[:width])] + [[p * x for x in row] for row in units]
    return [list(map(int, row)) for row in fmpz_mat(generators).hnf().tolist()[:size]]


def _is_maximal_at(table: Table, p: int) -> bool:
    # The radical is the kernel of x ↦ x^q, for a power q of p that is at least the degree.
    q = p
    while q < table.rank:
        q *= p
    radical = _kernel_modulo([table.power(e, q, p) for e in table.basis], p)
    to_radical = rational_matrix(radical).inv()
    actions = []
    for e in table.basis:
        action = fractions_of(rational_matrix([table.multiply(e, y) for y in radical]) * to_radical)
        actions.append([int(c) for row in action for c in row])
    # These are the x in O with xI ⊆ pI. They must be pO and no more.
    return all(c % p == 0 for row in _kernel_modulo(actions, p) for c in row)


def _factors(number: int) -> tuple[dict[int, int], int]:
    """Return the proved prime factors of a positive number, and the part that is too large to factor."""
    from flint import fmpz

    found: dict[int, int] = {}
    rest = 1
    for factor, exponent in fmpz(number).factor_smooth(32):
        if factor.bit_length() > _FACTORED_BITS and not factor.is_prime():
            rest *= int(factor)
            continue
        for p, times in factor.factor():
            found[int(p)] = found.get(int(p), 0) + int(times * exponent)
    return found, rest


def is_maximal(table: Table) -> bool:
    factors, rest = _factors(abs(table.discriminant))
    repeated = [p for p, exponent in factors.items() if exponent > 1]
    if table.is_quaternion:
        # A maximal order's reduced discriminant is the product of the ramified primes, of which there is at least one.
        if repeated or (len(factors) == 1 and rest == 1):
            return not repeated
        raise UndecidedError(f"Maximality is not decided for the quaternion discriminant {shown(table.discriminant)}.")
    if not all(_is_maximal_at(table, p) for p in repeated):
        return False
    if rest > 1:
        raise UndecidedError(
            f"Maximality is not proved: the discriminant's factor {shown(rest)} is too large to split."
        )
    return True
