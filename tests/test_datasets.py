"""The bundled data are whole and give their known answers, by fits independent of the library."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import curve_fit
from scipy.signal import lombscargle

from eigenmatrix_lite.course import datasets


def test_indometacin_gives_the_published_rates():
    time, concentration, subject = datasets.indometacin()
    assert np.bincount(subject).tolist() == [0] + 6 * [11]
    fitted, _ = curve_fit(
        lambda t, a, p, b, q: a * np.exp(-p * t) + b * np.exp(-q * t),
        time[subject == 1],
        concentration[subject == 1],
        p0=[0.2, 0.2, 2, 2],
    )
    assert_allclose(fitted, [0.192, 0.1673, 2.03, 1.785], rtol=3e-3)


def test_mauna_loa_is_weekly_and_has_a_yearly_cycle():
    year, co2 = datasets.mauna_loa()
    assert len(year) == 2225
    weeks = np.diff(year) * 365.25 / 7
    assert_allclose(weeks, np.maximum(1, weeks.round()), rtol=0.01)  # Years differ in length.
    seasons = co2 - np.polynomial.Polynomial.fit(year, co2, 3)(year)
    cycles = np.linspace(0.5, 1.5, 201)
    assert cycles[lombscargle(year, seasons, 2 * np.pi * cycles).argmax()] == pytest.approx(1)


def test_hd164922_shows_its_outer_planet():
    time, velocity, error, instrument = datasets.hd164922()
    assert [np.sum(instrument == name) for name in "kja"] == [52, 276, 73]
    assert len(np.unique(time)) == 399
    assert error.min() > 0
    periods = np.geomspace(20, 5000, 600)
    power = lombscargle(time, velocity - velocity.mean(), 2 * np.pi / periods)
    assert periods[power.argmax()] == pytest.approx(1200, rel=0.03)


def test_simulated_decay_is_what_its_first_lines_say():
    file = datasets.path("simulated_decay")
    assert file.read_text().startswith("# SIMULATED")
    time, signal, error = np.genfromtxt(file, delimiter=",", skip_header=3, unpack=True)
    exact = np.exp(-np.outer(time, [0.1, 0.8, 5])) @ [1, 2, 3]
    assert_allclose(error, 0.002 * (1 + exact), atol=1e-4)
    assert np.isnan(signal).sum() == 1
    assert np.nanmean(((signal - exact) / error) ** 2) == pytest.approx(1, abs=0.4)


def test_path_finds_only_bundled_files():
    assert datasets.path("hd164922.csv") == datasets.path("hd164922")
    assert "Fulton" in datasets.path("hd164922").read_text()
    with pytest.raises(ValueError, match="'co2'.*mauna_loa"):
        datasets.path("co2")
