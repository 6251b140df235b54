# %% [markdown]
# # 06. Rational approximation
#
# Four electric charges are sealed in a box. You may measure their field outside it, at forty scattered points, with a little noise. Can you say where they are?
#
# This is the first of the paper's five examples, and the one with the strongest rival: SciPy ships a method, AAA, that is made for this kernel alone.
#
# By the end you can
#
# - turn a field, or any rational function, into a problem of spikes, and say which poles the samples can see;
# - test a published figure over many draws rather than one;
# - choose between the eigenmatrix and AAA, and give your reasons.
#
# You need the algorithm of [lesson 05](05_putting_it_together.ipynb). Allow 45 minutes.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
from scipy.interpolate import AAA

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import PAPER_RECIPE, RATIONAL, add_noise, location_error
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.experiments import (
    Survey,
    measure,
    median,
    oracle_errors,
    with_gap,
)
from eigenmatrix_lite.course.explorers.gap_and_noise import rational_explorer
from eigenmatrix_lite.course.plots.surveys import (
    error_figure,
    error_table,
    fit_panels,
    paper_figure,
)

rng = np.random.default_rng(6)

# %% [markdown]
# ## From charges to poles
#
# Take the charges to be long parallel wires, so that the problem is flat and a point is a complex number. A wire at $x$ with charge $w$ pushes straight away from itself, with a strength of $w$ over the distance. Its field at the point $s$ is
#
# $$
# E(s) = w\,\frac{s - x}{|s - x|^2} = \frac{w}{\overline{s - x}}.
# $$
#
# The bar, a complex conjugate, is a nuisance, since the eigenmatrix needs a kernel that is analytic in $x$. So we record $u = \overline{E}$ instead. Fields add, and
#
# $$
# u(s) = \sum_{k=1}^{n_x} \frac{w_k}{s - x_k}, \qquad G(s, x) = \frac{1}{s - x}. \tag{6.1}
# $$
#
# Over a common denominator, (6.1) is a ratio of two polynomials: a *rational function*, with poles $x_k$ and residues $w_k$. The same sum describes the flow around vortices, and the response of a circuit, whose poles are its resonances.
#
# In the paper the box is the unit disk, every weight is 1, and the 40 samples lie at random between the radii 1.2 and 2.2. The noise is relative: $\tilde u_j = u_j (1 + \sigma Z_j)$, with Gaussian $Z_j$ of variance 1.

# %%
locations = 0.9 * np.exp(2j * np.pi * np.array([0.2, 0.5, 0.8, 1]))
samples = rng.uniform(1.2, 2.2, 40) * np.exp(2j * np.pi * rng.random(40))
exact = (1 / (samples[:, None] - locations)).sum(axis=1)
values = add_noise(exact, 1e-4, rng)

fit = em.recover(em.kernels.cauchy, em.Disk(), samples, values, 4, errors="relative")
assert location_error(fit.locations, locations) < 0.005

# %%
ax = plots.panels(height=4.6)
ax.quiver(samples.real, samples.imag, values.real, -values.imag, width=0.004, scale=35)
plots.outline(ax, em.Disk())
plots.compare(ax, fit, locations)
ax.set(xlim=(-2.7, 2.7), ylim=(-2.7, 2.7))
plots.legend_below(ax)
plt.show()

# %% [markdown]
# The arrows are all the data. They look much like the field of one big charge in the middle, yet `recover` finds the four wires.
#
# ## The paper's figure, and what lies behind it
#
# That was the library's default method. To test the paper we need the recipe in its text: 32 nodes, singular values of $\hat G$ cut so that $\|M\| \le 3$, ESPRIT, and then an unweighted least-squares refinement. `PAPER_RECIPE` holds those keywords of `recover`, for this lesson and the next four.
#
# The paper tries an easy case, the one above, and a hard one with two poles close together, each at three noise levels. (It prints no locations. Ours are those of its author's public examples.)
#
# We score a recovery by *the error*: the largest distance between a true spike and its match. Our yardstick is the smallest gap between two true spikes. A recovery is **accurate** if its error is under a tenth of that gap, **lost** if it is over half, and **rough** in between.
#
# One draw of the noise is one throw of the dice. So a `Survey` draws new samples and new noise 25 times for each of the six cases, and each panel shows the draw whose error is the median: neither lucky nor unlucky.

# %%
survey = Survey(RATIONAL, rng)
paper_figure(survey, **PAPER_RECIPE)
plt.show()

# %% [markdown]
# Look for a red cross inside each blue ring. Only the panel at the lower left is in trouble.
#
# Is that the method's fault? To find out we plot the errors of all the draws beside those of *the oracle* of lesson 05: least squares, weighted by the noise and started at the truth. When the oracle does badly, blame the data. (`survey.measure` runs `recover` on every draw, and returns the errors `.before` and `.after` refinement.)

# %%
paper, oracle = survey.measure(**PAPER_RECIPE), survey.oracle()
error_figure(survey, {"before refinement": paper.before, "after refinement": paper.after}, oracle)
plt.show()

# %% [markdown]
# Each dot is a draw, the lines join the medians, and the dashes mark a tenth of the gap. Ten times less noise gives ten times less error, and the red line runs with the oracle's.
#
# Now for the paper's claims, with an `assert` for each. The arrays of medians are laid out like its figure, with the easy case in the first row and the noise falling to the right.

# %%
easy, hard = median(paper.after) / survey.gaps
assert (easy < 0.1).all()  # claim 1
assert hard[0] > 0.1 and median(oracle)[1, 0] > survey.gaps[1, 0] / 10  # claim 2
assert (hard[1:] < 0.1).all()  # claim 3
assert np.median(paper.before / oracle) < 4  # claim 4

# %% [markdown]
# | | The paper's claim | Verdict |
# |---|---|---|
# | 1 | The easy case is accurate at every noise level. | Held. |
# | 2 | The hard case has a visible error at $\sigma = 10^{-2}$. | Held. The oracle has one too: the data do not fix the pair. |
# | 3 | The hard case is accurate at $10^{-3}$ and $10^{-4}$. | Held. |
# | 4 | The *start*, which is the eigenmatrix's estimate before refinement, is good. | Held. It is typically within a small factor of the oracle. |
#
# ## What can be seen from outside
#
# Why did the arrows look like the field of one charge? Outside the disk $|x| < |s|$, so $1/(s - x)$ is a geometric series, and (6.1) becomes
#
# $$
# u(s) = \sum_{n=0}^{\infty} \frac{m_n}{s^{n+1}}, \qquad m_n = \sum_k w_k x_k^n. \tag{6.2}
# $$
#
# The *moments* $m_n$ are all that reaches the outside, and the first term is the field of the total charge $m_0$, placed at the centre. You have met the moments before: they are the uniform samples of [lesson 01](01_shift_and_prony.ipynb), where four spikes took the eight numbers $m_0, \dots, m_7$.
#
# Now shrink the pattern of poles by some factor. The last moment needed, $m_7$, shrinks by the seventh power of that factor, while the noise, which follows $m_0$, stays. An error in $m_7$ moves a pole by roughly that error over $\partial m_7 / \partial x_k = 7 w_k x_k^6$. So we predict an error that grows like the *sixth* power of one over the poles' radius.

# %%
radii = np.array([0.9, 0.7, 0.5, 0.35, 0.25])
shrunk = [
    [RATIONAL.draw(radius / 0.9 * locations, 1e-6, rng) for _ in range(15)] for radius in radii
]
errors = np.array([median(oracle_errors(draws)) for draws in shrunk])

slope = np.polyfit(np.log(radii), np.log(errors), 1)[0]
assert -7 < slope < -5

# %%
ax = plots.panels()
ax.loglog(radii, errors, "o", color=plots.BLUE, label="the oracle, σ = $10^{-6}$")
ax.loglog(radii, errors[2] * (radii / radii[2]) ** -6, color=plots.GREY, label="slope −6")
ax.set_xticks(radii, radii)
ax.set_xticks([], minor=True)
ax.set(xlabel="radius of the poles", ylabel="median error")
ax.legend()
plt.show()

# %% [markdown]
# Halving the radius costs almost two digits, whatever the method. The paper's poles, at radius 0.9, are near the most visible place in the disk. Deep poles hide.
#
# ## Beside AAA
#
# AAA (pronounced "triple A") writes a rational function as
#
# $$
# r(s) = \sum_{i} \frac{c_i\, \tilde u_i}{s - s_i} \Bigg/ \sum_{i} \frac{c_i}{s - s_i},
# $$
#
# with $i$ running over a few chosen samples. As $s \to s_i$ one term swamps both sums, so $r(s_i) = \tilde u_i$ whatever the $c_i$ are. They are then free to fit the other samples, which takes one SVD. AAA adds the worst-fitted sample to the chosen ones and repeats, until the fit is good to about twelve digits. With $n + 1$ terms, $r$ has $n$ poles.
#
# We give it our first data set twice: without its noise, and with it.

# %%
from_exact, from_noisy = AAA(samples, exact), AAA(samples, values)

axes = plots.panels(2, height=4.2)
for ax, r, title in zip(
    axes, [from_exact, from_noisy], ["exact values", "σ = $10^{-4}$"], strict=True
):
    ax.plot(samples.real, samples.imag, ".", color=plots.GREY, label="samples")
    ax.plot(r.poles().real, r.poles().imag, "k+", ms=8, label="AAA's poles")
    plots.points(ax, locations, "exact")
    ax.set(title=title, xlim=(-2.5, 2.5), ylim=(-2.5, 2.5))
plots.legend_below(axes[0])
plt.show()

# %%
assert location_error(from_exact.poles(), locations) < 1e-10
assert len(from_noisy.poles()) > 12
assert np.median(np.abs(from_noisy.residues())) < 0.01

# %% [markdown]
# On exact values AAA is superb: it finds the poles to rounding level with no domain, no nodes and no refinement. On noisy values it does as it was told and fits the noise to twelve digits, which takes a crowd of false poles, mostly with tiny residues.
#
# That is no fair contest, since we told the eigenmatrix to find four poles. So we stop AAA at five terms, and compare the two *before* refinement, on the survey's draws. The third contestant is the default `recover`, whose whitened eigenmatrix is the subject of [lesson 12](12_beyond_the_paper.ipynb).


# %%
def aaa_poles(draw):
    """Return as many poles as there are true spikes."""
    with warnings.catch_warnings(action="ignore"):  # AAA warns when it is stopped early.
        terms = len(draw.locations) + 1
        return AAA(draw.samples, draw.values, max_terms=terms, clean_up=False).poles()


aaa, default = survey.errors_of(aaa_poles), survey.measure()

# %%
starts = {"paper's start": paper.before, "AAA": aaa, "default's start": default.before}
error_table(survey, starts | {"default, refined": default.after, "oracle": oracle})
plt.show()

assert 0.5 < np.median(aaa / paper.before) < 2
assert np.median(default.before[0] / aaa[0]) < 1
assert np.median(default.after / oracle) < 1.05

# %% [markdown]
# Read down each column. AAA and the paper's start are about level, and the default's start is ahead in the easy case. After refinement the default ties with the oracle, as AAA's poles would if you refined them. It is to the eigenmatrix's credit that a method for any kernel keeps up with a specialist.
#
# ### Where AAA wins
#
# First, on very clean data. The rule $\|M\| \le 3$ discards singular values of $\hat G$ however small the noise is, and 32 nodes are not quite enough for samples so near the disk. The paper's start therefore has an error that stays when the noise goes. The cure is more nodes and a cut at the level of the noise, here that of rounding. That gains several digits, and AAA is still ahead.

# %%
clean = [RATIONAL.draw("easy", 0, rng) for _ in range(9)]
by_recipe = measure(clean, **PAPER_RECIPE)
cured = measure(clean, method="esprit", nodes=64, threshold=1e-13)

assert median(by_recipe.before) > 1e-6
assert median(cured.before) < median(by_recipe.before) / 100
assert max(location_error(aaa_poles(draw), draw.locations) for draw in clean) < 1e-12

# %% [markdown]
# Second, AAA need not be told where to look. Move one pole out beyond the samples, and it follows. The eigenmatrix was built for the disk and answers from the disk, although `recover` does warn that something is wrong.

# %%
stray = RATIONAL.draw([*locations[:3], 3.0], 1e-6, rng)
confined = stray.recover()  # the default recover, with its warnings kept in .doubts

assert location_error(aaa_poles(stray), stray.locations) < 0.01
assert location_error(confined.locations, stray.locations) > 1.9
assert confined.doubts

# %% [markdown]
# So use AAA when the values are clean, when you do not know where the poles are, or when you want a good approximation of a function and its poles mean nothing to you. Use `recover` when the values are noisy and you want the poles themselves, with error bars, or when the kernel is anything other than $1/(s - x)$.
#
# ## Explore: closing the gap
#
# **Predict.** At $\sigma = 10^{-3}$ we slide two poles together. When they can no longer be told apart, a fit of four poles has one to spare. Where will it put that one, and will the two distant poles suffer?

# %%
closing = {
    f"gap {gap}": RATIONAL.draw(with_gap(RATIONAL, gap), 1e-3, rng) for gap in (0.4, 0.2, 0.02)
}
fit_panels(closing, **PAPER_RECIPE)
plt.show()

merged = closing["gap 0.02"]
distant = merged.locations[[0, 3]]
assert location_error(merged.recover(**PAPER_RECIPE).locations, distant) < 0.1

# %% tags=["nbval-ignore-output"]
rational_explorer.widget()

# %% [markdown]
# One pole stands in for the pair, and the spare one goes wherever it can fit a little of the noise: press **New draw** at a small gap and watch it jump. The distant poles usually stay in their rings. So a large error can mean one meaningless pole in an answer that is otherwise sound. AAA, on the left, gives up at about the same gap.
#
# ## What to remember
#
# - Poles and residues are spikes and weights for the kernel $1/(s - x)$.
# - Samples outside the disk see only the moments of the poles, so deep poles are far harder to find than shallow ones.
# - All the paper's claims for this example hold over many draws.
# - AAA wins on clean data and needs no domain. On noisy data it must be stopped early, and then it is about as good as the paper's start.
#
# ## Exercises
#
# ### Exercise 6.1 (pen, ★★☆): A double pole
#
# The function $u(s) = 1/(s - c)^2$ is rational, but it is not of the form (6.1). Show that two simple poles can come as close to it as you like, and find how their weights behave. What should you suspect when a fit returns two spikes almost on top of each other, with huge weights of opposite sign?
#
# <details><summary>Hint</summary>
#
# $1/(s - c)^2$ is the derivative of $G(s, x)$ with respect to $x$, at $x = c$. Approximate the derivative.
#
# </details>
#
# <details><summary>Solution</summary>
#
# Put the weights $\pm 1/(2\varepsilon)$ at $c \pm \varepsilon$:
#
# $$
# \frac{1}{2\varepsilon}\left(\frac{1}{s - c - \varepsilon} - \frac{1}{s - c + \varepsilon}\right) = \frac{1}{(s - c)^2 - \varepsilon^2}.
# $$
#
# The misfit falls like $\varepsilon^2$ while the weights grow like $1/\varepsilon$. There is no best fit, only a slide towards $\varepsilon = 0$. Such a pair is a *dipole*: the fit is using two spikes to build $\partial G / \partial x$. Either the data hold a double pole, or the fit has spikes to spare and spends them on noise or on a fault in the model. The two weights mean nothing separately.
#
# </details>
#
# ### Exercise 6.2 (computer, ★★☆): Moments from a ring
#
# If we may choose the samples, we need no eigenmatrix. Let them be evenly spaced on a circle around the disk. Use (6.2) to get the moments $m_0, m_1, \dots$ from the values, each as one average. Which step fails for scattered samples?


# %%
def ring_moments(samples, values, count):
    """Return m_0, ..., m_(count - 1) from values at samples evenly spaced on a circle about 0."""
    raise NotImplementedError


check(ring_moments)

# %% [markdown]
# <details><summary>Hint</summary>
#
# What is the mean of $s_j^p$ over the ring, for a whole number $p$? Multiply (6.2) by the power of $s$ that leaves $m_n$ with no $s$ beside it.
#
# </details>
#
# <details><summary>Solution</summary>
#
# The mean of $s_j^p$ is 1 for $p = 0$, and 0 unless $p$ is a multiple of $n_s$. So the mean of $s_j^{n+1} u_j$ is $m_n$, plus $m_{n + n_s} / s^{n_s}$ and later terms, which are tiny. Prony's method can take over from there. On scattered samples the other powers no longer average to zero, and the moments mix.
#
# ```python
# def ring_moments_solution(samples, values, count):
#     return np.array([np.mean(samples ** (n + 1) * values) for n in range(count)])
#
#
# check(ring_moments_solution)
# ```
#
# </details>
#
# ### Exercise 6.3 (computer, ★★★): Clear the denominator
#
# Write $u = p/q$, where $q(s) = s^{n_x} + q_{n_x - 1} s^{n_x - 1} + \dots + q_0$ and $p$ has degree $n_x - 1$. The equations $p(s_j) - u_j\, q(s_j) = 0$ are *linear* in the unknown coefficients. Solve them by least squares and return the roots of $q$.
#
# Then enter your method in the contest, with `survey.errors_of(lambda draw: linearised_poles(draw.samples, draw.values, 4))`. Which samples does it listen to most?


# %%
def linearised_poles(samples, values, n_poles):
    """Return the n_poles roots of q, in any order."""
    raise NotImplementedError


check(linearised_poles)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Move the one known term, $u_j s_j^{n_x}$, to the right. The matrix has $2 n_x$ columns: $s_j^n$ and $-u_j s_j^n$, for $n < n_x$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def linearised_poles_solution(samples, values, n_poles):
#     powers = np.vander(samples, n_poles, increasing=True)
#     matrix = np.hstack([powers, -values[:, None] * powers])
#     solution = np.linalg.lstsq(matrix, values * samples**n_poles, rcond=None)[0]
#     return np.polynomial.polynomial.polyroots(np.append(solution[n_poles:], 1))
#
#
# check(linearised_poles_solution)
# ```
#
# It is exact on exact values, and on this example these few lines keep up with AAA and with the paper's start. But since $p - uq = q \cdot (p/q - u)$, it weights the misfit at $s_j$ by $|q(s_j)|$, which grows like $|s_j|^{n_x}$. It listens most to the far samples, and by (6.2) those know least. The usual repair is to divide each row by the $q(s_j)$ just found and solve again, which is the idea behind *vector fitting*. None of this carries over to another kernel.
#
# </details>
#
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery", arXiv:2311.16609, Example 1.
# - Y. Nakatsukasa, O. Sète and L. N. Trefethen, "The AAA algorithm for rational approximation", *SIAM Journal on Scientific Computing* 40 (2018).
#
# Previous: [05. Putting it together](05_putting_it_together.ipynb) · Next: [07. Spectral functions](07_spectral_function.ipynb)
