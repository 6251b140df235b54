# %% [markdown]
# # 08. Fourier inversion
#
# You listen to a chord for ten seconds, at irregular moments. A classical rule says that two of its notes cannot be told apart unless one gains a whole cycle on the other while you listen. The paper's third example separates two notes that gain only half a cycle. Is the rule wrong?
#
# By the end you can
#
# - derive the periodogram, and see it as a fit of a single spike;
# - explain its two faults, blur and leakage, and why a fit of all the spikes at once has neither;
# - say how many nodes a record of a given length needs, and recognise a refinement that has stuck.
#
# You need the algorithm of [lesson 05](05_putting_it_together.ipynb). Allow 50 minutes.

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.signal import find_peaks

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import FOURIER, PAPER_RECIPE, add_noise, location_error
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.experiments import Survey, measure, median
from eigenmatrix_lite.course.explorers.gap_and_noise import fourier_explorer
from eigenmatrix_lite.course.plots.surveys import error_figure, paper_figure

rng = np.random.default_rng(8)

# %% [markdown]
# ## Notes as spikes
#
# Anything that is pulled back in proportion to its displacement obeys $u'' = -\omega^2 u$: a string, a tuning fork, a pulsating star. The solutions are the multiples of $e^{\pm i\omega s}$, where $s$ is the time. Write $\omega = \pi x$, so that $x$ counts half-cycles per second. Several oscillators sounding together give
#
# $$
# u(s) = \sum_k w_k\, e^{\pi i s x_k}, \qquad G(s, x) = e^{\pi i s x}.
# $$
#
# The locations are the frequencies, and a weight holds an amplitude and a phase. At evenly spaced times this is the problem of [lesson 02](02_esprit.ipynb). But astronomers lose nights to cloud and sensors drop readings, so the paper takes 128 *random* times in $[-T, T]$, with $T = 5$, and frequencies in $X = [-1, 1]$. We begin with its hard case, at a relative noise of $\sigma = 10^{-3}$.

# %%
kernel, domain = em.kernels.fourier, em.Interval(-1, 1)
locations = np.array([-0.9, 0, 0.1, 0.9])
samples = rng.uniform(-5, 5, 128)
values = add_noise(kernel(samples[:, None], locations).sum(axis=1), 1e-3, rng)

fit = em.recover(kernel, domain, samples, values, 4, errors="relative")
assert location_error(fit.locations, locations) < 0.001

# %% [markdown]
# That was the default `recover`, and it has all four frequencies to three decimals. To see why this should surprise you, try the usual tool.
#
# ## The periodogram
#
# Suppose there were only *one* spike, at a trial location $x$. Its atom $\mathbf{g}(x)$, the kernel at all the samples, has $n_s$ entries of modulus 1. So the least-squares weight is $w(x) = \mathbf{g}(x)^* \tilde{\mathbf{u}} / n_s$, and by Pythagoras the residual sum of squares is $\|\tilde{\mathbf{u}}\|^2 - n_s |w(x)|^2$. The best $x$ is the highest peak of the *periodogram*
#
# $$
# P(x) = |w(x)|^2 = \Bigl| \frac{1}{n_s} \sum_j \tilde u_j\, e^{-\pi i s_j x} \Bigr|^2. \tag{8.1}
# $$
#
# For one spike this is least squares, exactly. For four, the custom is to take the four highest peaks.

# %%
grid = np.linspace(-1, 1, 501)


def periodogram(samples, values):
    return np.abs(np.exp(-1j * np.pi * np.outer(grid, samples)) @ values / len(samples)) ** 2


# %%
power = periodogram(samples, values)

ax = plots.panels()
ax.plot(grid, power, "k", lw=1, label="periodogram")
plots.stems(ax, locations, np.ones(4), "exact")
plots.stems(ax, fit.locations, fit.weights, "refined", label="recover")
ax.set(ylabel="$P(x)$, and weight $w$")
plots.legend_below(ax)
plt.show()

assert np.sum(np.abs(grid[find_peaks(power)[0]] - 0.05) < 0.15) == 1

# %% [markdown]
# The pair has merged into one tall peak, at a frequency that is not in the signal. Between the peaks are ripples where there is no signal at all. Both faults come from one function. Put the exact values into $w(x)$:
#
# $$
# w(x) = \sum_k w_k\, W(x_k - x), \qquad W(d) = \frac{1}{n_s} \sum_j e^{\pi i s_j d}. \tag{8.2}
# $$
#
# Each spike is replaced by a copy of $W$, the *window* of the samples. For times spread over $[-T, T]$, the average in $W$ is close to the integral $\frac{1}{2T}\int_{-T}^{T} e^{\pi i s d}\,ds = \sin(\pi T d) / (\pi T d)$.

# %%
window = np.abs(kernel(samples[:, None], grid).mean(axis=0))

ax = plots.panels()
ax.plot(grid, window, "k", lw=1, label="our 128 samples")
ax.plot(grid, np.abs(np.sinc(5 * grid)), "--", color=plots.GREY, label="the integral")
ax.set(xlabel="offset $d$", ylabel="$|W(d)|$")
ax.legend()
plt.show()

assert np.abs(window - np.abs(np.sinc(5 * grid))).max() < 3.5 / np.sqrt(128)

# %% [markdown]
# **Blur.** The main lobe falls to zero at $d = 1/T = 0.2$, the offset at which one note gains a whole cycle on the other. This is *Rayleigh's limit*, the rule we started with. Our pair is half as far apart.
#
# **Leakage.** The side lobes of each spike reach under all the others, and push their peaks aside.
#
# Neither has anything to do with noise. They arise because (8.1) fits one spike while four are sounding. Rayleigh's limit is a limit of that method, and the data know more.
#
# ## The paper's figure
#
# The eigenmatrix looks for all four spikes at once. Here is the paper's recipe (32 nodes, $\|M\| \le 3$, ESPRIT, unweighted refinement) on its easy and hard cases. Each panel shows the median of 25 draws, and we call an error under a tenth of the smallest gap *accurate*.

# %%
survey = Survey(FOURIER, rng)
paper_figure(survey, **PAPER_RECIPE)
plt.show()

# %% [markdown]
# The red crosses split the pair at every noise level. The green triangles, the eigenmatrix's *start* for the refinement, are less sure of it. Now we look at all the draws, and let the periodogram compete.


# %%
def highest_peaks(draw):
    power = periodogram(draw.samples, draw.values)
    peaks = find_peaks(power)[0]
    return grid[peaks[np.argsort(power[peaks])[-4:]]]


paper, oracle = survey.measure(**PAPER_RECIPE), survey.oracle()
peaks = survey.errors_of(highest_peaks)

# %%
series = {"before refinement": paper.before, "after refinement": paper.after, "periodogram": peaks}
error_figure(survey, series, oracle)
plt.show()

assert (median(peaks)[0] > 0.005).all() and (median(peaks)[1] > 0.1).all()
assert (median(paper.after) < survey.gaps / 10).all()  # claims 1 and 2
assert median(paper.before[1].ravel()) > 0.025  # claim 3: a poor start...
assert np.mean(paper.after[1] < 0.01) > 0.8  # ...that is usually good enough

# %% [markdown]
# The dots are draws, the lines join the medians, and the dashes mark a tenth of the gap. The oracle is weighted least squares started at the truth.
#
# The periodogram gains nothing as the noise falls, even in the easy case: that is leakage. The refined fit gains a digit for every digit of the data. At $\sigma = 10^{-4}$ it places the pair thousands of times more finely than Rayleigh's limit. This is called *super-resolution*, and it is paid for with clean data and with the knowledge that there are only four spikes.
#
# | | The paper's claim | Verdict |
# |---|---|---|
# | 1 | The easy case is accurate at every noise level. | Held. |
# | 2 | So is the hard case. | Held for the typical draw. |
# | 3 | The eigenmatrix's start is good enough for the refinement. | Usually. In the hard case the start is off by much of the gap, and any red dot far above the others is a draw on which the refinement stuck. |
#
# The green line is flat because the rule $\|M\| \le 3$ ignores the noise level, as in [lesson 07](07_spectral_function.ipynb). Cutting the singular values of $\hat G$ at $\sigma$ lowers it. The default `recover` does better still, and if its residual is more than noise it tries other starts.

# %%
cut = measure(survey.draws["easy", 1e-4], method="esprit", nodes=32, threshold=1e-4)
assert median(cut.before) < median(paper.before)[0, 2] / 3

default = survey.measure()
assert np.median(default.before / oracle) < 3
assert (default.after < 0.01).all()  # not one draw stuck

# %% [markdown]
# ## Listen for longer
#
# A longer record narrows the window, so it ought to make everything easier. We keep the 128 samples and the hard case, and stretch $T$.

# %%
half_lengths = [5, 10, 20, 40]
records = []
for T in half_lengths:
    longer = replace(FOURIER, make_samples=lambda rng, T=T: rng.uniform(-T, T, 128))
    records.append([longer.draw("hard", 1e-3, rng) for _ in range(11)])

with_32 = [median(measure(draws, **PAPER_RECIPE).after) for draws in records]
with_default = [median(measure(draws).after) for draws in records]
assert with_32[3] > 0.05 and with_default[3] < 1e-5

# %% [markdown]
# The `assert` says that at $T = 40$ the paper's recipe has lost the spikes, while the default finds them better than ever. We plot the errors, and beside them the singular values of $\hat G$ on a fine grid of nodes, which say why.

# %%
spectra = [
    em.Eigenmatrix(kernel, domain, draws[0].samples, nodes=256).singular_values for draws in records
]

left, right = plots.panels(2)
left.loglog(half_lengths, with_32, "X-", color=plots.RED, label="the paper's recipe")
left.loglog(half_lengths, with_default, "o-", color=plots.BLUE, label="the default")
left.set_xticks(half_lengths, half_lengths)
left.set_xticks([], minor=True)
left.set(xlabel="half-length $T$", ylabel="median error")
left.legend()
for T, spectrum, style in zip(half_lengths, spectra, ["-", "--", "-.", ":"], strict=True):
    right.semilogy(np.arange(1, 129), spectrum, "k" + style, label=f"$T$ = {T}")
right.set(xlabel="index", ylabel="singular value", ylim=(1e-8, 30), xlim=(0, 135))
right.legend(loc="upper right")
plt.show()

for T, spectrum in zip(half_lengths, spectra, strict=True):
    assert 1.4 * T < np.sum(spectrum > spectrum[0] / 10) < 2 * T + 4

# %% [markdown]
# On the right, each curve has a plateau of roughly $2T$ values, and then a cliff. That is Rayleigh's rule again: atoms $1/T$ apart are nearly orthogonal, and $X$ has room for $2T$ of them. An eigenmatrix must act correctly on all these directions, which 32 nodes cannot span once $2T$ nears 32.
#
# How many nodes are enough? The fastest entry of an atom, $e^{\pi i T x}$, has the period $2/T$ in $x$, and needs two nodes in each period. In the middle of the interval $n_a$ Chebyshev nodes are $\pi / n_a$ apart. So we need $n_a > \pi T$, with some to spare.

# %%
enough = measure(records[2], method="esprit", nodes=4 * 20, threshold=1e-3)  # T = 20
assert with_32[2] > 0.01 and median(enough.after) < 1e-4

# %% [markdown]
# The paper's 32 nodes suit its own $T = 5$; they are not a universal constant.
#
# More nodes do not help for ever. Once $2T$ passes the number of *samples*, there are more independent atoms than entries in an atom, and no matrix can have them all as eigenvectors. The default then falls back on climbing periodogram peaks, one at a time, with a refinement after each. You will see it find planets that way in [lesson 13](13_measured_data.ipynb). For long, sparse records the old tool is still the one to start from.
#
# ## Explore: below Rayleigh's limit
#
# **Predict.** Shrink the gap to 0.02, a tenth of Rayleigh's limit. Can any noise level split the periodogram's peak? Can the default still split the pair?

# %%
axes = plots.panels(3, height=2.8, sharey=True)
for ax, gap in zip(axes, [0.3, 0.1, 0.02], strict=True):
    draw = FOURIER.draw([-0.9, 0, gap, 0.9], 1e-5, rng)
    close = draw.recover()
    assert location_error(close.locations, draw.locations) < gap / 10
    ax.plot(grid, periodogram(draw.samples, draw.values), "k", lw=1, label="periodogram")
    plots.compare(ax, close, draw.locations)
    ax.set(title=f"gap {gap}, σ = $10^{{-5}}$", xlim=(-0.04 - gap, 0.04 + 2 * gap))
    ax.set(ylabel="$P(x)$, and weight $w$", xticks=[0, gap])
    ax.label_outer()
plots.legend_below(axes[0])
plt.show()

# %% tags=["nbval-ignore-output"]
fourier_explorer.widget()

# %% [markdown]
# Each panel zooms in further, and in the last the pair lies under the very top of one smooth peak. In the explorer, the noise slider leaves the periodogram almost unmoved, and only the gap can split its peak. For the fit, gap and noise trade against each other: a pair that is lost at one noise level is found at a lower one. [Lesson 10](10_sparse_deconvolution.ipynb) works out the rate of exchange.
#
# ## What to remember
#
# - The periodogram is the least-squares fit of one spike. With several, it suffers from blur and leakage, however clean the data.
# - A fit of all the spikes at once is limited by the noise, and not by Rayleigh's $1/T$.
# - A poor start usually refines to the right answer, but not always. Look at the worst draw as well as the median.
# - A record over $[-T, T]$ needs more than $\pi T$ nodes and more than $2T$ samples.
#
# ## Exercises
#
# ### Exercise 8.1 (pen, ★★☆): What randomness buys
#
# Find the window $W(d)$ of (8.2) for the even samples $s_j = jh$, and show that it returns to 1 at $d = 2/h$. What does that do to the frequencies $x$ and $x + 2/h$?
#
# Then take independent random samples, uniform on $[-T, T]$, and show that the mean of $|W(d)|^2$ is $c^2 + (1 - c^2)/n_s$, where $c = \sin(\pi T d)/(\pi T d)$. What have you gained, and at what price?
#
# <details><summary>Hint</summary>
#
# Write $|W|^2$ as a double sum over $j$ and $l$, and treat the terms with $j = l$ separately.
#
# </details>
#
# <details><summary>Solution</summary>
#
# For even samples every term $e^{\pi i j h d}$ equals 1 at $d = 2/h$. The atoms of $x$ and $x + 2/h$ are identical, and no method can tell them apart. This is *aliasing*.
#
# For random samples, $|W|^2 = n_s^{-2} \sum_{j, l} e^{\pi i (s_j - s_l) d}$. The $n_s$ terms with $j = l$ are 1. Each of the other $n_s(n_s - 1)$ is a product of two independent factors of mean $c$. The mean is therefore $1/n_s + (1 - 1/n_s)\, c^2$, as claimed.
#
# Far from the main lobe $c \approx 0$, so $|W|$ is about $1/\sqrt{n_s}$. The aliases have gone, and the price is a floor of leakage that never dies away.
#
# </details>
#
# ### Exercise 8.2 (computer, ★★☆): Peel the peaks
#
# A cheap remedy for leakage is to find the highest peak of the periodogram, subtract that spike with its weight $w(x)$, and repeat on what is left. Write it. Predict whether it will split the paper's hard pair, and then try it on `samples` and `values`.


# %%
def peel_peaks(samples, values, grid, n_spikes):
    """Return the n_spikes points of grid that the peeling picks, for the kernel exp(πi s x)."""
    raise NotImplementedError


check(peel_peaks)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Build the matrix of atoms on the grid once. One product with its conjugate transpose gives $w(x)$ at every point.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def peel_peaks_solution(samples, values, grid, n_spikes):
#     atoms = np.exp(1j * np.pi * np.outer(samples, grid))
#     found = []
#     for _ in range(n_spikes):
#         weights = atoms.conj().T @ values / len(samples)
#         best = np.argmax(np.abs(weights))
#         values = values - weights[best] * atoms[:, best]
#         found.append(grid[best])
#     return np.array(found)
#
#
# check(peel_peaks_solution)
# ```
#
# It does not split the pair. Its first pick is the merged peak near 0.05, and it never takes a pick back. Peeling can uncover a weak note beside a strong one, but to undo blur the earlier spikes must be allowed to move. The greedy search of [lesson 12](12_beyond_the_paper.ipynb) adds just that.
#
# </details>
#
# ### Exercise 8.3 (computer, ★★☆): A periodogram for real data
#
# Measured values are usually real, and one note is then $a \cos(\pi s x) + b \sin(\pi s x)$. Repeat the derivation of (8.1) for this model: return the amount by which the best $a$ and $b$ lower the sum of squares. Why may you not simply add what the cosine explains to what the sine explains?


# %%
def explained_by_sinusoid(samples, values, x):
    """Return sum(values**2) minus the RSS of the best real sinusoid at the one frequency x."""
    raise NotImplementedError


check(explained_by_sinusoid)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Solve a least-squares problem with two columns. By Pythagoras the answer is the squared length of the fitted vector.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def explained_by_sinusoid_solution(samples, values, x):
#     waves = np.column_stack([np.cos(np.pi * samples * x), np.sin(np.pi * samples * x)])
#     fitted = waves @ np.linalg.lstsq(waves, values, rcond=None)[0]
#     return fitted @ fitted
#
#
# check(explained_by_sinusoid_solution)
# ```
#
# The inner product of the two columns is $\frac{1}{2} \sum_j \sin(2\pi s_j x) = \frac{n_s}{2} \operatorname{Im} W(2x)$, which is not zero on uneven samples. Fitted separately, they would both claim what they share. Up to a constant factor you have written the *Lomb–Scargle periodogram*, the standard tool of astronomers.
#
# </details>
#
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery", arXiv:2311.16609, Example 3.
# - J. T. VanderPlas, "Understanding the Lomb–Scargle periodogram", *Astrophysical Journal Supplement Series* 236 (2018).
#
# Previous: [07. Spectral functions](07_spectral_function.ipynb) · Next: [09. Laplace inversion](09_laplace_inversion.ipynb)
