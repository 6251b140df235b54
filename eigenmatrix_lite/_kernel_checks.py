"""Call the user's kernel, and explain it when it does not broadcast or is singular."""

import inspect
from typing import NoReturn

import numpy as np

from ._arrays import Array, Kernel
from ._shapes import Domain

_LINE = np.linspace(-1, 1, 17)
_SQUARE = (_LINE[:, None] + 1j * _LINE).ravel()
_RADII = 0.3 * 0.2 ** np.arange(17)
_CURE = "Shrink or move the domain so that the kernel is finite on all of it."


def _call(kernel: Kernel, samples: Array, locations: Array) -> Array:
    if not callable(kernel):
        raise TypeError(f"kernel must be a function G(s, x), not {type(kernel).__name__}.")
    try:
        with np.errstate(all="ignore"):
            matrix = np.asarray(kernel(samples[:, None], locations[None, :]))
    except (TypeError, ValueError, IndexError) as error:
        raise TypeError(f"{_advice(kernel)} It raised {type(error).__name__}: {error}") from error
    if matrix.shape != (len(samples), len(locations)):
        raise ValueError(
            f"kernel does not broadcast: s of shape {(len(samples), 1)} and x of shape "
            f"{(1, len(locations))} gave shape {matrix.shape}. It must use both s and x, "
            "entry by entry."
        )
    if matrix.dtype.kind not in "biufc":
        raise TypeError(f"kernel must return real or complex numbers, not {matrix.dtype}.")
    return matrix


def _advice(kernel: Kernel) -> str:
    try:
        inspect.signature(kernel).bind(0, 0)
    except TypeError:
        return (
            "kernel must take two arguments, s and x. One with a parameter is made by a call, "
            "as in kernels.gaussian(0.5)."
        )
    except ValueError:  # A compiled function may have no signature.
        pass
    return (
        "kernel must broadcast over a column s and a row x: use np.exp and np.where rather than "
        "math.exp and if, or wrap it in np.vectorize."
    )


def kernel_matrix(kernel: Kernel, samples: Array, locations: Array) -> Array:
    """Return the matrix of G(s_j, x_k), which is checked to be finite."""
    matrix = _call(kernel, samples, locations)
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise ValueError(
            f"kernel is not finite at s = {samples[row]:.6g}, x = {locations[column]:.6g}: it is "
            f"singular or overflows there. {_CURE}"
        )
    return matrix


def _refuse_pole(sample: complex, location: complex) -> NoReturn:
    raise ValueError(
        f"kernel is singular inside the domain: for the sample s = {sample:.6g} it has a pole at "
        f"x = {location:.6g}. {_CURE}"
    )


def check_no_pole(kernel: Kernel, domain: Domain, samples: Array, t: Array, matrix: Array) -> None:
    """Refuse a kernel that is infinite between the points `t`, where its values are `matrix`."""
    sizes = np.abs(matrix)
    # The commonest pole is at x = s, for a sample inside the domain.
    suspects = samples[np.argsort(sizes.max(axis=1))[-32:]]
    with np.errstate(all="ignore"):
        nearest = domain.to_user(domain.project(domain.to_reference(suspects)))
    inside = suspects[np.abs(nearest - suspects) <= 1e-13 * np.abs(suspects)]
    if len(inside):
        x = inside if np.iscomplexobj(nearest) else inside.real
        infinite = np.isinf(_call(kernel, inside, x.astype(nearest.dtype)).diagonal())
        if infinite.any():
            _refuse_pole(inside[infinite][0], x[infinite][0])

    # For any other, zoom in on the largest entry. Only a pole keeps growing.
    row, column = np.unravel_index(sizes.argmax(), matrix.shape)
    sample, centre, first_peak = samples[row : row + 1], t[column], abs(matrix[row, column])
    patch = _LINE if domain.real_reference else _SQUARE
    for radius in _RADII:
        points = domain.project(centre + radius * patch)
        sizes = np.abs(_call(kernel, sample, domain.to_user(points))[0])
        sizes[np.isnan(sizes)] = 0  # 0/0 at a removable singularity is no pole.
        centre, peak = points[sizes.argmax()], sizes.max()
        if peak < np.inf and np.count_nonzero(sizes >= peak / 2) > len(patch) // 2:
            return
        if peak == np.inf:
            break
    if peak > 1e3 * first_peak:
        _refuse_pole(sample[0], domain.to_user(np.array([centre]))[0])
