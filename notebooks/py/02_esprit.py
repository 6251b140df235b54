# %% [markdown]
# # 02. ESPRIT
#
# In [lesson 01](01_shift_and_prony.ipynb), noise of 20% made Prony's method lose two close tones. **Had the noise destroyed the information, or did the method waste it?**
#
# It was wasted. In this lesson we get the pair back from the same data. Then we finish the job, with the weights, a final polish and the number of spikes. At the end we move the samples off the integers, and watch it all fall apart.
#
# By the end you can
#
# - derive ESPRIT, write it in a few lines, and say why it beats Prony's method;
# - find the weights, refine a fit and choose the number of spikes;
# - name the two assumptions that both methods rest on, which the eigenmatrix will remove.
#
# You need lesson 01 and linear least squares. Allow an hour, and more for the exercises.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import least_squares

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import add_noise, gaussian_noise, location_error, quietly
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.plots import powers

rng = np.random.default_rng(2)

# %% [markdown]
# ## A longer look
#
# We keep the chord of lesson 01: $n_x = 4$ spikes on the unit circle, two of them 0.2 radians apart. The values are $u_j = \sum_k w_k x_k^j$ at the $n_s = 32$ samples $j = 0, \dots, 31$, with relative noise $\sigma = 0.2$.

# %%
kernel, domain, samples = em.kernels.power, em.Circle(), np.arange(32)  # G(s, x) = x**s
locations = np.exp(1j * np.array([-2.0, 0.6, 0.8, 2.3]))
weights = np.array([1.0, 1.2, 0.8, 1.0])
n_spikes, sigma = len(locations), 0.2

exact = kernel(samples[:, None], locations) @ weights
values = add_noise(exact, sigma, rng)

# %% [markdown]
# Recall the shift $M$, which moves every entry of a vector up one place, and the atom $\mathbf{g}(x) = (1, x, x^2, \dots)$. Because $M\,\mathbf{g}(x) = x\,\mathbf{g}(x)$, the Krylov matrix of exact data has three factors:
#
# $$
# K = \begin{bmatrix} \mathbf{u} & M\mathbf{u} & \cdots & M^{\ell}\mathbf{u} \end{bmatrix} = A\,W B,
# \qquad
# B = \begin{bmatrix} 1 & x_1 & \cdots & x_1^{\ell} \\ \vdots & \vdots & & \vdots \\ 1 & x_{n_x} & \cdots & x_{n_x}^{\ell} \end{bmatrix}. \tag{2.1}
# $$
#
# The columns of $A$ are the atoms of the spikes, and $W$ is the diagonal matrix of their weights.
#
# Prony's method stops at the order $\ell = n_x$. But (2.1) holds for any order, and however many columns we add, the rank stays $n_x$. Adding them should help. Each row of $B$ follows one tone for $\ell$ steps, and in 4 steps our close tones drift apart by only 0.8 radians. In 16 steps they drift by half a turn. Let us look at the singular values of the noisy $K$.

# %%
axes = plots.panels(2, sharex=True, sharey=True)
for ax, order in zip(axes, (4, 16), strict=True):
    powers.singular_values(ax, em.uniform.krylov(values, order), n_spikes, rf"$\ell = {order}$")
plt.show()

short, long = (np.linalg.svd(em.uniform.krylov(exact, order))[1] for order in (4, 16))
assert long[3] > 4 * short[3]

# %% [markdown]
# At Prony's order, on the left, the fourth singular value has sunk to about the level of the noise, and the data look like three tones. On the right it stands clear. The information is there.
#
# But how do we get it out? A matrix of rank 4 with 17 columns has a null space of 13 dimensions, so there is no longer a single polynomial to find. We turn instead to the other end of the SVD, the four *large* singular values.
#
# ## Shift invariance
#
# Take the SVD $K = U S V^*$ and keep the first $n_x$ rows of $V^*$. Call that $n_x \times (\ell + 1)$ matrix $Z$. (The letter is the paper's; it has nothing to do with the random numbers $Z_j$ in the noise.)
#
# For exact data, the rows of $Z$ are a basis for the row space of $K$. By (2.1), so are the rows of $B$. Two bases of one space differ by an invertible $n_x \times n_x$ matrix, so
#
# $$
# Z = P B
# $$
#
# for some $P$. The SVD has handed us the powers of the locations, scrambled by a matrix that we do not know.
#
# What survives the scrambling is this: **each column of $B$ is the one before it, multiplied by the locations.** Let $B_0$ be $B$ without its last column, and $B_1$ be $B$ without its first. Then
#
# $$
# \underbrace{\begin{bmatrix} x_1 & \cdots & x_1^{\ell} \\ \vdots & & \vdots \\ x_{n_x} & \cdots & x_{n_x}^{\ell} \end{bmatrix}}_{B_1}
# =
# \underbrace{\begin{bmatrix} x_1 & & \\ & \ddots & \\ & & x_{n_x} \end{bmatrix}}_{D}\;
# \underbrace{\begin{bmatrix} 1 & \cdots & x_1^{\ell-1} \\ \vdots & & \vdots \\ 1 & \cdots & x_{n_x}^{\ell-1} \end{bmatrix}}_{B_0}.
# $$
#
# Cut $Z$ in the same way, into $Z_0 = P B_0$ without the last column and $Z_1 = P B_1$ without the first. Then $Z_1 = P D B_0 = P D P^{-1} Z_0$. As long as $\ell \ge n_x$, the rows of $Z_0$ are independent, so its pseudoinverse, which for such a wide matrix is $Z_0^*(Z_0 Z_0^*)^{-1}$, satisfies $Z_0 Z_0^+ = I$, and
#
# $$
# Z_1 Z_0^+ = P D P^{-1}. \tag{2.2}
# $$
#
# We can compute the left side. The right side is a matrix whose **eigenvalues are the locations**, whatever $P$ may be.
#
# This is **ESPRIT**, short for *estimation of signal parameters via rotational invariance techniques*. The code is hardly longer than the name.


# %%
def esprit(values, n_spikes, order):
    K = em.uniform.krylov(values, order)
    U, S, Vh = np.linalg.svd(K)
    Z0, Z1 = Vh[:n_spikes, :-1], Vh[:n_spikes, 1:]
    return np.linalg.eigvals(Z1 @ np.linalg.pinv(Z0))


assert location_error(esprit(exact, n_spikes, 16), locations) < 1e-10
assert location_error(esprit(values, n_spikes, 16), em.uniform.esprit(values, n_spikes)) < 1e-10

# %% [markdown]
# It is exact on exact data, and it agrees with the library's `em.uniform.esprit`, whose order is $n_s/2$ unless you give another.
#
# With noise, two things work for us. Keeping $n_x$ singular vectors throws away the noise in all the other directions. And $Z_1 Z_0^+$ is the least-squares fit to $\ell$ steps from one column to the next, which averages much of what is left.
#
# > If you read the paper alongside: its text says that $Z_0$ lacks the first column and $Z_1$ the last. Its formulas have them as we do. The other way round, you would get $1/x_k$.
#
# ## ESPRIT against Prony
#
# We give both methods the same 100 draws of the noise. As before, the error is the largest distance between a true spike and its estimate.

# %%
draws = [add_noise(exact, sigma, rng) for _ in range(100)]
methods = {"Prony": em.uniform.prony, "ESPRIT": em.uniform.esprit}
roots = {name: [method(v, n_spikes) for v in draws] for name, method in methods.items()}

powers.clouds(locations, roots)
plt.show()

# %% [markdown]
# Where Prony's roots scatter, ESPRIT's gather in two separate clusters. Next we vary the noise, and then the order.


# %%
def median_error(method, sigma, *options):
    found = [method(add_noise(exact, sigma, rng), n_spikes, *options) for _ in range(80)]
    return np.median([location_error(x, locations) for x in found])


sigmas, orders = np.logspace(-3, 0, 7), np.arange(4, 29, 2)
by_noise = {name: [median_error(method, s) for s in sigmas] for name, method in methods.items()}
by_order = np.array([median_error(em.uniform.esprit, sigma, order) for order in orders])

# %%
left, right = plots.panels(2, sharey=True)
plots.curves(left, sigmas, by_noise, xscale="log", xlabel=r"noise $\sigma$", ylabel="median error")
plots.curves(right, orders, {"ESPRIT": by_order})
right.set(xlabel=r"order $\ell$", xticks=orders[::2], title=rf"ESPRIT at $\sigma = {sigma}$")
plt.show()

assert np.all(np.divide(by_noise["Prony"], by_noise["ESPRIT"])[:-1] > 2)
assert 8 <= orders[by_order.argmin()] <= 22 and by_order[[0, -1]].min() > 4 * by_order.min()

# %% [markdown]
# On the left, ESPRIT is several times as accurate at low noise, and it holds on to the pair for longer.
#
# The right panel shows where the gain comes from. At $\ell = 4$ ESPRIT is no better than Prony's method; in fact it *is* Prony's method (Exercise 2.1). More columns help, but each costs a row, and with few rows it is the atoms in $A$ that become hard to tell apart. The best orders lie in a broad valley, from about a third to two thirds of $n_s$.
#
# ## The weights
#
# With estimates $\tilde x_k$ of the locations in hand, the problem is linear. Put their atoms, at full length, in the columns of a matrix $\tilde A$, and choose the weights that minimise the **residual sum of squares**,
#
# $$
# \mathrm{RSS} = \|\tilde{\mathbf{u}} - \tilde A\,\mathbf{w}\|^2. \tag{2.3}
# $$
#
# The answer is $\tilde{\mathbf{w}} = \tilde A^+ \tilde{\mathbf{u}}$. We know that our spikes lie on the unit circle, so we first move ESPRIT's estimates onto it, by keeping only their angles.


# %%
def best_weights(angles):
    atoms = kernel(samples[:, None], np.exp(1j * angles))
    return np.linalg.lstsq(atoms, values, rcond=None)[0]


angles = np.sort(np.angle(em.uniform.esprit(values, n_spikes)))
print("angles:          ", angles.round(2), " true:", np.angle(locations).round(2))
print("sizes of weights:", abs(best_weights(angles)).round(2), " true:", weights)

from_library = em.fit_weights(kernel, samples, values, np.exp(1j * angles))
assert np.allclose(best_weights(angles), from_library)

# %% [markdown]
# ## Refinement
#
# ESPRIT never tried to make the RSS small, so nearby locations may fit the data better. Moving them downhill on the RSS is called **refinement**; the paper calls it postprocessing.
#
# We need not search over the weights, since for any trial locations we know the best ones. Substituting them in (2.3) leaves a function of the locations alone:
#
# $$
# \mathrm{RSS}(\tilde x_1, \dots, \tilde x_{n_x}) = \|\tilde{\mathbf{u}} - \tilde A \tilde A^+ \tilde{\mathbf{u}}\|^2. \tag{2.4}
# $$
#
# The matrix $\tilde A \tilde A^+$ projects onto the span of the atoms, which varies as they move. Hence the name of the trick, **variable projection**. Here it cuts twelve real unknowns down to four angles, and we can hand those to SciPy.


# %%
def residual(angles):
    misfit = values - kernel(samples[:, None], np.exp(1j * angles)) @ best_weights(angles)
    return np.concatenate([misfit.real, misfit.imag])  # SciPy wants real numbers


def rss(angles):
    return np.sum(residual(angles) ** 2)


refined = least_squares(residual, angles).x
print(f"RSS before: {rss(angles):.1f}, after: {rss(refined):.1f}")
assert 0.5 * rss(angles) < rss(refined) < rss(angles)

# %% [markdown]
# The gain is modest, because ESPRIT had started us close to the bottom. The library's `em.refine` takes the same steps. It warns when a fit looks doubtful; we are about to make bad fits on purpose, so we turn the warnings off with `quietly`.


# %%
def refine(values, start):
    with quietly():
        return em.refine(kernel, domain, samples, values, start)


assert location_error(refine(values, np.exp(1j * angles)).locations, np.exp(1j * refined)) < 1e-4

# %% [markdown]
# If an optimiser has the last word, why bother with ESPRIT? Let us try without it. We refine 40 draws from three kinds of start: random points of the circle, Prony's roots, and ESPRIT's estimates. We also look at the ground that the optimiser walks on, by sliding the last spike round the circle while the other three stay put.

# %%
starts = {"random": np.exp(2j * np.pi * rng.random((40, n_spikes)))} | roots
errors = {
    name: np.array([location_error(refine(draws[n], x[n]).locations, locations) for n in range(40)])
    for name, x in starts.items()
}
sweep = np.linspace(-np.pi, np.pi, 400)
landscape = [rss(np.append(refined[:3], angle)) for angle in sweep]

# %%
left, right = plots.panels(2)
plots.strips(left, errors, "error after refinement")
left.set(ylabel="start")
right.plot(sweep, landscape, color=plots.BLUE)
right.set(xlabel="angle of the last spike", ylabel="RSS", ylim=(0, None))
plt.show()

success = {name: np.mean(errors[name] < 0.1) for name in errors}
assert success["random"] < 0.2 and success["Prony"] < 0.8 and success["ESPRIT"] > 0.9

# %% [markdown]
# Each dot on the left is one draw, and each bar a median. The cluster of small errors is the right answer. From a random start refinement almost never finds the spikes, from Prony's roots it sometimes does, and from ESPRIT's estimates it nearly always does.
#
# The right panel shows why. The true angle lies at the bottom of one narrow valley, in a plateau covered with small dips, and an optimiser that starts on the plateau settles in the nearest dip. So the work is shared, here and in the rest of the course: **linear algebra finds the valley, and refinement finds its floor.**
#
# ## How many spikes?
#
# So far we have been told $n_x$. A clear drop in the singular values gives it away, but we would like a rule. We cannot just take the count with the smallest RSS, because one more spike can always fit a little more of the noise. A spike should have to *earn* its place.
#
# Suppose that the data are $m$ real numbers, each with Gaussian noise of the same unknown variance $v$. The likelihood of a fit is $L = (2\pi v)^{-m/2} e^{-\mathrm{RSS}/2v}$. It is largest at $v = \mathrm{RSS}/m$, where $-2\log L = m \log(\mathrm{RSS}/m)$ plus a constant. An **information criterion** adds a price for each of the fit's $q$ real parameters, and picks the count with the lowest total:
#
# $$
# \mathrm{AIC} = m \log\frac{\mathrm{RSS}}{m} + 2q,
# \qquad
# \mathrm{BIC} = m \log\frac{\mathrm{RSS}}{m} + q \log m. \tag{2.5}
# $$
#
# A useless parameter lowers the first term by about 1 on average. Akaike's criterion, AIC, charges twice that. The Bayesian criterion, BIC, charges more as the data grow.
#
# Our 32 complex values make $m = 64$, and each spike has 3 parameters: an angle and a complex weight. To match the assumption behind (2.5), in this section we add noise of one size to all the values.
#
# We need a good fit for every count from 0 to 7. So we ask ESPRIT for seven spikes, rank them by weight, and refine the strongest one, the strongest two, and so on.

# %%
counts, n_data, per_spike = np.arange(8), 2 * len(samples), 3


def rss_by_count(values):
    candidates = domain.project(em.uniform.esprit(values, counts[-1]))  # moved onto the circle
    ranking = np.argsort(-abs(em.fit_weights(kernel, samples, values, candidates)))
    fits = [refine(values, candidates[ranking[:count]]) for count in counts[1:]]
    return np.array([np.sum(abs(values) ** 2)] + [fit.rss for fit in fits])


noisy = [exact + 0.2 * gaussian_noise(exact, rng) for _ in range(24)]
sums = np.array([rss_by_count(v) for v in noisy])  # one row for each draw

# %%
aic = n_data * np.log(sums / n_data) + 2 * per_spike * counts
bic = n_data * np.log(sums / n_data) + np.log(n_data) * per_spike * counts
assert np.allclose(aic[0], em.count.information_criterion(sums[0], n_data, per_spike, "aic"))
assert np.allclose(bic[0], em.count.information_criterion(sums[0], n_data, per_spike, "bic"))

left, right = plots.panels(2)
left.semilogy(counts, np.median(sums, axis=0), "o-", color=plots.BLUE, lw=1)
left.set(xlabel="number of spikes", ylabel="median RSS")
medians = {"AIC": np.median(aic, axis=0), "BIC": np.median(bic, axis=0)}
plots.curves(right, counts, medians, yscale="linear")
right.set(xlabel="number of spikes", ylabel="median criterion")
plt.show()

# %% [markdown]
# The RSS falls steeply until all four spikes are in, and then creeps. Both criteria show the same corner, but beyond it they are rather flat, so chance can move the minimum. Here is what they choose, draw by draw, beside the choice of `em.recover`.

# %%
with quietly():
    automatic = np.array([em.recover(kernel, domain, samples, v).n_spikes for v in noisy])
chosen = {"AIC": aic.argmin(axis=1), "BIC": bic.argmin(axis=1), "em.recover": automatic}
powers.tallies(chosen, n_spikes)
plt.show()

right_share = {name: np.mean(count == n_spikes) for name, count in chosen.items()}
assert right_share["AIC"] < 0.25 < right_share["BIC"] < 1 and right_share["em.recover"] > 0.8
assert min(count.min() for count in chosen.values()) >= n_spikes

# %% [markdown]
# No rule misses a true spike. But AIC nearly always invents some, often as many as we allow, and even BIC does so in a fair share of the draws.
#
# The prices in (2.5) suit parameters that enter linearly. A location is different: a spare spike can go anywhere on the circle, and it picks the deepest of the many dips that noise has made. So it gains more than three ordinary parameters would. `em.recover` charges for that freedom too, as [lesson 12](12_beyond_the_paper.ipynb) explains. Of the two classical rules, prefer BIC, and look twice at a spike whose weight is tiny.
#
# ## Uneven samples
#
# We now have a complete method for sums of powers at the integers. Real measurements are seldom so tidy: a clock jitters, or clouds hide the star. Let us move each sample to $s_j = j + \varepsilon_j$, with $\varepsilon_j$ random and no larger than a given *jitter*. We add **no noise at all**.
#
# (For $x = e^{i\theta}$ and a fractional $s$, we take $x^s = e^{is\theta}$ with $-\pi < \theta \le \pi$.)


# %%
def error_with_jitter(method, jitter):
    moved = samples + rng.uniform(-jitter, jitter, (40, len(samples)))
    found = [method(kernel(s[:, None], locations) @ weights, n_spikes) for s in moved]
    return np.median([location_error(x, locations) for x in found])


jitters = np.logspace(-3, 0.5, 8)
by_jitter = {name: [error_with_jitter(f, j) for j in jitters] for name, f in methods.items()}
scattered = np.sort(rng.uniform(0, 31, 32))

# %%
left, right = plots.panels(2)
left.axhline(0.2, color=plots.GREY, ls="--", label="gap of the close pair")
plots.curves(
    left, jitters, by_jitter, xscale="log", xlabel="jitter", ylabel="median error, with no noise"
)
atom = kernel(scattered, locations[1])
powers.mismatch(right, locations[1] * atom[:-1], atom[1:], "one atom, on scattered samples")
plt.show()

assert all(curve[0] > 1e-5 and curve[-2] > 0.2 for curve in by_jitter.values())

# %% [markdown]
# On the left, the data are perfect and the answers are not. Both methods take jitter for noise, and once the samples stray by a fair part of a step, the pair is lost.
#
# The right panel shows the cause, on samples scattered at random: the crosses ought to lie in the rings, and do not. The shift turns the entry $x^{s_j}$ into $x^{s_{j+1}}$, which multiplies it by $x^{s_{j+1} - s_j}$. That factor is $x$ only when the step is 1. **The atoms are no longer eigenvectors of the shift,** so (2.1) is false, and so is everything that we built on it.
#
# Even spacing is not enough, either. For a kernel such as $1/(s - x)$, the ratio of one entry to the next changes along the atom, wherever the samples lie. So both methods need two things at once:
#
# 1. a kernel that is an exponential in $s$, such as $x^s$;
# 2. evenly spaced samples.
#
# Each of the five applications of [lesson 00](00_start_here.ipynb) lacks at least one. Yet scattering the samples has not destroyed the information, any more than the noise did:

# %%
uneven = kernel(scattered[:, None], locations) @ weights
fit = em.recover(kernel, domain, scattered, uneven, n_spikes)

assert location_error(em.uniform.esprit(uneven, n_spikes), locations) > 0.05
assert location_error(fit.locations, locations) < 1e-8
print("angles from scattered samples:", np.sort(np.angle(fit.locations)).round(6))

# %% [markdown]
# Look back at the two derivations. Neither cared that $M$ moves entries up by one place. They used only $M\,\mathbf{g}(x) = x\,\mathbf{g}(x)$. If the shift no longer does that, we should **build a matrix that does**, and keep everything else. That is the eigenmatrix, and the subject of the next lesson.
#
# ## What to remember
#
# - A Krylov matrix with many columns keeps the signal's singular values clear of the noise.
# - **ESPRIT:** take the first $n_x$ rows of $V^*$. Drop the last column for $Z_0$, and the first for $Z_1$. The locations are the eigenvalues of $Z_1 Z_0^+$.
# - The weights come from linear least squares. Refinement by variable projection polishes a good start, but cannot be relied on to mend a bad one.
# - To count the spikes, make each pay for its parameters. AIC charges far too little, and BIC somewhat too little.
# - The shift serves only exponential kernels on evenly spaced samples. The rest of the method needs only $M\,\mathbf{g}(x) = x\,\mathbf{g}(x)$.
#
# ## Exercises
#
# You may use `em.uniform.esprit(values, n_spikes, order)`, and `em.locate.esprit(K, n_spikes)`, which starts from a matrix $K$ that you have built.
#
# ### Exercise 2.1 (pen, ★★☆): Prony in disguise
#
# Show that ESPRIT of order $\ell = n_x$ returns exactly the roots of Prony's polynomial, even on noisy data. You may assume that $Z_0$ is invertible and that the roots are distinct.
#
# <details><summary>Hint</summary>
#
# $V$ is unitary, so Prony's $\mathbf{p}$, its last column, satisfies $Z\mathbf{p} = \mathbf{0}$. Which row vectors $\mathbf{b}$ satisfy $\mathbf{b}\,\mathbf{p} = 0$? Try $\mathbf{b} = (1, x, \dots, x^{n_x})$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# With $\ell = n_x$, the matrix $V^*$ has $n_x + 1$ rows. The first $n_x$ form $Z$, and they span *all* the row vectors $\mathbf{b}$ with $\mathbf{b}\,\mathbf{p} = 0$.
#
# Let $x$ be a root of Prony's polynomial, and $\mathbf{b} = (1, x, \dots, x^{n_x})$. Then $\mathbf{b}\,\mathbf{p} = p(x) = 0$, so $\mathbf{b} = \mathbf{c}\,Z$ for some row vector $\mathbf{c} \ne \mathbf{0}$. Dropping the first entry of $\mathbf{b}$ gives $x$ times what dropping the last gives, so $\mathbf{c}\,Z_1 = x\,\mathbf{c}\,Z_0$, and
#
# $$
# \mathbf{c}\,Z_1 Z_0^{-1} = x\,\mathbf{c}.
# $$
#
# Each of the $n_x$ roots is thus an eigenvalue of $Z_1 Z_0^{-1}$, which has no room for others. We never assumed that the data were exact. All of ESPRIT's advantage comes from its freedom to take $\ell > n_x$.
#
# </details>
#
# ### Exercise 2.2 (computer, ★☆☆): Decays in real units
#
# A detector records $u(s) = \sum_k c_k\,e^{-\lambda_k s}$ at the times $s_j = s_0 + jh$. The first time $s_0$ is not 0, and the step $h$ is not 1. Rewrite the values as a sum of powers, and use ESPRIT to find the rates $\lambda_k$ and the amplitudes $c_k$.


# %%
def decays_by_esprit(times, values, n_spikes):
    """Return (rates, amplitudes): two arrays of length `n_spikes`, in matching order.

    `times` are evenly spaced, and `values` is the sum of amplitude * exp(-rate * times).
    """
    raise NotImplementedError


check(decays_by_esprit)

# %% [markdown]
# <details><summary>Hint</summary>
#
# $e^{-\lambda(s_0 + jh)} = e^{-\lambda s_0}\,(e^{-\lambda h})^j$. Which factor is the location, and which belongs to the weight?
#
# </details>
#
# <details><summary>Solution</summary>
#
# The values are a sum of powers with $x_k = e^{-\lambda_k h}$ and $w_k = c_k\,e^{-\lambda_k s_0}$. So $\lambda_k = -\log(x_k)/h$. If we then fit the amplitudes at the true times, the factor $e^{-\lambda_k s_0}$ takes care of itself.
#
# ```python
# def decays_by_esprit_solution(times, values, n_spikes):
#     rates = -np.log(em.uniform.esprit(values, n_spikes).real) / (times[1] - times[0])
#     atoms = np.exp(-np.outer(times, rates))
#     return rates, np.linalg.lstsq(atoms, values, rcond=None)[0]
#
#
# check(decays_by_esprit_solution)
# ```
#
# Notice that a very small $h$ crowds all the $x_k$ together near 1, and a very large one crowds them near 0. Rates of very different sizes call for short steps early and long steps late, which is just what the shift cannot handle.
#
# </details>
#
# ### Exercise 2.3 (computer, ★★☆): Mind the gaps
#
# Some values of an evenly sampled record are missing, and marked `np.nan`. Make ESPRIT exact on such a record, without estimating the missing values. Look at (2.1): which factor has to keep its pattern, and which only has to have independent columns?
#
# Then break your method. What is the smallest share of missing values that defeats it, if they are placed as badly as possible?


# %%
def esprit_with_gaps(values, n_spikes, order):
    """Return the `n_spikes` locations, in any order, by ESPRIT of the given order.

    `values[j]` is the sum of w_k x_k ** j, or NaN where the value is missing.
    """
    raise NotImplementedError


check(esprit_with_gaps)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Deleting a row of $K$ deletes a row of $A$, and leaves $B$ alone. Build $K$ yourself, as in lesson 01, because the library refuses NaN. `np.isnan(K).any(axis=1)` finds the spoilt rows.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ESPRIT reads the locations from the row space of $K$, which is that of $B$. Any rows of $K$ will do, as long as the matching rows of $A$ still have rank $n_x$. So we keep the complete ones.
#
# ```python
# def esprit_with_gaps_solution(values, n_spikes, order):
#     K = np.array([values[j : j + order + 1] for j in range(len(values) - order)])
#     return em.locate.esprit(K[~np.isnan(K).any(axis=1)], n_spikes)
#
#
# check(esprit_with_gaps_solution)
# ```
#
# A row needs $\ell + 1$ consecutive values. Lose just one value in every $\ell + 1$, at regular intervals, and no complete row is left, although nearly all the data are still there.
#
# The lesson to keep is that ESPRIT needs no pattern in the atoms, only in $B$. That is why it will work unchanged with an eigenmatrix, for any kernel.
#
# </details>
#
# ### Exercise 2.4 (computer, ★★★): Play it backwards
#
# If all the spikes lie on the unit circle, then reversing the values and conjugating them gives another sum of powers with the *same* locations. Prove it. Then use it to give ESPRIT twice as many rows, by stacking the Krylov matrices of the two sequences.
#
# Predict, and then try: how few exact values are now enough for four spikes? And what does the method return for one decaying tone, $u_j = (0.8\,e^{i})^j$, if you ask it for two spikes?


# %%
def forward_backward_esprit(values, n_spikes, order):
    """Return the `n_spikes` eigenvalues, in any order, and without moving them onto the circle.

    Run ESPRIT once, on the stacked Krylov matrices of the forward and the backward sequence.
    """
    raise NotImplementedError


check(forward_backward_esprit)

# %% [markdown]
# <details><summary>Hint</summary>
#
# On the unit circle, $\bar x = 1/x$. For the count, remember that the stacked matrix needs $\ell \ge n_x$, and at least $n_x$ rows.
#
# </details>
#
# <details><summary>Solution</summary>
#
# With $N = n_s - 1$, the backward sequence is
#
# $$
# \overline{u_{N-j}} = \sum_k \bar w_k\,\bar x_k^{\,N-j} = \sum_k \left(\bar w_k\,\bar x_k^{\,N}\right) \left(1/\bar x_k\right)^j.
# $$
#
# It has new weights, and the locations $1/\bar x_k$, which on the circle are the $x_k$. So its Krylov matrix has the same factor $B$, and its rows lie in the same space.
#
# ```python
# def forward_backward_esprit_solution(values, n_spikes, order):
#     forward = em.uniform.krylov(values, order)
#     backward = em.uniform.krylov(values[::-1].conj(), order)
#     return em.locate.esprit(np.vstack([forward, backward]), n_spikes)
#
#
# tones = np.array([-2.0, 0.6, 0.8, 2.3])
# six_values = np.exp(1j * np.outer(np.arange(6), tones)) @ [1.0, 1.2, 0.8, 1.0]
# assert np.allclose(np.sort(np.angle(forward_backward_esprit_solution(six_values, 4, 4))), tones)
#
# decaying = (0.8 * np.exp(1j)) ** np.arange(20)
# assert np.allclose(np.sort(abs(forward_backward_esprit_solution(decaying, 2, 8))), [0.8, 1.25])
# check(forward_backward_esprit_solution)
# ```
#
# With $\ell = 4$ there are $2(n_s - 4)$ rows, so six values are enough, where Prony's method needs eight. Six complex values are twelve real numbers, and four spikes on the circle have just twelve real parameters.
#
# Off the circle the trick backfires. The decaying tone gains a ghost at $1/\bar x$, its mirror image in the circle, of modulus $1.25$. Knowledge of the domain is worth data, but only if it is true.
#
# </details>
#
# ## Further reading
#
# - R. Roy and T. Kailath, "ESPRIT: estimation of signal parameters via rotational invariance techniques", *IEEE Transactions on Acoustics, Speech, and Signal Processing* 37 (1989).
# - G. H. Golub and V. Pereyra, "The differentiation of pseudo-inverses and nonlinear least squares problems whose variables separate", *SIAM Journal on Numerical Analysis* 10 (1973), on variable projection.
# - P. Stoica and Y. Selén, "Model-order selection: a review of information criterion rules", *IEEE Signal Processing Magazine* 21 (2004), on where the prices in (2.5) come from.
#
# Previous: [01. The shift and Prony's method](01_shift_and_prony.ipynb) · Next: [03. The eigenmatrix on the disk](03_eigenmatrix_complex.ipynb)
