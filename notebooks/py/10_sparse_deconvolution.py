# %% [markdown]
# # 10. Sparse deconvolution
#
# A spectrometer shows you a broad hump. You know the shape into which it smears a single sharp line. How many lines are under the hump, and how close can two of them be before they pass for one?
#
# In the paper's last example it is the data, more than the method, that set the limit. We find the law that governs that limit, and then meet a danger that the paper does not mention.
#
# By the end you can
#
# - undo a known blur, from samples at arbitrary places;
# - derive how the error grows as two spikes approach, and use the law to judge a claim;
# - recognise the damage done by a slightly wrong kernel, and repair it.
#
# You need the algorithm of [lesson 05](05_putting_it_together.ipynb), and Taylor's theorem. Allow 50 minutes.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize_scalar

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import (
    DECONVOLUTION,
    PAPER_RECIPE,
    add_noise,
    location_error,
    quietly,
)
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.experiments import (
    Survey,
    median,
    oracle_errors,
    with_gap,
)
from eigenmatrix_lite.course.explorers.gap_and_noise import deconvolution_explorer
from eigenmatrix_lite.course.plots.surveys import error_table, paper_figure

rng = np.random.default_rng(10)

# %% [markdown]
# ## Why lines have a width
#
# A molecule that radiates at the frequency $x$ does not do so for ever. If its wave dies at the rate $b$, it is $e^{(ix - b)y}$ at the time $y > 0$. The power that a spectrometer finds at the frequency $s$ is the squared size of the Fourier transform,
#
# $$
# \left| \int_0^\infty e^{(ix - b)y} e^{-isy}\,dy \right|^2 = \frac{1}{b^2 + (s - x)^2}.
# $$
#
# Scaled to height 1, this is the *Lorentzian* of half-width $b$:
#
# $$
# G(s, x) = \frac{1}{1 + (s - x)^2 / b^2}. \tag{10.1}
# $$
#
# Independent molecules add their powers. Since $G$ depends only on $s - x$, the sum $\sum_k w_k G(s, x_k)$ is the convolution of the spikes with one fixed shape, and to find them is to *deconvolve*. The paper takes $b = 1/2$ (it writes $\gamma = 1/b^2 = 4$), 100 random samples in $[-5, 5]$, and $X = [-1, 1]$. Here is its hard case, with a relative noise of $\sigma = 10^{-5}$, a little cleaner than its own.

# %%
kernel, domain = em.kernels.lorentzian(0.5), em.Interval(-1, 1)
locations = np.array([-0.9, 0, 0.1, 0.9])
samples = rng.uniform(-5, 5, 100)
values = add_noise(kernel(samples[:, None], locations).sum(axis=1), 1e-5, rng)

fit = em.recover(kernel, domain, samples, values, 4, errors="relative")
assert location_error(fit.locations, locations) < 0.01

# %%
s = np.linspace(-5, 5, 500)

ax = plots.panels()
ax.plot(s, kernel(s[:, None], locations), color=plots.GREY, lw=0.7)
ax.plot(samples, values, "k.", ms=4, label="data")
plots.stems(ax, locations, np.ones(4), "exact")
plots.stems(ax, fit.locations, fit.weights, "refined")
ax.set(xlabel="sample $s$, and location $x$", ylabel="value, and weight", xlim=(-3, 3))
plots.legend_below(ax)
plt.show()

# %% [markdown]
# The four grey Lorentzians add up to one hump with two shoulders. The middle two are a tenth of their full width apart, and nothing in the black dots hints that they are two. Yet `recover` has split them.
#
# ## The paper's figure
#
# Now for the paper's recipe (32 nodes, $\|M\| \le 3$, ESPRIT, unweighted refinement) at its own noise levels, with the easy case above and the hard one below. Each panel shows the median of 31 draws. An error under a tenth of the smallest gap is *accurate*, one over half the gap is *lost*, and the rest are *rough*.

# %%
survey = Survey(DECONVOLUTION, rng, n_draws=31)
paper_figure(survey, **PAPER_RECIPE)
plt.show()

# %% [markdown]
# Read the bottom row from the right: as the noise grows, the pair first slips and trades weight, and then is lost. (A stem with no marker has a weight that is off the scale.)
#
# Would a better method help? We compare the recipe's *start*, before refinement, and its final answer with the default `recover`, and with the oracle, which is weighted least squares started at the truth.

# %%
paper, default, oracle = survey.measure(**PAPER_RECIPE), survey.measure(), survey.oracle()
rows = {"paper's start": paper.before, "paper, refined": paper.after}
error_table(survey, rows | {"default, refined": default.after, "oracle": oracle})
plt.show()

# %%
easy, hard = median(paper.after) / survey.gaps
assert easy[0] < 0.25 and (easy[1:] < 0.1).all()  # claims 1 and 2
assert hard[2] < 0.1  # claim 3
assert hard[1] > 0.1 and median(oracle)[1, 1] > 0.01  # claim 4

assert np.median(paper.before / oracle) < 4
assert np.median(default.after / oracle) < 1.05 and np.median(paper.after / oracle) < 1.5

# %% [markdown]
# | | The paper's claim | Verdict |
# |---|---|---|
# | 1 | The easy case is reasonable at $\sigma = 10^{-2}$. | Held. |
# | 2 | It is accurate at the two lower levels. | Held. |
# | 3 | The hard case is accurate at $10^{-4}$. | Held. |
# | 4 | The hard case is accurate at $10^{-3}$. | Only on a good draw. Typically the error is a good fraction of the gap. |
#
# This time the recipe is not to blame. Its start improves as the noise falls, the default has little to add, and the oracle itself misses claim 4. No better algorithm will cure that, so we had better understand it.
#
# ## The price of a small gap
#
# Take two spikes near a point $c$, and expand the kernel about $c$:
#
# $$
# \sum_k w_k G(s, x_k) = \sum_{n=0}^{\infty} \frac{m_n}{n!}\, \frac{\partial^n G}{\partial x^n}(s, c), \qquad m_n = \sum_k w_k (x_k - c)^n. \tag{10.2}
# $$
#
# The derivatives are fixed shapes, whatever the gap. So the data measure each *moment* $m_n$ with an error that is proportional to $\sigma$ and does not depend on the gap. The moment $m_0$ is the total weight, $m_1$ gives the centre, $m_2$ the spread and $m_3$ the lopsidedness. Two spikes have four unknowns, so they need all four.
#
# Now try to fool the data. Start with weights 1 at $c \pm d/2$, so that the gap is $d$. Slide both spikes by a small $\varepsilon$, and change their weights to $1 \mp 2\varepsilon/d$, so that the centre stays where it was. To first order in $\varepsilon$, the moments $m_0$, $m_1$ and $m_2$ do not change at all, and
#
# $$
# \Delta m_3 = 2 \cdot 3 \left(\frac{d}{2}\right)^2 \varepsilon - 2 \cdot \frac{2\varepsilon}{d} \left(\frac{d}{2}\right)^3 = \varepsilon d^2.
# $$
#
# The first term comes from the slide and the second from the weights. The move goes unnoticed until $\varepsilon d^2$ reaches the noise, so
#
# $$
# \text{error} \approx C\, \frac{\sigma}{d^2}, \tag{10.3}
# $$
#
# for some constant $C$. We test this on the oracle, with very little noise so that first order is enough.

# %%
gaps, sigma = np.array([0.2, 0.1, 0.05, 0.025, 0.0125]), 1e-7
pairs = [
    [DECONVOLUTION.draw(with_gap(DECONVOLUTION, d), sigma, rng) for _ in range(31)] for d in gaps
]
errors = np.array([median(oracle_errors(draws)) for draws in pairs])

slope = np.polyfit(np.log(gaps), np.log(errors), 1)[0]
C = np.median(errors * gaps**2 / sigma)
assert -2.4 < slope < -1.6 and 0.15 < C < 0.5

# %%
ax = plots.panels()
ax.loglog(gaps, errors, "o", color=plots.BLUE, label="the oracle, σ = $10^{-7}$")
ax.loglog(gaps, C * sigma / gaps**2, color=plots.GREY, label=f"${C:.1f}\\,σ / d^2$")
ax.set_xticks(gaps, gaps)
ax.set_xticks([], minor=True)
ax.set(xlabel="gap $d$", ylabel="median error")
ax.legend()
plt.show()

# %% [markdown]
# The law holds, with $C$ near 0.3. For claim 4 it predicts an error of about $0.3 \cdot 10^{-3} / 0.1^2 = 0.03$, three times what we would call accurate. The cure lies in the laboratory: less noise, or more samples.
#
# To be accurate we need $C\sigma/d^2 < d/10$, that is, $d^3 > 10\, C \sigma$. **Half the gap takes eight times less noise**, or 64 times as many samples. Nothing in the argument used the shape of $G$, so the same exponent governs a close pair in all five examples. [Lesson 11](11_error_bars_and_limits.ipynb) computes the constant for any problem.
#
# ## Explore: the cube law
#
# **Predict.** The gap 0.1 is resolved at $\sigma = 10^{-4}$. Which noise level will serve as well for the gap 0.01? And which gap can you afford at $10^{-2}$?

# %%
trades = [(0.4, 2), (0.1, 4), (0.01, 7)]
axes = plots.panels(3, height=2.8, sharey=True)
for ax, (d, digits) in zip(axes, trades, strict=True):
    draws = [DECONVOLUTION.draw(with_gap(DECONVOLUTION, d), 10.0**-digits, rng) for _ in range(15)]
    assert 0.005 < median(oracle_errors(draws)) / d < 0.25
    plots.stems(ax, [0, d], [1, 1], "exact")
    for oracle_fit in (draw.oracle() for draw in draws):
        ax.plot(oracle_fit.locations, oracle_fit.weights, "x", color=plots.RED)
    ax.set(title=f"gap {d}, σ = $10^{{-{digits}}}$", xlim=(-d / 2, 1.5 * d), ylim=(0, 2))
    ax.label_outer()
plt.show()

# %% tags=["nbval-ignore-output"]
deconvolution_explorer.widget()

# %% [markdown]
# A tenth of the gap costs three digits. The three panels zoom in on the pair and show the oracle's answers to 15 draws. They have about the same $\sigma / d^3$, and they look alike. The crosses lie along slanted lines, because the pair slides to and fro while its weights seesaw: the very move with which we fooled the data. To watch it, set a barely resolved gap in the explorer and press **New draw** a few times.
#
# ## When the blur is not quite known
#
# So far the kernel has been exact. In a laboratory the width $b$ is itself a measurement. We go back to our first data, with their five clean digits, and get the width wrong by 1%.


# %%
def fit_with(width):
    with quietly():
        return em.recover(
            em.kernels.lorentzian(width), domain, samples, values, 4, errors="relative"
        )


trials = {width: fit_with(width) for width in (0.495, 0.5, 0.505)}
assert location_error(trials[0.5].locations, locations) < 0.005
assert all(location_error(trials[width].locations, locations) > 0.05 for width in (0.495, 0.505))

# %%
axes = plots.panels(3, height=2.8, sharey=True)
for ax, (width, trial) in zip(axes, trials.items(), strict=True):
    plots.stems(ax, locations, np.ones(4), "exact")
    plots.stems(ax, trial.locations, trial.weights, "refined")
    ax.set(title=f"assumed width {width}", xlim=(-1.1, 1.1), ylim=(-0.6, 2.4))
    ax.label_outer()
plots.legend_below(axes[0])
plt.show()

# %% [markdown]
# One per cent, either way, has merged the pair, and the spike left over has gone to patch the misfit elsewhere.
#
# It is no mystery. By (10.1), splitting a line into two that are $d$ apart lowers its top by the fraction $(d/2b)^2$, which here is 1%. Widening it by 1%, at the same area, lowers its top by just as much. The whole evidence for the pair is no larger than our mistake. A wrong kernel acts like noise, and its 1% swamps the $10^{-5}$ of the data.
#
# Fortunately it does not *look* like noise. The residual is far larger than the scatter of the data, so `recover` has its doubts. And that suggests the cure: treat the width as one more unknown, and choose the one with the smallest residual.

# %%
assert trials[0.495].doubts and trials[0.505].doubts

search = minimize_scalar(lambda b: fit_with(b).rss, bounds=(0.46, 0.55), options={"xatol": 1e-7})
print(f"best width: {search.x:.3f}")

assert abs(search.x - 0.5) < 1e-4
assert location_error(fit_with(search.x).locations, locations) < 0.01

# %%
widths = np.sort([*np.linspace(0.485, 0.515, 12), search.x - 3e-4, search.x, search.x + 3e-4])

ax = plots.panels()
ax.semilogy(
    widths, [fit_with(width).noise_level for width in widths], "k.-", label="the fit's residual"
)
ax.axhline(1e-5, color=plots.GREY, ls="--", label="the true noise")
ax.set(xlabel="assumed width $b$", ylabel="relative size")
ax.legend(loc="center left")
plt.show()

# %% [markdown]
# The residual comes down to the noise in a narrow notch at the true width, and there the pair is back. This worked because the blur really is a Lorentzian. If its *shape* is wrong, no width will reach the noise, and fine detail in the answer should not be believed.
#
# ## The five examples together
#
# | Lesson | What makes it hard | The paper's start | What to do |
# |---|---|---|---|
# | [06](06_rational_approximation.ipynb), rational | Deep poles hide. | Good | Consider AAA for clean data. |
# | [07](07_spectral_function.ipynb), spectral | Samples nearly touch the domain. | Biased | Use more nodes, and cut at the noise. |
# | [08](08_fourier_inversion.ipynb), Fourier | A long record has many directions. | Biased | Let the nodes grow with the record. |
# | [09](09_laplace_inversion.ipynb), Laplace | The atoms are nearly parallel. | Lost | Cut at the noise, and weight the fit. |
# | 10, deconvolution | A close pair looks like one spike. | Good | Get better data, and know the kernel. |
#
# The paper's central claim stands: one construction, with nothing tailored to the kernel, led to the answer in all five. What does not carry over from one kernel to the next is its fixed choice of nodes and threshold, which the paper itself lists as an open question.
#
# ## What to remember
#
# - For a close pair of unknown weights the error grows like $\sigma / d^2$, so the gap that you can resolve shrinks only like $\sigma^{1/3}$.
# - Before blaming a method, ask the oracle.
# - The kernel must be known to better than the detail you seek. A residual above the noise is the sign that it is not.
#
# ## Exercises
#
# ### Exercise 10.1 (pen, ★★☆): What prior knowledge is worth
#
# Suppose you know that the two lines of the pair are equally strong. Use the moments of (10.2) to find how the error in the gap now depends on $\sigma$ and $d$, and how the smallest resolvable gap depends on $\sigma$. Then go the other way: guess the law for a cluster of three spikes with unknown weights.
#
# <details><summary>Hint</summary>
#
# There are three unknowns now. Which is the highest moment needed, and how large is it?
#
# </details>
#
# <details><summary>Solution</summary>
#
# The common weight $w$, the centre and the gap follow from $m_0$, $m_1$ and $m_2 = w d^2/2$. A change $\delta$ in the gap changes $m_2$ by $w d\, \delta$, so the error is of the order of $\sigma/d$. It stays below a fixed fraction of $d$ down to $d \propto \sigma^{1/2}$: half the gap now takes four times less noise, and not eight.
#
# Three free spikes have six unknowns and need $m_0$ to $m_5$. The last is of size $d^5$, so the error is of the order of $\sigma/d^4$ and the smallest gap goes like $\sigma^{1/5}$. Half the gap takes 32 times less noise.
#
# </details>
#
# ### Exercise 10.2 (computer, ★★☆): A pair from its moments
#
# We claimed that $m_0, \dots, m_3$ fix a pair. Prove it with code: return the two offsets $x_k - c$ and their weights. Then take the moments of weights 1 at $\pm 0.05$, add $10^{-4}$ to $m_3$, and predict how far the pair will slide before you look.


# %%
def pair_from_moments(moments):
    """Return (offsets, weights), two arrays of length 2, given the array m_0, m_1, m_2, m_3."""
    raise NotImplementedError


check(pair_from_moments)

# %% [markdown]
# <details><summary>Hint</summary>
#
# The moments are uniform samples in the sense of [lesson 01](01_shift_and_prony.ipynb). If the offsets are the roots of $p_0 + p_1 z + z^2$, then $p_0 m_n + p_1 m_{n+1} + m_{n+2} = 0$ for $n = 0$ and $1$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def pair_from_moments_solution(moments):
#     p0, p1 = np.linalg.solve([moments[:2], moments[1:3]], -moments[2:])
#     offsets = np.roots([1, p1, p0])
#     return offsets, np.linalg.solve([[1, 1], offsets], moments[:2])
#
#
# check(pair_from_moments_solution)
# ```
#
# From $\Delta m_3 = \varepsilon d^2$ with $d = 0.1$ we expect $\varepsilon = 0.01$, and weights near $1 \pm 0.2$. Both spikes do slide by about that much. A change in the fourth decimal of one moment has become a change in the first decimal of the weights.
#
# </details>
#
# ### Exercise 10.3 (computer, ★★☆): Deconvolution without sparsity
#
# The classical way to undo a blur assumes no spikes. It puts an unknown weight at every point of a fine grid, forms the matrix $B$ of the kernel at the samples and the grid, and minimises
#
# $$
# \|B\mathbf{f} - \tilde{\mathbf{u}}\|^2 + \lambda^2 \|\mathbf{f}\|^2,
# $$
#
# where the *damping* $\lambda$ keeps the noise from blowing up. Write it. Then apply it to this lesson's `samples` and `values`, with `blur = kernel(samples[:, None], np.linspace(-1, 1, 201))`, and plot $\mathbf{f}$ for $\lambda$ from $10^{-1}$ to $10^{-7}$. Does any $\lambda$ split the pair?


# %%
def damped_deblur(blur, values, damping):
    """Return the f that minimises |blur @ f - values|² + damping² |f|²."""
    raise NotImplementedError


check(damped_deblur)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Stack $\lambda I$ under $B$, and zeros under the values. That is an ordinary least-squares problem.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def damped_deblur_solution(blur, values, damping):
#     size = blur.shape[1]
#     stacked = np.vstack([blur, damping * np.eye(size)])
#     return np.linalg.lstsq(stacked, np.append(values, np.zeros(size)), rcond=None)[0]
#
#
# check(damped_deblur_solution)
# ```
#
# None does. As $\lambda$ falls the hump sharpens into three peaks with ripples between them, and then the noise takes over. The method can rebuild only those singular vectors of $B$ that stand above the noise, and they are too smooth to show a gap of 0.1. `recover` sees the same few numbers, but spends them on eight unknowns instead of 201. Sparsity is what buys the resolution.
#
# </details>
#
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery", arXiv:2311.16609, Example 5.
# - D. Batenkov, G. Goldman and Y. Yomdin, "Super-resolution of near-colliding point sources", *Information and Inference* 10 (2021), for the laws of larger clusters.
#
# Previous: [09. Laplace inversion](09_laplace_inversion.ipynb) · Next: [11. Error bars and limits](11_error_bars_and_limits.ipynb)
