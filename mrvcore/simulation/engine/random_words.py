"""NumPy's SFC64 generator, compiled, so that a loop can draw its own samples."""

import numpy as np

from mrvcore.simulation.engine.compiling import compiled
from mrvcore.simulation.engine.layout import Words

State = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


@compiled
def next_word(
    a: np.uint64, b: np.uint64, c: np.uint64, counter: np.uint64
) -> tuple[np.uint64, State]:
    """What NumPy's `SFC64.random_raw` gives from this state, and the state after it."""
    word = a + b + counter
    rotated = c << np.uint64(24) | c >> np.uint64(40)
    next_a = b ^ (b >> np.uint64(11))
    next_b = c + (c << np.uint64(3))
    return word, (next_a, next_b, rotated + word, counter + np.uint64(1))


@compiled
def fill_random(state: Words, words: Words) -> None:
    """Fill `words` and advance `state`, twice as fast as NumPy does."""
    for i in range(len(words)):
        # With the state in local variables, the compiler unrolls this into much slower code.
        words[i], after = next_word(state[0], state[1], state[2], state[3])
        state[0], state[1], state[2], state[3] = after
