"""The atoms of the spikes and their slopes, found by differences: a kernel needs no derivative."""

from typing import NamedTuple

import numpy as np

from ._arrays import Array, reciprocal
from ._problem import Problem


class Tangent(NamedTuple):
    """The spikes' atoms and their slopes in t, each atom divided by its own largest entry.

    The division changes no span. It takes out any factor common to all samples, such as the
    phase that spins with x when the samples are Julian dates, which no difference could follow.
    """

    atoms: Array  # (sample, spike)
    slopes: Array  # (sample, direction, spike)
    pivot_rows: Array  # the sample at which each atom is largest
    scales: Array  # what each atom was multiplied by
    growth: Array  # (direction, spike): the slope of the log of the largest entry's size
    stretch: Array  # (direction, spike): dx/dt
    on_axis: Array  # which spikes are held to the real axis; see `held_to_axis`

    def held_to_axis(self, locations: Array) -> "Tangent":
        """Take the imaginary parts away from spikes with a real location and a real atom.

        Real values show neither the imaginary part of such a spike's weight nor, to first order,
        that of its location. It is a plain decay among damped oscillations.
        """
        on_axis = np.abs(locations.imag) < 1e-11 * np.abs(self.stretch[0])
        on_axis &= np.abs(self.atoms.imag).max(axis=0) < 1e-7
        if not on_axis.any():
            return self
        along = np.cos(np.angle(self.stretch))  # the real axis, in terms of the two directions
        along /= np.hypot(*along)

        def held(rates: Array) -> Array:
            return np.where(on_axis, along * (along * rates.real).sum(-2, keepdims=True), rates)

        return self._replace(
            atoms=np.where(on_axis, self.atoms.real, self.atoms),
            slopes=held(self.slopes),
            growth=held(self.growth),
            stretch=held(self.stretch),
            on_axis=on_axis,
        )


def tangent_at(problem: Problem, t: Array, step: float | None = None) -> Tangent:
    """Return the atoms at `t` with their slopes, by central differences inside the domain."""
    step = step or problem.step
    directions = problem.domain.directions(t)
    moves = step * directions
    points = problem.domain.project(np.concatenate([t[None], t + moves, t - moves]))
    x = problem.domain.to_user(points)
    atoms = problem.atoms_at(x.ravel()).reshape(len(problem.samples), *points.shape)
    pivot_rows = np.abs(atoms[:, 0]).argmax(axis=0)
    scales = reciprocal(atoms[pivot_rows, :, np.arange(len(t))].T)
    atoms *= scales

    sides = (2, *moves.shape)
    around = atoms[:, 1:].reshape(len(atoms), *sides)
    rise = around[:, 0] - around[:, 1]
    if step > 1e-11 and np.abs(rise).max(initial=0) > 0.05:
        return tangent_at(problem, t, step / 30)  # The kernel has features as fine as the step.
    ahead, behind = points[1:].reshape(sides)
    run = ((ahead - behind) / directions).real
    x_ahead, x_behind = x[1:].reshape(sides)
    size_ahead, size_behind = np.log(np.abs(scales[1:]) + 1e-320).reshape(sides)
    tangent = Tangent(
        atoms=atoms[:, 0],
        slopes=rise / run,
        pivot_rows=pivot_rows,
        scales=scales[0],
        growth=(size_behind - size_ahead) / run,
        stretch=(x_ahead - x_behind) / run,
        on_axis=np.zeros(len(t), dtype=bool),
    )
    return tangent.held_to_axis(x[0]) if problem.real_part and len(moves) == 2 else tangent
