"""The part of the model that is linear: a polynomial in s, or columns that the caller gives."""

from dataclasses import dataclass
from numbers import Number

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from ._arrays import Array
from ._inputs import MAX_BACKGROUND_COLUMNS, MAX_DEGREE, as_count, as_numbers


@dataclass(frozen=True)
class Background:
    """How to build the background's columns at any samples."""

    size: int
    is_polynomial: bool = True
    # Powers of (s - centre) / reach stay well conditioned when s is a year or a Julian date.
    centre: complex = 0
    reach: float = 1

    def columns(self, samples: Array, given: ArrayLike | None = None) -> Array:
        """Return the columns at `samples`: computed for a polynomial, or else `given`, checked."""
        if self.is_polynomial:
            if given is not None:
                raise ValueError("background takes columns only if the fit was given columns.")
            scaled = (samples - self.centre) / self.reach
            return np.vander(scaled, self.size, increasing=True)
        if given is None:
            raise ValueError(
                "The background was fitted with your own columns. Pass their values at these "
                "samples as background=, or background=False for the spikes alone."
            )
        columns = as_numbers("background", given)
        columns = columns[:, None] if columns.ndim == 1 else columns
        if columns.shape != (len(samples), self.size):
            raise ValueError(
                f"background must have one row per sample, shape {(len(samples), self.size)}, "
                f"but has shape {columns.shape}."
            )
        return columns

    def to_user(self) -> Array:
        """Return the matrix that turns coefficients of `columns` into ones of 1, s, s², ..."""
        change = np.eye(self.size, dtype=complex if isinstance(self.centre, complex) else float)
        for degree in range(1, self.size if self.is_polynomial else 0):
            line = [-self.centre / self.reach, 1 / self.reach]
            powers = polynomial.polypow(line, degree)
            change[: degree + 1, degree] = np.pad(powers, (0, degree + 1 - len(powers)))
        return change


def read_background(given: int | ArrayLike | None, samples: Array) -> tuple[Background, Array]:
    """Interpret the `background` argument, and return it with its columns."""
    if given is None:
        return Background(0), np.empty((len(samples), 0))
    if isinstance(given, Number | str):
        degree = as_count("background, as a polynomial's degree,", given, 0, MAX_DEGREE)
        centre = (np.min(samples) + np.max(samples)) / 2
        background = Background(degree + 1, True, centre, np.abs(samples - centre).max() or 1.0)
        return background, background.columns(samples)
    columns = as_numbers("background", given)
    size = columns.shape[1] if columns.ndim > 1 else 1
    if len(np.atleast_1d(columns)) == len(samples):
        as_count("The number of background columns", size, 0, MAX_BACKGROUND_COLUMNS)
    elif size == len(samples):
        size = len(columns)  # Transposed: let the message show the shape that was meant.
    background = Background(size, is_polynomial=False)
    return background, background.columns(samples, columns)
