"""Section 3.4 computed slowly, straight from its formulas. A rectangle is a tuple of (depth, index) pairs."""

import math
from functools import cache
from itertools import product

import numpy as np
from scipy.special import eval_legendre


def up_to(degree):
    return list(product(*(range(r + 1) for r in degree)))


def pi(k):
    return math.prod(2 * j + 1 for j in k)


def volume(rectangle):
    return math.prod(0.5**j for j, _ in rectangle)


def phi(rectangle, k, points):
    values = np.full(len(points), math.sqrt(pi(k) / volume(rectangle)))
    for (j, i), order, x in zip(rectangle, k, points.T, strict=True):
        u, v = i / 2**j, (i + 1) / 2**j
        inside = ((x > u) | ((x == 0) & (i == 0))) & (x <= v)
        values *= np.where(inside, eval_legendre(order, (2 * x - u - v) / (v - u)), 0)
    return values


def halves(rectangle, axis):
    j, i = rectangle[axis]
    return [(*rectangle[:axis], (j + 1, 2 * i + side), *rectangle[axis + 1 :]) for side in (0, 1)]


def cells_of(function):
    """{rectangle: degrees} of a PiecewisePolynomial, from its public arrays."""
    sides = function.upper - function.lower
    pairs = np.stack([-np.log2(sides), function.lower / sides], axis=-1).astype(int).tolist()
    return {tuple(map(tuple, cell)): tuple(r) for cell, r in zip(pairs, function.degrees.tolist(), strict=True)}


class Reference:
    def __init__(self, points, degree, depth, kappa):
        n, d = points.shape
        self.degree, self.depth, self.root = degree, depth, ((0, 0),) * d
        rectangles = list(product(*([(j, i) for j in range(top + 1) for i in range(2**j)] for top in depth)))
        ks = up_to(degree)
        values = {(K, k): phi(K, k, points) for K in rectangles for k in ks}
        self.mean = {key: v.mean() for key, v in values.items()}
        variance = {key: (np.subtract.outer(v, v) ** 2).sum() / 2 / (n * (n - 1)) for key, v in values.items()}
        self.m1 = max(sum(math.sqrt(pi(k) / volume(K)) * abs(self.mean[K, k]) for k in ks) for K in rectangles)
        self.m2 = max((v**2).mean() for v in values.values())
        k1, k2, k3, k4, k5 = kappa
        price = math.log(8 * d * len(ks)) / n * ((k3 * self.m2 + k4 * pi(degree)) * len(ks) + k5 * self.m1)
        self.w = {
            (K, r): price + sum(-(self.mean[K, k] ** 2) + (k1 * variance[K, k] + k2 * pi(k)) / n for k in up_to(r))
            for K in rectangles
            for r in ks
        }

    def cuts(self, rectangle):
        return [halves(rectangle, a) for a, (j, _) in enumerate(rectangle) if j < self.depth[a]]

    def partitions(self, rectangle):
        """Every partition made by repeated halving."""
        found = {frozenset([rectangle])}
        for low, high in self.cuts(rectangle):
            found |= {a | b for a, b in product(self.partitions(low), self.partitions(high))}
        return found

    def least_criterion(self):
        @cache
        def least(K):
            return min([self.w[K, r] for r in up_to(self.degree)] + [least(a) + least(b) for a, b in self.cuts(K)])

        return least(self.root)

    def criterion(self, model):
        return sum(self.w[cell] for cell in model.items())

    def estimate(self, model, points):
        return sum(self.mean[K, k] * phi(K, k, points) for K, r in model.items() for k in up_to(r))
