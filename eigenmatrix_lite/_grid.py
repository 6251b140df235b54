"""Choose the nodes, factorise the kernel on them, and read the noise level off the factors.

Nodes start as the paper's. A gap is halved while its two atoms point in different directions, or
while the atom at its middle sticks out of their span by more than the noise. Nodes so gather where
the kernel varies fast, and a factor common to all samples has no say.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc

from ._arrays import (
    Array,
    column_norms,
    reciprocal,
    squared_norms,
    svd,
    triangular_factor,
    unit_columns,
)
from ._problem import BLOCK_ENTRIES, Problem
from ._tangent import tangent_at

MAX_CANDIDATES = 5_000_000
MAX_SCAN_ENTRIES = 2_000_000_000
_FIRST_NODES = 25
_MOST_NODES = 640  # Past this an SVD costs more than a greedy search.
_WIDEST_ANGLE = 0.7  # radians between neighbouring atoms; Nyquist's rate is about 1.8
_SCAN_ANGLE = 0.45  # loses at most 5% of a peak's height
_SKETCH_ROWS = 2048
_NEGLIGIBLE = 0.03  # A direction this far under the damping carries only noise.
_DAMPINGS = np.logspace(-14.5, 1, 63)


@dataclass(frozen=True)
class Factors:
    """Ĝ = U S Vᴴ on the chosen nodes, without the directions that only noise can fill."""

    nodes: Array
    singular_values: Array
    right: Array  # V
    data: Array  # Uᴴ b
    damping: float  # λ: the singular value at which signal and noise are equally strong
    outside_rss: float  # of b outside the range of U, which no spikes can explain
    outside_freedom: int

    def chance_of(self, rss: float, freedom: int) -> float | None:
        """Return the chance that noise alone leaves this RSS, by an F test; None if unknowable."""
        inside_freedom = freedom - self.outside_freedom
        if self.outside_freedom < 4 or inside_freedom < 1 or not self.outside_rss:
            return None
        excess = max(rss - self.outside_rss, 0) / inside_freedom
        ratio = excess * self.outside_freedom / self.outside_rss
        return float(fdtrc(inside_freedom, self.outside_freedom, ratio))


@dataclass(frozen=True)
class Grid:
    """What is known of the kernel over the domain."""

    line: Array  # points along the nodes' line, close enough for a scan to miss no peak
    length: float  # the angle through which the atom turns along that line
    factors: Factors | None  # None if the band is too wide for an eigenmatrix


def _factorise(
    problem: Problem, nodes: Array, columns: Array, target: Array
) -> tuple[Factors, Array]:
    left, singular, right = svd(columns)
    data = left.conj().T @ target
    beyond = float(squared_norms(target - left @ data))
    n_rows = problem.n_independent - problem.background.size

    # With white weights on the nodes, entry i of Uᴴb has a variance in proportion to S_i² + λ², and
    # the rest of b to λ². Take the likeliest λ. This works even when U spans every row.
    n_seen = min(len(singular), n_rows)
    variances = singular[:n_seen] ** 2 + _DAMPINGS[:, None] ** 2
    power = np.abs(data) ** 2
    misfit = (power[:n_seen] / variances).sum(axis=1) + beyond / _DAMPINGS**2
    volume = np.log(variances).sum(axis=1) + (n_rows - n_seen) * 2 * np.log(_DAMPINGS)
    damping = float(_DAMPINGS[np.argmin(n_rows * np.log(misfit + 1e-300) + volume)])
    if n_seen == n_rows and singular[n_seen - 1] > 1e-3 * singular[0] > 0:
        # No direction is quiet enough to tell noise from signal, as on a lattice. Trust them all.
        damping = singular[n_seen - 1] / 100

    rank = int(np.count_nonzero(singular[:n_seen] > max(_NEGLIGIBLE * damping, 3e-15))) or 1
    factors = Factors(
        nodes=nodes,
        singular_values=singular[:rank],
        right=right[:rank].conj().T,
        data=data[:rank],
        damping=damping,
        outside_rss=beyond + float(power[rank:].sum()),
        outside_freedom=problem.parts * (n_rows - rank),
    )
    return factors, left[:, :rank]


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


def _factorise_in_blocks(problem: Problem, nodes: Array) -> Factors:
    """Factorise over all rows, of which only one block is in memory at a time."""
    height, skip = max(BLOCK_ENTRIES // len(nodes), 4 * len(nodes)), problem.background.size
    stacked: list[Array] = []
    for start in range(0, len(problem.samples), height):
        rows = slice(start, start + height)
        columns = problem.split(problem.atoms(nodes, rows))
        block = np.column_stack([problem.background_basis[rows], columns, problem.target[rows]])
        stacked = [triangular_factor(np.vstack([*stacked, block]))]
    columns = stacked[0][:, skip:-1]
    norms = column_norms(columns.reshape(-1, len(nodes)))
    columns = columns * np.resize(reciprocal(norms), columns.shape[1])
    return _factorise(problem, nodes, columns[skip:], stacked[0][skip:, -1])[0]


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
        factors, left = _factorise(small, path(fractions), small.design(atoms), small.target)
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
        factors = _factorise_in_blocks(problem, factors.nodes)
    return Grid(path(np.sort(np.concatenate([fractions, middles]))), float(angles.sum()), factors)
