"""Checks for lesson 10, sparse deconvolution."""

import numpy as np

from ..._arrays import Array
from ...kernels import lorentzian
from .checker import Exercise, any_order


def _moments_of_a_pair(rng: np.random.Generator) -> tuple[Array]:
    offsets = np.array([rng.uniform(-0.3, -0.05), rng.uniform(0.05, 0.3)])
    return (rng.uniform(0.5, 2, 2) @ np.vander(offsets, 4, increasing=True),)


def _pair(moments: Array, sign: int = -1, step: int = 1) -> tuple[Array, Array]:
    lower = np.linalg.solve([moments[:2], moments[1:3]], sign * moments[2:])
    offsets = np.roots([1, lower[1], lower[0]][::step])
    return offsets, np.linalg.solve(np.array([[1, 1], offsets]), moments[:2])


def _blurred(rng: np.random.Generator) -> tuple[Array, Array, float]:
    samples, grid = (
        rng.uniform(-5, 5, rng.integers(30, 70)),
        np.linspace(-1, 1, rng.integers(20, 90)),
    )
    blur = lorentzian(0.5)(samples[:, None], grid)
    return blur, blur[:, rng.choice(len(grid), 3)].sum(axis=1), 10 ** rng.uniform(-2.5, -0.5)


def _damped(blur: Array, values: Array, damping: float) -> Array:
    left, singular, right = np.linalg.svd(blur, full_matrices=False)
    return right.T @ (singular / (singular**2 + damping**2) * (left.T @ values))


EXERCISES = [
    Exercise(
        "pair_from_moments",
        _moments_of_a_pair,
        _pair,
        slips={
            "The coefficients are in reverse: np.roots wants the highest power first.": (
                lambda moments: _pair(moments, step=-1)
            ),
            "m_2 and m_3 went to the right-hand side without changing sign.": (
                lambda moments: _pair(moments, sign=1)
            ),
        },
        tolerance=1e-6,
        canonical=any_order,
    ),
    Exercise(
        "damped_deblur",
        _blurred,
        _damped,
        slips={
            "The penalty has λ², and you used λ.": (
                lambda blur, values, damping: _damped(blur, values, np.sqrt(damping))
            ),
            "λ was squared twice: the rows stacked under B are λ I.": (
                lambda blur, values, damping: _damped(blur, values, damping**2)
            ),
        },
        tolerance=1e-5,
    ),
]
