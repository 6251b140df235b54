"""Error bars agree with SciPy's, with the Cramér-Rao bound, and with the scatter over draws."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

import eigenmatrix_lite as em
from eigenmatrix_lite.course.examples import gaussian_noise

pytestmark = pytest.mark.filterwarnings("error")
TIMES = np.linspace(0, 3, 50) ** 1.5


def test_covariance_is_curve_fits():
    def model(s, slow, fast, first, second, level, slope):
        return first * np.exp(-slow * s) + second * np.exp(-fast * s) + level + slope * s

    truth, errors = [1, 5, 2, -3, 0.5, 0.1], 1e-3 * (1 + TIMES)
    values = model(TIMES, *truth) + errors * np.random.default_rng(0).standard_normal(50)
    fit = em.recover(
        em.kernels.decay, em.Interval(0.2, 9), TIMES, values, errors=errors, background=1
    )
    best, covariance = curve_fit(model, TIMES, values, truth, sigma=errors)
    np.testing.assert_allclose(np.r_[fit.locations, fit.weights, fit.background], best, rtol=1e-6)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-3)
    bars = np.r_[fit.location_errors, fit.weight_errors, fit.background_errors]
    np.testing.assert_allclose(bars, np.sqrt(np.diag(covariance)), rtol=1e-3)
    assert fit.rss == pytest.approx(np.sum(((values - model(TIMES, *best)) / errors) ** 2))


def test_bound_for_one_tone_is_the_textbooks():
    samples = np.arange(40.0)
    bound, _ = em.cramer_rao_bound(
        lambda s, x: np.exp(1j * s * x), em.Interval(-3, 3), samples, [0.7], [2j], 0.1
    )
    assert bound**2 == pytest.approx([6 * 0.1**2 / (4 * 40 * (40**2 - 1))])


@pytest.mark.parametrize(
    ("kernel", "domain", "samples", "locations", "weights", "real_values"),
    [
        (em.kernels.decay, em.LogInterval(0.1, 20), TIMES, [1, 5], [2, -3], False),
        (em.kernels.oscillation, em.Interval(0.1, 3), TIMES, [0.7, 1], [1j, 2], False),
        (em.kernels.oscillation, em.Interval(0.1, 3), TIMES + 20, [0.7, 1], [1j, 2], True),
        (em.kernels.cauchy, em.Disk(), 2 * np.exp(2j * TIMES), [-0.5, 0.4j], [1, 1 - 1j], False),
    ],
)
def test_scatter_and_error_bars_meet_the_bound(
    kernel, domain, samples, locations, weights, real_values
):
    rng, exact = np.random.default_rng(0), kernel(samples[:, None], np.array(locations)) @ weights
    exact = exact.real if real_values else exact
    bounds = em.cramer_rao_bound(
        kernel, domain, samples, locations, weights, 1e-3, real_values=real_values
    )
    fits = [
        em.refine(kernel, domain, samples, exact + 1e-3 * gaussian_noise(exact, rng), locations)
        for _ in range(150)
    ]
    scatter = np.std([(fit.locations, fit.weights) for fit in fits], axis=0)
    bars = np.mean([(fit.location_errors, fit.weight_errors) for fit in fits], axis=0)
    np.testing.assert_allclose(scatter, bounds, rtol=0.2)
    np.testing.assert_allclose(bars, bounds, rtol=0.04)
    assert np.mean([fit.noise_level for fit in fits]) == pytest.approx(1e-3, rel=0.04)


@pytest.mark.parametrize(
    ("locations", "weights", "errors", "message"),
    [
        ([1], [1], "relative", "errors must be numbers"),
        ([1, 2], [1], 0.1, "one length"),
        ([7], [1], 0.1, "must lie in the domain"),
    ],
)
def test_bound_explains_bad_arguments(locations, weights, errors, message):
    with pytest.raises((TypeError, ValueError), match=message):
        em.cramer_rao_bound(em.kernels.decay, em.Interval(0, 5), TIMES, locations, weights, errors)
