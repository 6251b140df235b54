"""Prony, ESPRIT, MUSIC and the pencil on the paper's eigenmatrix, each as it is, with no rescue."""

import numpy as np
from numpy.typing import ArrayLike

from . import locate
from ._arrays import Array, unit_columns
from ._grid import choose_grid
from ._problem import Problem
from ._search import pruned
from .eigenmatrix import Threshold, factorise, krylov_matrix, read_nodes

METHODS = ("prony", "esprit", "music", "pencil")


class Classical:
    """One of `METHODS`, on an eigenmatrix whose rows are not weighted, as in the paper."""

    def __init__(
        self,
        problem: Problem,
        method: str,
        nodes: int | ArrayLike | None,
        threshold: Threshold | None,
    ) -> None:
        self._problem, self._method = problem.reweighted(np.ones(len(problem.samples))), method
        problem = self._problem
        if nodes is None or threshold is None:
            grid = choose_grid(problem)
            if grid.factors is None:
                raise ValueError(
                    f'method="{method}" needs an eigenmatrix, but the kernel varies too fast over '
                    'this domain for these samples. Narrow the domain, or use method="auto".'
                )
            nodes = grid.factors.nodes if nodes is None else nodes
        t = read_nodes(problem.domain, nodes, len(problem.samples))
        if threshold is None:
            assert grid.factors is not None
            threshold = max(grid.factors.damping, 1e-13)

        columns = problem.design(unit_columns(problem.atoms(t)))
        # Real values of a sum with complex t hold the conjugate of each spike too.
        self._copies = 2 if problem.real_part and not problem.domain.real_reference else 1
        if self._copies == 2:
            real, imaginary = np.hsplit(columns, 2)
            columns = np.hstack([real - 1j * imaginary, real + 1j * imaginary])
        t = np.concatenate([t, t.conj()]) if problem.real_part else t
        self._tall, self._wide, _ = factorise(columns, t, threshold)

    def roots(self, n_spikes: int) -> Array:
        """Return the estimates of t."""
        count = self._copies * n_spikes
        krylov = krylov_matrix(self._tall, self._wide, self._problem.target, count + 1)
        if self._method == "music":
            roots = locate.music(krylov, count, self._problem.domain)
        else:
            roots = getattr(locate, self._method)(krylov, count)
        return pruned(self._problem, roots, n_spikes)
