"""The SVD of the kernel on the nodes, and the noise level that it shows."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from ._arrays import Array, column_norms, reciprocal, squared_norms, svd, triangular_factor
from ._problem import BLOCK_ENTRIES, Problem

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


def factors_of(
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


def factors_in_blocks(problem: Problem, nodes: Array) -> Factors:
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
    return factors_of(problem, nodes, columns[skip:], stacked[0][skip:, -1])[0]
