"""The best fit with a given number of spikes: an eigenmatrix start, and a rescue if it fails."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ._arrays import Array
from ._grid import Grid
from ._problem import Problem
from ._refinement import Fit, as_start, descend, fit_at, fit_from
from ._scan import Scanner
from ._whitened import whitened_esprit

_PEAKS = 3  # tried at each addition, since an alias may outrank the truth on the scan
_SUSPICIOUS = 0.02  # A residual that noise would leave less often than this starts the rescue.
_IMPLAUSIBLE = 2e-4  # the same for a minimum that two different starts have reached
_MOST_SWAPS = 20
_FEWEST_CANDIDATES = 256


class Found(NamedTuple):
    """A fit, and the kind of start that led to it."""

    fit: Fit
    start: str


def pruned(problem: Problem, t: Array, n_spikes: int) -> Array:
    """Drop the least useful locations until `n_spikes` are left."""
    while len(t) > n_spikes:
        t = np.delete(t, fit_at(problem, problem.domain.project(t)).usefulness().argmin())
    return t


class Search:
    """The moves of the search, on one problem and its grid."""

    def __init__(self, problem: Problem, grid: Grid) -> None:
        self.problem = problem
        self.grid = grid
        self.scanner = self._fine_scanner = Scanner(problem, grid.line)
        # Close spikes of a smooth kernel make peaks much narrower than the kernel.
        if len(grid.line) < _FEWEST_CANDIDATES and len(problem.samples) < 10_000:
            self._fine_scanner = Scanner(problem, grid.line, _FEWEST_CANDIDATES)
        self._estimates: dict[tuple[int, int], Fit] = {}
        self._greedy_path: list[Fit] = []

    def estimate(self, n_spikes: int, order: int | None = None) -> Fit | None:
        """Return the whitened eigenmatrix's estimate, or None where there is no eigenmatrix."""
        problem, factors, key = self.problem, self.grid.factors, (n_spikes, order or n_spikes)
        if factors is None or not n_spikes:
            return None
        if key not in self._estimates:
            roots = whitened_esprit(factors, problem.domain, *key, real_part=problem.real_part)
            start = as_start(problem, pruned(problem, roots, n_spikes))
            self._estimates[key] = fit_from(problem, start)
        return self._estimates[key]

    def from_eigenmatrix(self, n_spikes: int, order: int | None = None) -> Fit | None:
        """Refine the eigenmatrix's estimate."""
        estimate = self.estimate(n_spikes, order)
        return None if estimate is None else descend(self.problem, estimate)

    def added(self, t: Array) -> Fit:
        """Add the spike that helps most, and refine."""
        fits = [
            descend(self.problem, np.append(t, peak))
            for peak in self._fine_scanner.peaks(t, _PEAKS)
        ]
        return min(fits, key=lambda fit: fit.rss)

    def dropped(self, fit: Fit) -> Fit:
        """Drop the spike that is missed least, and refine."""
        weakest = np.argsort(fit.usefulness())[:_PEAKS]
        fits = [descend(self.problem, np.delete(fit.t, index)) for index in weakest]
        return min(fits, key=lambda fit: fit.rss)

    def greedy(self, n_spikes: int) -> Fit:
        """Add one spike at a time, starting from none."""
        self._greedy_path = self._greedy_path or [fit_at(self.problem, self.grid.line[:0])]
        while len(self._greedy_path) <= n_spikes:
            self._greedy_path.append(self.added(self._greedy_path[-1].t))
        return self._greedy_path[n_spikes]

    def explains(self, fit: Fit, rarest: float = _SUSPICIOUS) -> bool:
        """Tell whether the residual is known to be no more than noise or rounding."""
        if fit.rss <= self.problem.rounding:
            return True
        factors, freedom = self.grid.factors, self.problem.freedom(len(fit.t))
        # With little data outside the range of U, the F test would pass almost any fit.
        if factors is None or factors.outside_freedom < max(8, freedom / 4):
            return False
        # A fit far under the noise floor shows that the floor is the grid's error, not noise.
        chance = factors.chance_of(fit.rss, freedom) or 0
        return chance > rarest and fit.rss > factors.outside_rss / 2

    def beats(self, fit: Fit, other: Fit) -> bool:
        """Tell whether `fit` is a better minimum, and not just the same one with more digits."""
        margin = 0.01 / max(self.problem.freedom(len(fit.t)), 1)
        return other.rss > self.problem.rounding and fit.rss < other.rss * (1 - margin)

    def _swaps(self, fit: Fit) -> Iterator[Fit]:
        """Yield fits of the same size: add one and drop one, then move each spike afresh."""
        if self.problem.freedom(len(fit.t) + 1) > 0:
            larger = self.added(fit.t)
            yield self.dropped(larger)
        for index in np.argsort(fit.usefulness()):
            yield self.added(np.delete(fit.t, index))
        if self.problem.freedom(len(fit.t) + 2) > 0:
            yield self.dropped(self.dropped(self.added(larger.t)))

    def swapped(self, found: Found) -> Found:
        """Swap spikes for as long as that helps and the residual may be more than noise."""
        for _ in range(_MOST_SWAPS):
            if not len(found.fit.t) or self.explains(found.fit):
                break
            better = next(
                (fit for fit in self._swaps(found.fit) if self.beats(fit, found.fit)), None
            )
            if better is None:
                break
            found = Found(better, "swap" if self.grid.factors else "greedy")
        return found

    def best(self, n_spikes: int) -> Found:
        """Try the starts from the cheapest on, until one explains the data."""
        starts: list[tuple[str, Callable[[], Fit | None]]] = [
            ("eigenmatrix", lambda: self.from_eigenmatrix(n_spikes)),
            ("eigenmatrix", lambda: self.from_eigenmatrix(n_spikes, 2 * n_spikes)),
            ("greedy", lambda: self.greedy(n_spikes)),
        ]
        found = None
        for name, start in starts:
            fit = start()
            if fit is None:
                continue
            if found is None or self.beats(fit, found.fit):
                found = Found(fit, name)
                if self.explains(fit):
                    return found
            elif not self.beats(found.fit, fit) and self.explains(fit, _IMPLAUSIBLE):
                return found
        assert found is not None
        return self.swapped(found)
