"""Which channels of a run are done, and the chunks that are left."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator

from ._plan import Chunk

#: By default a run has this many chunks for each shape, so that an interruption loses about 2% of it.
_CHUNKS = 50
#: With fewer channels, the overhead of a chunk would show in the times.
_SMALLEST_CHUNK = 250
#: These bound a chunk's memory, and keep the sums of ``_tally`` within int64.
_LARGEST_CHUNK = 2**16
_CHUNK_GAINS = 2**21


class Coverage:
    """The finished channels of each shape, as the rising ends start, stop, start, stop, … of ranges.

    Ranges that touch are merged. Chunks finish nearly in order, so the list stays short however many there are.
    """

    def __init__(self, shapes: list[tuple[int, int]], samples: int) -> None:
        self.samples = samples
        self.ends: dict[tuple[int, int], list[int]] = {shape: [] for shape in shapes}

    def add(self, chunk: Chunk) -> bool:
        """Mark a chunk as done. Returns False, and marks nothing, if some of it was done already."""
        ends = self.ends[chunk.antennas, chunk.users]
        place = bisect_right(ends, chunk.start)
        starts_in_a_range = place % 2 == 1
        if starts_in_a_range or (place < len(ends) and ends[place] < chunk.stop):
            return False
        # An end that the chunk shares with a neighbour is an end no longer.
        neighbours = slice(max(place - 1, 0), place + 1)
        ends[neighbours] = sorted({*ends[neighbours]} ^ {chunk.start, chunk.stop})
        return True

    def is_complete(self) -> bool:
        return all(ends == [0, self.samples] for ends in self.ends.values())

    def missing(self, size: int | None) -> Iterator[Chunk]:
        """Cut the channels that are not done into chunks."""
        for (antennas, users), ends in self.ends.items():
            usual = max(self.samples // _CHUNKS, _SMALLEST_CHUNK)
            step = size or max(1, min(usual, _LARGEST_CHUNK, _CHUNK_GAINS // (antennas * users)))
            for start, stop in zip([0, *ends[1::2]], [*ends[::2], self.samples], strict=True):
                for first in range(start, stop, step):
                    yield Chunk(antennas, users, first, min(first + step, stop))
