"""Kernels G(s, x): the paper's, and the ones that people fit every day.

Any function of ``s`` and ``x`` that broadcasts is a kernel, so these only save typing.
`gaussian`, `lorentzian` and `fermion` take a parameter and return the kernel.
"""

from numbers import Real

import numpy as np

from ._arrays import Array, Kernel

__all__ = [
    "cauchy",
    "decay",
    "fermion",
    "fourier",
    "gaussian",
    "laplace",
    "lorentzian",
    "oscillation",
    "power",
]


def _positive(name: str, number: float) -> float:
    if not isinstance(number, Real):
        raise TypeError(f"{name} must be one real number, not {type(number).__name__}.")
    if not 0 < float(number) < np.inf:
        raise ValueError(f"{name} must be positive and finite, not {number}.")
    return float(number)


def cauchy(s: Array, x: Array) -> Array:
    """1 / (s - x): a pole at x, as in rational approximation and spectral functions.

    >>> cauchy(3, 1)
    0.5
    """
    return 1 / (s - x)


def decay(s: Array, x: Array) -> Array:
    """exp(-s x): decay at the rate x.

    >>> print(decay(1, np.log(2)))
    0.5
    """
    return np.exp(-s * x)


def laplace(s: Array, x: Array) -> Array:
    """x exp(-s x): the paper's Laplace kernel, a decay whose area is 1.

    >>> print(laplace(0, 2.0))
    2.0
    """
    return x * np.exp(-s * x)


def fourier(s: Array, x: Array) -> Array:
    """exp(π i s x): the paper's Fourier kernel.

    >>> print(fourier(1, 1).real)
    -1.0
    """
    return np.exp(1j * np.pi * s * x)


def oscillation(s: Array, x: Array) -> Array:
    """exp(2π i s x): x cycles per unit of s.

    With real values a spike is the sinusoid ``abs(w) * cos(2π s x + angle(w))``.

    >>> print(oscillation(0.5, 1).real)
    -1.0
    """
    return np.exp(2j * np.pi * s * x)


def power(s: Array, x: Array) -> Array:
    """x**s: Prony's kernel. For complex x the branch cut is the negative real axis.

    >>> print(power(3, 0.5))
    0.125
    """
    return np.power(x, s)


def gaussian(width: float) -> Kernel:
    """Return exp(-(s - x)² / (2 width²)): a peak of height 1 and standard deviation `width`.

    >>> print(gaussian(2)(1.0, 1.0))
    1.0
    """
    width = _positive("width", width)
    return lambda s, x: np.exp(-0.5 * ((s - x) / width) ** 2)


def lorentzian(width: float) -> Kernel:
    """Return 1 / (1 + ((s - x) / width)²): a peak of height 1 that halves `width` from its top.

    The paper's deconvolution kernel, with γ = 4, is ``lorentzian(0.5)``.

    >>> lorentzian(0.5)(0.5, 0)
    0.5
    """
    width = _positive("width", width)
    return lambda s, x: 1 / (1 + ((s - x) / width) ** 2)


def fermion(beta: float) -> Kernel:
    """Return exp(-s x) / (1 + exp(-beta x)), for imaginary times 0 <= s <= beta and real energies.

    It is positive; under the convention G = -<T c c†> the weights come out negative.

    >>> print(fermion(1000)(0.0, np.array([-5.0, 0.0, 5.0])))
    [0.  0.5 1. ]
    """
    beta = _positive("beta", beta)
    # Numerator and denominator overflow separately at low temperature; their logarithms do not.
    return lambda s, x: np.exp(-s * x - np.logaddexp(0, -beta * x))
