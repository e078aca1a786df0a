"""Element arithmetic against quadint, and the normal forms of 20 × 20 matrices: ``python -m benchmarks.algebra``."""

import timeit
from functools import partial

import numpy as np
import quadint

import algcf

from ._timing import best_times, duration, print_machine, print_table

#: Each operation as we write it and as quadint does. The divisor d has three digits, and u and v share the factor d.
OPERATIONS = {
    "x + y": ("x + y", "x + y"),
    "x - y": ("x - y", "x - y"),
    "x * y": ("x * y", "x * y"),
    "3 * x": ("3 * x", "3 * x"),
    "x ** 5": ("x ** 5", "x ** 5"),
    "x == y": ("x == y", "x == y"),
    "hash": ("hash(x)", "hash(x)"),
    "norm": ("x.norm()", "abs(x)"),
    "conjugate": ("x.conjugate()", "x.conjugate()"),
    "divmod": ("divmod(x, d)", "divmod(x, d)"),
    "exact division": ("u / d", "u.exact_div(d)"),
    "gcd": ("R.gcd(x, y)", "x.gcd(y)"),
    "gcd, common factor": ("R.gcd(u, v)", "u.gcd(v)"),
    "xgcd": ("R.xgcd(x, y)", "x.xgcd(y)"),
    "factor": ("x.factor()", "x.factor()"),
}
SAMPLES = 200
PRINCIPAL = (1, -3, -4, -7, -8, -11, -19, -43, -67, -163)


def in_quadint(x):
    D, (a, b) = x.parent().discriminant(), x.coords
    return quadint.QuadraticRing(D, 2)(2 * a - b, b) if D % 2 else quadint.QuadraticRing(D // 4, 1)(a, b)


def operands(R):
    rng = np.random.default_rng(0)
    for _ in range(SAMPLES):
        x, y, d = (R.random_element(bound, rng=rng) for bound in (99_999, 99_999, 999))
        yield x, y, d, x * d, y * d


def element_rows(rings):
    samples = {R: list(operands(R)) for R in rings}
    for name, statements in OPERATIONS.items():
        row = [name]
        for R, ours in samples.items():
            theirs = [tuple(map(in_quadint, sample)) for sample in ours]
            timers = [
                timeit.Timer(f"for x, y, d, u, v in samples: {statement}", globals={"R": R, "samples": data})
                for statement, data in zip(statements, (ours, theirs), strict=True)
            ]
            times = best_times(*(partial(timer.timeit, 1) for timer in timers), rounds=15)
            row += [*(duration(time / SAMPLES) for time in times), f"{times[1] / times[0]:.2f}"]
        yield row


def matrix_rows():
    for R in map(algcf.ring_of_discriminant, PRINCIPAL):
        rng = np.random.default_rng(0)
        A = algcf.matrix(R, [[R.random_element(99, rng=rng) for _ in range(20)] for _ in range(20)])
        tasks = A.det, A.inverse, partial(A.hermite_form, transformation=True), A.smith_form
        D, U, V = A.smith_form()
        assert D == U * A * V
        digits = [max(len(str(abs(c))) for row in M for x in row for c in x.coords) for M in (D, U, V)]
        yield [R, *map(duration, best_times(*tasks, rounds=2)), ", ".join(map(str, digits))]


def main():
    print_machine()
    rings = [algcf.GaussianIntegers(), algcf.EisensteinIntegers()]
    columns = [title for R in rings for title in (R, "quadint", "times as fast")]
    print_table(["five-digit elements", *map(str, columns)], element_rows(rings))
    print_table(["20 × 20, two digits", "det", "inverse", "Hermite", "Smith", "digits in D, U, V"], matrix_rows())


if __name__ == "__main__":
    main()
