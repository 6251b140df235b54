"""Scan the domain for the places where one more spike would lower the RSS most."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ._arrays import Array, squared_norms, unit_columns
from ._problem import Problem
from ._refinement import Fit
from ._tangent import tangent_at

_CACHE_BYTES = 130_000_000  # Atoms past this are computed again at each scan.


class Scanner:
    """The candidate locations of one problem, with as many of their atoms as fit in the cache."""

    def __init__(self, problem: Problem, line: Array, fewest: int = 0) -> None:
        self.problem = problem
        self._line, self._fewest = line, fewest
        self._cache: list[Array] = []
        self._cached_bytes = 0

    @cached_property
    def _candidates(self) -> Array:
        candidates = self.problem.domain.cover(self._line)
        while len(candidates) < self._fewest:
            middles = self.problem.domain.project((candidates[1:] + candidates[:-1]) / 2)
            candidates = np.insert(candidates, np.arange(1, len(candidates)), middles)
        return candidates

    def _columns(self) -> Iterator[tuple[int, Array]]:
        for index, piece in enumerate(self.problem.blocks(self._candidates)):
            if index < len(self._cache):
                yield len(piece), self._cache[index]
                continue
            columns = self.problem.design(unit_columns(self.problem.atoms(piece)))
            if index == len(self._cache) and self._cached_bytes < _CACHE_BYTES:
                self._cache.append(columns)
                self._cached_bytes += columns.nbytes
            yield len(piece), columns

    def peaks(self, t: Array, count: int) -> Array:
        """Return up to `count` places for a spike besides those at `t`, the best first."""
        problem, candidates = self.problem, self._candidates
        basis = np.empty((len(problem.target), 0))
        if len(t):
            # The slopes stand for the small moves with which the old spikes will make room.
            tangent = tangent_at(problem, t)
            spanned = [problem.design(tangent.atoms)]
            if problem.freedom(2 * len(t) + 2) > 0:
                spanned.append(problem.design(tangent.slopes[:, 0]))
            basis = np.linalg.qr(np.hstack(spanned))[0]
        residual = problem.target - basis @ (basis.conj().T @ problem.target)
        gains = np.concatenate(
            [
                _gains(columns, size, basis, residual[:, None])[0]
                for size, columns in self._columns()
            ]
        )
        padded = np.concatenate([[-1], gains, [-1]])
        tops = np.flatnonzero((gains >= padded[:-2]) & (gains > padded[2:]))
        return candidates[tops[np.argsort(-gains[tops], kind="stable")[:count]]]

    def look_alikes(self, fit: Fit) -> Iterator[tuple[int, Array]]:
        """Yield a spike's index with a place, beyond its own peak, whose atom nearly equals it."""
        terms = fit.tangent.atoms * fit.weights
        terms = unit_columns(self.problem.design(terms)[:, : len(fit.t)])
        nothing = terms[:, :0]
        shares = np.hstack(
            [_gains(columns, size, nothing, terms) for size, columns in self._columns()]
        )
        joined = abs(self._line[0] - self._line[-1]) < 1e-9  # A circle's two ends are one place.
        for index, share in enumerate(shares):
            peak_number = np.cumsum(share < 0.6)
            distances = np.abs(self._candidates - fit.t[index])
            own = peak_number == peak_number[distances.argmin()]
            if own[0] or own[-1]:
                own |= joined & ((peak_number == peak_number[0]) | (peak_number == peak_number[-1]))
            best = np.where(own, 0, share).argmax()
            if not own[best] and share[best] > 0.85:
                yield index, self._candidates[best]


def _gains(columns: Array, size: int, basis: Array, residuals: Array) -> Array:
    """Return, a row for each residual, its fall from each of `size` candidates beside `basis`.

    A candidate has one column, or two if the values are a real part.
    """
    overlaps, pulls = np.vsplit(np.hstack([basis, residuals]).conj().T @ columns, [basis.shape[1]])
    lengths = squared_norms(columns) - squared_norms(overlaps)
    if basis.size and lengths.min() < 1e-9:  # The difference has lost its digits.
        columns, overlaps = columns - basis @ overlaps, overlaps[:0]
        pulls, lengths = residuals.conj().T @ columns, squared_norms(columns)
    lengths = lengths + 1e-26
    gains = np.abs(pulls[:, :size]) ** 2 / lengths[:size]
    if columns.shape[1] > size:
        cross = np.einsum("ij,ij->j", columns[:, :size], columns[:, size:])
        cross -= np.einsum("ij,ij->j", overlaps[:, :size], overlaps[:, size:])
        along = cross / lengths[:size]
        rest = np.maximum(lengths[size:] - along * cross, 1e-12 * lengths[size:])
        gains += (pulls[:, size:] - along * pulls[:, :size]) ** 2 / rest
    return gains
