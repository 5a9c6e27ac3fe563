"""What the page should show, computed from the core alone."""

from dataclasses import replace

import numpy as np

import core
from core.densities import GALLERY

OPENING = next(iter(GALLERY.values()))
CENTRES = (np.arange(256) + 0.5) / 256


def selection(density=OPENING.name, n=20_000, seed=0, degree=3, depth=None, scale=1, **kappas):
    first = core.select(GALLERY[density].sample(n, seed), max_degree=degree, max_depth=depth)
    return first.with_penalty(replace(first.penalty, **kappas).scaled(scale))


def estimate(**settings):
    return selection(**settings).estimate
