"""A Markov chain, whose repeated rows are copies."""

import numpy as np


def metropolis(n, d, seed):
    """A random walk whose law tends to the standard normal. A refused step repeats the row."""
    rng, chain = np.random.default_rng(seed), np.zeros((n, d))
    for i, (step, luck) in enumerate(zip(rng.normal(0, 2, (n - 1, d)), rng.exponential(size=n - 1), strict=True)):
        here, there = chain[i], chain[i] + step
        chain[i + 1] = there if there @ there - here @ here < 2 * luck else here
    return chain
