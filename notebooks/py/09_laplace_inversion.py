# %% [markdown]
# # 09. Laplace inversion
#
# A drug fades from the blood. Is that one decay or two, and at what rates? It sounds like the easiest of the five problems, and it is by far the hardest: for this example alone the paper turns its noise down a thousandfold.
#
# By the end you can
#
# - show that very different sums of exponentials can have almost the same values;
# - count the digits that a given number of rates will cost, and see why the paper's threshold fails here;
# - fit a certified benchmark and a measured decay with no starting values, and judge what the answers are worth.
#
# You need [lesson 04](04_eigenmatrix_real.ipynb) and [lesson 05](05_putting_it_together.ipynb). Allow an hour.

# %%
import matplotlib.pyplot as plt
import numpy as np

import eigenmatrix_lite as em
from eigenmatrix_lite.course import datasets, plots
from eigenmatrix_lite.course.examples import LAPLACE, PAPER_RECIPE, quietly
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.experiments import Survey, measure, median
from eigenmatrix_lite.course.explorers.gap_and_noise import laplace_explorer
from eigenmatrix_lite.course.plots.surveys import (
    error_figure,
    error_table,
    fit_panels,
    paper_figure,
)

rng = np.random.default_rng(9)

# %% [markdown]
# ## Two kernels for decay
#
# If every nucleus or molecule in a jar has the same chance $x$ of disappearing per unit of time, then the amount $N$ obeys $dN/ds = -xN$. Starting from $w$, the amount left at the time $s$ is $w e^{-sx}$. A Geiger counter sees not the amount but the disappearances, $-dN/ds = w\, x e^{-sx}$. For a mixture of species with rates $x_k$,
#
# $$
# \text{amount} = \sum_k w_k\, e^{-s x_k}, \qquad \text{activity} = \sum_k w_k\, x_k e^{-s x_k}.
# $$
#
# These are `em.kernels.decay` and `em.kernels.laplace`. They differ only in what they call the weight, so they give the same rates. The first sum is the Laplace transform of the spikes, hence the name of the problem.
#
# ## Lanczos's warning
#
# In 1956 Cornelius Lanczos tabulated a sum of three exponentials at 24 times. The US standards institute, NIST, keeps a version of his table, rounded to four decimals, as the test problem *Lanczos3*, with a least-squares solution certified to many digits. Fitting programs are given starting values for it. We give only a range for the rates, and not even their number.

# %%
times = 0.05 * np.arange(24)
table = (np.exp(-np.outer(times, [1, 3, 5])) @ [0.0951, 0.8607, 1.5576]).round(4)

three = em.recover(em.kernels.decay, em.Interval(0, 10), times, table)
print("rates:", *(f"{rate:.5f}" for rate in three.locations))

certified = [0.95498101505, 2.9515951832, 4.9863565084]
assert np.allclose(three.locations, certified, rtol=5e-7, atol=0)

# %% [markdown]
# All three rates agree with NIST's to six digits. But look again: the table was made with the rates 1, 3 and 5. The *best possible fit* is up to 5% off, and the only noise is rounding in the fourth decimal. The error bars know it.

# %%
three

# %%
certified_errors = [0.097041624, 0.107663125, 0.034436403]
assert np.allclose(three.location_errors, certified_errors, rtol=0.01)
assert (np.abs(three.locations - [1, 3, 5]) < three.location_errors).all()

# %% [markdown]
# There is worse to come. Fit only *two* exponentials.

# %%
with quietly():  # recover rightly warns that this residual is more than noise.
    two = em.recover(em.kernels.decay, em.Interval(0, 10), times, table, 2)
print("rates:", *(f"{rate:.2f}" for rate in two.locations))

assert np.abs(two.residuals).max() < 1e-3

# %%
left, right = plots.panels(2)
left.plot(times, table, "ko", mfc="none", label="the table: three exponentials")
left.plot(times, two.predict(times), color=plots.RED, label="fit of two")
left.set(xlabel="time $s$", ylabel="value")
left.legend()
right.plot(times, two.residuals, "x-", color=plots.RED, label="fit of two")
right.plot(times, three.residuals, ".-", color=plots.BLUE, label="fit of three")
right.set(xlabel="time $s$", ylabel="residual", ylim=(-1.1e-3, 1.1e-3))
right.legend(ncols=2, loc="lower center")
plt.show()

# %% [markdown]
# Two wrong rates reproduce three right ones to within 0.001. Only the residual, on the right, tells the fits apart. Had the table stopped at two decimals, nothing could. This was Lanczos's point: with exponentials, a perfect-looking fit says little about the rates.
#
# ## Counting digits
#
# We can measure how much the kernel hides. The *atom* of a rate is the kernel at all the samples, and any sum of atoms is close to a combination of the columns of $\hat G$. The singular values of $\hat G$ say how strongly each independent feature of the spikes shows in the data, and a feature below the noise is invisible.
#
# The paper's example has the kernel $x e^{-sx}$, rates in $X = [0.1, 2.1]$, and 100 random times in $[0, 10]$. We set it beside the Fourier kernel of [lesson 08](08_fourier_inversion.ipynb).

# %%
samples = rng.uniform(0, 10, 100)
M = em.Eigenmatrix(em.kernels.laplace, em.Interval(0.1, 2.1), samples)  # by the paper's rule
M_fourier = em.Eigenmatrix(em.kernels.fourier, em.Interval(-1, 1), samples - 5)

digits = -np.log10(M.singular_values / M.singular_values[0])
assert 4 < digits[7] < 5.5 and M.rank <= 3

# %%
ax = plots.panels()
for matrix, marker, label in [(M_fourier, "s", "Fourier"), (M, "o", "Laplace")]:
    sizes, index = matrix.singular_values[:16] / matrix.singular_values[0], np.arange(1, 17)
    ax.semilogy(index, sizes, "k" + marker, mfc="none")
    ax.semilogy(index[: matrix.rank], sizes[: matrix.rank], "k" + marker, label=label)
ax.set(
    xlabel="index", ylabel="singular value ÷ the first", title="filled: kept by the rule ‖M‖ ≤ 3"
)
ax.legend()
plt.show()

# %% [markdown]
# The Fourier kernel offers a dozen features almost for free. The Laplace kernel has no plateau: each further feature costs most of a digit. Four spikes have eight unknowns, and the eighth singular value is between four and five digits down. So at a relative noise of about $10^{-5}$ four rates only just begin to show, and that is where the paper's noise levels start.
#
# The filled markers spell trouble. We need eight directions, and the paper's rule keeps three at most. Whatever $M$ is applied to then lands in a space too small to hold even the four atoms.
#
# ## The paper's figure
#
# Here is its recipe all the same: 32 nodes, $\|M\| \le 3$, ESPRIT and an unweighted refinement. Each panel shows the median of 21 draws. An error under a tenth of the smallest gap is *accurate*, one over half the gap is *lost*, and the rest are *rough*.

# %%
survey = Survey(LAPLACE, rng, n_draws=21)
paper_figure(survey, **PAPER_RECIPE)
plt.show()

# %% [markdown]
# The green *start*, the estimate before refinement, has little to do with the truth, and some of its weights are off the scale. Remarkably, the refinement usually walks from there to the right answer.
#
# Here are the median errors as a table. The oracle is weighted least squares started at the truth.

# %%
paper, oracle = survey.measure(**PAPER_RECIPE), survey.oracle()
error_table(
    survey, {"paper's start": paper.before, "paper, refined": paper.after, "oracle": oracle}
)
plt.show()

# %%
easy, hard = median(paper.after) / survey.gaps
assert (easy[1:] < 0.1).all() and hard[2] < 0.1  # claims 1 and 2
assert hard[0] > 0.1 and hard[1] < 0.1  # claim 3
assert (median(paper.before) > survey.gaps / 2).all()  # claim 4
assert np.median(paper.after / oracle) > 2

# %% [markdown]
# | | The paper's claim | Verdict |
# |---|---|---|
# | 1 | The easy case is acceptable at $\sigma = 10^{-6}$ and accurate at $10^{-7}$. | Held, after refinement. |
# | 2 | The hard case is reasonable at $10^{-7}$. | Held, after refinement. |
# | 3 | The hard case has large errors at higher noise. | Held at $10^{-5}$. At $10^{-6}$ the paper is too modest: the typical draw is accurate. |
# | 4 | The threshold should keep $\|M\|$ below a small constant such as 3. | Not for this kernel. The start is lost in all six cases. |
#
# ## Two cures
#
# The medians show two shortfalls: the start is lost, and even the refined fit is several times worse than the oracle.
#
# For the start, let $\|M\|$ be as large as it needs to be, and cut at the noise level, as the author's published code does. For the refinement, remember that the noise is relative. The late values are over a hundred times smaller than the early ones, and so is their noise. An unweighted fit treats them as no more precise than the rest; `errors="relative"` gives them their due.

# %%
draws = survey.draws["hard", 1e-7]
cured = measure(draws, method="esprit", nodes=32, threshold=1e-7, errors="relative")
M_cut = em.Eigenmatrix(LAPLACE.kernel, LAPLACE.domain, samples, threshold=1e-7)

assert M_cut.rank >= 10 and M_cut.norm > 10
assert median(cured.before) < median(paper.before)[1, 2] / 4
assert median(cured.after) < 1.05 * median(oracle)[1, 2]

# %% [markdown]
# The rank is now ten or more and $\|M\|$ is above 10. The start is several times better, and the refined fit ties with the oracle. The default `recover` goes further: instead of keeping or dropping each direction, it weights it by how well it is known ([lesson 12](12_beyond_the_paper.ipynb)).

# %%
default = survey.measure()
series = {
    "paper's start": paper.before,
    "paper, refined": paper.after,
    "default's start": default.before,
}
error_figure(survey, series, oracle)
plt.show()

assert np.median(default.before / oracle) < 2
assert np.median(default.after / oracle) < 1.05

# %% [markdown]
# Each dot is a draw, the lines join the medians, and the dashes mark a tenth of the gap. On this example the default's *start* beats the paper's finished answer.
#
# ## A measured decay
#
# Kwan and colleagues injected the painkiller indometacin into six volunteers, and measured its concentration in their plasma at 11 uneven times. The drug leaves the plasma in two ways: it is eliminated, and it passes to and from the tissues. Two coupled linear equations have two eigenvalues, so we expect two rates. Pinheiro and Bates's textbook fit for subject 1 has the rates 0.1673 and 1.785 per hour, and the weights 0.192 and 2.03.

# %%
hours, concentration, subject = datasets.indometacin()
hours, concentration = hours[subject == 1], concentration[subject == 1]

drug = em.recover(em.kernels.decay, em.Interval(0, 10), hours, concentration, 2)
print("rates per hour:", *(f"{rate:.4g}" for rate in drug.locations))
print("weights:       ", *(f"{weight:.3g}" for weight in drug.weights))

assert np.allclose(drug.locations, [0.1673, 1.785], rtol=5e-4)
assert np.allclose(drug.weights, [0.192, 2.03], rtol=5e-3)

# %% [markdown]
# These are the published values, found with no starting guess. But what are they worth? Like the textbook, we assumed the same noise at all times, and so took the misfit of the large early values as the measure of the small late ones. If the error of an assay is a percentage of the reading, `errors="relative"` is the better model.

# %%
relative = em.recover(
    em.kernels.decay, em.Interval(0, 10), hours, concentration, 2, errors="relative"
)
for label, fit in [("equal noise", drug), ("relative noise", relative)]:
    print(f"{label:>14}: slow rate {fit.locations[0]:.2f} ± {fit.location_errors[0]:.2f} per hour")

assert drug.location_errors[0] > drug.locations[0] / 2
assert relative.location_errors[0] < drug.location_errors[0] / 5

# %%
clock = np.linspace(0, 8.3, 100)
fast_and_slow = relative.weights * np.exp(-np.outer(clock, relative.locations))

ax = plots.panels()
ax.semilogy(hours, concentration, "ko", mfc="none", label="subject 1")
ax.semilogy(clock, relative.predict(clock), color=plots.RED, label="fit, with relative noise")
ax.semilogy(clock, fast_and_slow, "--", color=plots.GREY, lw=1, label=["its two terms", "_"])
ax.set(xlabel="hours after the dose", ylabel="concentration (µg/ml)", ylim=(0.03, 3))
ax.legend()
plt.show()

# %% [markdown]
# With equal noise, the error bar of the slow rate is almost as large as the rate. Yet on a logarithmic axis, where each exponential is a straight line, the slow one is plain to see. With relative noise the rate hardly changes, and its error bar shrinks several times. It is still about a tenth of the rate: six digits of agreement with a reference test the *program*, and only the error bar speaks of the *drug*.
#
# Why could we find two rates in data that are good to a few per cent? Because they are only two, and they differ by a factor of ten.
#
# ## Explore: what a digit buys
#
# **Predict.** The paper's other examples use $\sigma$ from $10^{-2}$ to $10^{-4}$. What would the best method make of the four rates at $10^{-4}$, a precision that most laboratories would envy? And would you see any difference in the data between a gap of 0.4 and one of 0.005?

# %%
noisier = {f"σ = $10^{{-{k}}}$": LAPLACE.draw("hard", 10.0**-k, rng) for k in (3, 4, 6)}
fit_panels(noisier)
plt.show()

assert median(measure([LAPLACE.draw("hard", 1e-4, rng) for _ in range(11)]).after) > 0.025

# %% tags=["nbval-ignore-output"]
laplace_explorer.widget()

# %% [markdown]
# At $10^{-4}$ even the default is seldom accurate; the slowest rate, which has the late times to itself, suffers least. In the explorer the curve of the data barely stirs, whatever you do. All that distinguishes these problems lies in digits too fine to plot.
#
# ## What to remember
#
# - Sums of exponentials are nearly interchangeable. Each further unknown costs most of a digit in the data.
# - For this kernel $\|M\| \le 3$ keeps too few directions. Cut at the noise level.
# - Tell the fit how the noise varies. That changes the answer's accuracy, and its error bars.
# - Judge a fit of exponentials by its residual and its error bars, never by how well the curve follows the points.
#
# ## Exercises
#
# ### Exercise 9.1 (pen, ★★☆): Why decays are harder than notes
#
# Take samples that fill $[0, \infty)$, so that the inner product of two atoms is $\int_0^\infty e^{-sx} e^{-sy}\,ds$. Find the cosine of the angle between the atoms of the rates $x$ and $y$, and show that it depends only on $y/x$. How far apart must two rates be for the cosine to fall to $1/2$? Which kind of domain does this suggest for rates that span several decades?
#
# <details><summary>Hint</summary>
#
# Divide the inner product by the two lengths, and put $y = x e^{d}$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# The inner product is $1/(x + y)$, and the squared lengths are $1/(2x)$ and $1/(2y)$. So the cosine is
#
# $$
# \frac{2\sqrt{xy}}{x + y} = \frac{1}{\cosh(d/2)}, \qquad d = \ln(y/x).
# $$
#
# It is $1/2$ when $y/x = (2 + \sqrt 3)^2 \approx 14$. For the paper's rates 1.1 and 1.35 it is 0.995. Two notes become orthogonal if you listen for long enough, but two decays never do, even with an endless record. Since only $\ln x$ matters, search evenly in it, with `em.LogInterval`.
#
# </details>
#
# ### Exercise 9.2 (computer, ★★☆): Curve stripping
#
# Before computers, two rates were found with a ruler. Draw a straight line through the logarithms of the late values: that is the slow decay. Subtract this decay from the early values, and draw a line through the logarithms of what is left. Write this, with least-squares lines, and try it on subject 1 (`hours` and `concentration`) with `n_early` from 3 to 7. What does it assume, and why can it not work on Lanczos's table?


# %%
def strip_two_rates(times, values, n_early):
    """Return an array of the two rates. The first n_early samples are early and the rest late."""
    raise NotImplementedError


check(strip_two_rates)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `np.polyfit(times, np.log(values), 1)` returns a slope and an intercept. Subtract the decay itself, not its logarithm.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def strip_two_rates_solution(times, values, n_early):
#     slope, intercept = np.polyfit(times[n_early:], np.log(values[n_early:]), 1)
#     rest = values[:n_early] - np.exp(intercept + slope * times[:n_early])
#     fast_slope = np.polyfit(times[:n_early], np.log(rest), 1)[0]
#     return -np.array([slope, fast_slope])
#
#
# check(strip_two_rates_solution)
# ```
#
# It assumes that the fast decay has died out before the late samples begin, so the answer depends on where you split: too early, and the slow rate comes out too high; too late, and the subtraction leaves negative numbers, with no logarithm. At the end of Lanczos's table the second term is still nearly as large as the slowest, so there is no straight tail to start from.
#
# </details>
#
# ### Exercise 9.3 (computer, ★★★): Ask a better question
#
# A pharmacologist often wants the total exposure, the area $A = \int_0^\infty u(s)\,ds$, more than the rates. Find $A$ in terms of the rates and weights. To first order its variance is $\mathbf{h}^T C\, \mathbf{h}$, where $\mathbf{h}$ holds the derivatives of $A$ by the parameters and $C$ is their covariance matrix, with the squared error bars on its diagonal ([lesson 11](11_error_bars_and_limits.ipynb) derives it).
#
# Return the area and its standard deviation. Then try `relative.locations`, `relative.weights` and `relative.covariance`. In per cent, is the area known better or worse than the parameters that it is made of?


# %%
def area_under_curve(rates, weights, covariance):
    """Return (area, standard deviation). The covariance lists all the rates, then all the weights."""
    raise NotImplementedError


check(area_under_curve)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Each term $w e^{-sx}$ has the area $w/x$. Put the derivatives in the same order as the covariance.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def area_under_curve_solution(rates, weights, covariance):
#     derivatives = np.concatenate([-weights / rates**2, 1 / rates])
#     return np.sum(weights / rates), np.sqrt(derivatives @ covariance @ derivatives)
#
#
# check(area_under_curve_solution)
# ```
#
# The area is known to about 3%, and the four parameters only to between 7% and 11%. Their errors are correlated: a faster rate comes with a larger weight, and the two cancel in $w/x$. Data that cannot fix the rates may still answer the question that you care about.
#
# </details>
#
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery", arXiv:2311.16609, Example 4.
# - C. Lanczos, *Applied Analysis* (Prentice Hall, 1956), pp. 272–280, and NIST's Statistical Reference Datasets for nonlinear regression.
# - Kwan, Breault, Umbenhauer, McMahon and Duggan, *Journal of Pharmacokinetics and Biopharmaceutics* 4 (1976), 255–280, for the measurements; J. C. Pinheiro and D. M. Bates, *Mixed-Effects Models in S and S-PLUS* (Springer, 2000), for the fit.
#
# Previous: [08. Fourier inversion](08_fourier_inversion.ipynb) · Next: [10. Sparse deconvolution](10_sparse_deconvolution.ipynb)
