"""The three reference shapes: the segment [-1, 1], the unit circle and the unit disk.

Every solver works with a point ``t`` of one of these. A domain adds the map to the user's ``x``.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array

_EDGE = 1 - 1e-14
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Domain(ABC):
    """Where spikes may lie: the image of a reference shape under a map x = φ(t)."""

    dimension: ClassVar[int] = 1
    """The real numbers that it takes to place one spike."""
    real_reference: ClassVar[bool] = False
    """Whether t is real."""

    @abstractmethod
    def to_user(self, t: ArrayLike) -> Array:
        """Return x = φ(t)."""

    def to_reference(self, x: ArrayLike) -> Array:
        """Return the t with φ(t) = x, or with φ(t) nearest to x if x is not in the domain."""
        x = np.asarray(x)
        seeds = self.cover(self.nodes(128))
        t = seeds[np.abs(x[..., None] - self.to_user(seeds)).argmin(axis=-1)]
        for _ in range(12):  # Newton's method, from the nearest seed
            direction = self.directions(t)[0]
            ahead, behind = self.project(t + 1e-6 * direction), self.project(t - 1e-6 * direction)
            rise = self.to_user(ahead) - self.to_user(behind)
            t = self.project(
                t + (x - self.to_user(t)) * (ahead - behind) / np.where(rise == 0, np.inf, rise)
            )
        return t

    @abstractmethod
    def nodes(self, n_nodes: int) -> Array:
        """Return the paper's grid in t: Chebyshev points, or equally spaced ones on the circle."""

    @abstractmethod
    def path(self, fractions: Array) -> Array:
        """Return the t at each fraction of the way along the line that carries the nodes."""

    @abstractmethod
    def project(self, t: ArrayLike) -> Array:
        """Return the nearest point of the reference shape."""

    @abstractmethod
    def directions(self, t: Array) -> Array:
        """Return the unit directions in which each t can move, the outward one first."""

    @abstractmethod
    def on_boundary(self, t: Array) -> Array:
        """Tell which t cannot move outward."""

    def cover(self, nodes: Array) -> Array:
        """Return points over the whole shape, about as fine as `nodes` are along their line."""
        return nodes

    def polynomials(self, t: Array, degree: int) -> Array:
        """Return p_0(t), ..., p_degree(t) as columns, in a basis well conditioned on the shape."""
        return t[:, None] ** np.arange(degree + 1)

    def times_t(self, rows: Array) -> Array:
        """Turn columns that go as p_0(t), ..., p_l(t) into t p_0, ..., t p_(l-1)."""
        return rows[:, 1:]


class Segment(Domain):
    """A domain whose reference shape is [-1, 1]."""

    real_reference = True

    def nodes(self, n_nodes: int) -> Array:
        return self.path(np.arange(n_nodes) / (n_nodes - 1))

    def path(self, fractions: Array) -> Array:
        return -np.cos(np.pi * fractions)

    def project(self, t: ArrayLike) -> Array:
        return np.minimum(np.maximum(np.asarray(t).real, -1.0), 1.0)

    def directions(self, t: Array) -> Array:
        return np.copysign(1.0, t)[None]

    def on_boundary(self, t: Array) -> Array:
        return np.abs(t) >= _EDGE

    def polynomials(self, t: Array, degree: int) -> Array:
        return np.cos(np.arccos(t)[:, None] * np.arange(degree + 1))

    def times_t(self, rows: Array) -> Array:
        # t T_0 = T_1, and t T_k = (T_(k-1) + T_(k+1)) / 2.
        return np.hstack([rows[:, 1:2], (rows[:, :-2] + rows[:, 2:]) / 2])


class _Round(Domain):
    """A domain whose nodes lie on the unit circle."""

    def nodes(self, n_nodes: int) -> Array:
        return np.exp(2j * np.pi * np.arange(n_nodes) / n_nodes)

    def path(self, fractions: Array) -> Array:
        # Starting at -1 keeps the branch cut of t**s between the two ends.
        return np.exp(1j * np.pi * (2 * fractions - 1))


class Ring(_Round):
    """A domain whose reference shape is the unit circle."""

    def project(self, t: ArrayLike) -> Array:
        return np.exp(1j * np.angle(np.asarray(t)))

    def directions(self, t: Array) -> Array:
        return (1j * t)[None]

    def on_boundary(self, t: Array) -> Array:
        return np.zeros(t.shape, dtype=bool)


class Region(_Round):
    """A domain whose reference shape is the closed unit disk."""

    dimension = 2

    def project(self, t: ArrayLike) -> Array:
        t = np.asarray(t, dtype=complex)
        return t / np.maximum(np.abs(t), 1)

    def directions(self, t: Array) -> Array:
        outward = np.exp(1j * np.angle(t))
        return np.array([outward, 1j * outward])

    def on_boundary(self, t: Array) -> Array:
        return np.abs(t) >= _EDGE

    def cover(self, nodes: Array) -> Array:
        # A sunflower spiral fills the disk evenly. Kernels vary fastest near the rim: add rings.
        index = np.arange(min(len(nodes) ** 2 // 8, 8192))
        spiral = np.sqrt(index / len(index)) * np.exp(1j * _GOLDEN_ANGLE * index)
        return np.concatenate([spiral, 0.96 * nodes[::2], 0.99 * nodes[1::2], nodes])
