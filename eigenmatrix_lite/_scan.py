"""Scan the domain for the places where one more spike would lower the RSS most."""

from collections.abc import Iterator

import numpy as np

from ._arrays import Array, squared_norms, unit_columns
from ._problem import Problem

_CACHE_BYTES = 130_000_000  # Atoms past this are computed again at each scan.
_FEWEST_CANDIDATES = 256


class Scanner:
    """The candidate locations of one problem, with as many of their atoms as fit in the cache."""

    def __init__(self, problem: Problem, line: Array) -> None:
        self.problem = problem
        self._line = line
        self._cache: list[Array] = []
        self._cached_bytes = 0

    def _candidates(self) -> Array:
        candidates = self.problem.domain.cover(self._line)
        # Close spikes of a smooth kernel make peaks much narrower than the kernel.
        while len(candidates) < _FEWEST_CANDIDATES and len(self.problem.samples) < 10_000:
            middles = self.problem.domain.project((candidates[1:] + candidates[:-1]) / 2)
            candidates = np.insert(candidates, np.arange(1, len(candidates)), middles)
        return candidates

    def _columns(self, candidates: Array) -> Iterator[tuple[int, Array]]:
        for index, piece in enumerate(self.problem.blocks(candidates)):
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
        problem, candidates = self.problem, self._candidates()
        basis = np.empty((len(problem.target), 0))
        if len(t):
            # The slopes stand for the small moves with which the old spikes will make room.
            tangent = problem.tangent(t)
            spanned = [problem.design(tangent.atoms)]
            if problem.freedom(2 * len(t) + 2) > 0:
                spanned.append(problem.design(tangent.slopes[:, 0]))
            basis = np.linalg.qr(np.hstack(spanned))[0]
        residual = problem.target - basis @ (basis.conj().T @ problem.target)
        gains = np.concatenate(
            [_gains(columns, size, basis, residual) for size, columns in self._columns(candidates)]
        )
        padded = np.concatenate([[-1], gains, [-1]])
        tops = np.flatnonzero((gains >= padded[:-2]) & (gains > padded[2:]))
        return candidates[tops[np.argsort(-gains[tops], kind="stable")[:count]]]


def _gains(columns: Array, size: int, basis: Array, residual: Array) -> Array:
    """Return the fall in RSS from each of `size` candidates, which have one or two columns each."""
    overlaps = np.column_stack([basis, residual]).conj().T @ columns
    overlaps, pulls = overlaps[:-1], overlaps[-1]
    lengths = squared_norms(columns) - squared_norms(overlaps)
    if lengths.min() < 1e-9:  # The difference has lost its digits, so project explicitly.
        columns, overlaps = columns - basis @ overlaps, overlaps[:0]
        pulls, lengths = residual.conj() @ columns, squared_norms(columns)
    lengths = lengths + 1e-26
    gains = np.abs(pulls[:size]) ** 2 / lengths[:size]
    if columns.shape[1] > size:
        cross = np.einsum("ij,ij->j", columns[:, :size], columns[:, size:])
        cross -= np.einsum("ij,ij->j", overlaps[:, :size], overlaps[:, size:])
        along = cross / lengths[:size]
        rest = np.maximum(lengths[size:] - along * cross, 1e-12 * lengths[size:])
        gains += (pulls[size:] - along * pulls[:size]) ** 2 / rest
    return gains
