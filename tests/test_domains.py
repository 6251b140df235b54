"""Domains map back and forth, and refuse to be empty."""

import numpy as np
import pytest

import eigenmatrix_lite as em

DOMAINS = [
    em.Interval(-3, 7),
    em.LogInterval(1e-3, 1e4),
    em.Disk(2 - 1j, 3),
    em.Circle(),
    em.HalfPlane("left", origin=-1, scale=2),
    em.HalfPlane("lower"),
    em.MappedDisk(lambda t: t + 0.2 * t**2),
    em.MappedInterval(lambda t: t + 0.5j * t**2),
]
each_domain = pytest.mark.parametrize("domain", DOMAINS, ids=lambda domain: type(domain).__name__)


@each_domain
def test_map_and_its_inverse_agree(domain):
    rng = np.random.default_rng(0)
    t = domain.project(rng.uniform(-0.7, 0.7, 50) + 1j * rng.uniform(-0.7, 0.7, 50))
    np.testing.assert_allclose(domain.to_reference(domain.to_user(t)), t, atol=1e-9)


@each_domain
def test_projection_lands_in_the_shape_and_stays_there(domain):
    inside = domain.project(np.array([5, -2j, 0.1 + 0.1j, 0]))
    assert np.abs(inside).max() <= 1 + 1e-15
    np.testing.assert_allclose(domain.project(inside), inside)


@each_domain
def test_polynomial_basis_obeys_its_shift_rule(domain):
    t = domain.nodes(9)
    basis = domain.polynomials(t, 5)
    np.testing.assert_allclose(domain.times_t(basis), t[:, None] * basis[:, :-1], atol=1e-14)


@pytest.mark.parametrize(
    ("side", "inward"), [("right", 1), ("left", -1), ("upper", 1j), ("lower", -1j)]
)
def test_half_plane_lies_on_its_side(side, inward):
    domain = em.HalfPlane(side, origin=2 + 3j)
    x = domain.to_user(domain.cover(domain.nodes(16)))
    assert np.isfinite(x).all()
    assert (((x - (2 + 3j)) / inward).real > 0).all()


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: em.Interval(1, 1), ValueError, "empty"),
        (lambda: em.Interval(2, 1), ValueError, "lower must be less"),
        (lambda: em.Interval(0, np.inf), ValueError, "upper must be finite"),
        (lambda: em.Interval(np.nan, 1), ValueError, "lower must be finite"),
        (lambda: em.Interval(0, 1j), TypeError, "real number"),
        (lambda: em.Interval("0", 1), TypeError, "lower"),
        (lambda: em.Interval(1, 1 + 1e-15), ValueError, "too narrow"),
        (lambda: em.LogInterval(0, 1), ValueError, "positive"),
        (lambda: em.Disk(radius=0), ValueError, "empty"),
        (lambda: em.HalfPlane("up"), ValueError, "side"),
        (lambda: em.MappedDisk(3), TypeError, "function"),
        (lambda: em.MappedDisk(lambda t: 0 * t), ValueError, "empty"),
        (lambda: em.MappedInterval(lambda t: 1.0), ValueError, "one x for each t"),
        (lambda: em.MappedInterval(np.log), ValueError, "not finite"),
    ],
)
def test_bad_domain_is_explained(make, error, message):
    with pytest.raises(error, match=message):
        make()
