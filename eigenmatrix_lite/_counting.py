"""The automatic count: grow the fit while each spike pays its price, then try to shrink it."""

from collections.abc import Callable

import numpy as np

from ._arrays import squared_norms
from ._inputs import MAX_SAMPLES_TIMES_SPIKES
from ._problem import Problem
from ._refinement import SWOLLEN, Fit
from ._search import Found, Search
from ._uncertainty import deviations, spread_of
from .count import false_alarm

MOST_COUNTED = 40
_FALSE_ALARM = 0.005
_PATIENCE = 4  # Among many spikes of one size, the first few found each explain little.
_COALESCING_SURCHARGE = 3  # in prices of one spike
_PAST_ERROR_BARS = 1e6  # For a term this many times the data, rounding makes the bars too short.


def _price(problem: Problem, length: float) -> float:
    """Return BIC's price with the location counted twice, or more where the domain is wide."""
    gains = np.arange(4, 100, 0.1)
    rare = gains[false_alarm(gains, length, problem.weight_parts) < _FALSE_ALARM][0]
    return float(max((problem.per_spike + 1) * np.log(problem.freedom(0)), rare))


def _surcharge(problem: Problem, fit: Fit) -> float:
    """Return the extra price of spikes that nearly cancel, with weights that the data do not fix.

    One such pair may be real, if it gains a great deal. More are imitating something else.
    """
    if len(fit.t) < 2:
        return 0
    tangent, coefficients, terms = fit.tangent, fit.weights, fit.terms()
    sizes = squared_norms(terms)
    both = sizes[:, None] + sizes
    cancelling = (both + 2 * (terms.conj().T @ terms).real < 0.25 * both).any(axis=1)
    cancelling |= sizes > SWOLLEN**2  # In a pile all cancel together, though no two do.
    if not cancelling.any():
        return 0
    noise = np.sqrt(fit.rss / problem.freedom(len(fit.t)))
    errors = noise * deviations(spread_of(problem, fit.t, tangent, coefficients).amplitudes)
    amplitudes = np.abs(coefficients * tangent.scales) * problem.target_scale
    unfixed = (errors > amplitudes) | (sizes > _PAST_ERROR_BARS**2)
    coalescing = np.count_nonzero(cancelling & unfixed)
    return np.inf if coalescing > 2 else _COALESCING_SURCHARGE * bool(coalescing)


class _Ledger:
    """The best fit known for each count, and the count that is worth its price."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.found = [Found(search.greedy(0), "greedy")]
        self._surcharges = [0.0]
        self._price = _price(search.problem, search.grid.length)

    def offer(self, found: Found) -> bool:
        """Keep `found` if it is the first or the best of its size, and tell whether it was."""
        count = len(found.fit.t)
        if count < len(self.found) and not self.search.beats(found.fit, self.found[count].fit):
            return False
        self.found[count : count + 1] = [found]
        self._surcharges[count : count + 1] = [_surcharge(self.search.problem, found.fit)]
        return True

    def count(self) -> int:
        problem, counts = self.search.problem, np.arange(len(self.found))
        logs = np.log([max(found.fit.rss, problem.rounding) for found in self.found])
        # The data left over, not all m of them, keep the test fair when samples are few.
        gains = -np.diff(logs, prepend=logs[0]) * [problem.freedom(int(n)) + 1 for n in counts]
        return int(np.argmax(np.cumsum(gains) - self._price * (counts + self._surcharges)))


def _grow(ledger: _Ledger, offer_larger: Callable[[], object]) -> None:
    search, problem = ledger.search, ledger.search.problem
    most = min(
        MOST_COUNTED, problem.most_spikes(), MAX_SAMPLES_TIMES_SPIKES // len(problem.samples)
    )
    while len(ledger.found) <= most and problem.freedom(len(ledger.found)) > 0:
        count, last = ledger.count(), ledger.found[-1].fit
        tried = len(last.t) - count
        explained = search.explains(ledger.found[count].fit)
        if last.rss <= problem.rounding or tried >= (1 if explained else _PATIENCE + count // 2):
            return
        offer_larger()


def count_with(search: Search, fit_of: Callable[[int], Found]) -> Found:
    """Choose among the fits that `fit_of` gives for each count, with no other moves."""
    ledger = _Ledger(search)
    _grow(ledger, lambda: ledger.offer(fit_of(len(ledger.found))))
    return ledger.found[ledger.count()]


def count_and_search(search: Search) -> Found:
    """Choose the count, letting the fit of each size start its neighbours."""
    ledger = _Ledger(search)
    moved = "swap" if search.grid.factors else "greedy"

    def shrink(count: int) -> None:
        while count > 1 and ledger.offer(Found(search.dropped(ledger.found[count].fit), moved)):
            count -= 1

    def offer_larger() -> None:
        count = len(ledger.found)
        fit = search.from_eigenmatrix(count)
        if fit is not None:
            ledger.offer(Found(fit, "eigenmatrix"))
        if fit is None or not search.explains(fit) or fit.rss > ledger.found[count - 1].fit.rss:
            ledger.offer(Found(search.added(ledger.found[count - 1].fit.t), "greedy"))
        shrink(count)

    # A poor local minimum with one spike fewer would make the last spike look needed.
    swapped: set[int] = set()
    while True:
        _grow(ledger, offer_larger)
        count = ledger.count()
        sizes = [] if search.explains(ledger.found[count].fit) else [count, count - 1]
        pending = [size for size in sizes if size > 0 and size not in swapped]
        if not pending:
            return ledger.found[count]
        swapped.add(pending[0])
        if ledger.offer(search.swapped(ledger.found[pending[0]])):
            shrink(pending[0])
