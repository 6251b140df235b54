"""Error bars from the Jacobian of the model, in the user's units."""

from typing import NamedTuple

import numpy as np

from ._arrays import EPSILON, Array, column_norms, reciprocal, stack_parts, svd, triangular_factor
from ._kernel_checks import kernel_matrix
from ._problem import Problem
from ._tangent import Tangent

_LADDER = 30.0 ** np.arange(-6, 1)


class Spread(NamedTuple):
    """How each parameter (a row) moves with each of some independent unit noises (a column)."""

    t: Array  # of the locations, in units of t
    locations: Array
    weights: Array
    amplitudes: Array  # of abs(weights), which unlike the phase need not depend on the origin of s
    background: Array  # of the coefficients of `Problem.background_columns`


def deviations(rows: Array) -> Array:
    """Return each row's standard deviation; for a complex one, the RMS distance in the plane."""
    return column_norms(rows.T) if rows.size else np.zeros(len(rows))


def _spin(problem: Problem, t: Array, tangent: Tangent) -> Array:
    """Return the slope in t of the phase that the tangent divided out of each atom.

    With a far origin it spins fast, so take the shortest step that shows a clear change.
    """
    domain = problem.domain
    moves = problem.step * _LADDER[:, None, None] * domain.directions(t)
    x = domain.to_user(domain.project(np.array([t + moves, t - moves])))
    matrix = kernel_matrix(problem.kernel, problem.samples[tangent.pivot_rows], x.ravel())
    ahead, behind = np.angle(np.diagonal(matrix.reshape(len(t), *x.shape), axis1=0, axis2=-1))
    turns = (ahead - behind + np.pi) % (2 * np.pi) - np.pi
    clear = np.abs(turns) > 1e-3
    clear[-1] = True
    rung = clear.argmax(axis=0)[None]
    distances = np.take_along_axis(np.abs(x[0] - x[1]), rung, 0)[0]
    return np.take_along_axis(turns, rung, 0)[0] * np.abs(tangent.stretch) * reciprocal(distances)


def _joined(rows: Array, parts: int) -> Array:
    """Make complex rows of real ones followed by imaginary ones, if there are two `parts`."""
    return rows[: len(rows) // 2] + 1j * rows[len(rows) // 2 :] if parts == 2 else rows


def spread_of(problem: Problem, t: Array, tangent: Tangent, coefficients: Array) -> Spread:
    """Return the parameters' response to noise of deviation 1 in each real part of the target.

    `coefficients` multiply the tangent's atoms to give the target.
    """
    n_rows, n_spikes = tangent.atoms.shape
    weight_units = [1, 1j][: problem.weight_parts]
    background_units = [1, 1j][: problem.parts]
    background = problem.background_columns * problem.row_weights[:, None]
    jacobian = np.hstack(
        [(tangent.slopes * coefficients).reshape(n_rows, -1)]
        + [unit * tangent.atoms for unit in weight_units]
        + [unit * background for unit in background_units]
    )
    jacobian = stack_parts(jacobian) if problem.parts == 2 else jacobian.real
    if not jacobian.size:
        return Spread(*[np.empty((0, 0))] * 5)

    # (JᵀJ)⁻¹ = F Fᵀ. The floors give a parameter that the data cannot fix a huge but finite error.
    norms = column_norms(jacobian)
    norms[norms == 0] = EPSILON
    _, singular, right = svd(triangular_factor(jacobian / norms))
    factor = right.T / np.maximum(singular, EPSILON) / norms[:, None]
    factor = factor[:, : len(singular) - 2 * np.count_nonzero(tangent.on_axis)]

    n_moves, width = problem.domain.dimension * n_spikes, factor.shape[1]
    n_own = problem.per_spike * n_spikes
    moves = factor[:n_moves].reshape(problem.domain.dimension, n_spikes, width)
    changes = _joined(factor[n_moves:n_own], problem.weight_parts)
    # The weights make up for the drift of the factor that the tangent divided out.
    drift = tangent.growth
    if n_spikes and not problem.real_kernel:
        drift = drift + 1j * _spin(problem, t, tangent) * ~tangent.on_axis
    changes = changes - coefficients[:, None] * (drift[..., None] * moves).sum(axis=0)
    to_user = problem.target_scale * tangent.scales[:, None]
    locations = (tangent.stretch[..., None] * moves).sum(axis=0)
    return Spread(
        t=locations * reciprocal(np.abs(tangent.stretch).max(axis=0))[:, None],
        locations=locations,
        weights=to_user * changes,
        amplitudes=np.abs(to_user) * (np.exp(-1j * np.angle(coefficients))[:, None] * changes).real,
        background=problem.target_scale * _joined(factor[n_own:], problem.parts),
    )
