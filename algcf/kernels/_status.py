"""What a kernel reports for each channel, and the choices that it takes as numbers."""

#: Not tried yet, or left for another kernel.
PENDING = 0
#: Both the vector and its cost keep the promise.
SOLVED = 1
#: The vector is right, and its cost needs compensated arithmetic.
ROUGH = 2
#: Doubles cannot settle this channel.
UNSAFE = 3
#: The work budget ran out.
EXHAUSTED = 4

#: The budget that stands for no limit.
UNLIMITED = 2**62

#: What ``_strong_search`` builds: an HKZ basis, a Minkowski basis, or the successive minima.
HKZ_BASIS, MINKOWSKI_BASIS, MINIMA = range(3)
