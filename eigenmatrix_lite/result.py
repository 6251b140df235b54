"""The result of a recovery."""

import csv
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _tables
from ._arrays import Array, Kernel
from ._background import Background
from ._inputs import as_numbers
from ._kernel_checks import kernel_matrix
from ._shapes import Domain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Recovery"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Recovery:
    """Spikes with their error bars, as `recover` and `refine` return them.

    An error is one standard deviation, from the Jacobian and scaled by the residual. For a complex
    number it is the root-mean-square distance in the plane.

    Attributes
    ----------
    locations, weights : ndarray
        After refinement, sorted by location (by real part, then imaginary part).
    location_errors, weight_errors, amplitude_errors : ndarray
        The last is the error of ``abs(weights)``. Use it for sinusoids: their phase refers to
        s = 0, so `weight_errors` grows with the distance of the samples from there.
    background, background_errors : ndarray
        The coefficients of 1, s, s², ... or of the given columns.
    covariance : ndarray
        Of the real parameters: locations, weights, then background, each as its real parts
        followed, if it is complex, by its imaginary parts.
    initial_locations, initial_weights : ndarray or None
        The eigenmatrix's estimate before any refinement; None where none was made.
    rss : float
        The sum of ``abs(residual / error)**2``.
    noise_level : float
        Estimated from the residual: the noise's deviation if `errors` was None, its relative size
        if "relative", and otherwise the factor by which it exceeds `errors`.
    start : str
        What led to the fit: "eigenmatrix", "greedy", "swap", or "given" for `refine`.
    doubts : tuple of str
        The reasons for doubt, each with what to try. A good fit has none.
    kernel, domain, samples, values
        The problem, with the rows in the caller's order.
    residuals, weighted_residuals : ndarray
        The values less the model; and the same divided by the errors.

    Examples
    --------
    >>> import eigenmatrix_lite as em
    >>> s = np.linspace(0, 4, 30)
    >>> fit = em.recover(em.kernels.decay, em.Interval(0, 5), s, 3 * np.exp(-2 * s))
    >>> fit.predict([0]).round(6)
    array([3.])
    """

    locations: Array
    weights: Array
    location_errors: Array
    weight_errors: Array
    amplitude_errors: Array
    background: Array
    background_errors: Array
    covariance: Array
    initial_locations: Array | None
    initial_weights: Array | None
    rss: float
    noise_level: float
    start: str
    doubts: tuple[str, ...]
    kernel: Kernel
    domain: Domain
    samples: Array
    values: Array
    residuals: Array
    weighted_residuals: Array
    _background_model: Background = field(compare=False)
    _background_levels: Array = field(compare=False)

    @property
    def n_spikes(self) -> int:
        """The number of spikes."""
        return len(self.locations)

    def predict(self, samples: ArrayLike, *, background: bool | ArrayLike = True) -> Array:
        """Return the model at `samples`, of any shape.

        With ``background=False`` that is the spikes alone. If the fit was given background columns,
        pass their values at `samples` instead of True.
        """
        points = as_numbers("samples", samples)
        flat = points.ravel()
        model = np.zeros(len(flat), self.values.dtype)
        if self.n_spikes and len(flat):
            model = kernel_matrix(self.kernel, flat, self.locations) @ self.weights
        if background is not False:
            given = None if background is True else background
            model = model + self._background_model.columns(flat, given) @ self._background_levels
        return (model if np.iscomplexobj(self.values) else model.real).reshape(points.shape)

    def plot(self) -> "Figure":
        """Draw the data with the model, the residuals and the spikes. Needs matplotlib."""
        try:
            from .course.plots.fit import plot_fit
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError("plot needs matplotlib: pip install matplotlib") from error
        return plot_fit(self)

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write one row per spike, with every digit, to a file that does not exist yet."""
        columns = _tables.csv_columns(self)
        try:
            with open(path, "x", newline="", encoding="utf-8") as file:
                rows = zip(*(column.tolist() for column in columns.values()), strict=True)
                csv.writer(file).writerows([list(columns), *rows])
        except FileExistsError:
            raise FileExistsError(
                f"{path} exists, and was left alone. Pick another name."
            ) from None

    def __repr__(self) -> str:
        return _tables.as_text(self)

    def _repr_html_(self) -> str:
        return _tables.as_html(self)
