"""Checks for lesson 05: the whole algorithm."""

from functools import partial
from typing import Any

import numpy as np

import eigenmatrix_lite as em

from ..._arrays import Array, Kernel, unit_columns
from ..examples import FOURIER, RATIONAL
from .checker import Exercise, any_order


def _disk_inputs(rng: np.random.Generator) -> tuple[Any, ...]:
    disk = em.Disk(complex(*rng.uniform(1, 2, 2)), rng.uniform(1.5, 3))
    n_spikes = int(rng.integers(2, 5))
    turns = rng.random() + np.arange(n_spikes) / n_spikes
    locations = disk.to_user(rng.uniform(0.5, 0.8, n_spikes) * np.exp(2j * np.pi * turns))
    samples = disk.to_user(1.2 * RATIONAL.make_samples(rng))
    values = em.kernels.cauchy(samples[:, None], locations) @ rng.uniform(1, 2, n_spikes)
    return em.kernels.cauchy, disk.center, disk.radius, samples, values, n_spikes


def _disk_spikes(
    kernel: Kernel,
    center: complex,
    radius: float,
    samples: Array,
    values: Array,
    n_spikes: int,
    slip: str = "",
) -> Array:
    disk = em.Disk(center, radius)
    krylov = em.Eigenmatrix(kernel, disk, samples, 64, 1e-10).krylov(values, n_spikes + 1)
    t = em.locate.esprit(krylov, n_spikes)
    return t if slip == "unmapped" else disk.to_user({"swap": 1 / t, "conj": t.conj()}.get(slip, t))


def _leftover_inputs(rng: np.random.Generator) -> tuple[Any, ...]:
    draw = FOURIER.draw("easy", 10 ** rng.uniform(-4, -2), rng)
    kept = rng.integers(60, 120)
    columns = unit_columns(draw.kernel(draw.samples[:kept, None], draw.domain.nodes(32)))
    return columns, draw.values[:kept], int(rng.integers(18, 23))


def _noise_from_leftover(columns: Array, values: Array, rank: int, slip: str = "") -> float:
    basis = np.linalg.svd(columns, full_matrices=False)[0][:, :rank]
    leftover = values - basis @ ((basis if slip == "conj" else basis.conj()).T @ values)
    share = 1 if slip == "share" else 1 - rank / len(values)
    return float(np.linalg.norm(leftover) / np.linalg.norm(values) / np.sqrt(share))


EXERCISES = [
    Exercise(
        "disk_spikes",
        _disk_inputs,
        _disk_spikes,
        slips={
            "These are the values of t. Map them back to x.": partial(
                _disk_spikes, slip="unmapped"
            ),
            "You found 1/t, so Z0 and Z1 are swapped. Z0 lacks the last column.": partial(
                _disk_spikes, slip="swap"
            ),
            "You found the conjugate of t. Use the rows of Vh as they come.": partial(
                _disk_spikes, slip="conj"
            ),
        },
        tolerance=1e-3,
        canonical=any_order,
    ),
    Exercise(
        "noise_from_leftover",
        _leftover_inputs,
        _noise_from_leftover,
        slips={
            "Too small: the leftover holds only n_s - r of the noise's n_s dimensions.": partial(
                _noise_from_leftover, slip="share"
            ),
            "Project with the conjugate transpose, U.conj().T.": partial(
                _noise_from_leftover, slip="conj"
            ),
        },
        tolerance=1e-4,
    ),
]
