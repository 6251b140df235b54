"""Choose the nodes, or notice that the band is too wide for any.

Nodes start as the paper's. A gap is halved while its two atoms point in different directions, or
while the atom at its middle sticks out of their span by more than the noise. Nodes so gather where
the kernel varies fast, and a factor common to all samples has no say.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ._arrays import Array, column_norms, reciprocal, squared_norms, unit_columns
from ._factors import Factors, factors_in_blocks, factors_of
from ._problem import Problem
from ._tangent import tangent_at

MAX_CANDIDATES = 5_000_000
MAX_SCAN_ENTRIES = 2_000_000_000
_FIRST_NODES = 25
_MOST_NODES = 640  # Past this an SVD costs more than a greedy search.
_WIDEST_ANGLE = 0.7  # radians between neighbouring atoms; Nyquist's rate is about 1.8
_SCAN_ANGLE = 0.45  # loses at most 5% of a peak's height
_SKETCH_ROWS = 2048


@dataclass(frozen=True)
class Grid:
    """What is known of the kernel over the domain."""

    line: Array  # points along the nodes' line, close enough for a scan to miss no peak
    length: float  # the angle through which the atom turns along that line
    factors: Factors | None  # None if the band is too wide for an eigenmatrix


def _sketch(problem: Problem) -> tuple[Problem, Callable[[Array], Array]]:
    """Return a problem with few rows and nearly the same angles, and a way to get its unit atoms.

    Adding up runs of rows with random signs keeps angles, and unlike a subset it misses no row.
    """
    n_samples = len(problem.samples)
    if n_samples <= 2 * _SKETCH_ROWS:
        return problem, lambda t: unit_columns(problem.atoms(t))
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (n_samples, 1))
    starts = np.arange(_SKETCH_ROWS) * n_samples // _SKETCH_ROWS

    def fold(columns: Array) -> Array:
        return np.add.reduceat(signs * columns, starts)

    basis = np.linalg.qr(fold(problem.background_basis))[0]
    target = fold(problem.target[:, None])[:, 0]
    small = replace(
        problem,
        n_independent=_SKETCH_ROWS,
        background_basis=basis,
        target=target - basis @ (basis.conj().T @ target),
    )
    return small, lambda t: unit_columns(
        np.hstack([fold(problem.atoms(piece)) for piece in problem.blocks(t)])
    )


def _wide_grid(problem: Problem, fractions: Array) -> Grid:
    """Space the candidates by the speed at which the atom turns, without forming their atoms."""
    fractions = np.union1d(fractions[:: 1 + len(fractions) // 256], [1.0])
    t = problem.domain.path(fractions)
    speeds = []
    for piece in problem.blocks(t):
        tangent = tangent_at(problem, piece)
        scales = reciprocal(column_norms(tangent.atoms))
        atoms, slopes = tangent.atoms * scales, tangent.slopes[:, -1] * scales
        speeds.append(column_norms(slopes - atoms * (atoms.conj() * slopes).sum(axis=0)))
    speed = np.concatenate(speeds)
    turns = (speed[1:] + speed[:-1]) / 2 * np.abs(np.diff(t))
    # The floor keeps some candidates where the atom stands still.
    progress = np.concatenate([[0], np.cumsum(np.maximum(turns, _SCAN_ANGLE))])
    count = int(progress[-1] / _SCAN_ANGLE) + 2
    if count > MAX_CANDIDATES or count * len(problem.samples) > MAX_SCAN_ENTRIES:
        raise ValueError(
            f"domain is too wide for these samples: a scan needs {count:,} locations, and the "
            f"limits are {MAX_CANDIDATES:,} locations and {MAX_SCAN_ENTRIES:,} locations times "
            "samples. Narrow the domain, and check that its units are the kernel's."
        )
    line = problem.domain.project(np.interp(np.linspace(0, progress[-1], count), progress, t))
    return Grid(line, float(turns.sum()), None)


def choose_grid(problem: Problem) -> Grid:
    """Return nodes that resolve the kernel down to the noise, with the factors of Ĝ on them."""
    small, unit_atoms = _sketch(problem)
    path = problem.domain.path
    fractions = np.arange(_FIRST_NODES) / (_FIRST_NODES - 1)
    atoms = unit_atoms(path(fractions))
    # A Fourier atom turns 1.8 radians for each independent column that it adds.
    longest = 2.2 * max(problem.freedom(0) / problem.weight_parts, 8) * problem.domain.dimension

    while True:
        cosines = np.abs(np.einsum("ij,ij->j", atoms[:, :-1].conj(), atoms[:, 1:]))
        alive, gaps = np.asarray(atoms.any(axis=0)), np.diff(fractions)
        both_alive = alive[:-1] & alive[1:]
        angles = np.arccos(np.minimum(cosines, 1)) * both_alive
        if angles.sum() > longest or len(fractions) > _MOST_NODES:
            return _wide_grid(problem, fractions)
        # The limits on the gaps end the halving at a jump or a zero of the kernel.
        coarse = (angles > _WIDEST_ANGLE) & (gaps > 1e-7)
        coarse |= ~both_alive & (gaps > 3e-3) & (alive[:-1] | alive[1:] | ~alive.any())
        if not coarse.any():
            break
        middles, places = (fractions[:-1] + gaps / 2)[coarse], np.flatnonzero(coarse) + 1
        fractions = np.insert(fractions, places, middles)
        atoms = np.insert(atoms, places, unit_atoms(path(middles)), axis=1)
    if not alive.any():
        raise ValueError(
            "kernel is zero at every sample, all over the domain. Check the units of both, and "
            "measure the samples from a nearer origin if the kernel underflows."
        )

    worst = np.inf
    while True:
        factors, left = factors_of(small, path(fractions), small.design(atoms), small.target)
        middles = (fractions[:-1] + fractions[1:]) / 2
        between = unit_atoms(path(middles))
        columns = small.design(between)
        misses = squared_norms(
            (columns - left @ (left.conj().T @ columns)).reshape(-1, len(middles))
        )
        coarse = misses > max(factors.damping**2 / len(fractions), 1e-26)
        stalled = misses.max() > worst / 10  # The kernel's own rounding, or a kink.
        if stalled or not coarse.any() or len(fractions) + coarse.sum() > _MOST_NODES:
            break
        worst, places = misses.max(), np.flatnonzero(coarse) + 1
        fractions = np.insert(fractions, places, middles[coarse])
        atoms = np.insert(atoms, places, between[:, coarse], axis=1)

    if small is not problem:
        factors = factors_in_blocks(problem, factors.nodes)
    return Grid(path(np.sort(np.concatenate([fractions, middles]))), float(angles.sum()), factors)
