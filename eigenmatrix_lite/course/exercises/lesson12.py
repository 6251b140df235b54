"""Checks for the lesson on what lies beyond the paper."""

from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ..._arrays import Array
from .checker import Exercise, any_order


def _chebyshev_krylov(rng: np.random.Generator) -> tuple[Any, ...]:
    n_spikes = rng.integers(3, 6)
    locations = np.linspace(-0.8, 0.8, n_spikes) + rng.uniform(-0.15, 0.15, n_spikes)
    mixing = rng.normal(size=(rng.integers(10, 20), n_spikes))
    return (mixing @ chebyshev.chebvander(locations, n_spikes),)


def _null_vector(B: Array) -> Array:
    return np.linalg.svd(B)[2][-1]


def _spectrum_and_data(rng: np.random.Generator) -> tuple[Any, ...]:
    singular = np.geomspace(3, 1e-7, rng.integers(15, 30))
    spread = rng.uniform(2, 20) * np.hypot(singular, 10 ** rng.uniform(-5, -2))
    return singular, spread * rng.normal(size=len(singular)), np.geomspace(1e-6, 1e-1, 6)


def _score(singular: Array, data: Array, dampings: Array, volume: float = 1) -> Array:
    shapes = singular**2 + dampings[:, None] ** 2
    misfit = len(data) * np.log(np.mean(data**2 / shapes, axis=1))
    return misfit + volume * np.log(shapes).sum(axis=1)


def _atoms_and_candidates(rng: np.random.Generator) -> tuple[Any, ...]:
    samples = rng.uniform(-4, 4, rng.integers(15, 30))

    def atoms(count: int) -> Array:
        return np.exp(1j * np.pi * np.outer(samples, rng.uniform(-1, 1, count)))

    values = rng.normal(size=len(samples)) + 1j * rng.normal(size=len(samples))
    return atoms(int(rng.integers(2, 4))), atoms(int(rng.integers(5, 9))), values


def _outside(atoms: Array, vectors: Array) -> Array:
    basis = np.linalg.qr(atoms)[0]
    return vectors - basis @ (basis.conj().T @ vectors)


def _overlaps(columns: Array, vector: Array) -> Array:
    return np.abs(columns.conj().T @ vector) ** 2 / np.linalg.norm(columns, axis=0) ** 2


def _rss_drops(atoms: Array, candidates: Array, values: Array) -> Array:
    return _overlaps(_outside(atoms, candidates), _outside(atoms, values))


EXERCISES = [
    Exercise(
        "chebyshev_prony",
        _chebyshev_krylov,
        lambda B: chebyshev.chebroots(_null_vector(B)),
        slips={
            "The null vector holds coefficients of T_0, T_1, ..., not of powers of x.": (
                lambda B: polynomial.polyroots(_null_vector(B))
            ),
            "np.roots takes coefficients of powers of x. These are Chebyshev coefficients.": (
                lambda B: np.roots(_null_vector(B))
            ),
            "The null vector belongs to the smallest singular value: the last row of Vh.": (
                lambda B: chebyshev.chebroots(np.linalg.svd(B)[2][0])
            ),
        },
        tolerance=1e-6,
        canonical=any_order,
    ),
    Exercise(
        "damping_scores",
        _spectrum_and_data,
        _score,
        slips={
            "The sum of logarithms is missing, so the largest damping would always win.": (
                lambda S, d, dampings: _score(S, d, dampings, volume=0)
            ),
            "The variance goes with the squares of both S and the damping.": (
                lambda S, d, dampings: _score(S, d, np.sqrt(dampings))
            ),
            "The best ρ² is a mean over the directions, not a sum.": (
                lambda S, d, dampings: _score(S, d * np.sqrt(len(d)), dampings)
            ),
        },
    ),
    Exercise(
        "rss_drops",
        _atoms_and_candidates,
        _rss_drops,
        slips={
            "The old weights are fitted again too, so project the atoms out of each candidate.": (
                lambda atoms, candidates, u: _overlaps(candidates, _outside(atoms, u))
            ),
            "The inner product of complex vectors needs a conjugate.": (
                lambda atoms, candidates, u: _overlaps(
                    _outside(atoms, candidates).conj(), _outside(atoms, u)
                )
            ),
            "That ignores the spikes already found. Start from their residual.": (
                lambda atoms, candidates, u: _overlaps(candidates, u)
            ),
        },
        tolerance=1e-6,
    ),
]
