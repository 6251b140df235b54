# %% [markdown]
# # 07. Spectral functions
#
# A simulation of electrons in a solid gives you a function at *imaginary* frequencies. What an experiment measures are energies, on the real axis. How do you get from one axis to the other?
#
# The kernel is that of [lesson 06](06_rational_approximation.ipynb). Only the geometry is new, and it is enough to trip the paper's recipe. This lesson is a piece of detective work: we find an error that noise cannot explain, and track down its two causes.
#
# By the end you can
#
# - derive the kernel and the Matsubara frequencies at which it is sampled;
# - tell an error made by the noise from one made by the eigenmatrix, and find its cause without any data;
# - say which energies such data can resolve.
#
# You need [lesson 04](04_eigenmatrix_real.ipynb) and [lesson 05](05_putting_it_together.ipynb), and no quantum mechanics. Allow 45 minutes.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import quad

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import PAPER_RECIPE, SPECTRAL, add_noise, location_error
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.experiments import Survey, measure, median, oracle_errors
from eigenmatrix_lite.course.explorers.gap_and_noise import spectral_explorer
from eigenmatrix_lite.course.plots.surveys import error_figure, error_table, paper_figure

rng = np.random.default_rng(7)

# %% [markdown]
# ## Where the kernel comes from
#
# We take one fact from physics. At the temperature $1/\beta$, a level of energy $x$ is empty with probability $1/(1 + e^{-\beta x})$. A simulation adds an electron to it, and follows that electron through an "imaginary time" $y$ from 0 to $\beta$, in which it decays like $e^{-yx}$ instead of oscillating. With the customary minus sign, the result is the level's *Green's function*
#
# $$
# F(y) = -\frac{e^{-yx}}{1 + e^{-\beta x}}.
# $$
#
# Its Fourier transform is an elementary integral:
#
# $$
# \int_0^\beta e^{i\omega y} F(y)\,dy = \frac{1 - e^{i\omega\beta} e^{-\beta x}}{(1 + e^{-\beta x})(i\omega - x)}.
# $$
#
# Choose $\omega$ so that $e^{i\omega\beta} = -1$, and the numerator cancels the first bracket. Those are the *Matsubara frequencies* $\omega_n = (2n - 1)\pi/\beta$, for whole numbers $n$. A system with several levels gives a weighted sum, so
#
# $$
# u(s) = \sum_k \frac{w_k}{s - x_k} \quad \text{at the samples } s = i\omega_n. \tag{7.1}
# $$
#
# The spikes, energies $x_k$ with weights $w_k$, are the *spectral function*. The paper takes $\beta = 100$, the 256 frequencies nearest to zero, and $X = [-1, 1]$. We check the integral at one frequency, and then recover four levels.

# %%
beta = 100
samples = 1j * (2 * np.arange(-127, 129) - 1) * np.pi / beta

s, level = samples[130], 0.1
integral = quad(lambda y: -np.exp((s - level) * y), 0, beta, complex_func=True)[0]
assert np.isclose(integral / (1 + np.exp(-beta * level)), 1 / (s - level))

# %%
kernel, domain = em.kernels.cauchy, em.Interval(-1, 1)
locations = np.array([-0.9, -0.2, 0.2, 0.9])
values = add_noise(kernel(samples[:, None], locations).sum(axis=1), 1e-4, rng)

fit = em.recover(kernel, domain, samples, values, 4, errors="relative")
assert location_error(fit.locations, locations) < 0.002

# %%
left, right = plots.panels(2, height=3.6)
left.plot([-1, 1], [0, 0], color=plots.GREY, lw=1)
left.plot(samples.real, samples.imag, "k.", ms=4)
plots.points(left, locations, "exact")
left.set(ylim=(-0.8, 0.8), xticks=[-1, 0, 1])
left.set(xlabel="real axis: energies", ylabel="imaginary axis: samples")
right.plot(samples.imag, values.imag, "k.", ms=3)
right.set(xlabel="frequency ω", ylabel=r"Im $\tilde u$")
plt.show()

# %% [markdown]
# On the left, the samples march up the imaginary axis, far past the edge of the picture. They cross the domain at a right angle, and the nearest two miss it by only $\omega_1 = \pi/\beta \approx 0.03$. Keep that in mind. On the right are the data: one swing up and one down, with no sign of four of anything.
#
# ## The paper's figure
#
# As in lesson 06, `PAPER_RECIPE` is the paper's recipe: 32 nodes, $\|M\| \le 3$, ESPRIT and an unweighted refinement. The hard case has two levels 0.1 apart, and the relative noise $\sigma$ falls from left to right. Each panel shows the median of 25 draws. An error under a tenth of the smallest gap is *accurate*, one over half the gap is *lost*, and the rest are *rough*.

# %%
survey = Survey(SPECTRAL, rng)
paper_figure(survey, **PAPER_RECIPE)
plt.show()

# %% [markdown]
# The red crosses are on target. But follow the green stems along the bottom row. They are the *start*, the eigenmatrix's estimate before refinement. They stand in the wrong places, most with weights that are off the scale, and they hardly move while the noise falls a hundredfold. With all the draws in one picture the symptom is plain.

# %%
paper, oracle = survey.measure(**PAPER_RECIPE), survey.oracle()
error_figure(survey, {"before refinement": paper.before, "after refinement": paper.after}, oracle)
plt.show()

start = median(paper.before)
assert (start[:, -1] > start[:, 0] / 2).all()

# %% [markdown]
# Each dot is a draw and the lines join the medians. The dashes mark a tenth of the gap, and the oracle is weighted least squares started at the truth.
#
# The green line is flat. An error that ignores the noise is a *bias*, and we must have put it there ourselves.
#
# ## Finding the cause
#
# Everything rests on $M \hat{\mathbf{g}}(x) \approx x\, \hat{\mathbf{g}}(x)$, where the *unit atom* $\hat{\mathbf{g}}(x)$ is the kernel at all the samples, scaled to length 1. We can test that without any data, by plotting the residual $\|M \hat{\mathbf{g}}(x) - x\, \hat{\mathbf{g}}(x)\|$. There are two suspects, the nodes and the threshold, so we change them one at a time and then together.

# %%
suspects = {
    "the paper: 32 nodes, ‖M‖ ≤ 3": {"nodes": 32, "threshold": "norm"},
    "32 nodes, cut at $10^{-4}$": {"nodes": 32, "threshold": 1e-4},
    "256 nodes, ‖M‖ ≤ 3": {"nodes": 256, "threshold": "norm"},
    "256 nodes, cut at $10^{-4}$": {"nodes": 256, "threshold": 1e-4},
}
x = np.linspace(-1, 1, 801)
residuals = [
    em.Eigenmatrix(kernel, domain, samples, **keys).residual(x) for keys in suspects.values()
]

# %%
ax = plots.panels(height=4)
for label, residual, style in zip(suspects, residuals, ["-", "--", ":", "-."], strict=True):
    ax.semilogy(x, residual, style, label=label)
ax.set(xlabel="location $x$", ylabel="residual")
ax.figure.legend(loc="outside lower center", ncols=2, frameon=False)
plt.show()

worst = np.max(residuals, axis=1)
assert (worst[:3] > 0.01).all() and worst[3] < 1e-4
assert abs(x[residuals[1].argmax()]) < 0.1

# %% [markdown]
# Both are guilty, and neither cure works alone.
#
# **The nodes.** With 32 nodes the residual peaks in the middle, at either threshold. Seen as a function of $x$, the entry $1/(i\omega_1 - x)$ of the atom is a bump at $x = 0$ with a half-width of about $\omega_1 \approx 0.03$. Chebyshev nodes crowd at the ends of the interval and are sparsest in the middle, where 32 of them stand about $\pi/31 \approx 0.1$ apart. The bump falls between two nodes, so $M$ never learns of it. And the hard case has a level at exactly $x = 0$.
#
# **The threshold.** With 256 nodes the bump is seen, but the rule $\|M\| \le 3$ throws away directions of $\hat G$ that stand far above the noise. It leaves a residual of the order of $10^{-2}$, whether the data are good to two digits or to ten.
#
# The cure is to use enough nodes *and* to cut the singular values at the noise level $\sigma$. (The author's published code does both, although the paper's text does not.) Here it is at work on the hard case, at the lowest noise.

# %%
draws = survey.draws["hard", 1e-4][:9]
starts = [median(measure(draws, method="esprit", **keys).before) for keys in suspects.values()]

assert min(starts[:3]) > 0.05  # half the gap: the pair is lost
assert starts[3] < 0.01  # a tenth of the gap: accurate

# %% [markdown]
# Only the fourth combination finds the pair before refinement.
#
# The default `recover` applies both cures unasked. It adds nodes where the kernel changes fast, and it estimates the noise from the data. It also weights each sample by its own noise, which matters here: the noise is relative, so the many small values at high frequencies are the most precise ones, and an unweighted fit wastes them.

# %%
default = survey.measure()
rows = {"paper's start": paper.before, "paper, refined": paper.after}
rows |= {"default's start": default.before, "default, refined": default.after, "oracle": oracle}
error_table(survey, rows)
plt.show()

assert np.median(default.before / oracle) < 2.5
assert np.median(default.after / oracle) < 1.05

# %% [markdown]
# Along the default's rows the error falls with the noise: the bias is gone. Before any refinement, the default is about as good as the paper's recipe is after it.
#
# ## The verdict
#
# The paper makes three claims for this example. We test each on the medians.

# %%
easy, hard = median(paper.after) / survey.gaps
assert (easy < 0.1).all()  # claim 1
assert (hard[1:] < 0.1).all() and hard[0] < 0.5  # claim 2
assert np.median(paper.after[1] / oracle[1]) > 1.3  # claim 2: weighting helps
assert (start[1] > 0.1).all() and np.mean(paper.after[1] < 0.05) > 0.8  # claim 3

# %% [markdown]
# | | The paper's claim | Verdict |
# |---|---|---|
# | 1 | The easy case is accurate at every noise level. | Held. |
# | 2 | So is the hard case. | Held at $10^{-3}$ and $10^{-4}$. At $10^{-2}$ the pair is found, with an error on the border between accurate and rough. Weighting the refinement helps. |
# | 3 | The eigenmatrix's start is good enough for the refinement. | Held, but the credit goes to the refinement: in the hard case the start is off by more than the whole gap. |
#
# ## Explore: sharp in the middle, blurred outside
#
# The bump that hid from the nodes is also a gift. An atom that changes fast with $x$ is easy to tell from its neighbours.
#
# **Predict.** The paper's close pair sits at 0 and 0.1. Keep the gap and the noise, and move the pair outwards to 0.4 and 0.5. Does the oracle's error change a little, or a lot?

# %%
positions = np.array([-0.05, 0, 0.1, 0.2, 0.3, 0.4, 0.5])
moved = [[SPECTRAL.draw([-0.9, a, a + 0.1, 0.9], 1e-5, rng) for _ in range(15)] for a in positions]
errors = np.array([median(oracle_errors(draws)) for draws in moved])

ax = plots.panels()
ax.semilogy(positions + 0.05, errors, "o-", color=plots.BLUE)
ax.set(xlabel="centre of the pair", ylabel="oracle's median error, σ = $10^{-5}$")
plt.show()

assert errors[5] > 20 * errors[1]

# %% [markdown]
# A lot. The nearest sample is $\sqrt{x^2 + \omega_1^2}$ away from a level at $x$, and that distance sets the scale on which the atom changes. These data are a microscope at $x = 0$ and frosted glass further out, where the pair also begins to be confused with the level at 0.9. The paper's hard pair sits in almost the best place there is.
#
# The explorer keeps one level of the pair at 0. **Predict** once more: with the gap at 0.05, will turning down the noise bring the paper's start home? And the default's?

# %% tags=["nbval-ignore-output"]
spectral_explorer.widget()

# %% [markdown]
# The paper's green stems freeze in the wrong places, which you now know as the mark of a bias. The default's close in on the rings.
#
# ## What to remember
#
# - A Green's function at the Matsubara frequencies is a sum of poles on the real axis, sampled on the imaginary one.
# - If an error does not fall with the noise, plot the residual of $M$. That takes no data.
# - The nodes must resolve the kernel, and the threshold must follow the noise. Here one cure is of little use without the other.
# - Resolution is finest near $x = 0$, where the samples come closest.
#
# ## Exercises
#
# ### Exercise 7.1 (pen, ★☆☆): Are the negative frequencies any use?
#
# Show that $u(-i\omega) = \overline{u(i\omega)}$ when locations and weights are real. Then take a spectrum that is symmetric about 0, like the easy case, and show that $u(i\omega)$ is purely imaginary. Our noise is independent at all 256 samples. What would you lose by dropping the negative half? And if a simulation had computed that half by conjugating the other?
#
# <details><summary>Hint</summary>
#
# For the second part, add the terms of $x$ and $-x$ in (7.1).
#
# </details>
#
# <details><summary>Solution</summary>
#
# Conjugating $w/(i\omega - x)$ changes only the sign of $i\omega$. A symmetric pair gives
#
# $$
# \frac{w}{i\omega - x} + \frac{w}{i\omega + x} = \frac{-2i\omega w}{\omega^2 + x^2}.
# $$
#
# So the negative half measures the same numbers again. With independent noise that is a second opinion, and dropping it raises the errors by about $\sqrt 2$. If it was made by conjugation it is a copy, noise included. Dropping it then loses no information, and keeping it makes error bars too small by $\sqrt 2$.
#
# </details>
#
# ### Exercise 7.2 (computer, ★★☆): How many nodes?
#
# Interpolation at $n_a$ Chebyshev nodes has an error of the order of $\rho^{-n_a}$. To find $\rho$, write each pole of the function as $(z + 1/z)/2$ with $|z| > 1$; then $\rho$ is the smallest $|z|$. As a function of $x$, our atom has a pole at every sample.
#
# Compute $\rho$ for any complex samples. Use it to predict how many nodes give four digits at $\beta = 100$, and at a temperature ten times lower.


# %%
def convergence_factor(samples):
    """Return rho for an array of complex samples, none of which lies on [-1, 1]."""
    raise NotImplementedError


check(convergence_factor)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Solve the quadratic for $z$. Its two roots multiply to 1, and `np.sqrt` does not always lead to the outer one.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def convergence_factor_solution(samples):
#     sizes = np.abs(samples + np.sqrt(samples**2 - 1))
#     return np.maximum(sizes, 1 / sizes).min()
#
#
# check(convergence_factor_solution)
# ```
#
# For $s = i\omega_1$ we get $\rho = \omega_1 + \sqrt{1 + \omega_1^2} \approx e^{\pi/\beta}$. Four digits need $n_a \approx (\beta/\pi) \ln 10^4$, which is about 290 at $\beta = 100$ and 2900 at $\beta = 1000$. The paper's 32 nodes give $\rho^{-32} \approx 1/e$: not one digit.
#
# </details>
#
# ### Exercise 7.3 (computer, ★★★): Nodes that follow the kernel
#
# Most of those Chebyshev nodes are wasted at the ends. Design better ones, whose spacing near $x$ is proportional to $\sqrt{x^2 + \omega_1^2}$, the distance to the nearest sample. That is, find the function $x(y)$ with $dx/dy = \sqrt{x^2 + \omega_1^2}$ and $x(0) = 0$, and take evenly spaced $y$ such that the nodes run from $-1$ to $1$.
#
# Pass 32 of them to `em.Eigenmatrix` as `nodes`, with `threshold=1e-4`, and compare the residual with the four curves above.


# %%
def matsubara_nodes(n_nodes, beta):
    """Return n_nodes nodes from -1 to 1, both ends included."""
    raise NotImplementedError


check(matsubara_nodes)

# %% [markdown]
# <details><summary>Hint</summary>
#
# $\cosh^2 y = \sinh^2 y + 1$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# The solution of the equation is $x = \omega_1 \sinh y$, which reaches 1 at $y = \operatorname{arcsinh}(1/\omega_1)$.
#
# ```python
# def matsubara_nodes_solution(n_nodes, beta):
#     lowest = np.pi / beta
#     end = np.arcsinh(1 / lowest)
#     return lowest * np.sinh(np.linspace(-end, end, n_nodes))
#
#
# check(matsubara_nodes_solution)
# ```
#
# The largest residual is hundreds of times smaller than with 32 Chebyshev nodes. The paper had enough nodes, in the wrong places. And since the range of $y$ grows only like $\ln \beta$, so does the number needed.
#
# </details>
#
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery", arXiv:2311.16609, Example 2.
# - L. N. Trefethen, *Approximation Theory and Approximation Practice* (SIAM, 2013), chapter 8, for the rate $\rho^{-n_a}$.
#
# Previous: [06. Rational approximation](06_rational_approximation.ipynb) · Next: [08. Fourier inversion](08_fourier_inversion.ipynb)
