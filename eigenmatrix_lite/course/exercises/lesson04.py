"""Checks for lesson 04: the eigenmatrix on an interval."""

from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ..._arrays import Array, Kernel, unit_columns
from ...domains import Interval
from ...kernels import fourier, lorentzian
from .checker import Exercise

_SEGMENT = Interval(-1, 1)


def _norms_by_rank(columns: Array, nodes: Array, norm: Literal[2, "fro"] = 2) -> Array:
    _, singular, right = np.linalg.svd(columns, full_matrices=False)
    tall = (columns * nodes) @ (right.conj().T / singular)
    return np.array([np.linalg.norm(tall[:, : k + 1], norm) for k in range(len(singular))])


def _rank_inputs(rng: np.random.Generator) -> tuple[Any, ...]:
    nodes = _SEGMENT.nodes(int(rng.integers(14, 19)))
    columns = unit_columns(fourier(rng.uniform(-3, 3, (rng.integers(40, 70), 1)), nodes))
    # A bound midway between two norms leaves rounding no say in the answer.
    norms = _norms_by_rank(columns, nodes)
    rank = rng.choice(np.flatnonzero(norms[1:] > 1.05 * norms[:-1])[-4:])
    return columns, nodes, float(norms[rank : rank + 2].mean())


def _rank(columns: Array, nodes: Array, bound: float, norm: Literal[2, "fro"] = 2) -> int:
    return int(np.sum(_norms_by_rank(columns, nodes, norm) <= bound))


def _coefficient_inputs(rng: np.random.Generator) -> tuple[Any, ...]:
    kernel = (fourier, lorentzian(0.5))[rng.integers(2)]
    return kernel, rng.uniform(-2, 2, rng.integers(15, 30)), int(rng.integers(6, 12))


def _coefficient_sizes(kernel: Kernel, samples: Array, n_nodes: int, slip: str = "") -> Array:
    nodes = np.linspace(-1, 1, n_nodes) if slip == "uniform" else _SEGMENT.nodes(n_nodes)
    basis = polynomial.polyvander if slip == "powers" else chebyshev.chebvander
    coefficients = np.linalg.solve(basis(nodes, n_nodes - 1), kernel(samples, nodes[:, None]))
    return np.linalg.norm(coefficients, axis=0 if slip == "axis" else 1)


EXERCISES = [
    Exercise(
        "norm_rule_rank",
        _rank_inputs,
        _rank,
        slips={
            "That is the first rank to break the bound. Return the one before it.": (
                lambda *inputs: _rank(*inputs) + 1
            ),
            "One too few: the rank is a count, not an index.": lambda *inputs: _rank(*inputs) - 1,
            "np.linalg.norm(M) is the Frobenius norm. Use np.linalg.norm(M, 2).": partial(
                _rank, norm="fro"
            ),
        },
    ),
    Exercise(
        "coefficient_sizes",
        _coefficient_inputs,
        _coefficient_sizes,
        slips={
            "Interpolate at Chebyshev nodes, not at equally spaced ones.": partial(
                _coefficient_sizes, slip="uniform"
            ),
            "These are the coefficients of the powers of x, not of Chebyshev polynomials.": partial(
                _coefficient_sizes, slip="powers"
            ),
            "Take the norm over the samples, so that one number is left for each degree.": partial(
                _coefficient_sizes, slip="axis"
            ),
        },
        tolerance=1e-6,
    ),
]
