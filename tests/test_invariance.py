"""Seeded properties: the answer does not depend on how the data are written down."""

import numpy as np
import pandas as pd
import pytest

import eigenmatrix_lite as em
from eigenmatrix_lite.course.examples import gaussian_noise

pytestmark = pytest.mark.filterwarnings("error")
KERNELS = {
    "decay": lambda s, x: np.exp(-s * x),
    "tone": lambda s, x: np.exp(2j * s * x),
    "peak": lambda s, x: 1 / (1 + 9 * (s - x) ** 2),
}


@pytest.fixture(params=[(name, seed) for name in KERNELS for seed in range(2)], ids=str)
def case(request):
    """A random problem, and a check that a fit, in other units, is the plain one's."""
    name, seed = request.param
    rng, kernel = np.random.default_rng(seed), KERNELS[name]
    samples = rng.uniform(0, 6, 80)
    exact = kernel(samples[:, None], rng.uniform([0.3, 2], [1, 4])) @ rng.uniform(1, 3, 2)
    values = exact + 1e-3 * gaussian_noise(exact, rng)
    plain = em.recover(kernel, em.Interval(0, 5), samples, values)

    def assert_same(fit, x_unit=1, w_unit=1, rtol=1e-6):
        assert fit.n_spikes == plain.n_spikes == 2
        np.testing.assert_allclose(fit.locations / x_unit, plain.locations, rtol=rtol)
        np.testing.assert_allclose(fit.weights / w_unit, plain.weights, rtol=rtol)
        np.testing.assert_allclose(fit.location_errors / x_unit, plain.location_errors, rtol=1e-2)
        np.testing.assert_allclose(fit.weight_errors / abs(w_unit), plain.weight_errors, rtol=1e-2)

    return kernel, samples, values, assert_same, rng


def test_units(case):
    kernel, samples, values, assert_same, rng = case
    for s_unit, x_unit, u_unit, g_unit in [
        (1e-15, 1e15, 1e-100, 1),
        (1e9, 1e-12, 1e200, 1e-30),
        10.0 ** rng.uniform(-60, 60, 4),
    ]:
        fit = em.recover(
            lambda s, x: g_unit * kernel(s / s_unit, x / x_unit),  # noqa: B023
            em.Interval(0, 5 * x_unit),
            samples * s_unit,
            -values * u_unit,
        )
        assert_same(fit, x_unit, -u_unit / g_unit)


def test_order(case):
    kernel, samples, values, assert_same, rng = case
    order = rng.permutation(len(samples))
    fit = em.recover(kernel, em.Interval(0, 5), samples[order], values[order])
    assert_same(fit, rtol=1e-14)
    np.testing.assert_allclose(
        fit.residuals, values[order] - fit.predict(samples[order]), atol=1e-12
    )


def test_size_of_the_stated_errors(case):
    kernel, samples, values, assert_same, _ = case
    for errors in (1e-3, np.full(80, 1e50)):
        assert_same(em.recover(kernel, em.Interval(0, 5), samples, values, errors=errors))


def test_containers(case):
    kernel, samples, values, assert_same, rng = case
    single = np.complex64 if np.iscomplexobj(values) else np.float32
    for given in [
        (samples.tolist(), tuple(values)),
        (pd.Series(samples, rng.permutation(80)), pd.Series(values)),
        (samples[:, None], np.ma.array(values)),
        (samples.astype(object), values.astype(object)),
        (samples.astype(np.float32), values.astype(single)),
    ]:
        assert_same(em.recover(kernel, em.Interval(0, 5), *given), rtol=1e-5)


def test_repeated_and_clustered_samples(case):
    kernel, samples, values, *_ = case
    plain = em.recover(kernel, em.Interval(0, 5), samples, values)
    for nudge in (0, 1e-12):
        twice = np.r_[samples, samples + nudge], np.r_[values, values]
        fit = em.recover(kernel, em.Interval(0, 5), *twice, 2)
        np.testing.assert_allclose(fit.locations, plain.locations, rtol=1e-6)


def test_callers_arrays_are_neither_changed_nor_kept(case):
    kernel, samples, values, *_ = case
    given = [samples, values, np.full(80, 1e-3), np.cos(9 * samples)[:, None]]
    for array in given:
        array.flags.writeable = False
    fit = em.recover(kernel, em.Interval(0, 5), *given[:2], errors=given[2], background=given[3])
    assert not np.shares_memory(fit.samples, samples)
    assert not np.shares_memory(fit.values, values)


@pytest.mark.parametrize("kind", [int, np.uint8, np.int16])
def test_integers(kind):
    samples = np.arange(8, dtype=kind)
    values = (2 ** np.arange(7, -1, -1)).astype(kind)
    fit = em.recover(em.kernels.decay, em.Interval(kind(0), kind(3)), samples, values, kind(1))
    assert fit.locations == pytest.approx([np.log(2)])
    assert fit.weights == pytest.approx([128])
