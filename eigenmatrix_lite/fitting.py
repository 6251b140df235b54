"""The functions that take data and return spikes."""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Kernel, column_norms, reciprocal
from ._classical import METHODS, Classical
from ._counting import count_and_search, count_with
from ._grid import choose_grid
from ._inputs import as_deviations, as_samples, as_vector
from ._kernel_checks import kernel_matrix
from ._problem import Problem, make_problem
from ._refinement import as_start, descend, fit_at, polish
from ._report import report
from ._search import Found, Search
from ._shapes import Domain
from ._tangent import tangent_at
from ._uncertainty import deviations, spread_of
from .eigenmatrix import Threshold
from .result import Recovery

__all__ = ["cramer_rao_bound", "fit_weights", "recover", "refine"]

Errors = ArrayLike | Literal["relative"] | None
Method = Literal["auto", "greedy", "prony", "esprit", "music", "pencil"]


def recover(
    kernel: Kernel,
    domain: Domain,
    samples: ArrayLike,
    values: ArrayLike,
    n_spikes: int | None = None,
    *,
    errors: Errors = None,
    background: int | ArrayLike | None = None,
    method: Method = "auto",
    nodes: int | ArrayLike | None = None,
    threshold: Threshold | None = None,
) -> Recovery:
    """Find the spikes x_k and weights w_k in values ≈ Σ kernel(samples, x_k) w_k, with no guess.

    Parameters
    ----------
    kernel : callable
        G(s, x), analytic in x. It is called with a column of s and a row of x, in your units.
    domain : Interval, LogInterval, Disk, Circle, HalfPlane, MappedDisk or MappedInterval
        Where the spikes may lie.
    samples, values : array_like
        Of one length, real or complex, in any order. Real values with a complex kernel are the real
        part of the sum, so a real sinusoid is one spike with a complex weight.
    n_spikes : int, optional
        By default the count is chosen, and may be 0.
    errors : float, array_like or "relative", optional
        The standard deviations of the values. By default they are equal and unknown; "relative"
        makes them an unknown multiple of ``abs(values)``.
    background : int or array_like, optional
        The degree of a polynomial in s, or columns of shape (n_samples, p), to fit as well.
    method : {"auto", "prony", "esprit", "music", "pencil", "greedy"}
        "auto" starts from the whitened eigenmatrix, and searches further if the residual is more
        than noise. The next four use the paper's eigenmatrix and one refinement. "greedy" adds one
        spike at a time and uses no eigenmatrix.
    nodes, threshold : optional
        For the paper's eigenmatrix only; see `Eigenmatrix`. By default the nodes resolve the kernel
        and the cut is at the noise. The paper's own recipe is ``nodes=32, threshold="norm"``.

    Returns
    -------
    Recovery

    Warns
    -----
    RecoveryWarning
        If the result deserves doubt.

    Examples
    --------
    >>> import eigenmatrix_lite as em
    >>> s = np.linspace(0, 2, 40) ** 2
    >>> fit = em.recover(em.kernels.decay, em.Interval(0, 10), s, np.exp(-s) + 2 * np.exp(-3 * s))
    >>> fit.locations.round(6), fit.weights.round(6)
    (array([1., 3.]), array([1., 2.]))
    """
    if method not in ("auto", "greedy", *METHODS):
        raise ValueError(f"method must be one of {['auto', *METHODS, 'greedy']}, not {method!r}.")
    if method not in METHODS and (nodes is not None or threshold is not None):
        raise ValueError(f'nodes and threshold are for the methods {METHODS}; "{method}" has none.')
    problem = make_problem(kernel, domain, samples, values, errors, background)
    if n_spikes is not None:
        n_spikes = problem.checked_count(n_spikes)
    elif problem.most_spikes() < 1 or problem.freedom(1) < 1:
        raise ValueError("samples are too few to tell one spike from noise. Add samples.")
    roots = cache(Classical(problem, method, nodes, threshold).roots) if method in METHODS else None
    search = Search(problem, choose_grid(problem))

    def without_rescue(count: int) -> Found:
        if roots is None or not count:
            return Found(search.greedy(count), "greedy")
        return Found(descend(problem, as_start(problem, roots(count))), "eigenmatrix")

    if method == "auto":
        fit, start = count_and_search(search) if n_spikes is None else search.best(n_spikes)
        estimate = search.estimate(len(fit.t))
    else:
        fit, start = (
            count_with(search, without_rescue) if n_spikes is None else without_rescue(n_spikes)
        )
        estimate = None
        if roots and len(fit.t):
            estimate = fit_at(problem, domain.project(roots(len(fit.t))))
    return report(problem, polish(problem, fit), start, estimate, search)


def _as_reference(problem: Problem, locations: ArrayLike) -> Array:
    x = as_vector("locations", locations)
    problem.checked_count(len(x))
    with np.errstate(all="ignore"):
        t = problem.domain.to_reference(x)
    if not np.isfinite(t).all():
        raise ValueError(f"locations must lie in the domain, but {x[~np.isfinite(t)][0]} does not.")
    return t


def refine(
    kernel: Kernel,
    domain: Domain,
    samples: ArrayLike,
    values: ArrayLike,
    locations: ArrayLike,
    *,
    errors: Errors = None,
    background: int | ArrayLike | None = None,
) -> Recovery:
    """Move `locations` downhill to a local least-squares fit, by variable projection.

    The other arguments are those of `recover`. Locations outside the domain start on its boundary.

    Examples
    --------
    >>> import eigenmatrix_lite as em
    >>> s = np.linspace(0, 4, 30)
    >>> refine(em.kernels.decay, em.Interval(0, 5), s, np.exp(-2 * s), [1]).locations.round(6)
    array([2.])
    """
    problem = make_problem(kernel, domain, samples, values, errors, background)
    start = as_start(problem, _as_reference(problem, locations))
    return report(problem, polish(problem, start), "given")


def fit_weights(
    kernel: Kernel,
    samples: ArrayLike,
    values: ArrayLike,
    locations: ArrayLike,
    *,
    errors: Errors = None,
) -> Array:
    """Return the least-squares weights of spikes at known `locations`, in the same order.

    Examples
    --------
    >>> import eigenmatrix_lite as em
    >>> s = np.linspace(0, 4, 30)
    >>> fit_weights(em.kernels.decay, s, 3 * np.exp(-s) - np.exp(-2 * s), [1, 2]).round(6)
    array([ 3., -1.])
    """
    points = as_samples(samples)
    data = as_vector("values", values, len(points))
    noise = as_deviations(errors, data)
    row_weights = noise.min() / noise
    columns = (
        kernel_matrix(kernel, points, as_vector("locations", locations)) * row_weights[:, None]
    )
    scales = reciprocal(column_norms(columns))
    columns = columns * scales
    real_part = np.iscomplexobj(columns) and not np.iscomplexobj(data)
    if real_part:
        columns = np.hstack([columns.real, -columns.imag])
    solution = np.linalg.lstsq(columns, data * row_weights, rcond=None)[0]
    return scales * ([1, 1j] @ solution.reshape(2, -1) if real_part else solution)


def cramer_rao_bound(
    kernel: Kernel,
    domain: Domain,
    samples: ArrayLike,
    locations: ArrayLike,
    weights: ArrayLike,
    errors: ArrayLike,
    *,
    background: int | ArrayLike | None = None,
    real_values: bool = False,
) -> tuple[Array, Array]:
    """Return the least standard deviations of unbiased estimates of the locations and the weights.

    It needs no data, so it can judge an experiment before it is made.

    Parameters
    ----------
    kernel, domain, samples, background
        As for `recover`.
    locations, weights : array_like
        The true spikes. The bounds come back in the same order.
    errors : float or array_like
        The standard deviations of the Gaussian noise. For relative noise pass ``sigma * abs(u)``.
    real_values : bool
        Whether only the real part of a complex sum is measured.

    Examples
    --------
    >>> import eigenmatrix_lite as em
    >>> s = np.linspace(0, 4, 30)
    >>> cramer_rao_bound(em.kernels.decay, em.Interval(0, 5), s, [1, 2], [1, 1], 1e-3)[0].round(3)
    array([0.01 , 0.027])
    """
    if errors is None or isinstance(errors, str):
        raise TypeError("errors must be numbers here. For relative noise pass sigma * abs(values).")
    x, w = as_vector("locations", locations), as_vector("weights", weights)
    if len(x) != len(w):
        raise ValueError(f"locations and weights must have one length, not {len(x)} and {len(w)}.")
    values = kernel_matrix(kernel, as_samples(samples), x) @ w
    problem = make_problem(
        kernel, domain, samples, values.real if real_values else values, errors, background
    )
    t = _as_reference(problem, x)
    inside = domain.project(t)
    if (np.abs(domain.to_user(inside) - x) > 1e-6 * np.abs(x - domain.to_user(-inside / 2))).any():
        raise ValueError("locations must lie in the domain. Widen it.")
    tangent = tangent_at(problem, inside)
    spread = spread_of(
        problem, inside, tangent, w * reciprocal(tangent.scales) / problem.target_scale
    )
    noise = problem.smallest_deviation / problem.target_scale / np.sqrt(problem.parts)
    location_bounds = np.where(w == 0, np.inf, noise * deviations(spread.locations))
    return location_bounds, noise * deviations(spread.weights)
