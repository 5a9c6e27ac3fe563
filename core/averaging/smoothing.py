"""Gaussian smoothing on a grid that reflects at its faces, by the discrete cosine transform.

The kernel is the discrete Gaussian: the law of a random walk between neighbouring bins. It is never negative, apart
from rounding, and it costs the same at any width. A width is a standard deviation in bins, given once or for each axis.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce

import numpy as np
from scipy.fft import dctn, idctn

from core.arrays import Floats

Width = float | Floats
Smoother = Callable[[Floats], Floats]


def smoother(width: Width, like: Floats) -> Smoother:
    """The function that smooths with one width. It takes arrays that have the shape and the precision of `like`."""
    response = frequency_response(width, like.shape).astype(like.dtype)
    return lambda values: idctn(dctn(values) * response, overwrite_x=True)


def smooth_with_each(values: Floats, widths: Iterable[Width]) -> list[Floats]:
    """The same values, smoothed with each of the widths in turn."""
    spectrum = dctn(values)
    return [idctn(spectrum * frequency_response(width, values.shape)) for width in widths]


def sum_of_smoothed(layers: Sequence[Floats], widths: Iterable[Width]) -> Floats:
    """The sum of the layers, each smoothed with a width of its own."""
    spectra = (
        dctn(layer) * frequency_response(width, layer.shape) for layer, width in zip(layers, widths, strict=True)
    )
    return idctn(sum(spectra))


def leverage(width: float, bins: int, d: int) -> Floats:
    """The share of each bin's value that smoothing leaves in that bin. It is larger near a face, which reflects."""
    kernel = np.fft.irfft(_gains(width, bins))
    direct = kernel[0]
    reflected = kernel[1::2]  # Bin i is 2 i + 1 bins away from its own mirror image.
    return reduce(np.multiply.outer, [direct + reflected] * d)


def frequency_response(width: Width, shape: tuple[int, ...]) -> Floats:
    """The factor by which smoothing multiplies each cosine coefficient. These are the smoother's eigenvalues."""
    widths = np.full(len(shape), width)
    return reduce(np.multiply.outer, [_gains(w, bins)[:-1] for w, bins in zip(widths, shape, strict=True)])


def _gains(width: float, bins: int) -> Floats:
    """The response along one axis, which is the characteristic function of the random walk."""
    frequencies = np.pi * np.arange(bins + 1) / bins
    return np.exp(width**2 * (np.cos(frequencies) - 1))
