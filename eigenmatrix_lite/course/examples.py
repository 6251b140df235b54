"""The paper's five examples, its noise model, and ways to measure a recovery against the truth.

The paper prints no spike locations. These are the ones in its author's public examples.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

import eigenmatrix_lite as em

from .._arrays import Array, Kernel
from ..domains import Domain

PAPER_RECIPE: dict[str, Any] = {
    "method": "esprit",
    "nodes": 32,
    "threshold": "norm",
    "errors": None,
}
"""The keywords of `recover` for the recipe in the paper's text, whose refinement is unweighted."""


def gaussian_noise(like: Array, rng: np.random.Generator) -> Array:
    """Return Gaussian noise of variance 1, real or complex as `like` is."""
    if np.iscomplexobj(like):
        return (rng.standard_normal(like.shape) + 1j * rng.standard_normal(like.shape)) / np.sqrt(2)
    return rng.standard_normal(like.shape)


def add_noise(values: Array, sigma: float, rng: np.random.Generator) -> Array:
    """Return u (1 + σ Z), the paper's noise.

    >>> add_noise(np.array([0.0, 2.0]), 1e-3, np.random.default_rng(0)).round(1)
    array([0., 2.])
    """
    return values * (1 + sigma * gaussian_noise(values, rng))


def location_error(found: ArrayLike, truth: ArrayLike) -> float:
    """Pair found and true spikes one to one, and return the largest distance; inf if some lack.

    >>> location_error([2.0, 0.25], [0.0, 2.0])
    0.25
    """
    distances = np.abs(np.subtract.outer(np.asarray(truth), np.asarray(found)))
    if distances.shape[1] < distances.shape[0]:
        return np.inf
    return float(distances[linear_sum_assignment(distances**2)].max(initial=0))


@contextmanager
def quietly() -> Iterator[None]:
    """Silence `RecoveryWarning` in experiments that fail on purpose. `fit.doubts` keeps them."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", em.RecoveryWarning)
        yield


class Draw(NamedTuple):
    """One random instance of an example."""

    kernel: Kernel
    domain: Domain
    samples: Array
    values: Array
    locations: Array
    weights: Array

    def recover(self, **options: Any) -> em.Recovery:
        """Call `recover` quietly, with the true count and, unless overridden, relative errors."""
        options = {"n_spikes": len(self.locations), "errors": "relative", **options}
        with quietly():
            return em.recover(self.kernel, self.domain, self.samples, self.values, **options)

    def oracle(self, **options: Any) -> em.Recovery:
        """Refine from the true locations. No method should be expected to do better."""
        options = {"errors": "relative"} | options
        with quietly():
            return em.refine(
                self.kernel, self.domain, self.samples, self.values, self.locations, **options
            )


@dataclass(frozen=True)
class Example:
    """One of the paper's examples: an easy and a hard case, at three noise levels.

    >>> draw = FOURIER.draw("hard", 1e-3, np.random.default_rng(0))
    >>> draw.recover().locations.round(2) + 0
    array([-0.9,  0. ,  0.1,  0.9])
    """

    name: str
    kernel: Kernel
    domain: Domain
    make_samples: Callable[[np.random.Generator], Array]
    easy: Array
    hard: Array
    sigmas: tuple[float, ...] = (1e-2, 1e-3, 1e-4)
    unresolvable: tuple[float, ...] = ()
    """The noise levels at which the hard case's Cramér-Rao bound is 40% of its gap or more."""

    def draw(self, case: str | ArrayLike, sigma: float, rng: np.random.Generator) -> Draw:
        """Draw samples and noise for "easy", "hard" or any locations, with weights of 1."""
        if isinstance(case, str) and case not in ("easy", "hard"):
            raise ValueError(f'case must be "easy", "hard" or locations, not {case!r}.')
        locations = np.array(getattr(self, case) if isinstance(case, str) else case)
        samples, weights = self.make_samples(rng), np.ones(len(locations))
        values = add_noise(self.kernel(samples[:, None], locations) @ weights, sigma, rng)
        return Draw(self.kernel, self.domain, samples, values, locations, weights)

    def cases(self) -> list[tuple[str, float]]:
        """Return the six panels of the paper's figure, row by row."""
        return [(case, sigma) for case in ("easy", "hard") for sigma in self.sigmas]

    def resolvable(self, case: str, sigma: float) -> bool:
        """Tell whether the noise leaves any method a fair chance."""
        return case == "easy" or sigma not in self.unresolvable


def matsubara(beta: float = 100, n_positive: int = 128) -> Array:
    """Return the fermionic Matsubara frequencies (2n - 1) π i / β, of both signs."""
    return 1j * np.pi / beta * np.arange(1 - 2 * n_positive, 2 * n_positive, 2)


RATIONAL = Example(
    "Rational approximation",
    em.kernels.cauchy,
    em.Disk(),
    lambda rng: rng.uniform(1.2, 2.2, 40) * np.exp(2j * np.pi * rng.random(40)),
    easy=0.9 * np.exp(2j * np.pi * np.array([0.2, 0.5, 0.8, 1])),
    hard=0.9 * np.exp(2j * np.pi * np.array([0.2, 0.75, 0.8, 1])),
    unresolvable=(1e-2,),
)
SPECTRAL = Example(
    "Spectral function",
    em.kernels.cauchy,
    em.Interval(-1, 1),
    lambda rng: matsubara(),
    easy=np.array([-0.9, -0.2, 0.2, 0.9]),
    hard=np.array([-0.9, 0, 0.1, 0.9]),
)
FOURIER = Example(
    "Fourier inversion",
    em.kernels.fourier,
    em.Interval(-1, 1),
    lambda rng: rng.uniform(-5, 5, 128),
    easy=np.array([-0.9, 0, 0.5, 0.9]),
    hard=np.array([-0.9, 0, 0.1, 0.9]),
)
LAPLACE = Example(
    "Laplace inversion",
    em.kernels.laplace,
    em.Interval(0.1, 2.1),
    lambda rng: rng.uniform(0, 10, 100),
    easy=np.array([0.2, 1.1, 1.6, 2.0]),
    hard=np.array([0.2, 1.1, 1.35, 2.0]),
    sigmas=(1e-5, 1e-6, 1e-7),
)
DECONVOLUTION = Example(
    "Sparse deconvolution",
    em.kernels.lorentzian(0.5),
    em.Interval(-1, 1),
    lambda rng: rng.uniform(-5, 5, 100),
    easy=FOURIER.easy,
    hard=FOURIER.hard,
    unresolvable=(1e-2, 1e-3),
)
EXAMPLES = (RATIONAL, SPECTRAL, FOURIER, LAPLACE, DECONVOLUTION)
