"""The same noisy data read from the cut eigenmatrix and from the whitened one."""

import numpy as np
from matplotlib.figure import Figure

import eigenmatrix_lite as em

from ..examples import FOURIER
from ..plots import BLUE, GREEN
from .frame import Choice, Explorer, Slider

_N_DRAWS = 5


def _draw(figure: Figure, rng: np.random.Generator, gap: float, sigma: float, reading: str) -> None:
    truth = np.array([-0.9, 0, gap, 0.9])
    axes = figure.subplots(1, 2, sharey=True)
    for row in range(1, _N_DRAWS + 1):
        draw = FOURIER.draw(truth, sigma, rng)
        M = em.Eigenmatrix(draw.kernel, draw.domain, draw.samples, nodes=48, threshold=sigma)
        K = M.krylov(draw.values, 5)
        if reading == "MUSIC":
            cut = em.locate.music(K, 4, draw.domain)
        else:
            cut = getattr(em.locate, reading.lower())(K, 4).real
        for ax, found in zip(axes, [cut, draw.recover().initial_locations], strict=True):
            ax.plot(found, np.full(4, row), "^", color=GREEN)
    for ax, title in zip(axes, [f"cut at the noise, {reading}", "whitened"], strict=True):
        ax.vlines(truth, 0, _N_DRAWS + 1, color=BLUE, lw=1)
        ax.set(xlim=(-0.2, 0.4), ylim=(0.4, _N_DRAWS + 0.6), xlabel="location $x$", title=title)
    axes[0].set(ylabel="draw", yticks=range(1, _N_DRAWS + 1))


whitening_explorer = Explorer(
    _draw,
    {
        "gap": Slider("gap", (0.02, 0.03, 0.05, 0.07, 0.1, 0.2), default=0.1),
        "sigma": Slider("noise σ", (1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2), default=1e-3),
        "reading": Choice("left panel", ("ESPRIT", "pencil", "MUSIC"), default="ESPRIT"),
    },
    new_draw=True,
)
