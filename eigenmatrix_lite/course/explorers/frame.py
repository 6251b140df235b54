"""Turn a function that paints a figure into a widget, a static picture or PNG bytes."""

import io
import textwrap
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import ipywidgets
import numpy as np
from IPython.display import Image, display
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

DPI = 100
_STYLE: Any = {
    "axes.formatter.limits": (-3, 5),  # Short tick labels fit the margins.
    "axes.titley": 1.0,  # Finding room for the titles would take a fifth of the redraw.
}


@dataclass(frozen=True)
class Control:
    """A labelled setting with finitely many values, so that a test can try them all."""

    label: str
    values: tuple[Any, ...]
    default: Any

    def __post_init__(self) -> None:
        if self.default not in self.values:
            raise ValueError(
                f"The default of {self.label!r}, {self.default!r}, must be one of {self.values}."
            )

    def value_labels(self) -> list[str]:
        """Return the values as text: numbers in one notation, short but all different."""
        if not any(isinstance(value, float) for value in self.values):
            return [str(value) for value in self.values]
        numbers = [value for value in self.values if isinstance(value, float | int) and value]
        scientific = any(not 1e-3 < abs(number) < 1e5 for number in numbers)

        def text(value: Any, digits: int) -> str:
            if value not in numbers:
                return "0" if value == 0 else str(value)
            if scientific:
                return np.format_float_scientific(value, digits - 1, trim="-").replace(".e", "e")
            return np.format_float_positional(value, digits, fractional=False, trim="-")

        fewest = 3 if scientific else 4  # So that 75.75 is not shown as 75.8.
        attempts = ([text(value, digits) for value in self.values] for digits in range(fewest, 18))
        return next(labels for labels in attempts if len(set(labels)) == len(set(self.values)))

    def widget(self) -> ipywidgets.Widget:
        """Return a new widget whose ``index`` is a position in `values`."""
        raise NotImplementedError("Use a Slider or a Choice.")


class Slider(Control):
    """A slider over ordered values, which redraws when it is released.

    Examples
    --------
    >>> Slider("noise", (0, 1e-4, 3e-3, 0.1), default=1e-4).value_labels()
    ['0', '1e-04', '3e-03', '1e-01']
    """

    def widget(self) -> ipywidgets.Widget:
        return ipywidgets.SelectionSlider(
            options=self.value_labels(),
            index=self.values.index(self.default),
            continuous_update=False,
            # The built-in readout clips long text, so the row shows the value instead.
            readout=False,
            layout={"width": "220px", "margin": "2px 14px 2px 8px"},
            tooltip=self.label,
        )


class Choice(Control):
    """A row of buttons, one of which is pressed.

    Examples
    --------
    >>> Choice("method", ("Prony", "ESPRIT"), default="ESPRIT").widget().value
    'ESPRIT'
    """

    def widget(self) -> ipywidgets.Widget:
        return ipywidgets.ToggleButtons(
            options=self.value_labels(),
            index=self.values.index(self.default),
            style={"button_width": "auto"},
        )


class _Panel(ipywidgets.VBox):
    def __repr__(self) -> str:
        # This text stands in for the widget wherever no kernel runs.
        return "(A live explorer: run this cell in JupyterLab to move its controls.)"


@dataclass(frozen=True)
class Explorer:
    """A figure with controls. It holds no state: each `widget` has its own.

    Parameters
    ----------
    draw : callable
        ``draw(figure, rng, **settings)`` paints an empty matplotlib figure, without pyplot.
        If it raises ValueError, the picture reports a failed recovery with that message.
        The margins fit a title and axis labels. For more, such as an outside legend, start with
        ``figure.set_layout_engine("constrained")``, at the price of a slower redraw.
    controls : dict
        A `Slider` or a `Choice` for each keyword of `draw`.
    figsize : tuple of float
        Width and height in inches.
    new_draw : bool
        Whether a button advances the seed of `rng`. The controls never change the seed.

    Examples
    --------
    >>> def draw(figure, rng, noise):
    ...     figure.subplots().plot(noise * rng.normal(size=20))
    >>> explorer = Explorer(draw, {"noise": Slider("noise", (0.1, 1.0), 0.1)}, new_draw=True)
    >>> explorer.render(noise=1.0)[1:4]
    b'PNG'
    """

    draw: Callable[..., object]
    controls: Mapping[str, Control]
    figsize: tuple[float, float] = (8.0, 3.4)
    new_draw: bool = False

    def paint(self, figure: Figure, seed: int = 0, **settings: Any) -> ValueError | None:
        """Draw on `figure` without rasterising it; return the error if the recovery failed."""
        if unknown := settings.keys() - self.controls.keys():
            raise TypeError(f"No control is called {min(unknown)!r}; use {list(self.controls)}.")
        defaults = {name: control.default for name, control in self.controls.items()}
        try:
            with warnings.catch_warnings(action="ignore"), rc_context(_STYLE):
                self.draw(figure, np.random.default_rng(seed), **defaults | settings)
        except ValueError as error:
            figure.clear()
            reason = textwrap.fill(str(error), width=int(10 * self.figsize[0]))
            message = f"The recovery failed at these settings.\n\n{reason}"
            figure.text(0.5, 0.5, message, ha="center", va="center", parse_math=False)
            return error
        return None

    def render(self, seed: int = 0, **settings: Any) -> bytes:
        """Return the picture as a PNG; controls that are not named keep their defaults."""
        width, height = self.figsize
        figure = Figure(figsize=self.figsize, dpi=DPI)
        # Fixed margins cost nothing, and hold the axes still while the tick labels change.
        figure.subplots_adjust(
            1.0 / width, 0.55 / height, 1 - 0.2 / width, 1 - 0.35 / height, wspace=0.34, hspace=0.5
        )
        canvas = FigureCanvasAgg(figure)
        self.paint(figure, seed, **settings)
        png = io.BytesIO()
        with warnings.catch_warnings(action="ignore"):
            canvas.print_png(png, pil_kwargs={"compress_level": 3})
        return png.getvalue()

    def show(self, seed: int = 0, **settings: Any) -> None:
        """Display the picture as a static figure, which stays visible without a kernel."""
        display(Image(self.render(seed, **settings), format="png"))

    def widget(self) -> ipywidgets.VBox:
        """Return a new box with the controls, at their defaults, above the picture."""
        inputs = {name: control.widget() for name, control in self.controls.items()}
        image = ipywidgets.Image(
            format="png", layout={"width": f"{self.figsize[0] * DPI:.0f}px", "max_width": "100%"}
        )
        seed = 0

        def redraw(_change: object = None) -> None:
            settings = {name: self.controls[name].values[inputs[name].index] for name in inputs}
            image.value = self.render(seed, **settings)

        def advance(_button: object) -> None:
            nonlocal seed
            seed += 1
            redraw()

        rows = []
        label_width = max((len(control.label) for control in self.controls.values()), default=0)
        for name, selector in inputs.items():
            selector.observe(redraw, "index")
            rows.append(_row(self.controls[name].label, label_width, selector))
        if self.new_draw:
            button = ipywidgets.Button(description="New draw", tooltip="Draw new random numbers")
            button.on_click(advance)
            rows.append(button)
        redraw()
        return _Panel([*rows, image])


def _row(label: str, label_width: int, selector: ipywidgets.Widget) -> ipywidgets.HBox:
    """Put a control between its label and its value, neither of which can be clipped."""
    parts = [ipywidgets.Label(label, layout={"min_width": f"{label_width}ch"}), selector]
    if isinstance(selector, ipywidgets.SelectionSlider):
        parts.append(ipywidgets.Label())
        ipywidgets.dlink((selector, "value"), (parts[-1], "value"))
    return ipywidgets.HBox(parts, layout={"flex_flow": "row wrap"})
