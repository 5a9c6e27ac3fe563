"""What a lesson's claims can ask about a link, worked out from the core. docs/teaching.md points here."""

from dataclasses import replace
from functools import cache
from functools import cached_property as fact

import numpy as np
from scipy.signal import find_peaks

import core
from core import approximation as theory
from core import checking
from core.densities import TEST_DENSITIES
from core.estimation import PENALTY_SCALES, Explanation, Replay, cross_validate, equal_cells, project
from explorer.pictures.cuboids import CUBE, ROD, SLAB, shapes_of
from explorer.stages.datasets import dataset_of, truth_of
from explorer.stages.estimators import Averaged, Kernel, error_of
from explorer.stages.fitting import Fit, constants_of, depth_of, penalty_of
from explorer.stages.growth import Growth
from explorer.stages.peaks import peaks_in
from explorer.stages.surfaces import CENTRES
from explorer.views.approximation.problem import Problem, Progress, refinement_of, step_of
from explorer.views.risk.experiment import Experiment
from explorer.views.selection import handmade
from tests.explorer.links import settings_of


@cache
def on(link):
    settings = settings_of(link)
    return (FunctionFacts if settings.view == "approximation" else SampleFacts)(settings)


class SampleFacts:
    def __init__(self, settings):
        self.s, self.fit = settings, Fit.of(settings)
        self.points, self.truth = dataset_of(self.fit.origin).points, truth_of(self.fit.origin)
        self.degree, self.depth, self.d = self.fit.family.degree, depth_of(self.fit.family), self.fit.origin.d
        self.selection = core.select(
            self.points, max_degree=self.degree, max_depth=self.depth, penalty=penalty_of(self.fit)
        )
        self.f, self.point = self.selection.estimate, (settings.cx, settings.cy)[: self.d]
        self.explanation = Explanation(self.selection.moments, self.selection.penalty)

    # The selected estimate
    cells = fact(lambda self: len(self.f))
    dimension = fact(lambda self: self.f.dimension)
    error = fact(lambda self: self.truth.error(self.f))
    bias = fact(lambda self: self.truth.risk(self.f, self.s.n)[0])
    variance = fact(lambda self: self.error - self.bias)
    lowest = fact(lambda self: self.f.grid(*[CENTRES] * self.d).min())
    cuts_x = fact(lambda self: self.f.partition.depth[:, 0].mean())
    cuts_y = fact(lambda self: self.f.partition.depth[:, 1].mean())
    cuts_z = fact(lambda self: self.f.partition.depth[:, 2].mean())
    table_shape = fact(lambda self: self.selection.moments.mean.shape)
    largest_cell = fact(lambda self: self.f.partition.volume.max())
    smallest_cell = fact(lambda self: self.f.partition.volume.min())
    cells_left = fact(lambda self: (self.f.upper[:, 0] <= 0.5).sum())
    cells_right = fact(lambda self: (self.f.lower[:, 0] >= 0.5).sum())
    chosen_degrees = fact(lambda self: self.f.degrees[self.f.partition.locate(np.array([self.point]))[0]].tolist())
    pinned = fact(lambda self: on(self.s.pin))

    def share_in(self, shape):
        """Of the points, in boxes of this shape."""
        shapes = shapes_of(self.f.partition)[self.f.partition.locate(self.points)]
        return np.mean(shapes == {"slab": SLAB, "rod": ROD, "cube": CUBE}[shape])

    # Its rivals
    kernel_error = fact(lambda self: error_of(Kernel(self.fit.origin)))
    averaged_error = fact(lambda self: error_of(Averaged(self.fit.origin)))
    averaged_lowest = fact(lambda self: Averaged(self.fit.origin).estimate().grid(*[CENTRES] * self.d).min())
    least_error = fact(lambda self: min(map(self._error_at, PENALTY_SCALES)))

    @fact
    def cross_validated_error(self):
        return self._error_at(cross_validate(self.points, self.selection.moments, constants_of(self.fit.pricing)).scale)

    def _error_at(self, scale):
        return self.truth.error(self.selection.with_penalty(constants_of(self.fit.pricing).scaled(scale)).estimate)

    # What the Selection view draws
    growth = fact(lambda self: Growth(self.f.partition, self.s.cuts))
    shown_cells = fact(lambda self: len(self.drawn))
    shown = mine = property(lambda self: self.explanation.tally(self.drawn.partition))
    gap = fact(lambda self: self.mine.score - self.explanation.tally(self.f.partition).score)
    shown_peak = fact(lambda self: self.drawn.grid(CENTRES).max())
    true_peak = fact(lambda self: TEST_DENSITIES[self.s.density].grid(CENTRES).max())
    marked = fact(lambda self: self.growth.node_at(self.point, self.s.up))
    marked_is_cut = fact(lambda self: self.marked not in self.growth.leaves)
    marked_cuts = fact(
        lambda self: [self.explanation.cutting(self.growth.nodes[[self.marked]], a) for a in range(self.d)]
    )

    @fact
    def drawn(self):
        if self.s.mode == "equal":
            return self._equal(self.s.bins.bit_length() - 1, self.degree[0])
        if self.s.mode == "beat":
            return self.explanation.fit(handmade.read(self.s.mine, (self.depth,) * self.d).partition)
        if self.s.mode == "search":
            return self.explanation.fit(self.replay.so_far(self.place))
        return self.explanation.fit(self.growth.cells)

    @fact
    def plain_error(self):
        left = CENTRES / 2
        return np.mean((self.drawn.grid(left) - TEST_DENSITIES[self.s.density].grid(left)) ** 2)

    def equal_errors(self, degree):
        return [self.truth.error(self._equal(depth, degree)) for depth in range(self.depth + 1)]

    def equal_misfits(self, degree):
        return [self.explanation.misfit(self._equal(depth, degree)) for depth in range(self.depth + 1)]

    def _equal(self, depth, degree):
        cells = equal_cells((depth,) * self.d)
        return project(self.selection.moments, cells, np.full_like(cells.depth, degree))

    # The search
    replay = fact(lambda self: Replay(self.explanation))
    finest = fact(lambda self: self.replay.finest)
    place = fact(lambda self: self.finest - 1 + (self.s.visit or 0))
    visited = fact(lambda self: self.place + 1)
    covered = fact(lambda self: self.replay.covered(self.place))
    visited_is_cut = fact(lambda self: self.replay.is_cut[self.place])
    visited_score = fact(lambda self: self.replay.best[self.place])
    row_score = fact(lambda self: self.replay.best[: self.visited].sum())

    @fact
    def least_of_all(self):
        """By trying every partition of one column, down to depth 4."""
        spellings = ["-"]
        for _ in range(4):
            spellings = ["-", *(f"x{a}{b}" for a in spellings for b in spellings)]
        return min(self.explanation.tally(handmade.read(s, (self.depth,)).partition).score for s in spellings)

    # The Check view
    sample = fact(lambda self: checking.independent_sample(self.points))
    direction = fact(lambda self: checking.check_direction(self.sample).result())
    verdict = fact(lambda self: self.direction.verdict)
    cut_shares = fact(lambda self: checking.check_cuts(self.sample, self.selection).result().share)
    misfit = fact(lambda self: checking.check_misfit(self.sample, self.f.grid))
    scores = fact(lambda self: checking.check_scores(self.sample).result())

    peaks = fact(lambda self: peaks_in(self.fit.origin))
    confirmed_peaks = fact(lambda self: sum(peak.confirmed for peak in self.peaks))

    @fact
    def unconfirmed_true_peaks(self):
        true = CENTRES[find_peaks(TEST_DENSITIES[self.s.density].grid(CENTRES))[0]]
        return sum(np.abs(true - peak.location).min() < 0.02 for peak in self.peaks if not peak.confirmed)

    def winner_at(self, x, y):
        return self.direction.winner[int(x * len(self.direction.winner)), int(y * len(self.direction.winner))]

    def rival(self, name):
        return next(score for score in self.scores.rivals if score.name == name)

    # The Risk view
    risk_slope = fact(lambda self: theory.fitted_slope(self._experiment("paper").sizes, self.risks("paper")))

    @fact
    def minimax_slope(self):
        return -theory.minimax_rate(theory.usable_smoothness(TEST_DENSITIES[self.s.density].smoothness, self.degree))

    def risks(self, rival):
        experiment = self._experiment(rival)
        for trial in experiment.missing():
            experiment.run(*trial)
        return experiment.errors[:, :, -1].mean(axis=0)

    def _experiment(self, rival):
        return Experiment(self.fit, self.fit.origin, [rival])


class FunctionFacts:
    def __init__(self, settings):
        self.problem = Problem.of(settings)
        self.known, self.run = theory.FUNCTIONS[settings.function], refinement_of(self.problem)
        self.drawn = self.run.at(step_of(Progress.of(settings)))

    shown_cells = fact(lambda self: len(self.drawn))
    tallest = fact(lambda self: 2 ** (self.drawn.partition.depth @ [1, -1]).max())
    true_smoothness = fact(lambda self: self.known.smoothness or (1, 1))
    slope = fact(lambda self: theory.fitted_slope(self.run.cell_counts, self.run.errors))
    theory_slope = fact(lambda self: -theory.rate(self.problem.smoothness))

    @fact
    def splits_the_worst_cell(self):
        return all(step.error == self.run.local_errors(i).max() for i, step in enumerate(self.run.steps[:50]))

    @fact
    def spread_of_the_smallest(self):
        """The side of a square that holds all the smallest cells."""
        smallest = self.drawn.partition.volume == self.drawn.partition.volume.min()
        return (self.drawn.upper[smallest].max(axis=0) - self.drawn.lower[smallest].min(axis=0)).max()

    @fact
    def squares_slope(self):
        squares = refinement_of(replace(self.problem, smoothness=(1.0, 1.0)))
        return theory.fitted_slope(squares.cell_counts, squares.errors)

    @fact
    def uniform_slope(self):
        arguments = {"degree": self.problem.degree, "smoothness": self.problem.smoothness, "q": self.problem.q}
        return theory.fitted_slope(*theory.linear_errors(self.known.function, **arguments, max_cells=2048))
