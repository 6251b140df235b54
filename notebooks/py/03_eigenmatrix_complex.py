# %% [markdown]
# # 03. The eigenmatrix on the disk
#
# Prony's method and ESPRIT rest on one matrix, the shift, and [lesson 02](02_esprit.ipynb) ended
# with both of them failing as soon as the samples were unevenly spaced. If the samples do not hand
# us a shift, can we build something that does its job?
#
# By the end you can
#
# - build the eigenmatrix $M = \hat G \Lambda \hat G^+$ in a few lines, and recover spikes with it;
# - explain why a condition imposed at a few points of a circle holds throughout the disk;
# - carry the method to other regions of the complex plane, such as a half-plane.
#
# You need ESPRIT from lesson 02 and the singular value decomposition (SVD). Cauchy's integral
# formula is recalled where we use it. Allow about an hour.

# %%
import matplotlib.pyplot as plt
import numpy as np
from numpy.linalg import norm

import eigenmatrix_lite as em
from eigenmatrix_lite.course import plots
from eigenmatrix_lite.course.examples import add_noise, location_error
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.explorers.lattice import lattice_explorer
from eigenmatrix_lite.course.plots import eigenmatrices as pictures

rng = np.random.default_rng(3)

# %% [markdown]
# ## What we need from the shift
#
# Recall the problem. We know a kernel $G(s, x)$ and $n_s$ samples $s_j$. The *atom* of a location
# $x$ is the vector $\mathbf{g}(x)$ with entries $G(s_j, x)$: what a single spike at $x$ would look
# like. The exact values are a sum of $n_x$ atoms,
#
# $$
# \mathbf{u} = \sum_{k=1}^{n_x} w_k \, \mathbf{g}(x_k),
# $$
#
# and we want the locations $x_k$, which lie in a known domain $X$, and the weights $w_k$.
#
# Prony and ESPRIT never used the fact that the shift moves entries. They used only that it
# multiplies each atom by its own location. So suppose that some $n_s \times n_s$ matrix satisfies
#
# $$
# M \mathbf{g}(x) \approx x \, \mathbf{g}(x) \quad \text{for every } x \in X. \tag{3.1}
# $$
#
# Then $M^n \mathbf{u} \approx \sum_k w_k x_k^n \, \mathbf{g}(x_k)$, just as before, and both methods
# go through unchanged. The paper calls such an $M$ an **eigenmatrix**. Usually we are given a matrix
# and look for its eigenvectors. Here we are given the eigenvectors, and look for the matrix.
#
# Our test has nothing of the uniform grid left in it. The kernel is $G(s, x) = 1/(s - x)$, the
# domain is the unit disk, and the 40 samples are scattered at random outside it.

# %%
kernel = em.kernels.cauchy
samples = rng.uniform(1.2, 2.2, 40) * np.exp(2j * np.pi * rng.random(40))

# %% [markdown]
# To judge a candidate $M$ we scale each atom to length 1,
# $\hat{\mathbf{g}}(x) = \mathbf{g}(x) / \|\mathbf{g}(x)\|$, and measure the **residual**
# $\|M \hat{\mathbf{g}}(x) - x \, \hat{\mathbf{g}}(x)\|$. Near 0 is good; near 1 is useless.
# (This is the residual *of $M$*. That of a fit, in lesson 02, compares a model with data.)
# Let us try the shift first.


# %%
def unit_atoms(kernel, samples, x):
    atoms = kernel(samples[:, None], x)  # one column for each x
    return atoms / norm(atoms, axis=0)


def residual(M, kernel, samples, x):
    atoms = unit_atoms(kernel, samples, x)
    return norm(M @ atoms - x * atoms, axis=0)


# %%
rim = np.exp(2j * np.pi * np.linspace(0, 1, 500))
shift = np.eye(40, k=1)
assert residual(shift, kernel, samples, rim).max() > 1

# %% [markdown]
# The `assert` passes: on the rim of the disk the shift's residual exceeds 1. That is no surprise,
# since the order of these samples means nothing.
#
# ## Building the eigenmatrix
#
# Condition (3.1) is infinitely many equations, one for each $x$. We impose only $n_a$ of them, at
# **nodes** $a_\nu = e^{2\pi i \nu / n_a}$, $\nu = 1, \dots, n_a$, equally spaced round the rim:
#
# $$
# M \hat{\mathbf{g}}(a_\nu) = a_\nu \, \hat{\mathbf{g}}(a_\nu).
# $$
#
# Put the atoms of the nodes side by side in the $n_s \times n_a$ matrix $\hat G$, and the nodes on
# the diagonal of $\Lambda$. The $n_a$ conditions become one, $M \hat G = \hat G \Lambda$. If the
# columns of $\hat G$ are independent, its pseudoinverse has $\hat G^+ \hat G = I$, and so a solution is
#
# $$
# M = \hat G \Lambda \hat G^+. \tag{3.2}
# $$
#
# Read it from right to left. $\hat G^+$ writes a vector as a combination of the nodes' atoms,
# $\Lambda$ multiplies each coefficient by its node, and $\hat G$ adds the atoms up again.

# %%
nodes = np.exp(2j * np.pi * np.arange(24) / 24)
G_hat = unit_atoms(kernel, samples, nodes)
M = G_hat @ np.diag(nodes) @ np.linalg.pinv(G_hat)

assert residual(M, kernel, samples, nodes).max() < 1e-6

# %% [markdown]
# It works at the 24 nodes, as it was made to. But the spikes will not sit on the nodes, and we have
# asked for nothing anywhere else. Here is the residual over the plane.

# %%
pictures.residual_map(lambda x: residual(M, kernel, samples, x), nodes, samples)
plt.show()

assert max(residual(M, kernel, samples, radius * rim).max() for radius in (0, 0.5, 1)) < 1e-2
assert residual(M, kernel, samples, 2 * rim).max() > 0.1

# %% [markdown]
# Dark is good, and the right panel is a close-up of the left. The residual is small on the *whole
# disk*, though there is no node inside it. Outside the disk it climbs quickly: $M$ knows nothing
# about locations that its nodes do not enclose.
#
# Notice what went into $M$: the kernel, the domain and the samples, but no measured values. You can
# build it, and test it, before the experiment is made.
#
# ## Why the rim is enough
#
# The reason is that $G(s, x)$ is *analytic* in $x$: about each point of the disk it is the sum of a
# power series. An analytic function $f$ is fixed inside a circle by its values on the circle, through
# Cauchy's integral formula. Write $z = e^{i\theta}$, so that $dz = i z \, d\theta$, and replace the
# integral over $\theta$ by the average over the nodes (the trapezoidal rule):
#
# $$
# f(x) = \frac{1}{2\pi i} \oint \frac{f(z)}{z - x} \, dz
# \approx \sum_{\nu=1}^{n_a} c_\nu(x) \, f(a_\nu), \qquad c_\nu(x) = \frac{1}{n_a} \frac{a_\nu}{a_\nu - x}. \tag{3.3}
# $$
#
# The numbers $c_\nu(x)$ are the same for every $f$. Use them once for $f(x) = \mathbf{g}(x)$ and once
# for $f(x) = x \, \mathbf{g}(x)$:
#
# $$
# M \mathbf{g}(x) \approx \sum_\nu c_\nu(x) \, M \mathbf{g}(a_\nu)
# = \sum_\nu c_\nu(x) \, a_\nu \, \mathbf{g}(a_\nu) \approx x \, \mathbf{g}(x).
# $$
#
# That is (3.1). The middle step is the condition at the nodes, which does not care whether an atom
# is scaled. The outer steps do care: they need $\mathbf{g}$, because $\hat{\mathbf{g}}$ is not
# analytic.
#
# How good are the two "$\approx$"? Let us measure the error of the sum (3.3), and the residual of
# $M$, as nodes are added. `em.Disk().nodes(n)` gives the same nodes as our formula.


# %%
def cauchy_sum_error(n_nodes, x):
    nodes = em.Disk().nodes(n_nodes)
    c = nodes / (nodes - x) / n_nodes
    return norm(kernel(samples[:, None], nodes) @ c - kernel(samples, x)) / norm(kernel(samples, x))


def largest_residual(n_nodes, radius):
    nodes = em.Disk().nodes(n_nodes)
    G_hat = unit_atoms(kernel, samples, nodes)
    M = G_hat @ np.diag(nodes) @ np.linalg.pinv(G_hat)
    return residual(M, kernel, samples, radius * rim).max()


# %%
counts = np.arange(4, 29, 4)
sums = {f"$x$ = {x}": [cauchy_sum_error(n, x) for n in counts] for x in (0.9, 0.5)}
worst = {f"$|x|$ = {r}": [largest_residual(n, r) for n in counts] for r in (0.9, 0.5, 1)}

left, right = plots.panels(2, sharey=True)
plots.curves(left, counts, sums, xlabel="nodes $n_a$", ylabel="relative error of the sum (3.3)")
plots.curves(right, counts, worst, xlabel="nodes $n_a$", ylabel="largest residual of $M$")
plt.show()

assert cauchy_sum_error(28, 0.5) < cauchy_sum_error(4, 0.5) / 30
assert largest_residual(28, 0.5) < largest_residual(28, 1) < largest_residual(4, 1) / 100
assert largest_residual(28, 0.9) < cauchy_sum_error(28, 0.9) / 10

# %% [markdown]
# A straight line on these axes is exponential convergence: each further digit costs the same
# number of nodes.
#
# The residual falls even faster than the sum's error, above all near the rim, where $c_\nu(x)$ is
# close to dividing by zero. The argument used one particular way to combine the nodes' atoms into
# $\mathbf{g}(x)$, whereas $\hat G^+$ finds the best way. And the rim is the worst place, because
# $M \mathbf{g}(x) - x \, \mathbf{g}(x)$ is itself analytic, and an analytic function is largest on
# the boundary. So to test an eigenmatrix, look along the rim between the nodes.
#
# The argument also tells us when to expect failure. The kernel $1/|s - x|$ looks harmless, and is
# perfectly smooth on the disk. But it involves the conjugate $\bar x$, so it is not analytic.


# %%
def coulomb(s, x):
    return 1 / abs(s - x)


G_coulomb = unit_atoms(coulomb, samples, nodes)
M_coulomb = G_coulomb @ np.diag(nodes) @ np.linalg.pinv(G_coulomb)

assert residual(M_coulomb, coulomb, samples, nodes).max() < 1e-6  # still fine at the nodes
assert residual(M_coulomb, coulomb, samples, 0.5 * rim).max() > 0.03  # but not inside

# %% [markdown]
# ## A threshold, and a first recovery
#
# More nodes lower the residual, but neighbouring atoms then look more and more alike, and the columns
# of $\hat G$ become nearly dependent. With the SVD $\hat G = U S V^*$, the pseudoinverse
# $V S^{-1} U^*$ divides by singular values that are nearly zero, and that would magnify any noise in
# the data. So we keep only the $r$ singular values above a **threshold** $\tau$, with their vectors:
#
# $$
# \hat G^+ = V_r S_r^{-1} U_r^*.
# $$
#
# [Lesson 04](04_eigenmatrix_real.ipynb) is about choosing $\tau$. For now we set it to the noise
# level. This function is the paper's whole construction.


# %%
def eigenmatrix(G_hat, nodes, threshold):
    U, S, Vh = np.linalg.svd(G_hat, full_matrices=False)
    r = np.count_nonzero(threshold < S)
    return (G_hat * nodes) @ (Vh[:r].conj().T / S[:r]) @ U[:, :r].conj().T


# %% [markdown]
# Here `G_hat * nodes` scales each column by its node, which is $\hat G \Lambda$.
#
# Now for data: four spikes of weight 1, and noisy values $\tilde u_j = u_j (1 + \sigma Z_j)$, with
# $Z_j$ Gaussian of variance 1. We form the Krylov matrix
# $K = [\tilde{\mathbf{u}}, M \tilde{\mathbf{u}}, \dots, M^\ell \tilde{\mathbf{u}}]$ with $\ell = 5$,
# and hand it to the ESPRIT of lesson 02.

# %%
locations = np.array([0.8j, -0.7 + 0.1j, 0.2 - 0.6j, 0.9])
sigma = 1e-4
values = add_noise(kernel(samples[:, None], locations).sum(axis=1), sigma, rng)

nodes = em.Disk().nodes(32)
M = eigenmatrix(unit_atoms(kernel, samples, nodes), nodes, threshold=sigma)
K = np.column_stack([np.linalg.matrix_power(M, power) @ values for power in range(6)])
found = em.locate.esprit(K, 4)

# %%
ax = plots.panels(height=4)
plots.outline(ax, em.Disk())
pictures.mark_samples(ax, samples)
plots.points(ax, locations, "exact")
plots.points(ax, found, "initial", label="found")
plots.legend_below(ax)
plt.show()

assert location_error(found, locations) < 0.02

# %% [markdown]
# Every triangle sits in its circle. We have found four poles from scattered, noisy samples, with no
# starting guess and no optimisation. (`location_error` pairs the found spikes with the true ones and
# returns the largest distance. We call that *the error*.)
#
# The library's `em.Eigenmatrix` is the same matrix. It stores two thin factors rather than all
# $n_s^2$ entries, and has the residual and the Krylov matrix as methods.

# %%
library = em.Eigenmatrix(kernel, em.Disk(), samples, nodes=32, threshold=sigma)
assert np.allclose(library.matrix(), M)
assert np.allclose(library.residual(rim), residual(M, kernel, samples, rim))
assert np.allclose(library.krylov(values, 5), K)

# %% [markdown]
# ## Why the atoms have length 1
#
# With independent columns and no threshold, scaling makes no difference to $M$. Multiply $\hat G$ by
# an invertible diagonal matrix $D$, and (3.2) becomes $\hat G D \Lambda D^{-1} \hat G^+$, in which
# $D$ cancels.
#
# With a threshold it does matter, because a short column looks negligible and is cut away. Take the
# kernel $e^{-sx}$ with samples between 0 and 10: its atoms are thousands of times longer at $x = -1$
# than at $x = 1$. We build $M$ twice, once from the atoms as they come (all divided by one number,
# so that the longest has length 1), and once from unit atoms.

# %%
decay, times = em.kernels.decay, rng.uniform(0, 10, 40)
G = decay(times[:, None], nodes)
M_plain = eigenmatrix(G / norm(G, axis=0).max(), nodes, 1e-4)
M_unit = eigenmatrix(G / norm(G, axis=0), nodes, 1e-4)
plain, unit = residual(M_plain, decay, times, rim), residual(M_unit, decay, times, rim)

# %%
angle, label = np.linspace(0, 360, len(rim)), "angle of $x$ on the rim, in degrees"
lengths = {"length": norm(decay(times[:, None], rim), axis=0)}
both = {"unit atoms": unit, "atoms as they come": plain}

left, right = plots.panels(2)
plots.curves(left, angle, lengths, markers=False, xlabel=label, ylabel="length of the atom")
plots.curves(right, angle, both, markers=False, xlabel=label, ylabel="residual")
plt.show()

assert unit.max() < 1e-2 and plain.max() > 30 * unit.max()

# %% [markdown]
# Where the atoms are short, the unscaled matrix is useless, and it would miss a spike there. Unit
# atoms give every part of the domain an equal say.
#
# ## The shift comes back: the paper's Figure 1
#
# If the eigenmatrix generalises the shift, it should *be* the shift in Prony's own problem:
# $G(s, x) = x^s$, with $x$ on the unit circle and $s_j = j$. (For a fractional power we take the
# angle of $x$ between $-\pi$ and $\pi$.) The paper tries 32 samples in three arrangements. Left to
# its defaults, `em.Eigenmatrix` uses the paper's settings: 32 nodes, and a threshold that keeps $\|M\| \le 3$,
# so that $M$ stretches no vector more than threefold.
#
# **Predict.** Row $j$ of $M$ must produce $x \cdot x^{s_j} = x^{s_j + 1}$ from the entries
# $x^{s_0}, x^{s_1}, \dots$ If no sample lies exactly at $s_j + 1$, which entries will that row use?

# %%
lattice = np.arange(32.0)
arrangements = {
    "lattice": lattice,
    "perturbed lattice": lattice + rng.uniform(-0.2, 0.2, 32),
    "random": np.sort(rng.uniform(0, 32, 32)),
}
built = {name: em.Eigenmatrix(em.kernels.power, em.Circle(), s) for name, s in arrangements.items()}

pictures.entries_side_by_side({name: each.matrix() for name, each in built.items()})
plt.show()

# %%
cyclic_shift = np.roll(np.eye(32), 1, axis=1)
assert np.allclose(built["lattice"].matrix(), cyclic_shift)
assert (
    abs(built["perturbed lattice"].matrix()).argmax(axis=1) == cyclic_shift.argmax(axis=1)
).all()
assert built["random"].rank < 32

# %% [markdown]
# On the lattice we get the shift, without having asked for it. On the perturbed lattice its line of
# ones is slightly blurred. For random samples a ragged band is left.
#
# Slide from one extreme to the other. Each sample moves in a straight line from its place on the
# lattice (disorder 0) to a random place (disorder 1).

# %% tags=["nbval-ignore-output"]
lattice_explorer.widget()

# %% [markdown]
# Row $j$ draws on the samples near $s_j + 1$: the eigenmatrix *interpolates* the data one unit
# further on. Where samples bunch together, the row spreads over several of them. Bunched samples also
# say nearly the same thing and leave gaps elsewhere, so the rank drops below 32.
#
# > **If you open the paper.** It says that the lattice gives back the shift. Look at the bottom left
# > corner: the last row wraps round. That row would need $x^{32}$, which was not sampled, and takes
# > $x^0$ instead, which is the same thing at the nodes but not between them (Exercise 3.1). So Figure
# > 1 shows what $M$ looks like, but these three are poor eigenmatrices. An accurate one needs samples
# > to spare, and 32 samples spread over 32 units leave none.

# %%
circle = np.exp(1j * np.linspace(-3, 3, 400))
assert all(each.residual(circle).max() > 0.2 for each in built.values())

# %% [markdown]
# ## Other regions, by a map
#
# Suppose that $X$ is not the unit disk, but the image of it under an analytic, one-to-one map
# $x = \varphi(t)$. (The paper also uses $t$ to number the nodes; we do not.)
# Then $G(s, \varphi(t))$ is just another kernel, analytic in $t$. We recover the $t_k$ as before, and
# report $x_k = \varphi(t_k)$.
#
# For the disk with centre $c$ and radius $R$, the map is $\varphi(t) = c + R t$. By Riemann's mapping
# theorem, some map exists for every region without holes, short of the whole plane. (The paper says
# "connected", but a ring will not do.) The most useful is the half-plane, since the poles of a stable
# system lie in $\operatorname{Re} x < 0$. For any $b > 0$,
#
# $$
# \varphi(t) = -b \, \frac{1 + t}{1 - t}
# $$
#
# sends the rim to the imaginary axis and the centre to $-b$. The point $t = 1$ goes to infinity, so
# we turn the nodes by half a step to miss it.


# %%
def phi(t):
    return -1.5 * (1 + t) / (1 - t)


poles = np.array([-0.3 + 1.2j, -0.3 - 1.2j, -1])
probes = rng.uniform(0.3, 2, 60) + 1j * rng.uniform(-4, 4, 60)  # the samples, on the right
values = add_noise(kernel(probes[:, None], poles).sum(axis=1), 1e-6, rng)

# %%
nodes = np.exp(2j * np.pi * (np.arange(64) + 0.5) / 64)
M = eigenmatrix(unit_atoms(kernel, probes, phi(nodes)), nodes, threshold=1e-6)
K = np.column_stack([np.linalg.matrix_power(M, power) @ values for power in range(5)])
t_found = em.locate.esprit(K, 3)

assert location_error(phi(t_found), poles) < 0.05

# %% [markdown]
# Look closely at the second line. The atoms are taken at $\varphi$ of the nodes, but $\Lambda$ holds
# the nodes themselves. So the eigenvalues are $t$, not $x$, and **we must map them back**.

# %%
half_plane = em.HalfPlane("left", scale=1.5)  # the same map, with its inverse
assert np.allclose(half_plane.to_user(t_found), phi(t_found))

left, right = plots.panels(2, height=3.8)
for ax, move in ((left, half_plane.to_reference), (right, np.asarray)):
    ax.plot(move(phi(nodes)).real, move(phi(nodes)).imag, ".", color=plots.GREY, label="nodes")
    pictures.mark_samples(ax, move(probes))
    plots.points(ax, move(poles), "exact")
    plots.points(ax, move(phi(t_found)), "initial", label="found")
left.set(xlabel="Re $t$", ylabel="Im $t$", xlim=(-3, 3), ylim=(-2.2, 2.2))
right.set(xlim=(-5.6, 5.6), ylim=(-4.1, 4.1))
plots.legend_below(right)
plt.show()

# %% [markdown]
# On the left is the problem that we solved, with spikes inside the disk and samples outside it (a few
# are out of view). On the right is the problem that we were given. The nodes crowd together within
# about $b$ of the origin and thin out beyond, so choose $b$ near the size of the poles you expect.
#
# The library's `em.Disk(center, radius)`, `em.HalfPlane` and `em.MappedDisk(phi)` carry their maps
# with them: `to_user` is $\varphi$, and `to_reference` is its inverse.
#
# ## What to remember
#
# - Prony and ESPRIT need only a matrix with $M \mathbf{g}(x) \approx x \, \mathbf{g}(x)$ on the domain.
# - To build it, put the unit atoms of the nodes in $\hat G$ and the nodes in $\Lambda$. Then
#   $M = \hat G \Lambda \hat G^+$, with small singular values dropped from the pseudoinverse.
# - Nodes on the rim are enough *because the kernel is analytic inside*. Smooth is not enough,
#   and $M$ is not to be trusted outside the domain.
# - The residual tests $M$ without any data.
# - For another region, take the atoms at $\varphi(t)$, find $t$, and map back.
#
# ## Exercises
#
# ### Exercise 3.1 (pen, ★★☆): The row that wraps round
#
# Take $G(s, x) = x^s$, the samples $0, 1, \dots, n - 1$, and $n$ equally spaced nodes on the unit
# circle. Show that (3.2) is exactly the cyclic shift, which moves each entry up one place and the
# first entry to the end. Then find its residual at any $x$ on the circle. How fast does the largest
# residual fall with $n$?

# %% [markdown]
# <details><summary>Hint</summary>
#
# $\hat G$ is square and invertible, so only one matrix satisfies $M \hat G = \hat G \Lambda$. Every
# node has $a^n = 1$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# The cyclic shift $C$ sends $\mathbf{g}(x) = (1, x, \dots, x^{n-1})$ to $(x, \dots, x^{n-1}, 1)$,
# whereas $x \, \mathbf{g}(x) = (x, \dots, x^{n-1}, x^n)$. They differ only in the last entry, by
# $1 - x^n$, which is zero at the nodes. So $C \hat G = \hat G \Lambda$. As $\hat G$ is a Vandermonde
# matrix of distinct nodes it is invertible, and $C = \hat G \Lambda \hat G^{-1} = M$.
#
# On the circle $\|\mathbf{g}(x)\| = \sqrt{n}$, so the residual is $|1 - x^n| / \sqrt{n}$. It peaks at
# $2 / \sqrt{n}$ midway between nodes: slow, and far from exponential. Each new node came with a new
# sample, of a higher power, so the nodes never catch up with the kernel. The classical methods escape
# by discarding the rows that run off the end.
#
# </details>
#
# ### Exercise 3.2 (computer, ★★☆): More eigenvalues than rows?
#
# A $40 \times 40$ matrix has at most 40 eigenvalues, yet (3.1) makes every point of the disk nearly
# one. Write `best_residual`, the least value of $\|M \mathbf{v} - x \mathbf{v}\|$ over *all* vectors
# of length 1.
#
# Then take `library.matrix()`. Plot its eigenvalues, and compare `best_residual` at a few points of
# the disk with the distance to the nearest eigenvalue. Could a Hermitian matrix behave like this?


# %%
def best_residual(M, x):
    """Return the least norm of M v - x v over unit vectors v, for a square M and one complex x."""
    raise NotImplementedError


check(best_residual)

# %% [markdown]
# <details><summary>Hint</summary>
#
# How much can the matrix $M - xI$ shrink a vector? The SVD tells you.
#
# </details>
#
# <details><summary>Solution</summary>
#
# It is the smallest singular value of $M - xI$.
#
# ```python
# def best_residual_solution(M, x):
#     return np.linalg.svd(M - x * np.eye(len(M)), compute_uv=False)[-1]
#
#
# check(best_residual_solution)
# ```
#
# It is tiny all over the disk, even at points far from every eigenvalue. For a Hermitian matrix, or
# any with orthogonal eigenvectors, it would *equal* the distance to the nearest eigenvalue. The
# eigenmatrix escapes because its eigenvectors are nearly parallel. The set where `best_residual` is
# small is called a *pseudospectrum*, and $M$ is designed so that its pseudospectrum covers the domain.
# Its true eigenvalues say nothing about the spikes, as they could not: $M$ has never seen the data.
#
# </details>
#
# ### Exercise 3.3 (computer, ★★☆): Eigenvalues to order
#
# Why stop at $x$? Put $f(a_\nu)$ on the diagonal of $\Lambda$, in the hope of a matrix with
# $M_f \, \mathbf{g}(x) \approx f(x) \, \mathbf{g}(x)$. Write `function_residual` to test that hope.
# Predict whether it holds for $f(x) = e^x$ and for $f(x) = \bar x$, then measure both at a few points
# of the disk as the nodes go from 8 to 24. Use this lesson's `samples`.


# %%
def function_residual(f, samples, n_nodes, x):
    """Return the norm of M_f ĝ(x) - f(x) ĝ(x) at each point of the array x.

    The kernel is 1 / (s - x), the nodes are em.Disk().nodes(n_nodes), and there is no threshold.
    """
    raise NotImplementedError


check(function_residual)

# %% [markdown]
# <details><summary>Hint</summary>
#
# $f$ appears twice: at the nodes when you build the matrix, and at $x$ when you test it. For the
# prediction, find the step of "Why the rim is enough" in which $f$ would appear.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def function_residual_solution(f, samples, n_nodes, x):
#     def atoms_of(points):
#         atoms = 1 / (samples[:, None] - points)
#         return atoms / np.linalg.norm(atoms, axis=0)
#
#     nodes = em.Disk().nodes(n_nodes)
#     G_hat, atoms = atoms_of(nodes), atoms_of(x)
#     M_f = (G_hat * f(nodes)) @ np.linalg.pinv(G_hat)
#     return np.linalg.norm(M_f @ atoms - f(x) * atoms, axis=0)
#
#
# check(function_residual_solution)
# ```
#
# For `np.exp` the residual falls exponentially. For `np.conj` it stays large however many nodes you
# add, although the condition holds at each of them. The last step of the argument applies Cauchy's
# formula to $f(x) \, \mathbf{g}(x)$, which must be analytic, and $\bar x$ is not. In fact no matrix
# could do it, since $M_f \, \mathbf{g}(x)$ is analytic whatever $M_f$ is.
#
# </details>
#
# ### Exercise 3.4 (computer, ★★☆): A map of your own
#
# You know that some decay rates oscillate only mildly: they lie in the sector $|\arg x| < \alpha$,
# with $\alpha < \pi/2$. Find the analytic, one-to-one map from the unit disk onto that sector which
# sends $t = -1$ to the tip and $t = 0$ to $x = 1$. Plot where it puts 64 nodes (turned by half a
# step). Where would you expect the eigenmatrix to be least accurate?


# %%
def sector_map(t, alpha):
    """Return x = φ(t) for an array t in the unit disk; alpha is the half-angle, in radians."""
    raise NotImplementedError


check(sector_map)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Go to the right half-plane first. Raising a complex number to the power $p$ multiplies its angle
# by $p$.
#
# </details>
#
# <details><summary>Solution</summary>
#
# $(1 + t)/(1 - t)$ fills the right half-plane, a sector of half-angle $\pi/2$. The power
# $2\alpha/\pi$ narrows it, and leaves 0 and 1 where they are.
#
# ```python
# def sector_map_solution(t, alpha):
#     return ((1 + t) / (1 - t)) ** (2 * alpha / np.pi)
#
#
# check(sector_map_solution)
# ```
#
# The nodes avoid the tip, and thin out towards infinity. At $t = \pm 1$ the map is not analytic, so
# expect the largest residuals there, and slower convergence than on a disk. That is why the paper asks
# for a smooth boundary. A rounded region that holds the spikes is often the better choice.
#
# </details>
#
# ## Further reading
#
# - L. Ying, "Eigenmatrix for unstructured sparse recovery",
#   [arXiv:2311.16609](https://arxiv.org/abs/2311.16609), sections 3.1 and 3.2.
# - L. N. Trefethen and J. A. C. Weideman, "The exponentially convergent trapezoidal rule",
#   *SIAM Review* 56 (2014), on why the sum (3.3) converges so fast.
#
# Previous: [02. ESPRIT](02_esprit.ipynb) · Next: [04. The eigenmatrix on an interval](04_eigenmatrix_real.ipynb)
