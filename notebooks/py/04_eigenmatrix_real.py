# %% [markdown]
# # 04. The eigenmatrix on an interval
#
# Frequencies, decay rates and the positions of peaks are real numbers, so most spikes live on an
# interval. An interval has no rim to put the nodes on. Where should they go, how many do we need, and
# where should we cut the singular values?
#
# By the end you can
#
# - build the eigenmatrix on an interval or a curve, and say why its nodes crowd towards the ends;
# - tell from the residual whether it is the nodes or the threshold that limits the accuracy;
# - choose the threshold, and explain why the paper's rule for it sometimes fails.
#
# You need the construction of [lesson 03](03_eigenmatrix_complex.ipynb), and to have met polynomial
# interpolation. Allow about an hour.

# %%
import matplotlib.pyplot as plt
import numpy as np
from numpy.linalg import norm
from scipy.interpolate import BarycentricInterpolator

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import FOURIER, LAPLACE, add_noise, location_error
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.explorers.nodes import nodes_explorer
from eigenmatrix_lite.course.plots import eigenmatrices as pictures

rng = np.random.default_rng(4)

# %% [markdown]
# ## The same formula, on new nodes
#
# We want a matrix with $M \mathbf{g}(x) \approx x \, \mathbf{g}(x)$ for $-1 \le x \le 1$, where the
# atom $\mathbf{g}(x)$ is the kernel $G(s_j, x)$ at all $n_s$ samples. As on the disk, we pick $n_a$
# nodes $a_\nu$ and set
#
# $$
# M = \hat G \Lambda \hat G^+.
# $$
#
# The columns of $\hat G$ are the nodes' atoms scaled to length 1, the diagonal of $\Lambda$ holds the
# nodes, and the pseudoinverse drops the singular values below a threshold $\tau$. We judge $M$ by its
# residual $\|M \hat{\mathbf{g}}(x) - x \, \hat{\mathbf{g}}(x)\|$ on unit atoms.
#
# Our test is the Fourier kernel $G(s, x) = e^{\pi i s x}$, with 128 random samples between $-5$ and
# $5$. Equally spaced nodes served well on the circle, so we try them first. Their rival is the
# **Chebyshev grid**, the shadow that equally spaced points of a semicircle cast on its diameter:
#
# $$
# a_\nu = -\cos \frac{\pi (\nu - 1)}{n_a - 1}, \qquad \nu = 1, \dots, n_a.
# $$

# %%
kernel, interval = em.kernels.fourier, em.Interval(-1, 1)
samples = rng.uniform(-5, 5, 128)

grids = {"Chebyshev": -np.cos(np.pi * np.arange(32) / 31), "uniform": np.linspace(-1, 1, 32)}
assert np.allclose(grids["Chebyshev"], interval.nodes(32))  # the library's default grid

# %%
x = np.linspace(-1, 1, 1000)[1:-1]
residuals = {
    name: em.Eigenmatrix(kernel, interval, samples, nodes, threshold=1e-10).residual(x)
    for name, nodes in grids.items()
}
plots.curves(plots.panels(), x, residuals, markers=False, xlabel="$x$", ylabel="residual")
plt.show()

assert residuals["uniform"].max() > 20 * residuals["Chebyshev"].max()

# %% [markdown]
# The uniform grid is excellent in the middle, but loses several digits near the ends. The Chebyshev
# grid, with just as many nodes, is about equally good everywhere.
#
# ## Why Chebyshev nodes
#
# On the disk, Cauchy's formula wrote each atom as a combination of the nodes' atoms. On an interval,
# polynomial interpolation does it:
#
# $$
# f(x) \approx \sum_{\nu=1}^{n_a} c_\nu(x) \, f(a_\nu), \qquad c_\nu(x) = \prod_{m \ne \nu} \frac{x - a_m}{a_\nu - a_m}.
# $$
#
# Here $c_\nu$ is the polynomial that is 1 at $a_\nu$ and 0 at the other nodes. Apply this to
# $\mathbf{g}(x)$ and to $x \, \mathbf{g}(x)$, exactly as before:
#
# $$
# M \mathbf{g}(x) \approx \sum_\nu c_\nu(x) \, M \mathbf{g}(a_\nu)
# \approx \sum_\nu c_\nu(x) \, a_\nu \, \mathbf{g}(a_\nu) \approx x \, \mathbf{g}(x).
# $$
#
# The outer steps need the kernel to be close to a polynomial in $x$. For an analytic kernel, the
# distance falls exponentially with the degree. The middle step is only approximate, because the
# threshold leaves a small error at each node.
#
# Both kinds of error pass through the sum, and can come out multiplied by as much as
# $\sum_\nu |c_\nu(x)|$. This factor, the *Lebesgue function*, depends on nothing but the nodes.

# %%
# Interpolating the columns of the identity matrix gives all these polynomials at once.
lebesgue = {
    name: abs(BarycentricInterpolator(nodes, np.eye(32))(x)).sum(axis=1)
    for name, nodes in grids.items()
}
plots.curves(plots.panels(), x, lebesgue, markers=False, xlabel="$x$", ylabel="Lebesgue function")
plt.show()

assert lebesgue["Chebyshev"].max() < 4 and lebesgue["uniform"].max() > 1e6

# %% [markdown]
# The Chebyshev grid never magnifies an error by more than a few times. Near its ends, the uniform grid
# can magnify one millions of times. This is the instability behind *Runge's phenomenon*, and it has the
# shape that we saw in the residual. The eigenmatrix suffers less than this worst case, as $\hat G^+$
# is not tied to polynomials, but there is no reason to suffer at all.
#
# > **If you open the paper.** Its section on the real case gives $\hat G$ the size $n_s \times n_s$;
# > it is $n_s \times n_a$. The first sum of its argument runs over the spikes where the nodes are meant. And what it
# > calls the "Chebyshev quadrature" $c_\nu(x)$ are these interpolation weights: nothing is integrated.
#
# ## The atoms are nearly dependent
#
# The paper advises taking few enough nodes that the columns of $\hat G$ stay numerically independent,
# with a condition number (largest singular value over smallest) under $10^7$. Its words are "bounded
# below $10^7$", which is meant as a ceiling. It then uses 32 nodes in every example. Let us look at
# the singular values for two of them: our Fourier kernel, and the Laplace kernel $x e^{-sx}$ on
# $[0.1, 2.1]$, with 100 random samples between 0 and 10.

# %%
times = rng.uniform(0, 10, 100)
problems = {
    "Fourier": (kernel, interval, samples),
    "Laplace": (em.kernels.laplace, em.Interval(0.1, 2.1), times),
}
singular = {
    name: em.Eigenmatrix(*each, nodes=32).singular_values for name, each in problems.items()
}

# %%
ax = plots.panels()
plots.curves(ax, np.arange(1, 33), singular, xlabel="index", ylabel=r"singular value of $\hat G$")
plt.show()

assert all(S[0] / S[-1] > 1e12 for S in singular.values())

# %% [markdown]
# Both plunge to the level of rounding errors, so both are far past the advised condition number.
#
# The curves describe the problems, more than the grids. The Fourier atoms point in about ten clearly
# different directions, since samples spread over a width of 10 can tell about ten frequencies apart on
# this interval. The Laplace atoms are so alike that their singular values fall from the very start.
# More nodes would only add more tiny singular values.
#
# Happily, the condition number does no harm, since we never divide by the singular values that the
# threshold removes. What counts is the **rank** $r$, the number that we keep.
#
# ## Nodes and threshold
#
# **Predict.** Fix the threshold and keep adding nodes. Does the residual fall for ever, level off, or
# rise again as $\hat G$ becomes more ill conditioned?

# %%
counts, thresholds = [8, 12, 16, 20, 24, 28, 32, 48, 64], [1e-2, 1e-6, 1e-10]
table = {
    f"τ = {tau:.0e}": [em.Eigenmatrix(kernel, interval, samples, n, tau) for n in counts]
    for tau in thresholds
}
worst = {name: [M.residual(x[::4]).max() for M in row] for name, row in table.items()}
norms = {name: [M.norm for M in row] for name, row in table.items()}

# %%
left, right = plots.panels(2)
plots.curves(left, counts, worst, xlabel="nodes $n_a$", ylabel="largest residual")
plots.curves(right, counts, norms, xlabel="nodes $n_a$", ylabel=r"$\Vert M \Vert$", yscale="linear")
plt.show()

for tau, row in zip(thresholds, worst.values(), strict=True):
    assert tau / 30 < row[-1] < 30 * tau
assert norms["τ = 1e-10"][-1] > 2 * norms["τ = 1e-02"][-1]

# %% [markdown]
# Try it yourself. In the explorer, the left panel shows which singular values survive the threshold
# (dashed), and the right panel shows the residual along the interval.

# %% tags=["nbval-ignore-output"]
nodes_explorer.widget()

# %% [markdown]
# There are two regimes. With too few nodes, every singular value is kept, and the residual dips at
# the nodes and is large between them: add nodes. With enough nodes, the residual levels off near
# $\tau$, and further nodes cost time but do no harm. So **take plenty of nodes, and let the threshold
# set the accuracy**.
#
# The price of a small threshold is a larger norm $\|M\|$, the most by which $M$ can stretch a vector.
# It hardly stretches an atom, since $|x| \le 1$. But noise is not made of atoms, and we shall apply $M$
# to noisy data several times over.
#
# ## Where to cut
#
# The first thing that $M$ does to the noisy values $\tilde{\mathbf{u}}$ is to take their components
# $U^* \tilde{\mathbf{u}}$ along the singular vectors of $\hat G = U S V^*$. Let us look at these
# components, for four spikes and relative noise $\sigma = 10^{-4}$.

# %%
sigma, atoms = 1e-4, kernel(samples[:, None], interval.nodes(32))
U, S, Vh = np.linalg.svd(atoms / norm(atoms, axis=0), full_matrices=False)

exact = kernel(samples[:, None], np.array([-0.9, 0, 0.5, 0.9])).sum(axis=1)
values = add_noise(exact, sigma, rng)
clean, noisy = (abs(U.conj().T @ u) / norm(u) for u in (exact, values))

# %%
ax = plots.panels()
lines = {"singular values": S, "noisy values": noisy, "exact values": clean}
plots.curves(ax, np.arange(1, 33), lines, xlabel="index", ylabel="relative size")
pictures.mark_level(ax, sigma, "σ")
plt.show()

drowned = sigma / 100 > S
assert np.median(noisy[drowned]) > 100 * np.median(clean[drowned])

# %% [markdown]
# The components of the exact values fall along with the singular values, because the exact values are
# made of atoms. Noise has no favourite direction, so it lays a flat floor under them. The signal
# meets the floor about where the singular values pass $\sigma$. Every direction before that point
# carries information, and every one after it carries only noise. This suggests the rule
#
# $$
# \tau \approx \sigma. \tag{4.1}
# $$
#
# We test it on the paper's Fourier and Laplace examples, each with four well separated spikes.
# `FOURIER.draw("easy", sigma, rng)` gives new random samples and noise, along with the kernel, the
# domain and the true locations. For each threshold we run ESPRIT on the Krylov matrix, and take the
# median error over 15 draws. (`to_user` maps $[-1, 1]$ onto the domain; see the last section.)


# %%
def esprit_error(draw, threshold):
    M = em.Eigenmatrix(draw.kernel, draw.domain, draw.samples, 32, threshold)
    t = em.locate.esprit(M.krylov(draw.values, 5), 4).real.clip(-1, 1)
    return location_error(draw.domain.to_user(t), draw.locations)


def median_error(draws, threshold):
    return np.median([esprit_error(draw, threshold) for draw in draws])


# %%
taus = np.logspace(-13, -1, 13)
axes = plots.panels(2, sharey=True)
for ax, example, sigma in zip(axes, (FOURIER, LAPLACE), (1e-5, 1e-8), strict=True):
    draws = [example.draw("easy", sigma, rng) for _ in range(15)]
    errors = [median_error(draws, tau) for tau in taus]
    plots.curves(ax, taus, {"": errors}, xscale="log", xlabel="threshold τ", title=example.name)
    pictures.mark_level(ax, sigma, "τ = σ", vertical=True)
    pictures.mark_level(ax, median_error(draws, "norm"), "the paper's rule")
    assert median_error(draws, sigma) < 10 * min(errors)
    assert median_error(draws, sigma) < min(errors[0], errors[-1], median_error(draws, "norm")) / 5
axes[0].set(ylabel="median error", ylim=(2e-5, 3))
plt.show()

# %% [markdown]
# Each curve is a valley. At a large $\tau$, $M$ is too crude for the data. At a small one, $M$ is
# accurate but magnifies the noise. The cut at the noise level lies near the bottom of both.
#
# ## The paper's rule
#
# The horizontal lines show what the paper's text prescribes: keep as many singular values as leave
# $\|M\|$ under "a small constant such as 3". That is `threshold="norm"`. The rule needs no knowledge
# of the noise, and it does guard against magnifying it. But it cannot profit from good data, and on
# the Laplace kernel it fails outright. The rank tells us why.

# %%
cautious = em.Eigenmatrix(*problems["Laplace"], nodes=32, threshold="norm")
at_noise = em.Eigenmatrix(*problems["Laplace"], nodes=32, threshold=1e-8)

assert cautious.norm <= 3 and cautious.rank < 4
assert at_noise.norm > 10 and at_noise.rank >= 10

# %% [markdown]
# The rule leaves a rank below 4, and a matrix of such a rank cannot have four atoms as eigenvectors
# with four nonzero eigenvalues. A large norm is not a defect here. To multiply nearly parallel atoms
# by clearly different numbers, a matrix *has* to be large (Exercise 4.1).
#
# To be fair to the paper, it names the choice of grid and threshold as an open question, and its
# author's published code uses many nodes and cuts at the noise, as in (4.1). When you do not know the
# noise level, the data can tell you: see [Exercise 5.3](05_putting_it_together.ipynb).
# [Lesson 12](12_beyond_the_paper.ipynb) does away with the sharp cut altogether.
#
# ## Other intervals, and curves
#
# As on the disk, a map $x = \varphi(t)$ brings other domains back to $-1 \le t \le 1$.
# We take the atoms at $\varphi$ of the nodes,
# keep the nodes themselves in $\Lambda$, find the $t_k$, and map them back. `em.Interval(lower, upper)`
# has been doing so for the Laplace kernel, with the straight line
#
# $$
# \varphi(t) = \frac{\text{lower} + \text{upper}}{2} + \frac{\text{upper} - \text{lower}}{2} \, t.
# $$
#
# The map need not be straight, and a good one saves nodes. Decay rates from 0.01 to 100 span four
# decades, and a straight map gives nearly all its nodes to the top two. `em.LogInterval` spreads them
# over $\log x$.

# %%
log_spaced, rates = np.geomspace(1e-3, 300, 100), np.geomspace(0.01, 100, 400)[1:-1]
domains = {"LogInterval": em.LogInterval(0.01, 100), "Interval": em.Interval(0.01, 100)}
by_map = {
    name: em.Eigenmatrix(em.kernels.decay, domain, log_spaced, 48, 1e-6).residual(rates)
    for name, domain in domains.items()
}
assert by_map["LogInterval"].max() < by_map["Interval"].max() / 30

# %% [markdown]
# Nor need the map be real. Here three poles are known to lie on an arch in the complex plane, and
# each is found through its one real coordinate $t$.

# %%
arch = em.MappedInterval(lambda t: t + 0.4j * (1 - t**2))
poles = arch.to_user([-0.7, 0.1, 0.5])
around = 0.2j + 1.3 * np.exp(2j * np.pi * rng.random(40))
values = add_noise(em.kernels.cauchy(around[:, None], poles).sum(axis=1), 1e-6, rng)

M = em.Eigenmatrix(em.kernels.cauchy, arch, around, nodes=48, threshold=1e-6)
found = arch.to_user(em.locate.esprit(M.krylov(values, 4), 3).real)
assert location_error(found, poles) < 0.02

# %%
left, right = plots.panels(2, height=3.8)
plots.curves(left, rates, by_map, markers=False, xscale="log", xlabel="rate $x$", ylabel="residual")
plots.outline(right, arch)
pictures.mark_samples(right, around)
plots.points(right, poles, "exact")
plots.points(right, found, "initial", label="found")
right.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
plt.show()

# %% [markdown]
# On the left, the straight map neglects the slow rates, while the logarithmic one serves every decade
# alike. On the right, the poles have been found on their arch.
#
# ## What to remember
#
# - On an interval the formula is the same, $M = \hat G \Lambda \hat G^+$, with Chebyshev nodes.
#   Interpolation takes the place of Cauchy's integral.
# - $\hat G$ is always badly conditioned once there are enough nodes. The threshold takes care of that.
# - Add nodes until the residual levels off, near $\tau$.
# - Too high a threshold loses signal, and too low a one magnifies noise. Cut at the relative noise
#   level. The rule $\|M\| \le 3$ can leave too small a rank.
# - With a map, the eigenvalues are $t$. Map them back.
#
# ## Exercises
#
# ### Exercise 4.1 (pen, ★★★): Why the norm has to be large
#
# Suppose that $M \hat{\mathbf{g}}(x) = x \, \hat{\mathbf{g}}(x)$ and
# $M \hat{\mathbf{g}}(y) = y \, \hat{\mathbf{g}}(y)$ exactly, with $x, y$ in $[-1, 1]$, and that the
# angle between the two atoms is $\theta$. Show that
#
# $$
# \|M\| \ge \frac{|x - y|}{\sin\theta} - 1.
# $$
#
# What does that say about the rule $\|M\| \le 3$, for a kernel whose atoms turn slowly as $x$ moves?

# %% [markdown]
# <details><summary>Hint</summary>
#
# Split $\hat{\mathbf{g}}(y)$ into a multiple of $\hat{\mathbf{g}}(x)$ and a part $\mathbf{d}$
# orthogonal to it. Apply $M - xI$ to $\mathbf{d}$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# Write $\hat{\mathbf{g}}(y) = c \, \hat{\mathbf{g}}(x) + \mathbf{d}$, where
# $\|\mathbf{d}\| = \sin\theta$. The matrix $M - xI$ sends $\hat{\mathbf{g}}(x)$ to zero, so
#
# $$
# (M - xI) \, \mathbf{d} = (M - xI) \, \hat{\mathbf{g}}(y) = (y - x) \, \hat{\mathbf{g}}(y).
# $$
#
# A vector of length $\sin\theta$ has become one of length $|x - y|$. Hence
# $|x - y| / \sin\theta \le \|M - xI\| \le \|M\| + 1$.
#
# As $y$ approaches $x$, the fraction tends to one over the speed at which the atom turns. If that
# speed is anywhere under $1/4$ of a radian per unit of $x$, no exact eigenmatrix has $\|M\| \le 3$.
# The Laplace atoms turn at about $1/(2x)$, which is that slow at the top of their interval. And this
# counts only two atoms at a time: getting them all right takes a larger norm still. The rule can only
# be met by giving up accuracy.
#
# </details>
#
# ### Exercise 4.2 (computer, ★★☆): The paper's rule, by hand
#
# Write `norm_rule_rank`, which finds the largest rank $r$ at which $M = \hat G \Lambda V_r S_r^{-1} U_r^*$
# has $\|M\|$ within a bound. Why may you stop at the first rank that breaks the bound? Then use it on the Laplace kernel, with `times` and 32 nodes in $[0.1, 2.1]$:
# roughly what bound would allow a rank of 10?


# %%
def norm_rule_rank(G_hat, nodes, bound):
    """Return the largest rank for which the spectral norm of the eigenmatrix is at most bound."""
    raise NotImplementedError


check(norm_rule_rank)

# %% [markdown]
# <details><summary>Hint</summary>
#
# The factor $U_r^*$ has orthonormal rows, so leaving it out does not change the norm. The spectral
# norm is `np.linalg.norm(A, 2)`.
#
# </details>
#
# <details><summary>Solution</summary>
#
# $\|M\|$ is the norm of the first $r$ columns of $\hat G \Lambda V S^{-1}$. Adding a column to a
# matrix cannot lower its norm, so once the bound is broken it stays broken.
#
# ```python
# def norm_rule_rank_solution(G_hat, nodes, bound):
#     U, S, Vh = np.linalg.svd(G_hat, full_matrices=False)
#     columns = (G_hat * nodes) @ (Vh.conj().T / S)
#     rank = 0
#     while rank < len(S) and np.linalg.norm(columns[:, : rank + 1], 2) <= bound:
#         rank += 1
#     return rank
#
#
# check(norm_rule_rank_solution)
# ```
#
# For the Laplace kernel, rank 10 needs a bound of a few tens. No one constant suits every kernel.
#
# </details>
#
# ### Exercise 4.3 (computer, ★★☆): How many nodes are plenty?
#
# The polynomial that interpolates the atoms at the Chebyshev grid can be written
# $\sum_{m=0}^{n_a - 1} \mathbf{b}_m T_m(x)$, with the Chebyshev polynomials
# $T_m(\cos\theta) = \cos m\theta$. There are enough nodes when the vectors $\mathbf{b}_m$ have died
# out. Write `coefficient_sizes` to return their lengths.
#
# Plot them, with 256 nodes, for the Fourier kernel with `samples`, and for `em.kernels.cauchy` with
# the imaginary samples `1j * np.pi / 100 * np.arange(-255, 256, 2)` of
# [lesson 07](07_spectral_function.ipynb). Predict first: are 32 nodes enough for both?


# %%
def coefficient_sizes(kernel, samples, n_nodes):
    """Return the lengths of b_0, ..., b_(n_nodes - 1), for the unscaled atoms g(x) on [-1, 1]."""
    raise NotImplementedError


check(coefficient_sizes)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `np.polynomial.chebyshev.chebfit(nodes, table, degree)` fits every column of a table that has one
# row for each node. With degree `n_nodes - 1`, it interpolates.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def coefficient_sizes_solution(kernel, samples, n_nodes):
#     nodes = em.Interval(-1, 1).nodes(n_nodes)
#     table = kernel(samples, nodes[:, None])
#     coefficients = np.polynomial.chebyshev.chebfit(nodes, table, n_nodes - 1)
#     return np.linalg.norm(coefficients, axis=1)
#
#
# check(coefficient_sizes_solution)
# ```
#
# The Fourier coefficients stay level up to a degree of about $5\pi$, the fastest oscillation among the
# samples, and then plunge. The Cauchy kernel has a pole only $d = \pi/100$ from the middle of the
# interval, and its coefficients fall like $e^{-dm}$: one digit for every 70 nodes or so. So 32 nodes
# resolve the first kernel and come nowhere near resolving the second.
#
# </details>
#
# ### Exercise 4.4 (pen, ★☆☆): Why not put x in Λ?
#
# For the interval $[999, 1001]$, a friend skips the map back by putting the locations
# $1000 + a_\nu$ on the diagonal of $\Lambda$. In exact arithmetic that is sound. Describe the columns of
# your friend's Krylov matrix for four spikes, and say what goes wrong in double precision.

# %% [markdown]
# <details><summary>Hint</summary>
#
# On the atoms, the new matrix acts as $1000 I + M$. How much of $(1000 I + M)^4 \mathbf{u}$ is
# $M^4 \mathbf{u}$?
#
# </details>
#
# <details><summary>Solution</summary>
#
# Column $m$ is $(1000 I + M)^m \mathbf{u} = 1000^m (\mathbf{u} + m M \mathbf{u} / 1000 + \dots)$. The
# columns differ hugely in length, and are all nearly parallel to $\mathbf{u}$. Four spikes cannot be
# found without $M^4 \mathbf{u}$, which is one part in $10^{12}$ of its column, so rounding leaves it
# about four digits. Noise fares worse: the part that the threshold removes is missing from every
# column but the first, and no longer cancels. On $[-1, 1]$ the powers of $t$ stay of modest size and
# clearly different, whatever the units of $x$.
#
# </details>
#
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery",
#   [arXiv:2311.16609](https://arxiv.org/abs/2311.16609), section 3.3.
# - L. N. Trefethen, *Approximation Theory and Approximation Practice* (SIAM, 2013), for Chebyshev
#   interpolation and Lebesgue functions.
# - P. C. Hansen, *Discrete Inverse Problems* (SIAM, 2010). Our plot of the components of the data is
#   known there as a Picard plot.
#
# Previous: [03. The eigenmatrix on the disk](03_eigenmatrix_complex.ipynb) · Next: [05. Putting it together](05_putting_it_together.ipynb)
