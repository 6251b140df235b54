"""The explorer frame, and every position of every explorer in the course."""

import io
import itertools
import traceback
import warnings
from pathlib import Path

import ipywidgets
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import eigenmatrix_lite
from eigenmatrix_lite.course.explorers import Choice, Explorer, Slider, all_explorers, frame


def draw_wave(figure, rng, noise, shape):
    wave = {"sine": np.sin, "cosine": np.cos}[shape](np.arange(20))
    figure.subplots().plot(wave + noise * rng.normal(size=20))


WAVE = Explorer(
    draw_wave,
    {
        "noise": Slider("noise", (1e-4, 0.1, 1.0), 0.1),
        "shape": Choice("shape", ("sine", "cosine"), "sine"),
    },
    figsize=(3, 2),
    new_draw=True,
)
EXPLORERS = all_explorers() | {"wave": WAVE}
every_explorer = pytest.mark.parametrize("explorer", EXPLORERS.values(), ids=EXPLORERS)


def find(box, kind):
    if isinstance(box, kind):
        return [box]
    return [found for child in getattr(box, "children", ()) for found in find(child, kind)]


def picture(box):
    return bytes(find(box, ipywidgets.Image)[0].value)


def selectors(box):
    return find(box, (ipywidgets.SelectionSlider, ipywidgets.ToggleButtons))


def positions(explorer):
    """Each control's values with the others at their defaults, then the corners."""
    controls = explorer.controls
    defaults = {name: control.default for name, control in controls.items()}
    lines = [defaults | {name: value} for name in controls for value in controls[name].values]
    ends = [(control.values[0], control.values[-1]) for control in controls.values()]
    corners = [dict(zip(controls, corner, strict=True)) for corner in itertools.product(*ends)]
    every = lines + corners
    return [settings for k, settings in enumerate(every) if settings not in every[:k]]


def is_a_failed_recovery(error):
    """NumPy and matplotlib raise ValueError for bugs too, and those must not pass as failures."""
    origin = traceback.extract_tb(error.__traceback__)[-1]
    ours = Path(origin.filename).is_relative_to(Path(eigenmatrix_lite.__file__).parent)
    return isinstance(error, np.linalg.LinAlgError) or (ours and origin.line.startswith("raise"))


@every_explorer
def test_every_position_draws(explorer):
    for seed, settings in enumerate(positions(explorer)):
        figure = Figure()
        if error := explorer.paint(figure, seed, **settings):
            if not is_a_failed_recovery(error):
                raise AssertionError(f"a bug at seed {seed}, {settings}") from error
        else:
            assert any(axes.has_data() for axes in figure.axes), settings


@every_explorer
def test_it_opens_on_a_picture_that_every_control_changes(explorer):
    assert explorer.paint(Figure()) is None
    box = explorer.widget()
    for name, selector in zip(explorer.controls, selectors(box), strict=True):
        before = picture(box)
        selector.index += -1 if selector.index else 1
        assert picture(box) != before, name
    buttons = find(box, ipywidgets.Button)
    assert len(buttons) == explorer.new_draw
    for button in buttons:
        before = picture(box)
        button.click()
        assert picture(box) != before


def test_two_widgets_share_no_state():
    moved, left_alone = WAVE.widget(), WAVE.widget()
    selectors(moved)[0].index = 2
    find(moved, ipywidgets.Button)[0].click()
    assert picture(left_alone) == picture(WAVE.widget()) == WAVE.render()
    selectors(left_alone)[1].index = 1
    assert picture(left_alone) == WAVE.render(shape="cosine")


def test_the_button_advances_the_seed_and_a_slider_keeps_it():
    box = WAVE.widget()
    find(box, ipywidgets.Button)[0].click()
    selectors(box)[0].index = 2
    assert picture(box) == WAVE.render(seed=1, noise=1.0) != WAVE.render(seed=0, noise=1.0)
    assert [label.value for label in find(box, ipywidgets.Label)] == ["noise", "1e+00", "shape"]
    assert not selectors(box)[0].continuous_update


def test_show_displays_the_png_at_the_figure_size(monkeypatch):
    shown = []
    monkeypatch.setattr(frame, "display", shown.append)
    WAVE.show(noise=1.0)
    assert [image.data for image in shown] == [WAVE.render(noise=1.0)]
    assert imread(io.BytesIO(shown[0].data)).shape[:2] == (200, 300)


def test_a_failed_recovery_replaces_the_picture_and_warnings_stay_inside(recwarn):
    def draw(figure, rng):
        figure.subplots()
        warnings.warn("doubtful", stacklevel=1)
        raise ValueError(r"no $\spike$")

    explorer, figure = Explorer(draw, {}), Figure()
    assert isinstance(explorer.paint(figure), ValueError)
    assert not figure.axes
    assert figure.texts[0].get_text().endswith("failed at these settings.\n\nno $\\spike$")
    assert explorer.render().startswith(b"\x89PNG")
    assert not recwarn


def test_bugs_are_not_taken_for_failed_recoveries():
    with pytest.raises(ZeroDivisionError):
        Explorer(lambda figure, rng: 1 / 0, {}).render()
    mismatch = Explorer(lambda figure, rng: figure.subplots().plot([1, 2], [1, 2, 3]), {})
    assert not is_a_failed_recovery(mismatch.paint(Figure()))


def test_mistaken_settings_are_named():
    with pytest.raises(TypeError, match="'nois'.*noise"):
        WAVE.render(nois=1.0)
    with pytest.raises(ValueError, match="default of 'gap'"):
        Slider("gap", (1, 2), 3)


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ((8, 16, 100_000), ["8", "16", "100000"]),
        ((0.0, 0.1 + 0.2, 1.0, 250.0), ["0", "0.3", "1", "250"]),
        (tuple(np.logspace(-5, -4, 3)), ["1e-05", "3.16e-05", "1e-04"]),
        ((1.0001, 1.0002), ["1.0001", "1.0002"]),
        (("auto", 1e-8), ["auto", "1e-08"]),
    ],
)
def test_values_are_labelled_briefly_and_distinctly(values, labels):
    assert Slider("any", values, values[0]).value_labels() == labels
