"""Checks at the door: turn what the caller gave into clean arrays, or say what is wrong."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import EPSILON, Array
from ._shapes import Domain

MAX_SAMPLES = 2_000_000
MAX_SPIKES = 100
MAX_SAMPLES_TIMES_SPIKES = 20_000_000
MAX_NODES = 8192
MAX_GRID_ENTRIES = 50_000_000
MAX_DEGREE = 20
MAX_BACKGROUND_COLUMNS = 1000


def as_numbers(name: str, given: Any) -> Array:
    """Return a finite float64 or complex128 copy of `given`."""
    if np.ma.is_masked(given):
        raise ValueError(
            f"{name} has {np.ma.count_masked(given)} masked entries. "
            "Drop those rows from every array first."
        )
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name} must be a regular array of numbers. ({error})") from error
    if array.dtype.kind in "mM":
        raise TypeError(f"{name} holds dates or durations. Convert them to numbers, such as days.")
    if array.dtype.kind == "O":
        try:
            array = np.real_if_close(array.astype(complex), tol=1e-300)
        except (TypeError, ValueError) as error:
            raise TypeError(f"{name} has entries that are missing or not numbers.") from error
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers, not text. read_samples reads a table.")
    array = array.astype(complex if array.dtype.kind == "c" else float)
    if not np.isfinite(array).all():
        bad = np.argwhere(~np.isfinite(np.atleast_1d(array)))
        raise ValueError(
            f"{name} must be finite, but has {len(bad)} NaN or infinite entries, the first at "
            f"index {bad[0, 0]}. Drop those rows from every array first."
        )
    return array


def as_vector(name: str, given: Any, length: int | None = None) -> Array:
    """Return `given` as a one-dimensional array, with one entry per sample if `length` is set."""
    if hasattr(given, "__len__") and getattr(given, "ndim", 1) > 0 and len(given) > MAX_SAMPLES:
        raise ValueError(
            f"{name} has {len(given):,} entries, over the limit of {MAX_SAMPLES:,}. "
            "Average neighbouring samples first."
        )
    array = as_numbers(name, given)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, but has shape {array.shape}.")
    if length is not None and len(array) != length:
        raise ValueError(
            f"{name} and samples must have the same length, not {len(array)} and {length}."
        )
    return array


def as_samples(given: ArrayLike) -> Array:
    """Return the sample points, of which there must be some."""
    samples = as_vector("samples", given)
    if not len(samples):
        raise ValueError("samples is empty: there is nothing to fit.")
    return samples


def as_count(name: str, given: Any, least: int, most: int) -> int:
    """Return a whole number between the two limits."""
    if isinstance(given, bool) or not isinstance(given, Integral):
        raise TypeError(f"{name} must be a whole number, not {given!r}.")
    if int(given) < least:
        raise ValueError(f"{name} must be at least {least}, not {given}.")
    if int(given) > most:
        raise ValueError(f"{name} is {given:,}, over the limit of {most:,}.")
    return int(given)


def check_domain(domain: Any) -> None:
    """Refuse anything but a domain."""
    if not isinstance(domain, Domain):
        raise TypeError(
            f"domain must be a domain such as Interval(lower, upper) or Disk(), not {domain!r}."
        )


def precision_of(*given: Any) -> float:
    """Return the rounding unit of the coarsest floating-point type among the arrays."""
    types = [np.asarray(array).dtype for array in given]
    return max([EPSILON] + [float(np.finfo(kind).eps) for kind in types if kind.kind in "fc"])


def as_deviations(errors: ArrayLike | str | None, values: Array) -> Array:
    """Return each value's standard deviation, up to a common factor if that is unknown."""
    if errors is None:
        return np.ones(len(values))
    if isinstance(errors, str):
        if errors != "relative":
            raise ValueError(f'errors must be None, "relative" or numbers, not {errors!r}.')
        # A zero would claim infinite accuracy. Trust it as far as the smallest nonzero value.
        sizes = np.abs(values)
        nonzero = sizes[sizes > 1e-12 * sizes.max()]
        return np.maximum(sizes, nonzero.min() if len(nonzero) else 1.0)
    if np.ndim(errors) == 0:
        deviations = np.full(len(values), as_numbers("errors", errors))
    else:
        deviations = as_vector("errors", errors, len(values))
    if np.iscomplexobj(deviations):
        raise TypeError("errors must be real: give hypot(real error, imaginary error).")
    if (deviations <= 0).any():
        first = np.argmax(deviations <= 0)
        raise ValueError(
            f"errors must be positive standard deviations, but entry {first} is "
            f"{deviations[first]:g}. If the noise is unknown, leave errors out."
        )
    return deviations
