"""The ripple that jittering leaves where the intervals of rounded values are not what their spacing suggests.

Whole degrees Fahrenheit, converted to Celsius and rounded again, put two readings on most sites and one on every fifth.
Whole inches lie two or three whole centimetres apart, though each stands for 2.54. Faint heaping does the like. The
values of such a column are moved by quantile mapping, G^-1(F(x)), from their own distribution F to a smoothed one G.
That keeps their order, and moves each by a fraction of a step.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from core.arrays import Floats
from core.data.edges import Bounds
from core.data.lattices import FOURTH_DIFFERENCE, UNEVEN

# A comb is at least this many rough places, under this share of the rows. One jump or narrow peak makes up to five.
COMB_PLACES = 6
COMB_SHARE = 0.25
ROUGH = 1.7  # in Poisson deviations, which chance exceeds in 9% of the places: well under the share of a comb
FAINT_RIPPLE = 0.01  # as a share of the height; a fainter one cannot be seen
STRONG_RIPPLE = 0.1  # only a stronger one is worth the loss of true detail that a kernel of many steps brings
# Rounding makes counts jump from one bin to the next, so their sixth differences are 3.6 times their fourth or more.
# For true peaks with a deviation of one step, they are only twice as large.
SHARPNESS = 2.8
FEWEST_IN_A_STEP = 5.001  # rows on average; with fewer, chance hides any ripple
# These two are standard deviations of the kernel, in steps.
EDGE_BANDWIDTH = 0.7  # hides the edges of the intervals
COMB_BANDWIDTH = 2.5  # removes ripples with periods of up to five steps, and halves one of ten
WIDEST_BANDWIDTH = 1 / 15  # of the bulk: a third of a normal law's deviation, at which the bias is about 1%
PHASES = 32  # bins in one period, which show its first 16 harmonics
BINS_IN_A_BANDWIDTH = 8
MOST_STEPS = 10**5  # in the bulk; this bounds the memory of the histograms


class Rounding(NamedTuple):
    """How a column was rounded. All lengths are in its own units."""

    finest_step: float  # or 0, if the values lie on no lattice
    common_step: float  # the width of the interval that a typical row stands for
    period: float  # that of its heaping, if that is strong, or 0
    bulk: Bounds  # the range without the outer 0.5% of the rows at each end


def without_ripple(jittered: Floats, rounding: Rounding) -> Floats:
    """The jittered values, smoothed if they show a comb.

    They are also smoothed a little if most stand for several steps, as the edges of their intervals are then a guess.
    """
    finest_step, step, period, bulk = rounding
    width = bulk[1] - bulk[0]
    if not 0 < width <= MOST_STEPS * step:
        return jittered
    bandwidth = _longest_ripple(jittered, period, step) / 2
    if step * len(jittered) >= FEWEST_IN_A_STEP * width:
        if _has_comb(jittered, step, bulk):
            bandwidth = max(bandwidth, COMB_BANDWIDTH * step)
        elif step > UNEVEN * finest_step:
            bandwidth = max(bandwidth, EDGE_BANDWIDTH * step)
    return _smoothed(jittered, min(bandwidth, WIDEST_BANDWIDTH * width), bulk) if bandwidth else jittered


def _longest_ripple(jittered: Floats, period: float, step: float) -> float:
    """The longest wavelength, period / k, at which the density still has a strong ripple, or 0.

    Prices that end in 95 and 99 are each other's peers, so they are jittered by 4, and keep their period of 100.
    """
    if period == 0:
        return 0.0
    phases = np.histogram(jittered / period % 1, PHASES, (0, 1))[0]
    amplitudes = 2 * np.abs(np.fft.rfft(phases)[1:]) / len(jittered)
    wavelengths = period / np.arange(1, len(amplitudes) + 1)
    by_chance = 5 / np.sqrt(len(jittered))  # independent draws exceed this in 0.2% of the harmonics
    is_strong = (amplitudes > max(STRONG_RIPPLE, by_chance)) & (wavelengths > UNEVEN * step)
    return float(wavelengths[is_strong].max(initial=0))


def _has_comb(jittered: Floats, step: float, bulk: Bounds) -> bool:
    """Whether the counts in bins one step wide have large fourth differences over much of the column's bulk."""
    low = bulk[0] - step / 2  # which centres the bins on the lattice, since the bulk ends at values of the column
    bins = int((bulk[1] - low) / step + 0.501)
    if bins < COMB_PLACES + 4:  # there are four fewer differences than bins
        return False
    counts = np.histogram(jittered, bins, (low, low + bins * step))[0]
    if np.linalg.norm(np.diff(counts, 6)) <= SHARPNESS * np.linalg.norm(np.diff(counts, 4)[1:-1]):
        return False
    differences = np.abs(np.diff(counts, 4))
    deviations = np.sqrt(np.convolve(counts, FOURTH_DIFFERENCE**2, "valid"))
    heights = np.convolve(counts, np.abs(FOURTH_DIFFERENCE), "valid")
    is_rough = (differences > ROUGH * deviations) & (differences > FAINT_RIPPLE * heights)
    return bool(is_rough.sum() >= COMB_PLACES and heights[is_rough].sum() > COMB_SHARE * heights.sum())


def _smoothed(jittered: Floats, bandwidth: float, bulk: Bounds) -> Floats:
    """The values after quantile mapping. Those far outside the bulk stay where they are."""
    width = bulk[1] - bulk[0]
    low = max(float(jittered.min()), bulk[0] - width / 2)
    high = min(float(jittered.max()), bulk[1] + width / 2)
    bins = int(BINS_IN_A_BANDWIDTH * (high - low) / bandwidth + 1.001)
    counts, edges = np.histogram(jittered, bins, (low, high))

    # A kernel estimate with multiplicative bias correction, g * K(f / g), which does not flatten a peak.
    pilot = gaussian_filter1d(counts.astype(float), BINS_IN_A_BANDWIDTH)
    ratios = np.divide(counts, pilot, out=np.zeros(bins), where=pilot > 0)
    smoothed = pilot * gaussian_filter1d(ratios, BINS_IN_A_BANDWIDTH)

    inside = np.flatnonzero((jittered >= low) & (jittered <= high))
    in_order = inside[np.argsort(jittered[inside])]
    own_cdf = (np.arange(len(inside)) + 0.5) / len(inside)
    smooth_cdf = np.append(0, smoothed.cumsum()) / smoothed.sum()
    mapped = jittered.copy()
    mapped[in_order] = np.interp(own_cdf, smooth_cdf, edges)
    return mapped
