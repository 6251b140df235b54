"""The fitting problem in whitened form: equal noise in every row, and no background.

Everything downstream sees only `target`, scaled to length 1 or less, and columns in the reference
coordinate t. That is why the answer does not depend on units or on the order of the rows.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import EPSILON, Array, Kernel, column_norms, unit_columns
from ._background import Background, read_background
from ._inputs import (
    MAX_SAMPLES_TIMES_SPIKES,
    MAX_SPIKES,
    as_count,
    as_deviations,
    as_samples,
    as_vector,
    check_domain,
    precision_of,
)
from ._kernel_checks import check_no_pole, kernel_matrix
from ._shapes import Domain

BLOCK_ENTRIES = 500_000  # Long computations evaluate the kernel in blocks of about this size.


@dataclass(frozen=True, eq=False)
class Problem:
    """Checked data, sorted by sample, with the model to be fitted to them."""

    kernel: Kernel
    domain: Domain
    samples: Array
    values: Array
    order: Array  # the caller's index of each row
    originals: Array  # the rows that are no mere copy of another, which says nothing of the noise
    n_independent: int  # how many those are
    row_weights: Array  # smallest_deviation / deviation
    smallest_deviation: float
    errors_known: bool
    background: Background
    background_columns: Array
    background_basis: Array  # orthonormal, spanning the weighted columns
    target: Array
    target_scale: float
    real_kernel: bool
    rounding: float  # an RSS at or under this is zero, as far as the data's digits go
    step: float  # for differences in t

    @cached_property
    def real_part(self) -> bool:
        """Whether the values are the real part of a complex sum."""
        return not self.real_kernel and not np.iscomplexobj(self.values)

    @cached_property
    def parts(self) -> int:
        """The real numbers in one value."""
        return 2 if np.iscomplexobj(self.values) else 1

    @cached_property
    def weight_parts(self) -> int:
        """The real numbers in one weight."""
        return 2 if self.real_part else self.parts

    @cached_property
    def per_spike(self) -> int:
        """The real parameters of one spike."""
        return self.domain.dimension + self.weight_parts

    def freedom(self, n_spikes: int) -> int:
        """Count the real data left over after fitting the background and `n_spikes` spikes."""
        return self.parts * (self.n_independent - self.background.size) - self.per_spike * n_spikes

    def most_spikes(self) -> int:
        """Return the largest count that the data can fix."""
        distinct = 1 + int(np.count_nonzero(self.samples[1:] != self.samples[:-1]))
        # Given columns, unlike a polynomial, can be fixed by repeats of one sample.
        rows = distinct if self.background.is_polynomial else self.n_independent
        return self.parts * min(distinct, rows - self.background.size) // self.per_spike

    def checked_count(self, n_spikes: int) -> int:
        """Return `n_spikes` if these data and the library's limits allow it."""
        n_spikes = as_count("n_spikes", n_spikes, 0, MAX_SPIKES)
        if n_spikes > self.most_spikes():
            raise ValueError(
                f"n_spikes is {n_spikes}, but {len(np.unique(self.samples))} distinct samples can "
                f"fix at most {self.most_spikes()} spikes of {self.per_spike} real unknowns each. "
                "Ask for fewer spikes or add samples."
            )
        if n_spikes * len(self.samples) > MAX_SAMPLES_TIMES_SPIKES:
            raise ValueError(
                f"n_spikes times the number of samples is over the limit of "
                f"{MAX_SAMPLES_TIMES_SPIKES:,}. Average neighbouring samples first."
            )
        return n_spikes

    def atoms(self, t: Array, rows: slice = slice(None)) -> Array:
        """Return the weighted kernel, one column for each t."""
        return self.atoms_at(self.domain.to_user(t), rows)

    def atoms_at(self, x: Array, rows: slice = slice(None)) -> Array:
        """Return the weighted kernel, one column for each x in the user's units."""
        if not len(x):
            return np.empty((len(self.samples[rows]), 0))
        matrix = kernel_matrix(self.kernel, self.samples[rows], x)
        return (matrix.real if self.real_kernel else matrix) * self.row_weights[rows, None]

    def split(self, atoms: Array) -> Array:
        """Return the columns that multiply the linear unknowns: Re(g w) = Re g Re w - Im g Im w."""
        return np.concatenate([atoms.real, -atoms.imag], axis=-1) if self.real_part else atoms

    def design(self, atoms: Array) -> Array:
        """Split the atoms and project the background out of them."""
        columns = self.split(atoms)
        if not self.background.size:
            return columns
        overlap = np.tensordot(self.background_basis.conj().T, columns, 1)
        return columns - np.tensordot(self.background_basis, overlap, 1)

    def blocks(self, t: Array) -> list[Array]:
        """Cut `t` into pieces whose atoms fit in one block."""
        width = max(BLOCK_ENTRIES // len(self.samples), 1)
        return [t[start : start + width] for start in range(0, len(t), width)]

    def reweighted(self, deviations: Array) -> "Problem":
        """Return the same data, whitened for other deviations."""
        return replace(self, **_whiten(self.values, deviations, self.background_columns))


class _Whitened(TypedDict):
    row_weights: Array
    smallest_deviation: float
    background_basis: Array
    target: Array
    target_scale: float


def _whiten(values: Array, deviations: Array, columns: Array) -> _Whitened:
    row_weights = deviations.min() / deviations
    weighted = values * row_weights
    scale = float(column_norms(weighted[:, None])[0]) or 1.0
    basis, target = columns, weighted / scale
    if columns.shape[1]:
        columns = columns * row_weights[:, None]
        basis, triangle = np.linalg.qr(unit_columns(columns))
        if columns.shape[1] > len(values) or np.abs(np.diag(triangle)).min() < 1e-12:
            raise ValueError(
                "background's columns are linearly dependent on these samples. Drop a column "
                "(one offset per group needs no constant besides) or lower the degree."
            )
        target = target - basis @ (basis.conj().T @ target)
    return {
        "row_weights": row_weights,
        "smallest_deviation": float(deviations.min()),
        "background_basis": basis,
        "target": target,
        "target_scale": scale,
    }


def make_problem(
    kernel: Kernel,
    domain: Domain,
    samples: ArrayLike,
    values: ArrayLike,
    errors: ArrayLike | str | None = None,
    background: int | ArrayLike | None = None,
) -> Problem:
    """Check the arguments of a public function and whiten them."""
    check_domain(domain)
    points = as_samples(samples)
    data = as_vector("values", values, len(points))
    deviations = as_deviations(errors, data)
    model, columns = read_background(background, points)
    if np.iscomplexobj(columns) and not np.iscomplexobj(data):
        raise ValueError("background is complex but values are real. Give real columns.")

    order = np.lexsort([deviations, data.imag, data.real, points.imag, points.real])
    points, data, columns = points[order], data[order], columns[order]
    points.flags.writeable = False
    differs = np.abs(points[1:] - points[:-1]) > 1e-10 * np.abs(points[1:] - points[0])
    differs |= (data[1:] != data[:-1]) | (columns[1:] != columns[:-1]).any(axis=1)
    originals = np.flatnonzero(np.append(True, differs))

    probes = domain.cover(domain.nodes(13))
    locations = domain.to_user(probes)
    thinned = points[:: 1 + len(points) // 20_000]
    probed = kernel_matrix(kernel, thinned, locations)
    check_no_pole(kernel, domain, thinned, probes, probed)

    # The step must rise above the rounding of x itself, and of a single-precision kernel.
    coarseness = EPSILON * np.abs(locations).max() / np.abs(locations - locations[0]).max()
    step = min(max(1e-6, 1e3 * coarseness, 1e4 * precision_of(probed)), 1e-2)
    return Problem(
        kernel=kernel,
        domain=domain,
        samples=points,
        values=data,
        order=order,
        originals=originals,
        n_independent=len(originals),
        errors_known=errors is not None and not isinstance(errors, str),
        background=model,
        background_columns=columns,
        real_kernel=domain.dimension == 1 and not probed.imag.any(),
        rounding=max(1e-13, precision_of(values, probed)) ** 2,
        step=step,
        **_whiten(data, deviations[order], columns),
    )
