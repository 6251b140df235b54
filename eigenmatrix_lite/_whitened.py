"""The whitened eigenmatrix: no threshold, and every direction weighted by how well it is known.

The damped solve for the node weights is also the idea of Leem, Liu and Pelekanos,
arXiv:2405.08721.
"""

import numpy as np

from ._arrays import Array, eigenvalues, solve_triangular, stack_parts, svd, triangular_factor
from ._factors import Factors
from ._shapes import Domain


def whitened_krylov(factors: Factors, right: Array, polynomials: Array) -> Array:
    """Return the Krylov matrix [p_0(M) b, ..., p_l(M) b], in a basis that makes its errors white.

    `right` is V, and `polynomials` holds p_k at the node of each of its rows.
    """
    singular, damping = factors.singular_values, factors.damping
    variances = singular**2 + damping**2

    # The node weights v, given the data. M^k b = Ĝ Λ^k v, so M is never formed.
    node_weights = right @ (singular / variances * factors.data)
    krylov = right.conj().T @ (polynomials * node_weights[:, None])

    # Their covariance is H², with H = I - V diag(known) Vᴴ. Column k of the Krylov matrix then has
    # covariance B_kᴴ B_k with B_k = H p_k(Λ)ᴴ V, and a QR of the stacked B_k factors the sum.
    known = 1 - damping / np.sqrt(variances)
    blocks = polynomials.conj().T[:, :, None] * right
    blocks -= (right * known) @ (right.conj().T @ blocks)
    triangle = triangular_factor(blocks.reshape(-1, len(singular)))
    return solve_triangular(triangle + 1e-17 * np.eye(len(singular)), krylov, adjoint=True)


def whitened_esprit(
    factors: Factors, domain: Domain, n_spikes: int, order: int, *, real_part: bool
) -> Array:
    """Return estimates of t by ESPRIT on the whitened Krylov matrix of degree `order`.

    Real values of a sum with complex t hold the conjugate of each spike too, and then twice as many
    estimates come back.
    """
    nodes, right = factors.nodes, factors.right
    if real_part:
        nodes = np.concatenate([nodes, nodes.conj()])
    if real_part and not domain.real_reference:
        # Trade the columns [Re g, -Im g] for [g, conj g], on which Λ is diagonal.
        real, imaginary = np.split(right, 2)
        right = np.vstack([real + 1j * imaginary, real - 1j * imaginary]) / np.sqrt(2)
        n_spikes, order = 2 * n_spikes, 2 * order

    krylov = whitened_krylov(factors, right, domain.polynomials(nodes, order))
    if domain.real_reference:
        krylov = stack_parts(krylov)
    if len(krylov) < n_spikes:  # The noise has left fewer directions than spikes.
        krylov = np.pad(krylov, ((0, n_spikes), (0, 0)))
    rows = svd(krylov)[2][:n_spikes]

    # The eigenvalues of Z₁ Z₀⁺, with Z₀ = U S Vᴴ, are those of Uᴴ Z₁ V S⁻¹.
    left, singular, right = svd(rows[:, :-1])
    shift = left.conj().T @ domain.times_t(rows) @ right.conj().T / np.maximum(singular, 1e-15)
    return eigenvalues(shift)
