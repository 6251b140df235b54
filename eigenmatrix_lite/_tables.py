"""A recovery as a table: text, HTML and the columns of a CSV file."""

from html import escape
from math import floor, isfinite, log10
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Array

if TYPE_CHECKING:
    from .result import Recovery

_STARTS = {
    "eigenmatrix": "found by the eigenmatrix",
    "greedy": "found by the greedy search, not by the eigenmatrix",
    "swap": "found by swapping spikes in a first fit",
    "given": "refined from the given locations",
}
_MOST_DIGITS = 10  # Further ones are rounding, and differ between machines.


def _with_error(value: complex, error: float) -> str:
    """Write a value to the second digit of its error."""
    size = max(abs(value), error)
    if not isfinite(size) or not size or error > 10 * abs(value):
        return f"{value:z.2g} ± {error:.2g}"
    exponent = floor(log10(size))
    finest = exponent - _MOST_DIGITS + 1
    exact = error < 10.0 ** (finest + 1)
    last = finest if exact else floor(log10(error)) - 1
    shift = 0 if -4 <= exponent <= 8 and last <= 0 else exponent
    decimals, unit = shift - last, 10.0**shift
    text = f"{value / unit:z.{decimals}f}"
    text += "" if exact else f" ± {error / unit:.{decimals}f}"
    return f"({text})e{shift}" if shift else text


def _is_sinusoid(fit: "Recovery") -> bool:
    return np.iscomplexobj(fit.weights) and not np.iscomplexobj(fit.values)


def _rows(fit: "Recovery") -> list[list[str]]:
    columns = {
        "spike": [str(number + 1) for number in range(fit.n_spikes)],
        "location": list(map(_with_error, fit.locations, fit.location_errors)),
    }
    if _is_sinusoid(fit):
        columns["amplitude"] = list(map(_with_error, np.abs(fit.weights), fit.amplitude_errors))
        columns["phase at s = 0"] = [f"{phase:z.3f}" for phase in np.angle(fit.weights)]
    else:
        columns["weight"] = list(map(_with_error, fit.weights, fit.weight_errors))
    return [list(columns), *map(list, zip(*columns.values(), strict=True))] if fit.n_spikes else []


def _heading(fit: "Recovery") -> str:
    if not fit.n_spikes:
        return f"No spikes in {len(fit.samples)} samples"
    plural = "s" if fit.n_spikes > 1 else ""
    return f"{fit.n_spikes} spike{plural} from {len(fit.samples)} samples, {_STARTS[fit.start]}"


def _notes(fit: "Recovery") -> list[str]:
    levels = ", ".join(map(_with_error, fit.background, fit.background_errors))
    exact = np.abs(fit.residuals).max() <= 1e-12 * np.abs(fit.values).max()
    return [
        *([f"Background: {levels}"] if levels else []),
        "Noise level: rounding only" if exact else f"Noise level: {fit.noise_level:.2g}",
        *(f"Doubt: {doubt}" for doubt in fit.doubts),
    ]


def as_text(fit: "Recovery") -> str:
    """Return the table in aligned columns."""
    rows = _rows(fit)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["   ".join(map(str.rjust, row, widths)) for row in rows]
    return "\n".join([_heading(fit), *lines, *_notes(fit)])


def as_html(fit: "Recovery") -> str:
    """Return the table for a notebook."""
    rows = [
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for index, row in enumerate(_rows(fit))
        for tag in ["td" if index else "th"]
    ]
    table = (
        f"<table><thead>{rows[0]}</thead><tbody>{''.join(rows[1:])}</tbody></table>" if rows else ""
    )
    notes = "<br>".join(map(escape, _notes(fit)))
    return f"<div><p><b>{escape(_heading(fit))}</b></p>{table}<p>{notes}</p></div>"


def csv_columns(fit: "Recovery") -> dict[str, Array]:
    """Return real columns by name: a complex quantity becomes two."""
    columns: dict[str, Array] = {}
    for name, values, errors in [
        ("location", fit.locations, fit.location_errors),
        ("weight", fit.weights, fit.weight_errors),
    ]:
        if np.iscomplexobj(values):
            columns |= {f"{name}_real": values.real, f"{name}_imag": values.imag}
        else:
            columns[name] = values
        columns[f"{name}_error"] = errors
    if _is_sinusoid(fit):
        columns["amplitude"], columns["amplitude_error"] = np.abs(fit.weights), fit.amplitude_errors
        columns["phase"] = np.angle(fit.weights)
    return columns
