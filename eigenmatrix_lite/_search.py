"""Find the best fit with a given number of spikes: an eigenmatrix start, and a rescue if it fails."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ._arrays import Array
from ._grid import Grid
from ._problem import Problem
from ._refinement import Fit, descend, fit_at
from ._scan import Scanner
from ._whitened import whitened_esprit

_PEAKS = 3  # tried at each addition, since an alias may outrank the truth on the scan
_SUSPICIOUS = 0.03  # A residual that noise would leave less often than this starts the rescue.
_MOST_SWAPS = 20


class Found(NamedTuple):
    """A fit, and the kind of start that led to it."""

    fit: Fit
    start: str


def pruned(problem: Problem, t: Array, n_spikes: int) -> Array:
    """Drop the least useful locations until `n_spikes` are left."""
    while len(t) > n_spikes:
        t = np.delete(t, fit_at(problem, problem.domain.project(t)).usefulness().argmin())
    return t


def as_start(problem: Problem, roots: Array) -> Array:
    """Turn roots into locations. On a segment a complex pair stands for two close spikes."""
    return problem.domain.project(
        roots.real + roots.imag if problem.domain.real_reference else roots
    )


class Search:
    """The moves of the search, on one problem and its grid."""

    def __init__(self, problem: Problem, grid: Grid) -> None:
        self.problem = problem
        self.grid = grid
        self._scanner = Scanner(problem, grid.line)
        self._roots: dict[tuple[int, int], Array] = {}
        self._greedy_path = [fit_at(problem, grid.line[:0])]

    def roots(self, n_spikes: int, order: int | None = None) -> Array | None:
        """Return the whitened eigenmatrix's estimate, or None where there is no eigenmatrix."""
        if self.grid.factors is None or not n_spikes:
            return None
        key = (n_spikes, order or n_spikes)
        if key not in self._roots:
            roots = whitened_esprit(
                self.grid.factors, self.problem.domain, *key, real_part=self.problem.real_part
            )
            self._roots[key] = pruned(self.problem, roots, n_spikes)
        return self._roots[key]

    def from_eigenmatrix(self, n_spikes: int, order: int | None = None) -> Fit | None:
        """Refine the eigenmatrix's estimate."""
        roots = self.roots(n_spikes, order)
        return None if roots is None else descend(self.problem, as_start(self.problem, roots))

    def added(self, t: Array) -> Fit:
        """Add the spike that helps most, and refine."""
        fits = [
            descend(self.problem, np.append(t, peak)) for peak in self._scanner.peaks(t, _PEAKS)
        ]
        return min(fits, key=lambda fit: fit.rss)

    def dropped(self, fit: Fit) -> Fit:
        """Drop the spike that is missed least, and refine."""
        weakest = np.argsort(fit.usefulness())[:_PEAKS]
        fits = [descend(self.problem, np.delete(fit.t, index)) for index in weakest]
        return min(fits, key=lambda fit: fit.rss)

    def greedy(self, n_spikes: int) -> Fit:
        """Add one spike at a time, starting from none."""
        while len(self._greedy_path) <= n_spikes:
            self._greedy_path.append(self.added(self._greedy_path[-1].t))
        return self._greedy_path[n_spikes]

    def explains(self, fit: Fit) -> bool:
        """Tell whether the residual is known to be no more than noise or rounding."""
        if fit.rss <= self.problem.rounding:
            return True
        factors = self.grid.factors
        chance = factors.chance_of(fit.rss, self.problem.freedom(len(fit.t))) if factors else None
        # A fit far under the noise floor shows that the floor is the grid's error, not noise.
        return (
            factors is not None
            and (chance or 0) > _SUSPICIOUS
            and fit.rss > factors.outside_rss / 2
        )

    def beats(self, fit: Fit, other: Fit) -> bool:
        """Tell whether `fit` is a better minimum, and not just the same one with more digits."""
        margin = 0.01 / max(self.problem.freedom(len(fit.t)), 1)
        return other.rss > self.problem.rounding and fit.rss < other.rss * (1 - margin)

    def _settled(self, fit: Fit) -> bool:
        on_boundary = self.problem.domain.on_boundary(fit.t).any()
        return not len(fit.t) or (self.explains(fit) and not on_boundary)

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
            if self._settled(found.fit):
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
            if fit is not None and (found is None or self.beats(fit, found.fit)):
                found = Found(fit, name)
                if self._settled(fit):
                    break
        assert found is not None
        return self.swapped(found)
