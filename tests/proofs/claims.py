"""Certificates made without algcf: PARI/GP gives the costs, the minima and the hints."""

import itertools
import json
from fractions import Fraction

import mpmath
import numpy as np
import sympy
from cypari import pari

pari.allocatemem(10**7, 10**9, silent=True)  # The stack may grow, for 64 users.

GAUSSIAN = [["1", "0"], ["0", "1"]]
EISENSTEIN = [["1", "0"], ["-1/2", "sqrt(3)/2"]]
INTEGERS = [["1"]]
HURWITZ = [["1", "0", "0", "0"], ["0", "1", "0", "0"], ["0", "0", "1", "0"], ["1/2", "1/2", "1/2", "1/2"]]
GOLDEN = [[["1"], ["(1+sqrt(5))/2"]], [["1"], ["(1-sqrt(5))/2"]]]


def exactly(array):
    """Write each number of a nested list as a string, and a float by its binary value."""
    if isinstance(array, list | tuple | np.ndarray):
        return [exactly(x) for x in array]
    return array if isinstance(array, str) else str(Fraction(array.item() if isinstance(array, np.generic) else array))


def _right_multiplication(number):
    """Return the real matrix of x ↦ x·number."""
    w, x, y, z = [*number, 0, 0, 0][:4]
    rows = [[w, x, y, z], [-x, w, -z, y], [-y, z, w, -x], [-z, -y, x, w]]
    return [row[: len(number)] for row in rows[: len(number)]]


def _matrix(rows):
    return pari.matrix(len(rows), len(rows[0]), [x for row in rows for x in row])


class Problem:
    """A channel in blocks, with the images of a ring's basis. All numbers lie in Q(√d)."""

    def __init__(self, H, embedding, d=3):
        self.H, self.embedding, self.d = exactly(H), embedding, d
        self.users, self.rank = len(self.H[0][0]), len(embedding[0])

    def number(self, text):
        return pari(str(text).replace(f"sqrt({self.d})", f"Mod(x, x^2 - {self.d})"))

    def gram(self, snr):
        """Return the exact matrix of the cost, on the coordinates."""
        total = 0
        for block, basis in zip(self.H, self.embedding, strict=True):
            cells = [[_right_multiplication(list(map(self.number, z))) for z in row] for row in block]
            H = _matrix([[x for cell in row for x in cell[i]] for row in cells for i in range(len(basis[0]))])
            E = _matrix([list(map(self.number, image)) for image in basis])
            E = pari("(E, n) -> matconcat(matdiagonal(vector(n, i, E)))")(E, self.users)
            form = "(H, E, P) -> my(Z = E * H~); E * E~ - Z * (matid(#H~) / P + H * H~)^-1 * Z~"
            total += pari(form)(H, E, self.number(snr))
        return total / len(self.H)

    def real(self, exact):
        return pari(f"z -> localbitprec(2000); subst(lift(z), x, sqrt({self.d})) * 1.")(exact)

    def hint(self, snr):
        rounded = pari("G -> round(G << (600 - exponent(G)))")(self.real(self.gram(snr)))
        return [[int(c) for c in column] for column in pari.qflllgram(rounded)]

    def shortest(self, snr, count=1):
        """Return the coordinates of the cheapest vectors up to sign, from among those within twice the least cost."""
        search = """(G, count) -> localbitprec(2000); my(least = qfminim(G, , 1, 2));
            if (count == 1, return([least[3][, 1]]));
            vecsort(Vec(qfminim(G, 2 * least[2], , 2)[3]), v -> v~ * G * v)"""
        found = pari(" ".join(search.split()))(self.real(self.gram(snr)), count)
        return [[int(c) for c in vector] for vector in found][:count]

    def cost(self, a, snr):
        return pari("(G, a) -> a * G * a~")(self.gram(snr), pari(a))

    def grouped(self, vector):
        return [vector[i : i + self.rank] for i in range(0, len(vector), self.rank)]

    def fields(self, a, *cuts, basis=None):
        """Claim, truly or not, that a is optimal at one SNR or from the first cut to the last."""
        cuts = [str(cut) for cut in (cuts if len(cuts) > 1 else cuts * 2)]
        costs = [self.cost(a, cuts[-1]), self.cost(a, cuts[0])]
        texts = [str(pari.lift(cost)).replace("x", f"sqrt({self.d})") for cost in costs]
        pieces = [
            {"snr": [low, high], "basis": [self.grouped(row) for row in basis or self.hint(high)]}
            for low, high in itertools.pairwise(cuts)
        ]
        return {
            "format": "algcf-certificate",
            "version": 2,
            "snr": [cuts[0], cuts[-1]],
            "embedding": self.embedding,
            "H": self.H,
            "a": self.grouped(a),
            "cost": texts,
            "cost_decimal": [mpmath.nstr(sympy.sympify(text).evalf(30, maxn=5000), 9) for text in texts],
            "optimal": True,
            "proof": pieces,
        }

    def claim(self, a, *cuts, basis=None, **changes):
        fields = self.fields(a, *cuts, basis=basis) | changes
        if "snr_db" in changes:
            del fields["snr"]
        return json.dumps(fields)
