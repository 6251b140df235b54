"""Array types, and the dense linear algebra that several steps share."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from scipy.linalg import lapack

Array = NDArray[Any]
Kernel = Callable[[Array, Array], Any]

EPSILON = float(np.finfo(float).eps)


def squared_norms(columns: Array) -> Array:
    """Return the squared length of each column."""
    return np.einsum("i...,i...->...", columns.conj(), columns).real


def column_norms(columns: Array) -> Array:
    """Return the length of each column, even where its square would overflow or underflow."""
    with np.errstate(over="ignore", invalid="ignore"):
        norms = np.sqrt(squared_norms(columns))
    extreme = ~((norms > 1e-140) & (norms < 1e140))
    if extreme.any():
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
    return np.concatenate([array.real, array.imag]) if np.iscomplexobj(array) else array


def triangular_factor(matrix: Array) -> Array:
    """Return R of a QR factorisation. On small matrices NumPy's wrapper costs more than the QR."""
    factorise = lapack.zgeqrf if np.iscomplexobj(matrix) else lapack.dgeqrf
    return np.triu(factorise(matrix, lwork=32 * matrix.shape[1])[0][: matrix.shape[1]])


def svd(matrix: Array) -> tuple[Array, Array, Array]:
    """Return the thin SVD, by the slower QR iteration when divide and conquer does not converge."""
    try:
        return np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:
        return scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
