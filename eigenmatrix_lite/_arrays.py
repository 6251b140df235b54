"""Array types, and the dense linear algebra that several steps share."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from scipy.linalg import lapack

Array = NDArray[Any]
Kernel = Callable[[Array, Array], Any]

EPSILON = float(np.finfo(float).eps)


def squared_norms(columns: Array) -> Any:
    """Return the squared length of each column, or of one vector."""
    if columns.ndim == 1:
        return np.vdot(columns, columns).real
    return np.einsum("i...,i...->...", columns.conj(), columns).real


def column_norms(columns: Array) -> Array:
    """Return the length of each column, even where its square would overflow or underflow."""
    norms = np.sqrt(squared_norms(columns))
    if norms.size and not 1e-140 < norms.min() <= norms.max() < 1e140:
        extreme = ~((norms > 1e-140) & (norms < 1e140))
        norms[extreme] = np.hypot.reduce(np.abs(columns[:, extreme]), axis=0)
    return norms


def reciprocal(scales: Array) -> Array:
    """Return 1 / scales, and 0 where a scale has underflowed, so that its column stays zero."""
    usable = np.abs(scales) > 1e-290
    return usable / np.where(usable, scales, 1)


def unit_columns(columns: Array) -> Array:
    """Scale each column to length 1."""
    return columns * reciprocal(column_norms(columns))


def stack_parts(array: Array) -> Array:
    """Write complex rows as twice as many real ones."""
    return np.concatenate([array.real, array.imag]) if array.dtype.kind == "c" else array


# On the small matrices of one recovery NumPy's wrappers cost more than LAPACK does, so the
# functions below call it directly.


def _routine(name: str, *arrays: Array) -> Any:
    return getattr(lapack, ("z" if np.result_type(*arrays).kind == "c" else "d") + name)


@lru_cache(maxsize=64)
def _upper(shape: tuple[int, int]) -> Array:
    return np.triu(np.ones(shape, dtype=bool))


def triangular_factor(matrix: Array) -> Array:
    """Return R of a QR factorisation."""
    packed = _routine("geqrf", matrix)(matrix, lwork=32 * matrix.shape[1])[0][: matrix.shape[1]]
    return packed * _upper(packed.shape)


def solve_triangular(triangle: Array, right: Array, *, adjoint: bool = False) -> Array:
    """Solve R x = right, or Rᴴ x = right, for an invertible upper triangular R."""
    return _routine("trtrs", triangle, right)(triangle, right, trans=2 * adjoint)[0]


def svd(matrix: Array) -> tuple[Array, Array, Array]:
    """Return the thin SVD, by the slower QR iteration when divide and conquer does not converge."""
    left, singular, right, failed = _routine("gesdd", matrix)(matrix, full_matrices=False)
    if failed:
        return scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
    return left, singular, right


def eigenvalues(matrix: Array) -> Array:
    """Return the eigenvalues, as complex numbers."""
    if matrix.dtype.kind == "c":
        return lapack.zgeev(matrix, compute_vl=False, compute_vr=False)[0]
    real, imaginary, *_ = lapack.dgeev(matrix, compute_vl=False, compute_vr=False)
    return real + 1j * imaginary
