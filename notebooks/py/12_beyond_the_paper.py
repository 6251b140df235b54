# %% [markdown]
# # 12. Beyond the paper
#
# The paper ends with three open questions. How large is the error? Can the eigenmatrix be combined with MUSIC and the matrix pencil? And is there a principled way to choose the grid and the threshold?
#
# [Lesson 11](11_error_bars_and_limits.ipynb) dealt with the first. Here we answer the other two, and in doing so build the method that `em.recover` uses when you give it no options.
#
# By the end you can
#
# - read the locations off a Krylov matrix by the matrix pencil and by MUSIC;
# - derive and write the whitened eigenmatrix, which has no threshold and comes close to the oracle before any refinement;
# - explain how the library rescues a bad start and counts the spikes, and when a greedy search is the better tool.
#
# You need lessons [04](04_eigenmatrix_real.ipynb), [05](05_putting_it_together.ipynb) and [11](11_error_bars_and_limits.ipynb). This is the longest lesson: allow an hour for the first two sections, and half an hour for the rest.

# %%
import matplotlib.pyplot as plt
import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import (
    DECONVOLUTION,
    FOURIER,
    LAPLACE,
    SPECTRAL,
    gaussian_noise,
    location_error,
    quietly,
)
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.explorers.whitening import whitening_explorer
from eigenmatrix_lite.course.plots import uncertainty

rng = np.random.default_rng(12)

# %% [markdown]
# ## Two more ways to read the Krylov matrix
#
# Our test is the hard case of [lesson 08](08_fourier_inversion.ipynb): the kernel $e^{\pi i s x}$ at 128 random samples, and four spikes in $[-1, 1]$, two of them 0.1 apart. We make twenty draws, so that no verdict rests on a lucky one. The eigenmatrix $M$ gets the best treatment we know so far, plenty of nodes and a threshold at the noise level.

# %%
sigma, n_spikes = 1e-4, 4
draws = [FOURIER.draw("hard", sigma, rng) for _ in range(20)]
draw = draws[0]


def cut_krylov(draw, threshold=sigma):
    M = em.Eigenmatrix(draw.kernel, draw.domain, draw.samples, nodes=48, threshold=threshold)
    return M.krylov(draw.values, n_spikes + 1)


# %% [markdown]
# Recall why this works. Each atom $\mathbf{g}(x)$, the kernel at all the samples, is nearly an eigenvector of $M$ with eigenvalue $x$. So the Krylov matrix is nearly a sum of $n_x$ matrices of rank one:
#
# $$
# K = [\tilde{\mathbf{u}}, M \tilde{\mathbf{u}}, \dots, M^\ell \tilde{\mathbf{u}}] \approx \sum_k w_k \, \mathbf{g}(x_k) \, (1, x_k, \dots, x_k^\ell) . \tag{12.1}
# $$
#
# Prony's method and ESPRIT use nothing but this form. Any other method that starts from it can be attached to the eigenmatrix just as easily.
#
# ### The matrix pencil
#
# Let $K_0$ be $K$ without its last column, and $K_1$ be $K$ without its first. By (12.1),
#
# $$
# K_1 - x K_0 \approx \sum_k (x_k - x) \, w_k \, \mathbf{g}(x_k) \, (1, x_k, \dots, x_k^{\ell - 1}) .
# $$
#
# Such a family of matrices, one for each number $x$, is called a *pencil*. Its rank is $n_x$, except when $x$ hits a spike and one term vanishes. To find those $x$, take the SVD $K_0 \approx U S V^*$ with $n_x$ singular values, and squeeze the pencil into a square: $S^{-1} U^* (K_1 - x K_0) V = S^{-1} U^* K_1 V - x I$. That loses rank exactly at the eigenvalues of $S^{-1} U^* K_1 V$.


# %%
def pencil(K, n_spikes):
    U, S, Vh = np.linalg.svd(K[:, :-1], full_matrices=False)
    U, S, V = U[:, :n_spikes], S[:n_spikes], Vh[:n_spikes].conj().T
    return np.linalg.eigvals(U.conj().T @ K[:, 1:] @ V / S[:, None])


K = cut_krylov(draw)
assert location_error(pencil(K, n_spikes), em.locate.pencil(K, n_spikes)) < 1e-8


# %% [markdown]
# ### MUSIC
#
# By (12.1) the rows $(1, x_k, \dots, x_k^\ell)$ span the row space of $K$. So do the first $n_x$ rows of $V^*$ in the SVD of $K$, and the remaining rows of $V^*$ are perpendicular to that space. MUSIC (*multiple signal classification*) tries every $x$ in turn, measures how far $(1, x, \dots, x^\ell)$ sticks out along those remaining rows, and plots one over the squared distance. This *spectrum* should peak at each spike.


# %%
def music_spectrum(K, n_spikes, x):
    remaining = np.linalg.svd(K, full_matrices=False)[2][n_spikes:]
    powers = np.vander(x, K.shape[1], increasing=True)
    return 1 / np.linalg.norm(powers @ remaining.conj().T, axis=1) ** 2


x = np.linspace(-1, 1, 1000)
assert np.allclose(music_spectrum(K, n_spikes, x), em.locate.music_spectrum(K, n_spikes, x))

# %%
for ax, level in zip(plots.panels(3, height=2.8, sharey=True), [1e-6, 1e-4, 1e-2], strict=True):
    noisy_K = cut_krylov(FOURIER.draw("hard", level, rng), threshold=level)
    ax.semilogy(x, music_spectrum(noisy_K, n_spikes, x), color=plots.GREEN)
    ax.vlines(draw.locations, 10, 1e9, color=plots.BLUE, ls=":")
    ax.set(title=f"σ = {level:.0e}", xlabel="location $x$", ylabel="MUSIC spectrum")
    ax.label_outer()
plt.show()

# %% [markdown]
# The dotted lines are the true spikes. As the noise grows the peaks get lower and blunter, until the close pair merges into one. A peak's height says how well $x$ fits; it is not the weight of the spike.
#
# So the paper's second question has a short answer: yes, and `em.recover` takes `method="pencil"` and `method="music"`. Do they help? Here are the errors of all four readings of the same $K$, before refinement, next to those of the oracle (weighted least squares started at the truth).


# %%
def errors_of(locate, draws=draws):
    return np.array([location_error(np.real(locate(draw)), draw.locations) for draw in draws])


readings = {
    "Prony": errors_of(lambda draw: em.locate.prony(cut_krylov(draw), n_spikes)),
    "ESPRIT": errors_of(lambda draw: em.locate.esprit(cut_krylov(draw), n_spikes)),
    "pencil": errors_of(lambda draw: pencil(cut_krylov(draw), n_spikes)),
    "MUSIC": errors_of(lambda draw: em.locate.music(cut_krylov(draw), n_spikes, draw.domain)),
}
oracle = errors_of(lambda draw: draw.oracle().locations)

# %%
plots.strips(plots.panels(height=2.7), readings | {"oracle": oracle})
plt.show()

medians = np.median(list(readings.values()), axis=1)
assert medians.max() < 5 * medians.min() and medians.min() > 300 * np.median(oracle)

# %% [markdown]
# Each dot is one draw, and the bar is the median. The four methods are much alike, and all are about a thousand times worse than the oracle. When four readers make the same mistake, suspect the text: the trouble lies in $K$.
#
# ## The whitened eigenmatrix
#
# We now rebuild $K$ in five steps, keeping track of how well each part of it is known. We work on an interval, where everything can be kept real.
#
# ### Step 1: give every row the same noise
#
# Divide each sample's row, of the data and of the kernel, by the size of its noise, here $|\tilde u_j|$. Call the scaled data $\mathbf{b}$. The weights are real, so a complex row can be treated as two real ones. As before, $\hat G$ holds the atoms at the $n_a$ Chebyshev nodes $a_\nu$, scaled to length 1.


# %%
def scaled_atoms(draw, x):
    atoms = draw.kernel(draw.samples[:, None], x) / np.abs(draw.values)[:, None]
    return np.vstack([atoms.real, atoms.imag]) if np.iscomplexobj(atoms) else atoms


def scaled_system(draw, nodes):
    G = scaled_atoms(draw, draw.domain.to_user(nodes))
    b = draw.values / np.abs(draw.values)
    b = np.concatenate([b.real, b.imag]) if np.iscomplexobj(b) else b
    return G / np.linalg.norm(G, axis=0), b


nodes = chebpts2(48)  # the Chebyshev grid of lesson 04
G_hat, b = scaled_system(draw, nodes)

# %% [markdown]
# Every entry of $\mathbf{b}$ now has noise of one size, which we call $\varepsilon$. We can measure it without finding a single spike. Take the SVD $\hat G = U S V^T$. With enough nodes, the columns of $U$ span every atom of the domain, so the part of $\mathbf{b}$ outside that span is pure noise.


# %%
def noise_in(b, U):
    n_rows, n_nodes = U.shape
    return np.linalg.norm(b - U @ (U.T @ b)) / np.sqrt(n_rows - n_nodes)


U, S, Vh = np.linalg.svd(G_hat, full_matrices=False)
V, noise = Vh.T, noise_in(b, U)
# The real and the imaginary part each have half the variance.
assert np.isclose(noise, sigma / np.sqrt(2), rtol=0.2)

# %% [markdown]
# ### Step 2: move the spikes onto the nodes
#
# An atom depends smoothly on $x$, so polynomial interpolation gives it from its values at the nodes: $\hat{\mathbf{g}}(x) = \sum_\nu L_\nu(x) \, \hat{\mathbf{g}}(a_\nu)$, where $L_\nu$ is the polynomial that is 1 at node $\nu$ and 0 at the others (the $c_\nu$ of lesson 04). The exact data are a sum $\sum_k c_k \, \hat{\mathbf{g}}(x_k)$, with $c_k$ the weight times the length of the atom. Therefore
#
# $$
# \mathbf{b} = \hat G \mathbf{v} + \text{noise}, \qquad v_\nu = \sum_k c_k L_\nu(x_k) .
# $$
#
# We call $\mathbf{v}$ the *node weights*. They imitate the spikes for every smooth function $f$, since interpolating $f$ gives $\sum_\nu f(a_\nu) \, v_\nu = \sum_k c_k f(x_k)$. When the truth is known, a handy way to compute them is to take for $f$ the *Chebyshev polynomials*, $T_j(\cos\theta) = \cos j\theta$, which `chebvander` tabulates.

# %%
c = draw.weights * np.linalg.norm(scaled_atoms(draw, draw.locations), axis=0)
degree = len(nodes) - 1
v_true = np.linalg.solve(chebvander(nodes, degree).T, c @ chebvander(draw.locations, degree))
assert np.allclose(G_hat @ v_true, scaled_atoms(draw, draw.locations) @ draw.weights, atol=1e-7)

# %% [markdown]
# Now look at the paper's method again. With $M = \hat G \Lambda \hat G^+$ and $\Lambda = \operatorname{diag}(a_\nu)$, the inner factors of a power cancel (exactly so if no singular value is dropped), and $M^j \mathbf{b} = \hat G \Lambda^j \, \hat G^+ \mathbf{b}$. In words: *estimate the node weights, multiply them by a polynomial in the nodes, and map the result back with $\hat G$.* We need never form $M$, and we are free to improve each of the three parts.
#
# The middle part is quickly done. On an interval the powers $x^j$ look more and more alike, so we use $T_j$ instead. And for now we map back with $V^T$, whose rows belong to the singular values one by one:
#
# $$
# A = V^T \, [\, T_0(\Lambda) \mathbf{v}, \; T_1(\Lambda) \mathbf{v}, \; \dots, \; T_\ell(\Lambda) \mathbf{v} \,] . \tag{12.2}
# $$
#
# The leading rows of $V^T$ are smooth functions of the node. Call one $f$; then its row of $A$ has the entries $\sum_k c_k f(x_k) \, T_j(x_k)$. So these rows are combinations of the $n_x$ rows $(T_0(x_k), \dots, T_\ell(x_k))$, just as in (12.1). The smallest order that can work, $\ell = n_x$, is enough.


# %%
def krylov(V, T, v):
    return V.T @ (T * v[:, None])


T = chebvander(nodes, n_spikes)  # Column j is T_j at all the nodes.

# %% [markdown]
# ### Step 3: damp, do not cut
#
# We do not have the true $\mathbf{v}$. In the coordinates $\mathbf{y} = V^T \mathbf{v}$ and $\mathbf{d} = U^T \mathbf{b}$, the problem of finding it falls apart into one equation for each *direction* $i$:
#
# $$
# d_i = S_i \, y_i + \text{noise of size } \varepsilon .
# $$
#
# The pseudoinverse answers $d_i / S_i$ above a threshold and $0$ below it. To do better, we say what we expect before seeing the data: that the node weights are independent Gaussian numbers of some size $\rho$. As $\hat G$ has $n_a$ columns of length 1, $\| \mathbf{b} \|^2$ is then about $n_a \rho^2$, which fixes $\rho$. This is a crude picture of a few spikes, but it only has to get the order of magnitude right.
#
# The probability of $y_i$, given $d_i$, is the product of the two Gaussians. With $\lambda = \varepsilon / \rho$, completing the square in the exponent gives
#
# $$
# \frac{(d_i - S_i y_i)^2}{\varepsilon^2} + \frac{y_i^2}{\rho^2}
# = \frac{S_i^2 + \lambda^2}{\varepsilon^2} \left( y_i - \frac{S_i \, d_i}{S_i^2 + \lambda^2} \right)^2 + \text{const} .
# $$
#
# From this we read both an estimate and its uncertainty:
#
# $$
# y_i = \frac{S_i \, d_i}{S_i^2 + \lambda^2} \; \pm \; \rho \, h_i, \qquad h_i = \frac{\lambda}{\sqrt{S_i^2 + \lambda^2}} . \tag{12.3}
# $$
#
# The *damping* $\lambda$ is the singular value at which signal and noise are equally strong. It comes from the data; nobody chooses it.

# %%
rho = np.linalg.norm(b) / np.sqrt(len(nodes))
damping = noise / rho
v = V @ (S / (S**2 + damping**2) * (U.T @ b))
h = damping / np.hypot(S, damping)

# %%
i = np.arange(1, len(nodes) + 1)
left, right = plots.panels(2, sharex=True)
left.axhline(noise, color="k", ls="--", label=r"noise, $\varepsilon$")
plots.curves(left, i, {r"signal expected, $\rho S_i$": rho * S, "data, $|d_i|$": abs(U.T @ b)})
misses = np.abs(V.T @ (v - v_true))
plots.curves(right, i, {r"predicted, $\rho h_i$": rho * h, "actual": misses})
left.set(xlabel="direction $i$", ylabel="size in the data", ylim=(1e-8, 1e2))
right.set(xlabel="direction $i$", ylabel="error in $y_i$", ylim=(1e-8, 1e2))
plt.show()

assert 0.3 < np.sqrt(np.mean((misses / (rho * h)) ** 2)) < 3

# %% [markdown]
# On the left, the data follow the singular values down until they meet the noise, and stay there. On the right, the first directions are known to about five digits and the last not at all, and (12.3) predicts the error all the way across.
#
# ### Step 4: whiten
#
# Here is the real trouble. Multiplying by $T_j(\Lambda)$ mixes each direction with its neighbours, up to about $j$ places away. So the later columns of $A$ draw on directions that we do not know, and the errors of its rows differ by orders of magnitude. The SVD in ESPRIT treats all rows as equally good, and the bad rows drown the good ones.
#
# But we know how large the errors are. By (12.3), the error in $\mathbf{v}$ is $\rho \, V \operatorname{diag}(h) \, \mathbf{z}$ for a standard normal vector $\mathbf{z}$. By (12.2), the error in column $j$ of $A$ is then $\rho \, E_j \mathbf{z}$, and the covariances of all the columns add up to $\rho^2 \Sigma$, where
#
# $$
# E_j = V^T \, T_j(\Lambda) \, V \operatorname{diag}(h), \qquad \Sigma = \sum_{j=0}^{\ell} E_j E_j^T .
# $$
#
# Factor $\Sigma = R^T R$ and put
#
# $$
# B = R^{-T} A . \tag{12.4}
# $$
#
# The errors of $B$ have the summed covariance $\rho^2 R^{-T} \Sigma R^{-1} = \rho^2 I$. They are equal and uncorrelated from row to row, which is what *white* means. It is the idea of weighted least squares, applied to the Krylov matrix. And since we have only combined rows, the row space, which holds the locations, is unchanged.
#
# Forming $\Sigma$ would square a large condition number. A QR factorisation of the $E_j^T$, stacked on top of each other, gives the same $R$ without that.


# %%
def whitener(V, T, h):
    blocks = [(V.T @ (T_j[:, None] * V * h)).T for T_j in T.T]
    return np.linalg.qr(np.vstack(blocks), mode="r")


R = whitener(V, T, h)
error_of_A = krylov(V, T, v - v_true)
error_of_B = np.linalg.solve(R.T, error_of_A)

# %%
left, right = plots.panels(2, sharey=True)
for ax, error, name in [(left, error_of_A, "A"), (right, error_of_B, "B")]:
    plots.curves(ax, i, {f"column {j}": np.abs(error[:, j]) for j in (0, 4)})
    ax.set(xlabel=f"row of ${name}$", ylabel=f"error in ${name}$")
plt.show()

rows_of_A, rows_of_B = np.linalg.norm([error_of_A, error_of_B], axis=2)
assert rows_of_A.max() > 1e3 * rows_of_A.min() and rows_of_B.max() < 10 * np.median(rows_of_B)

# %% [markdown]
# On the left, the cliff in the errors comes about four rows earlier in column 4 than in column 0. A threshold that suits one column is wrong for the other. On the right the cliff is gone: in every row the larger errors are of about the same size.
#
# ### Step 5: ESPRIT with Chebyshev polynomials
#
# As in [lesson 02](02_esprit.ipynb), let $Z$ be the first $n_x$ right singular vectors of $B$, as rows, and let $Z_0$ be $Z$ without its last column. For powers, multiplying by $x$ was a shift by one column. For Chebyshev polynomials it is
#
# $$
# x \, T_0 = T_1, \qquad x \, T_j = \tfrac12 (T_{j-1} + T_{j+1}) ,
# $$
#
# so we build $Z_1$ by that rule. The locations are again the eigenvalues of $Z_1 Z_0^+$.


# %%
def chebyshev_esprit(B, n_spikes):
    Z = np.linalg.svd(B, full_matrices=False)[2][:n_spikes]
    Z0, Z1 = Z[:, :-1], np.column_stack([Z[:, 1], (Z[:, :-2] + Z[:, 2:]) / 2])
    return np.linalg.eigvals(Z1 @ np.linalg.pinv(Z0)).real


# %% [markdown]
# ### All five steps
#
# The last two arguments are only for our experiments. One spoils the damping by a factor; the other skips step 4 and maps back with $\hat G$, as the paper does. (Up to a rotation, that multiplies $A$ by $S$.)


# %%
def whitened_eigenmatrix(draw, n_nodes=48, factor=1, whiten=True):
    nodes = chebpts2(n_nodes)
    G_hat, b = scaled_system(draw, nodes)
    U, S, Vh = np.linalg.svd(G_hat, full_matrices=False)
    damping = factor * noise_in(b, U) * np.sqrt(n_nodes) / np.linalg.norm(b)
    v = Vh.T @ (S / (S**2 + damping**2) * (U.T @ b))
    T = chebvander(nodes, n_spikes)
    A, R = krylov(Vh.T, T, v), whitener(Vh.T, T, damping / np.hypot(S, damping))
    B = np.linalg.solve(R.T, A) if whiten else S[:, None] * A
    return draw.domain.to_user(chebyshev_esprit(B, n_spikes))


# %%
stages = {
    "cut at the noise": readings["ESPRIT"],
    "damped, not whitened": errors_of(lambda draw: whitened_eigenmatrix(draw, whiten=False)),
    "whitened": errors_of(whitened_eigenmatrix),
    "the library, before refinement": errors_of(lambda draw: draw.recover().initial_locations),
    "oracle": oracle,
}
plots.strips(plots.panels(height=2.7), stages)
plt.show()

cut, damped, whitened, library, best = np.median(list(stages.values()), axis=1)
assert min(cut, damped) > 50 * whitened and whitened < 5 * best
assert 0.5 < whitened / library < 2

# %% [markdown]
# Damping alone gains little. Whitening gains a factor of a hundred or more, and brings the estimate within a small factor of the oracle with no optimisation at all. Our few lines are as accurate as the library's `initial_locations`.
#
# Nothing in them is special to the Fourier kernel. Here are the paper's other examples on an interval, each in its hard case at its lowest noise level. The spectral kernel is sharply peaked, and needs more nodes.

# %%
for example in [SPECTRAL, LAPLACE, DECONVOLUTION]:
    n_nodes = 256 if example is SPECTRAL else 48
    others = [example.draw("hard", example.sigmas[-1], rng) for _ in range(12)]
    ours = errors_of(lambda draw, n=n_nodes: whitened_eigenmatrix(draw, n), others)
    theirs = errors_of(lambda draw: draw.recover().initial_locations, others)
    assert 0.5 < np.median(ours / theirs) < 2
    print(f"{example.name}: within a factor of 2 of the library")

# %% [markdown]
# ### The grid and the threshold
#
# Have we only traded one delicate number for another? Let us spoil the damping on purpose, do the same to the threshold, and vary the number of nodes.


# %%
def median_error(locate, **options):
    return np.median(errors_of(lambda draw: locate(draw, **options), draws[:9]))


def cut_esprit(draw, factor):
    return em.locate.esprit(cut_krylov(draw, factor * sigma), n_spikes)


factors, node_counts = np.logspace(-3, 2, 6), [12, 16, 20, 24, 32, 48, 64, 96]
by_threshold = [median_error(cut_esprit, factor=factor) for factor in factors]
by_damping = [median_error(whitened_eigenmatrix, factor=factor) for factor in factors]
by_nodes = [median_error(whitened_eigenmatrix, n_nodes=count) for count in node_counts]

# %%
left, right = plots.panels(2, sharey=True)
plots.curves(left, factors, {"whitened": by_damping, "cut": by_threshold})
left.set(xscale="log", xlabel="factor on the damping or the threshold", ylabel="median error")
plots.curves(right, node_counts, {"whitened": by_nodes})
right.set(xlabel="number of nodes $n_a$")
plt.show()

assert max(by_damping[:4]) < 2.5 * min(by_damping) and min(by_threshold) > 20 * min(by_damping)
assert max(by_nodes[4:]) < 1.5 * min(by_nodes[4:]) and by_nodes[0] > 100 * by_nodes[-1]

# %% [markdown]
# On the left, no threshold comes near the whitened method, and the damping may be a thousand times too small at almost no cost. On the right, the error falls until the nodes resolve the kernel, and after that more nodes change nothing.
#
# That answers the paper's last question. **Take enough nodes to interpolate the kernel to within the noise, and use no threshold.** The condition number of $\hat G$ no longer matters.
#
# **Predict.** The explorer zooms in on the close pair, before refinement. At $\sigma = 10^{-3}$ the cut eigenmatrix barely separates a gap of 0.1. How small a gap can the whitened one separate? How far must the noise fall for the cut one to do the same?

# %%
whitening_explorer.show()

# %% tags=["nbval-ignore-output"]
whitening_explorer.widget()

# %% [markdown]
# The whitened estimates stay on the blue lines down to a gap of about 0.03, and only then begin to stray. The cut ones need the noise to be about a thousand times lower to match that, whichever way $K$ is read.
#
# ## When the start is not enough
#
# ### Rescue
#
# A refinement only goes downhill, so a poor start can leave it in the wrong valley. Step 1 lets us notice: we know the noise $\varepsilon$ without any fit, and a good fit must leave a residual of that size. Here is a fit from a bad guess, beside the default.

# %%
with quietly():
    problem = draw.kernel, draw.domain, draw.samples, draw.values
    stuck = em.refine(*problem, [-0.9, -0.5, 0.05, 0.9], errors="relative")
for name, fit in [("bad guess", stuck), ("default", draw.recover())]:
    ratio = fit.noise_level / (np.sqrt(2) * noise)  # The library's level is for both parts.
    print(f"{name}: the residual is {'noise' if ratio < 1.2 else 'well above the noise'}")

assert stuck.noise_level > 10 * noise and ratio < 1.2

# %% [markdown]
# When the residual is more than noise, the library tries other starts and keeps the best:
#
# 1. the whitened eigenmatrix with twice the order $\ell$;
# 2. a **greedy search**, which uses no eigenmatrix: scan the domain for the one spike that lowers the RSS most, refine all the spikes found so far, and repeat;
# 3. **swaps**: add a spike and drop the least useful one, for as long as that helps.
#
# `fit.start` says which kind of start won.
#
# ### Where greedy is the better tool
#
# The eigenmatrix has one limit that no whitening lifts. Atoms that are linearly dependent cannot be eigenvectors for different eigenvalues, so $M$ must be able to tell the atoms apart by their coordinates: the samples have to outnumber the independent atoms. [Lesson 08](08_fourier_inversion.ipynb) counted them for the Fourier kernel: about $2L$, for samples in $[-L, L]$. (It wrote $T$ for $L$.)
#
# We keep 30 samples and six spikes, and spread the samples wider and wider. A method succeeds if its RSS is within 1% of the oracle's.


# %%
def compete(half_width):
    samples = rng.uniform(-half_width, half_width, 30)
    locations = np.linspace(-0.8, 0.8, 6) + rng.uniform(-0.1, 0.1, 6)
    exact = FOURIER.kernel(samples[:, None], locations).sum(axis=1)
    problem = (FOURIER.kernel, FOURIER.domain, samples, exact + 1e-4 * gaussian_noise(exact, rng))
    with quietly():
        target = 1.01 * em.refine(*problem, locations).rss
        default, greedy = em.recover(*problem, 6), em.recover(*problem, 6, method="greedy")
        start = default.initial_locations
        alone = start is not None and em.refine(*problem, start).rss < target
    return alone, greedy.rss < target, default.rss < target


half_widths = np.array([4, 8, 16, 32, 64])
success = np.array([[compete(L) for _ in range(10)] for L in half_widths]).mean(axis=1)

# %%
ax = plots.panels()
names = ["whitened eigenmatrix, refined", "greedy search", "the default"]
ax.axvline(30, color=plots.GREY, ls=":", label="number of samples")
plots.curves(ax, 2 * half_widths, dict(zip(names, success.T, strict=True)), yscale="linear")
uncertainty.plain_log_axis(ax, list(2 * half_widths))
ax.set(xlabel="independent atoms, $2L$", ylabel="share of successes")
plt.show()

alone, greedy, default = success.T
assert alone[:2].mean() >= 0.9 and alone[-1] == 0 and greedy[-2:].mean() >= 0.5
assert default.mean() >= max(0.85, greedy.mean())

# %% [markdown]
# Left of the dotted line the eigenmatrix finds all the spikes at once. Somewhat to the right of it there is no eigenmatrix, and the library does not try to build one. But there the atoms of different locations are nearly perpendicular, which is just what a greedy search likes: each spike shows as a peak of its own. Greedy can still be led astray by an early wrong choice, and the swaps mend most of those cases.
#
# So the two tools suit opposite ends: the eigenmatrix for many samples of a smooth kernel, the greedy search for a few samples across a wide band. [Lesson 13](13_measured_data.ipynb) meets both.
#
# ## Counting the spikes
#
# So far we have given the count. To choose it, fit $0, 1, 2, \dots$ spikes and measure the *gain* of each new one,
#
# $$
# \text{gain} = m \log \frac{\mathrm{RSS}_{n-1}}{\mathrm{RSS}_n} ,
# $$
#
# for $m$ real data. A small gain is about the drop in the RSS in units of the noise variance. A spare spike always gains a little by fitting noise, so it has to pay a *price*. BIC, from [lesson 02](02_esprit.ipynb), charges $\log m$ for each real parameter. But a spare spike may go wherever the noise happens to look most like an atom, so the library counts its location twice. Here it gives a spike a location and a complex weight, so the price is $4 \log m$. On a very wide domain, with many more places to try, the library raises it further.

# %%
m, counts = 2 * len(draw.samples), np.arange(8)
rss = np.array([draw.recover(n_spikes=count).rss for count in counts])
gains, price = m * np.log(rss[:-1] / rss[1:]), 4 * np.log(m)

ax = plots.panels()
ax.bar(counts[1:], gains, 0.6, color=plots.BLUE, log=True)
ax.axhline(price, color="k", ls="--", label="price")
ax.set(xlabel="spike number $n$", ylabel="gain", ylim=(0.5, None))
ax.legend()
plt.show()

assert (gains[:4] > price).all() and (gains[4:] < price).all()

# %% [markdown]
# Four spikes pay their price many times over, and the rest do not. Leave out the count and the library does this for you. Given nothing but noise, it should find nothing.

# %%
right_count = [draw.recover(n_spikes=None).n_spikes == 4 for draw in draws]
only_noise = [draw._replace(values=gaussian_noise(draw.values, rng)) for draw in draws]
nothing = [draw.recover(n_spikes=None, errors=None).n_spikes == 0 for draw in only_noise]
assert np.mean(right_count) >= 0.9 and np.mean(nothing) >= 0.9

# %% [markdown]
# ## The same steps in the library
#
# You can now read the default method in the source, in the folder `em.__path__[0]`. The underscores mark these modules as internal: read them, but do not import them.
#
# | module | its part of this lesson | what it adds |
# |---|---|---|
# | `_grid.py` | step 1 | It halves the gaps between nodes only where the kernel needs it, and notices a band that is too wide. |
# | `_factors.py` | the SVD and the damping | It takes the likeliest damping (Exercise 12.3). |
# | `_whitened.py` | steps 2 to 5 | It allows complex weights, uses powers on the disk, and leaves out directions that hold only noise. |
# | `_search.py` | the rescue | It judges the residual by a statistical test, and holds the greedy search and the swaps. |
# | `_counting.py` | the count | It looks a few spikes ahead, and distrusts a pair that gains by nearly cancelling. |
#
# ## What to remember
#
# - Prony, ESPRIT, the pencil and MUSIC are four readings of one Krylov matrix, and are about equally good.
# - The eigenmatrix estimates node weights and multiplies them by polynomials. Their errors are very unequal, but known, so the Krylov matrix can be whitened.
# - After whitening there is no threshold, any fine enough grid will do, and the start is nearly as good as the oracle.
# - The noise can be measured without a fit. That tells a good fit from a stuck one.
# - With more independent atoms than samples there is no eigenmatrix, and a greedy search takes over.
#
# ## Exercises
#
# ### Exercise 12.1 (pen, ★★☆): What damping minimises
#
# Show that the node weights of step 3 minimise $\| \hat G \mathbf{v} - \mathbf{b} \|^2 + \lambda^2 \| \mathbf{v} \|^2$, which is known as Tikhonov regularisation. By what factor, at most, can they amplify noise in $\mathbf{b}$? Compare with a cut at the threshold $\tau = \lambda$.
#
# <details><summary>Hint</summary>
#
# Change to the coordinates $\mathbf{y}$ and $\mathbf{d}$, which keeps lengths. For the second part, $S^2 + \lambda^2 \ge 2 S \lambda$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# Apart from the part of $\mathbf{b}$ outside the span of $U$, which no $\mathbf{v}$ can change, the sum is $\sum_i (S_i y_i - d_i)^2 + \lambda^2 y_i^2$. Its derivative by $y_i$ vanishes when $(S_i^2 + \lambda^2) y_i = S_i d_i$, which is (12.3).
#
# Noise in $d_i$ is multiplied by $S_i / (S_i^2 + \lambda^2) \le 1 / (2 \lambda)$, with equality at $S_i = \lambda$. The cut multiplies it by up to $1 / \lambda$. A factor of two is all that separates them, which is why damping alone gained so little. Its real gift is the uncertainty $h_i$.
#
# </details>

# %% [markdown]
# ### Exercise 12.2 (computer, ★★☆): Prony on the whitened matrix
#
# The matrix $B$ has $n_x + 1$ columns, and its rows are combinations of the rows $(T_0(x_k), \dots, T_{n_x}(x_k))$. Work out Prony's method for it. Then predict how it compares with `chebyshev_esprit` on noisy data, and try both on `np.linalg.solve(R.T, krylov(V, T, v))`.


# %%
def chebyshev_prony(B):
    """Return the locations, in any order, from a real matrix B with n_spikes + 1 columns."""
    raise NotImplementedError


check(chebyshev_prony)

# %% [markdown]
# <details><summary>Hint</summary>
#
# If $B \mathbf{p} = 0$, which polynomial vanishes at every spike? Look at `np.polynomial.chebyshev.chebroots`.
#
# </details>
#
# <details><summary>Solution</summary>
#
# $B \mathbf{p} = 0$ means $\sum_j p_j T_j(x_k) = 0$ for every $k$. With noise, we take the right singular vector of the smallest singular value.
#
# ```python
# def chebyshev_prony_solution(B):
#     p = np.linalg.svd(B)[2][-1]
#     return np.polynomial.chebyshev.chebroots(p)
#
#
# check(chebyshev_prony_solution)
# ```
#
# The two methods agree to rounding, even with noise. With $\ell = n_x$, ESPRIT keeps all the right singular vectors but one and Prony keeps that one, so they hold the same information. The accuracy came from whitening, and not from the choice of reader.
#
# </details>

# %% [markdown]
# ### Exercise 12.3 (computer, ★★★): The likeliest damping
#
# `noise_in` needs more rows than nodes. The library can do without. In the model of step 3, the $n$ numbers $d_i$ are independent Gaussians with mean zero and variance $\rho^2 (S_i^2 + \lambda^2)$. Write down $-2$ times the logarithm of their probability density, and find the $\rho$ that minimises it. Return what is left, without the constant $n + n \log 2\pi$, as a score for each $\lambda$.
#
# Then plot the scores of `S` and `U.T @ b` for `np.logspace(-8, 0)`. Is the lowest one near `damping`?


# %%
def damping_scores(S, d, dampings):
    """Return the score of each entry of `dampings`; the lowest score is the likeliest.

    `S` holds the singular values, and `d` the real data along the same directions.
    """
    raise NotImplementedError


check(damping_scores)

# %% [markdown]
# <details><summary>Hint</summary>
#
# A Gaussian $d$ of variance $q$ contributes $d^2 / q + \log q + \log 2\pi$. Set the derivative of the sum by $\rho^2$ to zero.
#
# </details>
#
# <details><summary>Solution</summary>
#
# The best $\rho^2$ is the mean of $d_i^2 / (S_i^2 + \lambda^2)$. With it the terms $d^2 / q$ add up to $n$, and the score is $n \log \rho^2 + \sum_i \log (S_i^2 + \lambda^2)$.
#
# ```python
# def damping_scores_solution(S, d, dampings):
#     shapes = S**2 + dampings[:, None] ** 2
#     rho_squared = np.mean(d**2 / shapes, axis=1)
#     return len(d) * np.log(rho_squared) + np.log(shapes).sum(axis=1)
#
#
# check(damping_scores_solution)
# ```
#
# The minimum lies within a factor of two or three of `damping`. In effect the score finds the knee in the picture of step 3, where the data stop following the singular values.
#
# </details>

# %% [markdown]
# ### Exercise 12.4 (computer, ★★☆): One greedy step
#
# Write the scan of the greedy search. Some spikes have been found. For each candidate atom, return how much the RSS falls if it joins them and *all* the weights are fitted again. Can you do it without a least-squares solve for each candidate?
#
# Then scan `draw.values` with the candidates `draw.kernel(draw.samples[:, None], x)` and no spikes found yet (`atoms` with no columns). How many peaks does the close pair make?


# %%
def rss_drops(atoms, candidates, values):
    """Return the fall in the unweighted RSS for each column of `candidates`.

    `atoms` has a column for each spike found so far. All three arrays may be complex.
    """
    raise NotImplementedError


check(rss_drops)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Only the part of a candidate that is perpendicular to the old atoms can explain anything new. `np.linalg.qr` gives an orthonormal basis of the old atoms.
#
# </details>
#
# <details><summary>Solution</summary>
#
# Let $\mathbf{r}$ be the present residual and $\mathbf{q}$ the perpendicular part of a candidate. The new fit removes the component of $\mathbf{r}$ along $\mathbf{q}$, so the RSS falls by $|\mathbf{q}^* \mathbf{r}|^2 / \| \mathbf{q} \|^2$.
#
# ```python
# def rss_drops_solution(atoms, candidates, values):
#     Q = np.linalg.qr(atoms)[0]
#     residual = values - Q @ (Q.conj().T @ values)
#     new = candidates - Q @ (Q.conj().T @ candidates)
#     return np.abs(new.conj().T @ residual) ** 2 / np.linalg.norm(new, axis=0) ** 2
#
#
# check(rss_drops_solution)
# ```
#
# With no spikes found, this is the periodogram, and the pair makes a single peak between its two members. The first greedy spike is therefore in the wrong place. The search recovers only because it refines all the locations after each addition.
#
# </details>

# %% [markdown]
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery", arXiv:2311.16609. The open questions are in its last section.
# - R. O. Schmidt, "Multiple emitter location and signal parameter estimation", *IEEE Transactions on Antennas and Propagation* 34 (1986). MUSIC.
# - Y. Hua and T. K. Sarkar, "Matrix pencil method for estimating parameters of exponentially damped/undamped sinusoids in noise", *IEEE Transactions on Acoustics, Speech, and Signal Processing* 38 (1990).
# - Leem, Liu and Pelekanos, arXiv:2405.08721, also replace the eigenmatrix's threshold by the Tikhonov solve of step 3.
#
# Previous: [11. Error bars and limits](11_error_bars_and_limits.ipynb) · Next: [13. Measured data](13_measured_data.ipynb)
