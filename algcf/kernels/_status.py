"""What a kernel reports for each row, and the choices that it takes as numbers."""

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
#: Several vectors are too close in cost for this kernel to choose.
TIED = 5
#: The enumeration is so large that threads should share it.
LARGE = 6

#: The budget that stands for no limit.
UNLIMITED = 2**62

#: What ``reduce_forms`` builds. The Korkine-Zolotarev basis over Z is the one named after Hermite too.
LLL_BASIS, BKZ_BASIS, KZ_BASIS, MINKOWSKI_BASIS, MINIMA = range(5)


#: Clipping a polygon by one user's cell is about this many steps.
CLIP_STEPS = 3
