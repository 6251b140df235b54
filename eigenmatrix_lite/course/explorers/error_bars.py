"""The error bars of a pair of spikes over repeated draws, as the pair nears the limit."""

import numpy as np
from matplotlib.figure import Figure

import eigenmatrix_lite as em

from ..examples import DECONVOLUTION, add_noise
from ..plots.uncertainty import intervals
from .frame import Explorer, Slider

_SAMPLES = np.linspace(-3, 3, 60)
_N_DRAWS = 10


def _draw(figure: Figure, rng: np.random.Generator, gap: float, sigma: float) -> None:
    setup = (DECONVOLUTION.kernel, DECONVOLUTION.domain, _SAMPLES)
    truth = np.array([-gap / 2, gap / 2])
    exact = DECONVOLUTION.kernel(_SAMPLES[:, None], truth).sum(axis=1)
    bound = em.cramer_rao_bound(*setup, truth, [1, 1], sigma * exact)[0].max()
    fits = [
        em.refine(*setup, add_noise(exact, sigma, rng), truth, errors="relative")
        for _ in range(_N_DRAWS)
    ]
    ax = figure.subplots()
    reaches = 1.96 * np.array([fit.location_errors for fit in fits])
    intervals(ax, np.array([fit.locations for fit in fits]), reaches, truth)
    doubted = sum(bool(fit.doubts) for fit in fits)
    title = f"the bound is {bound / gap:.2g} times the gap; {doubted} of {_N_DRAWS} fits warn"
    ax.set(xlim=(-0.4, 0.4), title=title)


error_bar_explorer = Explorer(
    _draw,
    {
        "gap": Slider("gap d", (0.05, 0.1, 0.14, 0.2, 0.28, 0.4), default=0.4),
        "sigma": Slider("noise σ", (1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2), default=1e-2),
    },
    new_draw=True,
)
