# %% [markdown]
# # 05. Putting it together
#
# We have met every part of the method. Could you now write it on an empty page, and would you know
# when not to trust it?
#
# By the end you can
#
# - write the whole algorithm in about thirty lines, and get the same answer as the library;
# - make its choices with reasons: Prony or ESPRIT, the domain, and how to weight the data;
# - name the ways in which it fails, and tell them apart.
#
# You need ESPRIT and refinement from [lesson 02](02_esprit.ipynb), and the eigenmatrix from lessons
# [03](03_eigenmatrix_complex.ipynb) and [04](04_eigenmatrix_real.ipynb). Allow about an hour.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import least_squares

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import FOURIER, LAPLACE, Draw, add_noise, location_error
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.plots import eigenmatrices as pictures

rng = np.random.default_rng(5)

# %% [markdown]
# ## The algorithm
#
# We are given a kernel $G(s, x)$, an interval, samples $s_j$, and noisy values
# $\tilde u_j \approx \sum_k w_k G(s_j, x_k)$. We take the number of spikes $n_x$ as known; lesson 02
# showed how to choose it. The map $x = \varphi(t)$ carries $[-1, 1]$ onto the interval.
#
# | step | what | formula |
# |---|---|---|
# | 1 | eigenmatrix | $M = \hat G \Lambda \hat G^+$ |
# | 2 | Krylov matrix | $K = [\tilde{\mathbf{u}}, M \tilde{\mathbf{u}}, \dots, M^\ell \tilde{\mathbf{u}}]$ |
# | 3 | locations | the eigenvalues of $Z_1 Z_0^+$, mapped by $\varphi$ |
# | 4 | weights | linear least squares |
# | 5 | refinement | nonlinear least squares, started from step 3 |
#
# You may like to try each step yourself before reading its cell.
#
# **Step 1** uses no data. The columns of $\hat G$ are the atoms $\mathbf{g}(x) = [G(s_j, x)]_j$ at
# Chebyshev nodes, scaled to length 1. $\Lambda$ holds the nodes, and the pseudoinverse drops the
# singular values below the threshold.


# %%
def eigenmatrix(atoms, n_nodes, threshold):
    nodes = -np.cos(np.linspace(0, np.pi, n_nodes))
    G_hat = atoms(nodes) / np.linalg.norm(atoms(nodes), axis=0)
    U, S, Vh = np.linalg.svd(G_hat, full_matrices=False)
    r = np.count_nonzero(threshold < S)
    return (G_hat * nodes) @ (Vh[:r].conj().T / S[:r]) @ U[:, :r].conj().T


# %% [markdown]
# **Steps 2 and 3.** Each application of $M$ multiplies the atom of the spike at $x_k = \varphi(t_k)$
# by $t_k$, so
#
# $$
# K \approx
# \begin{bmatrix} w_1 \mathbf{g}(x_1) & \cdots & w_{n_x} \mathbf{g}(x_{n_x}) \end{bmatrix}
# \begin{bmatrix} 1 & t_1 & \cdots & t_1^\ell \\ \vdots & \vdots & & \vdots \\ 1 & t_{n_x} & \cdots & t_{n_x}^\ell \end{bmatrix}.
# $$
#
# The first $n_x$ rows of $V^*$ in the SVD of $K$ therefore span the same space as the rows of powers:
# they are $P$ times the second factor, for some invertible $P$. Drop their last column to get $Z_0$,
# or their first to get $Z_1$. Moving one column to the right multiplies row $k$ of the powers by
# $t_k$, so $Z_1 Z_0^+ \approx P \operatorname{diag}(t_k) P^{-1}$, whose eigenvalues are the $t_k$.
# Noise pushes them a little off the interval, and we put them back.


# %%
def esprit(M, values, n_spikes):
    columns = [values]
    for _ in range(n_spikes + 1):  # the order ℓ
        columns.append(M @ columns[-1])
    Z = np.linalg.svd(np.column_stack(columns), full_matrices=False)[2][:n_spikes]
    Z0, Z1 = Z[:, :-1], Z[:, 1:]
    return np.linalg.eigvals(Z1 @ np.linalg.pinv(Z0)).real.clip(-1, 1)


# %% [markdown]
# > **If you open the paper.** Its words, both in section 2 and in section 3.4, say that $Z_0$ lacks
# > the first column and $Z_1$ the last. Its formulas have it the other way round, and they are right:
# > the words would give you $1/t_k$. In section 3.4 it also calls them submatrices of $\tilde Z$,
# > which is never defined; read $\tilde V^*$.
#
# **Steps 4 and 5.** For given locations, the best weights solve a linear least-squares problem. So the
# misfit is a function of the locations alone (this is *variable projection*), and SciPy can slide them
# downhill. The paper calls this postprocessing.


# %%
def best_weights(G, values):
    return np.linalg.lstsq(G, values, rcond=None)[0]


def refine(atoms, values, t):
    def misfit(t):
        difference = atoms(t) @ best_weights(atoms(t), values) - values
        return np.concatenate([difference.real, difference.imag])

    return least_squares(misfit, t, bounds=(-1, 1), gtol=None).x


# %% [markdown]
# The last function strings the steps together. It is the only one that knows about the kernel and the
# map.


# %%
def recover(kernel, lower, upper, samples, values, n_spikes, threshold, n_nodes=64):
    def phi(t):
        return (lower + upper) / 2 + (upper - lower) / 2 * t

    def atoms(t):
        return kernel(samples[:, None], phi(t))

    t_start = esprit(eigenmatrix(atoms, n_nodes, threshold), values, n_spikes)
    t = np.sort(refine(atoms, values, t_start))
    return phi(t), best_weights(atoms(t), values), phi(t_start)


# %% [markdown]
# ## Does it work?
#
# Always test without noise first: then any error is the method's own. We use a kernel that no earlier
# lesson has, a bump $1/\cosh(s - x)$, with four spikes on $[2, 8]$, one of them negative.


# %%
def bump(s, x):
    return 1 / np.cosh(s - x)


samples = rng.uniform(0, 10, 100)
locations, weights = np.array([2.5, 4.0, 5.0, 7.0]), np.array([1.0, 2.0, 1.5, -1.0])
exact = bump(samples[:, None], locations) @ weights

x, w, x_start = recover(bump, 2, 8, samples, exact, 4, threshold=1e-9)
assert location_error(x_start, locations) < 1e-4  # before refinement
assert np.allclose(x, locations) and np.allclose(w, weights)  # after it

# %% [markdown]
# Now with relative noise $\sigma = 10^{-3}$, and the threshold at the noise level.

# %%
values = add_noise(exact, 1e-3, rng)
x, w, x_start = recover(bump, 2, 8, samples, values, 4, threshold=1e-3)
assert location_error(x, locations) < 0.05

# %%
left, right = plots.panels(2)
left.plot(samples, values, "k.", ms=4)
left.set(xlabel="sample $s$", ylabel=r"value $\tilde u$")
plots.stems(right, locations, weights, "exact")
plots.stems(right, x_start, best_weights(bump(samples[:, None], x_start), values), "initial")
plots.stems(right, x, w, "refined")
plots.legend_below(right)
plt.show()

# %% [markdown]
# In the data, three of the bumps have merged into one hill. The eigenmatrix pulls them apart, and
# refinement polishes the result.
#
# `em.recover` does the same when we ask for ESPRIT with the same nodes and threshold. It agrees with
# our lines both before and after refinement.

# %%
fit = em.recover(
    bump, em.Interval(2, 8), samples, values, 4, method="esprit", nodes=64, threshold=1e-3
)

assert location_error(fit.initial_locations, x_start) < 1e-8
assert location_error(fit.locations, x) < 1e-5 and np.allclose(fit.weights, w, atol=1e-4)

# %% [markdown]
# What the library adds is other domains, checks on the input, error bars and warnings. We use it from
# here on, to examine three choices that we made in passing.
#
# ## Prony or ESPRIT?
#
# Step 3 could use [Prony's method](01_shift_and_prony.ipynb): stop at $\ell = n_x$, and read the null
# vector of $K$ as the coefficients of a polynomial whose roots are the $t_k$. The paper finds it
# "slightly less robust" than ESPRIT. On a uniform grid ESPRIT won clearly, by using a large $\ell$.
#
# **Predict.** With an eigenmatrix in place of the shift, does a larger $\ell$ still help?
#
# We try the paper's Fourier kernel $e^{\pi i s x}$ and its Laplace kernel $x e^{-sx}$. A `draw` holds
# one random set of samples and noisy values, with the true spikes: "easy" ones are well separated, and
# "hard" ones include a close pair. All errors are medians over draws, before refinement.


# %%
def krylov(draw, domain, sigma, order):
    return em.Eigenmatrix(draw.kernel, domain, draw.samples, 64, sigma).krylov(draw.values, order)


def median_error(locate, matrices, domain, truth):
    found = [domain.to_user(domain.project(locate(K, 4))) for K in matrices]
    return np.median([location_error(x, truth) for x in found])


# %%
orders, gain = [4, 5, 6, 8, 10, 12], {}
for ax, example, sigma in zip(plots.panels(2), (FOURIER, LAPLACE), (1e-4, 1e-7), strict=True):
    domain, truth = example.domain, example.hard
    Ks = [krylov(example.draw("hard", sigma, rng), domain, sigma, 12) for _ in range(25)]
    by_prony = median_error(em.locate.prony, Ks, domain, truth)
    by_esprit = [
        median_error(em.locate.esprit, [K[:, : n + 1] for K in Ks], domain, truth) for n in orders
    ]
    lines = {"ESPRIT": by_esprit, "Prony": [by_prony] * len(orders)}
    plots.curves(ax, orders, lines, xlabel=f"order ℓ ({example.name})", ylabel="median error")
    assert np.isclose(by_esprit[0], by_prony, rtol=1e-3)
    gain[example.name] = by_prony / by_esprit[-1]
plt.show()

assert gain[FOURIER.name] > 1.5 and gain[LAPLACE.name] < 1 / 1.5

# %% [markdown]
# At $\ell = n_x = 4$ the two methods agree, and that is no accident (Exercise 2.1). Beyond it, ESPRIT
# gains on one kernel and loses on the other.
#
# A true shift brings in new data with each column, and leaves the noise as it is. An eigenmatrix
# works on the same data again, and each power can stretch the errors further (Exercise 5.2).
# The Laplace kernel needs
# a large $\|M\|$, as lesson 04 showed, so there the extra columns do more harm than good. A small order,
# such as our $\ell = n_x + 1$, is the safe choice, and then it matters little which method you use.
#
# ## A tight domain
#
# The domain matters far more. The Fourier spikes lie between $-0.9$ and $0.9$. We keep the data, and
# only change the interval $[-b, b]$ on which we build $M$.

# %%
draws = [FOURIER.draw("easy", 1e-4, rng) for _ in range(11)]
by_width, ranks = {}, []
for b in (0.7, 0.8, 0.9, 1, 1.25, 1.5, 2, 2.5, 3, 4):
    domain = em.Interval(-b, b)
    Ms = [em.Eigenmatrix(draw.kernel, domain, draw.samples, 96, 1e-4) for draw in draws]
    Ks = [M.krylov(draw.values, 5) for M, draw in zip(Ms, draws, strict=True)]
    by_width[b] = median_error(em.locate.esprit, Ks, domain, FOURIER.easy)
    ranks.append(np.median([M.rank for M in Ms]))

# %%
left, right = plots.panels(2)
widths, label = list(by_width), "half-width $b$ of the domain"
plots.curves(left, widths, {"": list(by_width.values())}, xlabel=label, ylabel="median error")
plots.curves(right, widths, {"": ranks}, xlabel=label, ylabel="rank of $M$", yscale="linear")
plt.show()

assert by_width[4] > 20 * by_width[1] and by_width[0.8] > 20 * by_width[1]
assert ranks[-1] > 2 * ranks[0]

# %% [markdown]
# The error is least when the interval just holds the spikes. Make it a few times wider, and the same
# data give a far worse answer. A wide domain has more kinds of atom, so $M$ keeps more directions (on
# the right), and each lets in noise. The spikes also crowd together in $t$, where their rows of powers
# become hard to tell apart.
#
# Too tight is worse still: to the left of $b = 0.9$ two spikes are outside, and cannot be found. So
# **use what you know about the domain, and leave a small margin**.
#
# ## Weight the data by their errors
#
# Our refinement treats all values as equally reliable. Under the paper's noise,
# $\tilde u_j = u_j (1 + \sigma Z_j)$, they are not: the error of each is proportional to its size.
# The most likely spikes are those that minimise the misfit with each term divided by its own error,
#
# $$
# \sum_j \frac{\bigl| \sum_k w_k G(s_j, x_k) - \tilde u_j \bigr|^2}{|\tilde u_j|^2},
# $$
#
# where $|\tilde u_j|$ stands in for the unknown $|u_j|$. In the library this is `errors="relative"`.
# It matters when the values span a wide range, as decaying ones do.
#
# To see how much is left to gain, we need a yardstick. The **oracle** is this weighted refinement,
# started at the *true* locations. It cheats, so no method should be expected to beat it. Below,
# `draw.recover` calls `em.recover` on a draw, with the true number of spikes.

# %%
recipe = {"method": "esprit", "nodes": 64, "threshold": 1e-7}
stages = {"before refinement": [], "unweighted": [], "weighted": [], "oracle": []}
for _ in range(25):
    draw = LAPLACE.draw("hard", 1e-7, rng)
    plain, weighted = draw.recover(errors=None, **recipe), draw.recover(errors="relative", **recipe)
    found = plain.initial_locations, plain.locations, weighted.locations, draw.oracle().locations
    for errors, x in zip(stages.values(), found, strict=True):
        errors.append(location_error(x, draw.locations))

# %%
plots.strips(plots.panels(height=2.8), stages)
plt.show()

before, unweighted, weighted, oracle = (np.median(errors) for errors in stages.values())
assert before > 5 * unweighted and unweighted > 2 * weighted and weighted < 1.2 * oracle

# %% [markdown]
# Each dot is one draw of the hard Laplace example, and each bar is a median. Refinement gains a digit
# or more. Weighting gains several times again, and brings us level with the oracle.
#
# This shows how the work is divided. Least squares supplies the accuracy, but it only goes downhill
# from where it starts. The eigenmatrix supplies a start in the right valley, with no guess from us.
#
# ## When it fails
#
# Let us break it on purpose. We start from a Fourier problem that works: four spikes on $[-1, 1]$,
# 128 samples in $[-5, 5]$, and $\sigma = 10^{-3}$. Then we spoil one thing at a time. (`reach` is how far
# the samples extend. Stretching it has the same effect as widening the *band*, the interval of
# frequencies: there are more atoms to tell apart.)


# %%
def attempt(spikes=(-0.9, 0, 0.5, 0.9), reach=5, sigma=1e-3, **changes):
    samples, spikes = rng.uniform(-reach, reach, 128), np.array(spikes)
    values = add_noise(em.kernels.fourier(samples[:, None], spikes).sum(axis=1), sigma, rng)
    draw = Draw(em.kernels.fourier, em.Interval(-1, 1), samples, values, spikes, np.ones(4))
    return draw.recover(**{"method": "esprit", "nodes": 64, "threshold": sigma} | changes), spikes


# %%
changes = {
    "nothing spoiled": {},
    "a spike outside the domain": {"spikes": (-0.9, 0, 0.5, 1.1)},
    "too few spikes asked for": {"n_spikes": 3},
    "too few nodes": {"reach": 40, "nodes": 16},
    "too few samples for the band": {"reach": 200, "nodes": 256},
    "a pair too close for the noise": {"spikes": (-0.9, 0, 0.0005, 0.9), "sigma": 3e-2},
}
attempts = {name: [attempt(**change) for _ in range(5)] for name, change in changes.items()}
pictures.typical_fits(attempts)
plt.show()

# %% [markdown]
# Each panel shows the middle one of five attempts, ranked by error. With real data there are no blue
# circles to compare with. What you do have is the misfit: `fit.noise_level` is the relative noise that
# it would take to explain it. Is that near the $\sigma$ you expect?

# %%
for name, tries in attempts.items():
    excess = np.median([fit.noise_level for fit, _ in tries]) / changes[name].get("sigma", 1e-3)
    print(f"{name:32} misfit {'at the noise level' if excess < 2 else 'far above the noise'}")
    fits_well = name in ("nothing spoiled", "a pair too close for the noise")
    assert excess < 2 if fits_well else excess > 10

# %% [markdown]
# Four of the five failures give themselves away by their misfit. The last is of another kind. The fit
# is as good as the truth, because the data cannot tell two such spikes from a single one of twice the
# weight, and the spare spike goes wherever the noise sends it. No method can mend that. Its sign is a
# large error bar or a negligible weight, the subject of [lesson 11](11_error_bars_and_limits.ipynb).
#
# Here is the full list, with the failures of lessons 03 and 04.
#
# | cause | what you see | cure |
# |---|---|---|
# | Kernel not analytic in $x$ | The residual of $M$ stays large, or falls only slowly, as nodes are added | Another method |
# | Too few nodes | The residual of $M$ is large between the nodes | More nodes, or a better map |
# | Too few samples for the band | The rank of $M$ is near $n_s$, and more nodes do not lower its residual | More samples, a narrower domain, or the greedy search of [lesson 12](12_beyond_the_paper.ipynb) |
# | Threshold too high | A rank hardly above $n_x$, or below it | Cut at the noise |
# | Threshold too low | A large norm of $M$, and a start that changes wildly with the noise | Cut at the noise |
# | Domain far too wide | A poor start, though the residual of $M$ is small | Tighten it |
# | A spike outside the domain | A large misfit, often with a spike on the boundary | Widen it |
# | Wrong number of spikes | Too few: a large misfit. Too many: negligible or cancelling weights | Let `em.recover` count, as in lesson 02 |
# | Spikes too close for the noise | A good fit with large error bars | Better data |
#
# The first three show in the residual of $M$, before any data are taken. A poor start is not always
# fatal, since refinement often rescues it. The library lists what it finds suspicious in `fit.doubts`,
# and its default method, `em.recover` with no `method`, chooses the nodes and the cut by itself.
#
# ## What to remember
#
# - Five steps: $M = \hat G \Lambda \hat G^+$; the Krylov matrix; ESPRIT, mapped back; weights;
#   refinement.
# - Take plenty of nodes, a threshold at the noise, a small order and a tight domain.
# - The eigenmatrix finds the right valley. Refinement, weighted by the errors, finds its bottom.
# - Check three things: the residual of $M$, the misfit against the noise, and the error bars.
#
# ## Exercises
#
# ### Exercise 5.1 (computer, ★★☆): From memory, on a disk
#
# Without scrolling up, and with NumPy alone, write steps 1 to 3 for spikes in a *disk* of any centre
# and radius. The check gives you exact values, so choose the nodes and the threshold to suit. Before you
# start, list what differs from the interval.


# %%
def disk_spikes(kernel, center, radius, samples, values, n_spikes):
    """Return the n_spikes complex locations, in any order, to three digits or better."""
    raise NotImplementedError


check(disk_spikes)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Three things differ: the nodes, the map, and what you must *not* do to the eigenvalues. With no
# noise, 64 nodes and a threshold of $10^{-10}$ will serve.
#
# </details>
#
# <details><summary>Solution</summary>
#
# The nodes go round the rim, the map is $c + Rt$, and the eigenvalues keep their imaginary parts.
#
# ```python
# def disk_spikes_solution(kernel, center, radius, samples, values, n_spikes):
#     nodes = np.exp(2j * np.pi * np.arange(64) / 64)
#     G = kernel(samples[:, None], center + radius * nodes)
#     G_hat = G / np.linalg.norm(G, axis=0)
#     M = (G_hat * nodes) @ np.linalg.pinv(G_hat, 1e-10)
#
#     columns = [values]
#     for _ in range(n_spikes + 1):
#         columns.append(M @ columns[-1])
#     Z = np.linalg.svd(np.column_stack(columns), full_matrices=False)[2][:n_spikes]
#     return center + radius * np.linalg.eigvals(Z[:, 1:] @ np.linalg.pinv(Z[:, :-1]))
#
#
# check(disk_spikes_solution)
# ```
#
# The cut in `np.linalg.pinv` is relative to the largest singular value. With unit columns that lies
# between 1 and $\sqrt{n_a}$, so the difference from our threshold is small.
#
# </details>
#
# ### Exercise 5.2 (pen, ★★☆): How a small residual grows
#
# An eigenmatrix is never exact. Suppose that $M \hat{\mathbf{g}} = t \, \hat{\mathbf{g}} + \mathbf{e}$
# for one unit atom, with $|t| \le 1$ and $\|\mathbf{e}\| = \varepsilon$. Column $n$ of the Krylov matrix
# should hold $t^n \hat{\mathbf{g}}$. Show that
#
# $$
# \|M^n \hat{\mathbf{g}} - t^n \hat{\mathbf{g}}\| \le \varepsilon \, (1 + \|M\| + \dots + \|M\|^{n-1}).
# $$
#
# Evaluate the bound at $n = 5$ for the paper's rule, with $\|M\| = 3$ and $\varepsilon = 10^{-2}$, and
# for a cut at the noise with $\|M\| = 20$ and $\varepsilon = 10^{-7}$. What advice follows for the order?

# %% [markdown]
# <details><summary>Hint</summary>
#
# Call the left-hand vector $\mathbf{e}_n$, and write $\mathbf{e}_{n+1}$ in terms of $M \mathbf{e}_n$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# Apply $M$ to $M^n \hat{\mathbf{g}} = t^n \hat{\mathbf{g}} + \mathbf{e}_n$. This gives
# $\mathbf{e}_{n+1} = t^n \mathbf{e} + M \mathbf{e}_n$: each step adds a fresh error and stretches the old
# one. So $\|\mathbf{e}_{n+1}\| \le \varepsilon + \|M\| \, \|\mathbf{e}_n\|$, and the bound follows from
# $\mathbf{e}_0 = \mathbf{0}$.
#
# The two bounds are about $1.2$ and $0.02$. The paper's rule keeps the powers of $\|M\|$ small, but can
# pay more for that in $\varepsilon$ than it saves. Both are worst cases, since an error seldom points
# in the direction that $M$ stretches most. Still, each further column can cost a factor of $\|M\|$, so
# keep the order near $n_x$, above all when the norm is large.
#
# </details>
#
# ### Exercise 5.3 (computer, ★★☆): The noise level, without a fit
#
# To cut at the noise we must know $\sigma$. The exact values lie almost entirely in the span of the
# first $r$ left singular vectors of $\hat G$, if $r$ is generous. So what is left of
# $\tilde{\mathbf{u}}$ outside that span is noise. The whole noise has a length of about
# $\sigma \|\tilde{\mathbf{u}}\|$, spread evenly over $n_s$ dimensions. Turn this into an estimate of
# $\sigma$.
#
# Try it on a Fourier draw, with 32 nodes and $r = 22$. Then predict what it says when one spike lies
# well outside the domain, and measure.


# %%
def noise_from_leftover(G_hat, values, rank):
    """Estimate sigma from the part of values outside the first `rank` left singular vectors."""
    raise NotImplementedError


check(noise_from_leftover)

# %% [markdown]
# <details><summary>Hint</summary>
#
# The leftover is $\tilde{\mathbf{u}} - U_r U_r^* \tilde{\mathbf{u}}$. What share of the noise's
# *squared* length does it hold?
#
# </details>
#
# <details><summary>Solution</summary>
#
# It holds $n_s - r$ of the $n_s$ dimensions, so its squared length is about
# $\sigma^2 \|\tilde{\mathbf{u}}\|^2 (1 - r / n_s)$.
#
# ```python
# def noise_from_leftover_solution(G_hat, values, rank):
#     U = np.linalg.svd(G_hat, full_matrices=False)[0][:, :rank]
#     leftover = values - U @ (U.conj().T @ values)
#     share = 1 - rank / len(values)
#     return np.linalg.norm(leftover) / np.linalg.norm(values) / np.sqrt(share)
#
#
# check(noise_from_leftover_solution)
# ```
#
# The estimate is usually within a fifth of $\sigma$. A spike well outside the domain is not in the span
# either, so it passes for noise, and the estimate leaps. If you know roughly how good your data are,
# that is a test of the domain which needs no fit.
#
# </details>
#
# ### Exercise 5.4 (pen, ★★☆): Three patients
#
# Each of these fits used 100 samples, with $\sigma = 10^{-4}$ and $\tau = \sigma$. Name the likely
# cause, and what you would try next.
#
# 1. $M$ has 20 nodes and rank 20. Its residual is $10^{-12}$ at the nodes and $0.3$ between them.
# 2. The residual of $M$ is about $10^{-4}$ everywhere. One spike sits exactly on the upper end of the
#    interval, and the misfit is 200 times the noise.
# 3. The residual of $M$ is about $10^{-4}$ everywhere, and the misfit is at the noise level. Two spikes
#    nearly coincide, with weights $+40$ and $-39$.

# %% [markdown]
# <details><summary>Hint</summary>
#
# Ask in this order: is $M$ an eigenmatrix? Does the model explain the data? Do the data fix the model?
#
# </details>
#
# <details><summary>Solution</summary>
#
# 1. Too few nodes: the threshold has cut nothing. Double them until the residual levels off near
#    $\tau$. If the rank climbs towards 100 instead, the samples are too few for this domain.
# 2. $M$ is sound, but the model does not fit, and the boundary is holding a spike back. Widen the
#    interval at that end.
# 3. The data are explained, but they do not fix this pair, whose weights nearly cancel. Try one spike
#    fewer. If the misfit stays at the noise level, the data support only one spike there, of weight
#    about 1.
#
# </details>
#
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery",
#   [arXiv:2311.16609](https://arxiv.org/abs/2311.16609). You can now read all of it. The next five
#   lessons follow its five examples.
#
# Previous: [04. The eigenmatrix on an interval](04_eigenmatrix_real.ipynb) · Next: [06. Rational approximation](06_rational_approximation.ipynb)
