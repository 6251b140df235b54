"""The reasons to doubt a fit, each with what to try."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree
from scipy.special import chdtrc

from ._arrays import Array, reciprocal, squared_norms, unit_columns
from ._grid import Grid
from ._problem import Problem
from ._refinement import SWOLLEN, Fit, descend
from ._search import Search
from .count import false_alarm

__all__ = ["RecoveryWarning"]

_RARE = 1e-4  # Noise alone should almost never bring a warning about the residual.
_FAINT = 0.05  # the chance that noise alone gives such a spike
_TIE = 4  # noise variances between two fits that are as good as each other
_WELL_ABOVE, _FAR_ABOVE = 1.8, 8  # times the noise's deviation
_MODEL_CURES = (
    "Try more spikes, a wider domain (a spike may lie outside it), a background or another kernel"
)


class RecoveryWarning(UserWarning):
    """A result deserves doubt, or rows of a file were skipped. The message says what to try."""


def _listed(locations: Array) -> str:
    return ", ".join(f"{location:.6g}" for location in locations)


def spike_doubts(
    problem: Problem, fit: Fit, t_errors: Array, significance: Array, length: float
) -> Iterator[str]:
    """Yield the doubts about single spikes. `significance` is each amplitude in error bars."""
    if not len(fit.t):
        return
    locations = problem.domain.to_user(fit.t)
    if problem.freedom(len(fit.t)) < 1:
        yield (
            "There are as many unknowns as data, so the fit passes through the noise and has no "
            "error bars. Add samples or ask for fewer spikes."
        )
        return

    if ((fit.tangent.scales == 0) | (np.abs(fit.tangent.scales) > 1e280)).any():
        yield (
            "The kernel vanishes or underflows at every sample for one of the spikes. Measure the "
            "samples from a nearer origin, or narrow the domain."
        )

    gaps = np.abs(fit.t[:, None] - fit.t)
    np.fill_diagonal(gaps, np.inf)
    if (held := _held_back(problem, fit, gaps)).any():
        yield (
            f"A spike lies on the boundary of the domain, at {_listed(locations[held])}. The true "
            "one may be outside: try a wider domain, or a background for a constant or a trend."
        )

    if (crowded := _crowded(fit, gaps, t_errors, significance)).any():
        yield (
            f"The spikes at {_listed(locations[crowded])} are too close to resolve: the data "
            "do not tell them apart. Try fewer spikes, less noise or more samples."
        )
    elif (t_errors > 1).any():
        yield (
            f"The data do not fix the spike at {_listed(locations[t_errors > 1])}: its error bar "
            "spans the domain. Check that the kernel varies with x at these samples."
        )

    if (faint := _faint(problem, fit, significance, length)).any():
        yield (
            f"The weight at {_listed(locations[faint])} cannot be told from zero. Try fewer "
            "spikes, or n_spikes=None; if the count is sure, a spike may lie outside the domain or "
            "too close to another to resolve."
        )


def _held_back(problem: Problem, fit: Fit, gaps: Array) -> Array:
    """Tell which spikes the boundary holds back."""
    # Spikes that cancel can imitate one outside while they stop just short of the boundary.
    swollen = squared_norms(fit.terms()) > SWOLLEN**2
    reach = np.where(swollen, np.minimum(3 * gaps.min(axis=1), 0.05), 0)
    # A spike that truly lies on the boundary, in exact data, is not being held back by it.
    return problem.domain.on_boundary(fit.t * (1 + reach)) & (fit.rss > problem.rounding)


def _crowded(fit: Fit, gaps: Array, t_errors: Array, significance: Array) -> Array:
    """Tell which spikes the data do not tell from a neighbour."""
    overlap = gaps < 2 * (t_errors[:, None] + t_errors)
    # One wild error bar can cover every spike. Name only its nearest neighbour with it.
    crowded = (overlap & (gaps < 4 * t_errors[:, None])).any(axis=1)
    # An unresolved pair can also pass for one spike, and a faint twin whose weight is loose.
    shapes = unit_columns(fit.terms())
    twinned = (np.abs(shapes.conj().T @ shapes) > 0.9).sum(axis=1) > 1
    crowded |= twinned & (significance < 2)
    crowded[gaps[crowded].argmin(axis=1)] = True
    return crowded


def _faint(problem: Problem, fit: Fit, significance: Array, length: float) -> Array:
    """Tell which spikes noise alone could have made."""
    # Error bars misjudge a weight that trades off with others, so refit without each suspect.
    faint = false_alarm(significance**2, length, problem.weight_parts) > _FAINT / 10
    for index in np.flatnonzero(faint):
        rise = descend(problem, np.delete(fit.t, index)).rss - fit.rss
        gain = rise * problem.freedom(len(fit.t)) / max(fit.rss, problem.rounding)
        faint[index] = false_alarm(gain, length, problem.weight_parts) > _FAINT
    return faint


def residual_doubts(
    problem: Problem, fit: Fit, grid: Grid | None, residual: Array, noise_level: float
) -> Iterator[str]:
    """Yield at most one doubt about the weighted `residual`, which is sorted by sample."""
    freedom = problem.freedom(len(fit.t))
    if freedom < 1 or fit.rss <= 1e4 * problem.rounding:
        return
    stated_chance = chdtrc(freedom, freedom * min(noise_level, 1e100) ** 2)
    if problem.errors_known and noise_level > _WELL_ABOVE and stated_chance < _RARE:
        yield (
            f"The residual is {noise_level:.2g} times the noise that errors states. "
            f"{_MODEL_CURES}; or the errors are too small."
        )
        return

    residual = residual[problem.originals]
    correlation, significance = _shared_by_neighbours(problem.samples[problem.originals], residual)
    factors = grid.factors if grid else None
    chance = factors.chance_of(fit.rss, freedom) if factors else None
    if factors and chance is not None and chance < _RARE:
        excess = np.sqrt(fit.rss / freedom * factors.outside_freedom / factors.outside_rss)
        # A few scattered large entries are uneven noise, as in values rounded to so many digits.
        shares = np.abs(residual) ** 2 / squared_norms(residual)
        scattered = correlation < 0.2 and len(shares) * squared_norms(shares) > 5
        if excess > (_FAR_ABOVE if scattered else _WELL_ABOVE):
            yield (
                f"The residual is {excess:.2g} times the noise in the data. {_MODEL_CURES}; or "
                "set errors, if some values are noisier than others."
            )
            return

    # What the kernel cannot express at all passes for noise above, but neighbours share it.
    if correlation > 0.45 and significance > 3.1:
        yield (
            "The residual is not noise: neighbouring samples share it, so the error bars are too "
            f"small. {_MODEL_CURES}."
        )


def _shared_by_neighbours(samples: Array, residual: Array) -> tuple[float, float]:
    """Return the correlation of neighbouring residuals, and the same in standard deviations."""
    first, second = np.arange(len(samples) - 1), np.arange(1, len(samples))
    # Sorting finds no neighbours in the plane.
    if np.iscomplexobj(samples) and np.ptp(samples.real) and np.ptp(samples.imag):
        points = np.column_stack([samples.real, samples.imag]) / np.abs(samples).max()
        nearest = KDTree(points).query(points, min(3, len(points)))[1]
        pairs = np.sort([nearest[:, :1].repeat(nearest.shape[1] - 1), nearest[:, 1:].ravel()], 0)
        first, second = np.divmod(np.unique(pairs[0] * len(points) + pairs[1]), len(points))
    products = residual[second] * residual[first].conj()
    if not products.any():
        return 0, 0
    size = abs if np.iscomplexobj(products) else float
    power = squared_norms(residual[first]) + squared_norms(residual[second])
    correlation = 2 * size(products.sum()) / power
    # Uneven noise could fool the plain test, but hardly ever reaches so high a correlation.
    if correlation > 0.75:
        return correlation, correlation * np.sqrt(len(products))
    roots = products * reciprocal(np.sqrt(np.abs(products)))
    return correlation, size(roots.sum()) / np.sqrt(squared_norms(roots))


def alias_doubts(search: Search, fit: Fit) -> Iterator[str]:
    """Yield a doubt if a spike could jump to a distant place and fit as well."""
    problem = search.problem
    # A short curve of atoms cannot come back to itself.
    if problem.domain.dimension == 2 or search.grid.length < 4:
        return
    tie = max(fit.rss * (1 + _TIE / max(problem.freedom(len(fit.t)), 1)), problem.rounding)
    for index, place in search.scanner.look_alikes(fit):
        rival = descend(problem, np.append(np.delete(fit.t, index), place))
        moved = rival.t[np.abs(rival.t - place).argmin()]
        if rival.rss <= tie and abs(moved - place) < abs(moved - fit.t[index]):
            here, there = problem.domain.to_user(np.array([fit.t[index], moved]))
            yield (
                f"The spike at {here:.6g} would fit as well at {there:.6g}: these samples cannot "
                "tell the two apart. Narrow the domain to hold only one, or add samples off the "
                "grid. Real sinusoids need a domain of positive frequencies."
            )
            return
