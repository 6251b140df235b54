"""Random problems that the noise leaves just solvable, on the paper's kernels and others."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.special import j0

import eigenmatrix_lite as em
from eigenmatrix_lite.course.examples import Draw, gaussian_noise, matsubara
from eigenmatrix_lite.domains import Domain

Array = NDArray[Any]


@dataclass(frozen=True)
class Family:
    """A kernel with its domain and its kind of samples."""

    kernel: Callable[[Array, Array], Array]
    domain: Domain
    make_samples: Callable[[Generator], Array]
    real_values: bool = False


def uniform(lower: float, upper: float, count: int) -> Callable[[Generator], Array]:
    return lambda rng: rng.uniform(lower, upper, count)


def annulus(rng: Generator) -> Array:
    return rng.uniform(1.1, 2, 80) * np.exp(2j * np.pi * rng.random(80))


def nights(rng: Generator) -> Array:
    """Julian dates within four hours of midnight, so that every frequency has daily aliases."""
    return 2_455_000 + rng.integers(0, 400, 150) + rng.uniform(-1 / 6, 1 / 6, 150)


UNIT = em.Interval(-1, 1)
FAMILIES = {
    "poles in the disk": Family(em.kernels.cauchy, em.Disk(), annulus),
    "poles in a half-plane": Family(
        em.kernels.cauchy, em.HalfPlane("left", -0.1), lambda rng: 1j * rng.uniform(-6, 6, 120)
    ),
    "Matsubara": Family(em.kernels.cauchy, UNIT, lambda rng: matsubara(60, 64)),
    "Fourier": Family(em.kernels.fourier, UNIT, uniform(-10, 10, 128)),
    "wide-band Fourier": Family(em.kernels.fourier, UNIT, uniform(-300, 300, 128)),
    "real sinusoids, nightly": Family(em.kernels.oscillation, em.Interval(0.02, 2), nights, True),
    "damped oscillations": Family(em.kernels.decay, em.Disk(1.1, 1), uniform(0, 12, 120)),
    "decays over decades": Family(
        em.kernels.decay, em.LogInterval(0.01, 100), lambda rng: 10 ** rng.uniform(-3, 3, 150)
    ),
    "Lorentzian peaks": Family(em.kernels.lorentzian(0.3), UNIT, uniform(-2, 2, 120)),
    "Gaussian peaks": Family(em.kernels.gaussian(0.08), UNIT, uniform(-1.2, 1.2, 200)),
    "fermion": Family(em.kernels.fermion(40), UNIT, uniform(0, 40, 150)),
    "Bessel J0": Family(lambda s, x: j0(s * x), em.Interval(0.5, 5), uniform(0, 20, 150)),
}


def _scattered(domain: Domain, n_spikes: int, rng: Generator) -> Array:
    if domain.dimension == 1:
        return domain.to_user(rng.uniform(-0.95, 0.95, n_spikes))
    return domain.to_user(
        0.9 * np.sqrt(rng.random(n_spikes)) * np.exp(2j * np.pi * rng.random(n_spikes))
    )


def random_problem(family: Family, rng: Generator) -> tuple[Draw, float]:
    """Draw 3 to 12 spikes with signed weights over a decade, and return them with the noise level.

    The noise puts the worst spike's Cramér-Rao bound at 3% to 10% of its gap, unless that would be
    over a tenth of the signal. A draw that needs noise under 1e-9 of the signal is drawn again.
    """
    kernel, domain = family.kernel, family.domain
    while True:
        n_spikes, samples = int(rng.integers(3, 13)), family.make_samples(rng)
        locations = np.sort(_scattered(domain, n_spikes, rng))
        weights = rng.choice([-1, 1], n_spikes) * 10 ** rng.uniform(-1, 0, n_spikes)
        exact = kernel(samples[:, None], locations) @ weights
        exact = exact.real if family.real_values else exact
        bounds, _ = em.cramer_rao_bound(
            kernel, domain, samples, locations, weights, 1.0, real_values=family.real_values
        )
        gaps = np.sort(np.abs(locations[:, None] - locations), axis=1)[:, 1]
        signal = np.sqrt(np.mean(np.abs(exact) ** 2))
        sigma = min(rng.uniform(0.03, 0.1) * np.min(gaps / bounds), 0.1 * signal)
        if sigma > 1e-9 * signal:
            values = exact + sigma * gaussian_noise(exact, rng)
            return Draw(kernel, domain, samples, values, locations, weights), float(sigma)
