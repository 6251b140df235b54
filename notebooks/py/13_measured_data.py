# %% [markdown]
# # 13. Measured data
#
# Until now we have mostly made our own data, so the model was exactly true and the noise was just what we said it was. Nature makes no such promise. **What is a recovery worth when the model is only nearly true?**
#
# We ask two famous records. One holds the seasons, in the air above a Hawaiian volcano. The other holds planets, in the wobble of a star. Both fits will succeed, both will come with a warning, and we shall learn as much from what they leave over as from what they find.
#
# By the end you can
#
# - fit real sinusoids on top of a trend, or of an offset for each instrument;
# - read a residual, and work out which error bars its correlations spoil;
# - name three ways in which a spike can be in the data and yet not be a source: jitter, harmonics and aliases.
#
# You need the periodogram of [lesson 08](08_fourier_inversion.ipynb), the error bars of [lesson 11](11_error_bars_and_limits.ipynb) and the greedy search and the count of [lesson 12](12_beyond_the_paper.ipynb). Allow 40 minutes for each record.

# %%
import textwrap

import matplotlib.pyplot as plt
import numpy as np

import eigenmatrix_lite as em
from eigenmatrix_lite.course import datasets, plots
from eigenmatrix_lite.course.examples import quietly
from eigenmatrix_lite.course.exercises import check
from eigenmatrix_lite.course.explorers.folding import folding_explorer
from eigenmatrix_lite.course.plots import measured

rng = np.random.default_rng(13)

# %% [markdown]
# ## The seasons in CO₂
#
# Charles Keeling began to measure the carbon dioxide at Mauna Loa in 1958. Here are the weekly means up to 2001, in parts per million (ppm).

# %%
years, co2 = datasets.mauna_loa()
early = (years > 1962) & (years < 1967)

left, right = plots.panels(2)
left.plot(years, co2, ".", color=plots.BLUE, ms=1.5)
right.plot(years[early], co2[early], ".", color=plots.BLUE, ms=3)
left.set(xlabel="year", ylabel="CO$_2$ (ppm)", title="the whole record")
right.set(xlabel="year", ylabel="CO$_2$ (ppm)", title="five years of it")
plt.show()

# %% [markdown]
# On the left, a ripple rides on a rising curve: northern plants take up carbon each summer and give it back each winter. On the right, see that the ripple is lopsided, rising slowly and falling fast. See also the gaps, which rule out the shift of lessons 01 and 02.
#
# ### A real sinusoid is one spike
#
# We take the kernel $G(s, x) = e^{2\pi i s x}$, so that $x$ counts cycles per year. It is complex and our values are real. In that case `recover` fits the real part of the sum, and each spike contributes
#
# $$
# \operatorname{Re}\big(w\,e^{2\pi i s x}\big) = |w| \cos(2\pi s x + \arg w). \tag{13.1}
# $$
#
# The complex weight holds an amplitude and a phase. We look for two spikes between 0.5 and 2.5 cycles a year. (`quietly` keeps a warning from interrupting us. Its sentences stay in `fit.doubts`, and we shall read them.)

# %%
kernel, band = em.kernels.oscillation, em.Interval(0.5, 2.5)

with quietly():
    naive = em.recover(kernel, band, years, co2 - co2.mean(), 2)

assert abs(naive.locations - 1).min() > 0.1
assert "cannot be told from zero" in naive.doubts[0] and "not noise" in naive.doubts[1]
print("cycles a year:", naive.locations.round(1))

# %% [markdown]
# It has missed a cycle that anyone can see, and its doubts say that both spikes are worthless. We removed the mean, but not the rise, which is far larger than the ripple. The fit spent its spikes on the leakage from that.
#
# ### Backgrounds
#
# The rise is no spike, so it needs a term of its own. A **background** is a combination of known columns, which we collect in a matrix $B$, with unknown coefficients $\mathbf{c}$:
#
# $$
# \mathbf{u} = \operatorname{Re} \sum_k w_k\,\mathbf{g}(x_k) + B\,\mathbf{c}. \tag{13.2}
# $$
#
# It adds nothing to the hard part of the problem. The projection $Q = I - BB^+$ removes whatever the columns can express, so $QB = 0$ and, for real $B$,
#
# $$
# Q\,\mathbf{u} = \operatorname{Re} \sum_k w_k\,Q\,\mathbf{g}(x_k).
# $$
#
# This is a problem with no background, the same spikes and the new atoms $Q\,\mathbf{g}(x)$. The eigenmatrix never cared what the atoms were. Notice that the *atoms* are projected too. Subtracting a trend from the data alone would also subtract a little of each spike, and the model would not know.
#
# `background=3` asks for the columns $1, s, s^2, s^3$, and the table lists their coefficients in that order.

# %%
with quietly():
    seasons = em.recover(kernel, band, years, co2, 2, background=3)

assert np.allclose(seasons.locations, [1, 2], atol=1e-3)
assert seasons.start == "eigenmatrix"
assert np.allclose(seasons.initial_locations, [1, 2], atol=0.03)
seasons

# %% [markdown]
# One cycle a year and two, each to a part in a thousand, and the eigenmatrix was close before any refinement. The second spike is no second cause. Any shape that repeats each year is a sum of sinusoids with 1, 2, 3, … cycles a year, its *harmonics*, and the second is what makes the ripple lopsided.
#
# But there is a doubt under the table. Every fit can draw itself, so let us look.

# %%
seasons.plot()
plt.show()

residuals = seasons.residuals
assert residuals[1:] @ residuals[:-1] > 0.7 * residuals @ residuals  # neighbours are alike
assert "neighbouring samples share it" in seasons.doubts[0]

# %% [markdown]
# The top panel looks perfect, as top panels do. Look at the one below it. Independent noise would fill the grey band evenly, but this residual wanders, and stays on one side for years. That is no fault of the instrument. The rise of CO₂ speeds up and slows down with the climate, and no cubic can follow it.
#
# ### Which error bars does it spoil?
#
# Lesson 11 showed that noise $\mathbf{z}$ makes a fit miss by $\delta = J^+\mathbf{z}$, where the Jacobian $J$ has a column for each parameter. To get from there to an error bar we assumed that the entries of $\mathbf{z}$ are independent. We can do with less. Cut the record into blocks $b$, and split the product in the same way:
#
# $$
# \delta_k = \sum_b \Big( \sum_{j \in b} J^+_{kj}\, z_j \Big).
# $$
#
# If the *blocks* are independent, the variances of the brackets add, whatever goes on inside each. We have one draw of each bracket, with the residual $r_j$ standing in for $z_j$, and its square is our estimate of its variance:
#
# $$
# \text{block error bar of parameter } k = \sqrt{ \sum_b \Big( \sum_{j \in b} J^+_{kj}\, r_j \Big)^2 }. \tag{13.3}
# $$
#
# We count time from 1980, so that the background's coefficient of $s$ is the rate of rise in that year.

# %%
s = (years - 1980)[:, None]
waves = kernel(years[:, None], seasons.locations) * seasons.weights
# Columns 0 and 1: the frequencies. 2 to 5: the waves' sizes and phases. 6 to 9: 1, s, s², s³.
J = np.hstack([(2j * np.pi * s * waves).real, waves.real, waves.imag, s ** np.arange(4)])
J_plus = np.linalg.pinv(J)

plain_bars = seasons.noise_level * np.linalg.norm(J_plus, axis=1)
assert np.allclose(plain_bars[:2], seasons.location_errors, rtol=1e-3)


def block_bars(blocks):
    brackets = [J_plus[:, blocks == b] @ residuals[blocks == b] for b in np.unique(blocks)]
    return np.linalg.norm(brackets, axis=0)


# %%
lengths = np.array([1 / 52, 1 / 12, 1 / 4, 1 / 2, 1, 2, 4])
growth = np.array([block_bars(years // length) / plain_bars for length in lengths])

ax = plots.panels()
ax.semilogx(lengths, growth[:, 7], "s-", color=plots.RED, label="the rate of rise")
ax.semilogx(lengths, growth[:, 0], "o-", color=plots.BLUE, label="the yearly frequency")
ax.axhline(1, color=plots.GREY, ls="--")
ax.set_xticks(lengths, ["week", "month", "1/4", "1/2", "1", "2", "4"])
ax.set_xticks([], minor=True)
ax.set(xlabel="length of a block (years)", ylabel="block error bar / plain error bar")
ax.legend()
plt.show()

assert np.allclose(growth[0, [0, 7]], 1, atol=0.2)
assert growth[-3:, 7].min() > 5 and growth[-3:, 0].max() < 1.5

# %% [markdown]
# With one week to a block we get the plain error bars back. Now follow each curve to the right, where the blocks are long enough to hold the correlations.
#
# The plain error bar of the rate of rise is too small by a factor of five at the very least, and the curve is still climbing. That of the yearly frequency is about right: once a block holds a whole cycle, a slow wander pushes the fit one way in summer and the other way in winter, and the pushes cancel. **Correlated noise harms the parameters that it can imitate.** The warning cannot know which ones you care about, and (13.3) can.
#
# ### A year that is too short
#
# If that error bar is sound, we have a puzzle. The table puts the yearly frequency above 1 by several error bars, and the length of the year is not in doubt. So the model must be wrong in some other way. It says that the ripple never changes. Let us test that, by fitting each year's ripple alone, at exactly 1 and 2 cycles a year.

# %%
ripple = residuals + seasons.predict(years, background=False)
full_years = np.array([year for year in range(1958, 2002) if np.sum(years // 1 == year) > 45])
yearly = []
for year in full_years:
    own = years // 1 == year
    yearly.append(em.fit_weights(kernel, years[own], ripple[own] - ripple[own].mean(), [1, 2])[0])
peak_days = 365.25 * (-np.angle(yearly) / (2 * np.pi) % 1)  # by (13.1)

# %%
left, right = plots.panels(2)
measured.trend(left, full_years, np.abs(yearly), "amplitude of the yearly wave (ppm)")
measured.trend(right, full_years, peak_days, "day of the year on which it peaks")
plt.show()

excess = seasons.locations[0] - 1
assert excess > 3 * block_bars(years // 1)[0]
assert np.ptp(years) * np.polyfit(full_years, np.abs(yearly), 1)[0] / abs(seasons.weights[0]) > 0.1
drift = np.polyfit(full_years, peak_days, 1)[0]  # days per year
assert 5 < -drift * np.ptp(years) < 10 and np.isclose(-drift / 365.25, excess, rtol=0.2)

# %% [markdown]
# Look at the slopes. Over the record the ripple has grown by more than a tenth, and its peak has come about a week earlier. A wave that arrives a little earlier every year *is* a wave of slightly higher frequency, and the drift on the right accounts for the excess that we found. Both changes are known to climate science, and are linked to a longer growing season in the north.
#
# An error bar says how well the data fix a parameter *of the model*. Whether that parameter means what you think is another question.
#
# ## The planets of HD 164922
#
# A planet pulls its star round a small orbit, and the Doppler shift of the starlight shows the star's velocity along our line of sight. A circular orbit makes that velocity a sinusoid. So each planet is a spike, and its period is $1/x$.
#
# Here are 401 velocities of one star, from 19 years of nights. The times are Julian dates, a count of days that stands near 2.45 million. We use them as they come.

# %%
dates, velocities, errors, instruments = datasets.hd164922()

ax = plots.panels()
measured.by_instrument(ax, dates, velocities, instruments, "velocity (m/s)")
ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
plt.show()

# %% [markdown]
# You may make out a swing of a little over three years. Notice how uneven the sampling is, and that there are three instruments. Each has its own zero point, so the background gets three columns, each 1 on one instrument's rows and 0 elsewhere. The observers also state an error for every velocity, and we pass those on.
#
# We search periods from 10 to 5,000 days, for the two planets that were reported with these data.

# %%
offsets = instruments[:, None] == np.unique(instruments)
slow = em.Interval(1 / 5000, 1 / 10)  # cycles per day


def search(domain, n_spikes=None, values=velocities):
    with quietly():
        return em.recover(
            kernel, domain, dates, values, n_spikes, errors=errors, background=offsets
        )


def describe(fit):
    period_errors = fit.location_errors / fit.locations**2  # by the derivative of 1/x
    for x, error, w in zip(fit.locations, period_errors, fit.weights, strict=True):
        digits = max(0, -int(np.floor(np.log10(error))))
        print(f"period {1 / x:7.{digits}f} ± {error:<5.{digits}f} days, amplitude {abs(w):.1f} m/s")
    for doubt in fit.doubts:
        print(textwrap.fill(f"Doubt: {doubt}", 90))


# %%
planets = search(slow, 2)
describe(planets)

assert np.allclose(1 / planets.locations, [1192, 75.75], rtol=1e-3)

# %% [markdown]
# The published periods are near 1,200 and 75.76 days. The inner planet moves its star at the pace of a brisk walk. To see each planet, we take the other one and the offsets out of the data, and *fold* what is left: we plot it against the fraction of a period, so that all the cycles lie on top of each other.

# %%
for ax, x, w in zip(plots.panels(2), planets.locations, planets.weights, strict=True):
    measured.folded(ax, dates, planets.residuals + (w * kernel(dates, x)).real, 1 / x)
plt.show()

# %% [markdown]
# The red squares are the means of the dots in each tenth of the cycle. The outer planet is plain. The inner one is smaller than the scatter, and shows only in the means.
#
# **Predict.** The record holds about 90 orbits of the inner planet. How wrong must the period be for the folded wave to lose half its height: a hundredth of a day, one day, or ten?

# %% tags=["nbval-ignore-output"]
folding_explorer.widget()

# %% [markdown]
# An error of one part in 90, under a day, slips the last orbit by a whole cycle against the first. Compare the red curves below: a hundredth of a day changes nothing, and at one day about half of the wave has gone. (Some survives, because most of the nights crowd into a few years.) This is Rayleigh's limit again.

# %%
inner = planets.residuals + (planets.weights[1] * kernel(dates, planets.locations[1])).real
heights = []
for ax, period in zip(plots.panels(3, height=2.6), [75.75, 75.76, 76.75], strict=True):
    measured.folded(ax, dates, inner, period)
    ax.set_ylim(-6, 6)
    heights.append(abs(em.fit_weights(kernel, dates, inner, [1 / period])[0]))
plt.show()

assert heights[1] > 0.98 * heights[0] and 0.3 < heights[2] / heights[0] < 0.6

# %% [markdown]
# ### No eigenmatrix here
#
# By that limit, a record of length $L$ can tell about $L$ frequencies apart in each unit of $x$. Each has a cosine and a sine. So a band from $x_{\min}$ to $x_{\max}$ holds about $2L\,(x_{\max} - x_{\min})$ independent real atoms, and lesson 12 showed that an eigenmatrix needs more samples than that.

# %%
for name, fit in [("CO2", seasons), ("star", planets)]:
    n_atoms = 2 * np.ptp(fit.samples) * (fit.domain.upper - fit.domain.lower)
    print(f"{name:4}: {n_atoms:4.0f} atoms, {len(fit.samples):4} samples, start: {fit.start}")
    assert (fit.initial_locations is None) == (n_atoms > len(fit.samples))

# %% [markdown]
# The seasons were found by the eigenmatrix. The planets were not: `recover` saw that the band is too wide, and used the greedy search. That is the right tool here, since planets are far apart in frequency and each makes a peak of its own.
#
# ### Jitter
#
# Now for the doubt. The residual is nearly three times the stated errors. Those describe the instrument, but the star has noise of its own: its surface boils, rings and carries spots. Astronomers call this *jitter* (it is in the values, unlike the jitter of the samples in lesson 02). Independent noises add their variances, which gives a rough estimate of its size.
#
# The star is often measured several times in a night, so we can also ask whether its jitter is fresh each time.

# %%
residuals = planets.residuals
jitter = np.sqrt(np.mean(residuals**2) - np.mean(errors**2))
night = np.unique(np.floor(dates + 0.5), return_inverse=True)[1]  # 0, 1, 2, ... for each row

order = np.argsort(dates)
same_night = np.diff(night[order]) == 0
first, second = residuals[order][:-1][same_night], residuals[order][1:][same_night]
shared = np.corrcoef(first, second)[0, 1]
print(f"jitter {jitter:.1f} m/s; correlation within a night {shared:.1f}")
assert 2.5 < planets.noise_level < 3 and jitter > 2 * np.median(errors) and shared > 0.5

# %%
left, right = plots.panels(2, width_ratios=[2, 1])
measured.by_instrument(left, dates, residuals, instruments, "residual (m/s)")
left.axhspan(*(np.median(errors) * np.array([-2, 2])), color=plots.GREY, alpha=0.2, lw=0)
right.plot(first, second, ".", color=plots.BLUE)
right.set(xlabel="a residual (m/s)", ylabel="the next in the same night (m/s)", aspect="equal")
plt.show()

# %% [markdown]
# On the left, the stated errors would keep nearly every point in the grey band. On the right, the cloud leans along the diagonal: a second look in the same night largely repeats the first. We have fewer independent measurements than rows.
#
# **Predict.** We told `recover` to find two planets. How many will it find if it counts for itself?

# %%
counted = search(slow)
describe(counted)

assert 5 <= counted.n_spikes <= 7
assert all(abs(counted.locations / x - 1).min() < 0.01 for x in planets.locations)

# %% [markdown]
# Our two, and several more. Should we announce them?
#
# The *size* of the jitter is not to blame, since the count measures the noise from the residual. Its *correlation* is. In lesson 12 a new spike had to gain more than a price of at least $4 \log m$, for $m$ data, and that price was set for independent noise. Let us see what noise alone can gain. A sinusoid fitted to noise $\mathbf{z}$ of variance 1 lowers the RSS by about $2\,|\mathbf{g}(x)^*\mathbf{z}|^2/m$, which is the periodogram again. We take its highest peak, on the real dates, for two kinds of simulated noise.

# %%
m = len(dates)
atoms = kernel(dates[:, None], np.linspace(slow.lower, slow.upper, 2000))
fresh = rng.standard_normal((300, m))
nightly = rng.standard_normal((300, night.max() + 1))[:, night]
noises = {
    "independent": fresh,
    "shared within a night": np.sqrt(1 - shared) * fresh + np.sqrt(shared) * nightly,
}
gains = {name: 2 * (np.abs(z @ atoms) ** 2).max(axis=1) / m for name, z in noises.items()}

# %%
ax = plots.panels()
for (name, gain), color, hatch in zip(
    gains.items(), [plots.BLUE, plots.RED], ["", "//"], strict=True
):
    ax.hist(gain, np.arange(5, 60, 1.5), histtype="step", color=color, hatch=hatch, label=name)
ax.axvline(4 * np.log(m), color="black", ls="--", label=r"the least price, $4 \log m$")
ax.set(xlabel="gain of the best spike in pure noise", ylabel="number of draws")
ax.legend()
plt.show()

assert np.mean(gains["independent"] > 4 * np.log(m)) < 0.05
assert 0.35 < np.mean(gains["shared within a night"] > 4 * np.log(m)) < 0.7

# %% [markdown]
# Independent noise hardly ever passes the dashed line. Noise of the same size, shared within nights as our residual is, passes it about half the time. (On so wide a band the library charges a little more, but not nearly enough for this.) A night that is high by chance gets several votes.
#
# So give each night one vote. We average its rows, and add the jitter to the error of the average, since averaging does little to reduce it.


# %%
def nightly_mean(column):
    return np.bincount(night, column) / np.bincount(night)


with quietly():
    averaged = em.recover(
        kernel,
        slow,
        nightly_mean(dates),
        nightly_mean(velocities),
        errors=np.sqrt(nightly_mean(errors**2) / np.bincount(night) + jitter**2),
        background=np.column_stack([nightly_mean(column) for column in offsets.T]),
    )
describe(averaged)

assert averaged.n_spikes == 4 and not averaged.doubts
assert np.allclose(1 / averaged.locations, [1195, 75.75, 41.75, 12.465], rtol=3e-3)

# %% [markdown]
# The doubt has gone, but only because we widened the errors. What matters is that the weakest spikes have gone too. Two newcomers survive, near 42 and 12.5 days, so part of what we called jitter is periodic. Are they planets? A star that turns once in some weeks carries its spots round with it, and that makes a spike too. **No fit to these velocities alone can say what causes a spike.** It takes new nights, and other signs of the star's activity. Later studies that had both did report a planet at 12.5 days; the 42-day signal has been read both as the star's rotation and as a planet.
#
# An automatic count is a list of candidates. It counts whatever the noise model cannot explain.
#
# ### Eccentric orbits
#
# Here is another way to count too many. On an ellipse of eccentricity $\epsilon$, a planet hurries when it is near its star. The velocity still repeats, but it is lopsided, like the CO₂ ripple. We simulate *one* such planet on our dates, with honest noise, by solving Kepler's equation $E - \epsilon \sin E = 2\pi s x$ for the angle $E$.


# %%
def orbit(s, period=400, eccentricity=0.3):
    E = steady = 2 * np.pi * s / period
    for _ in range(30):  # each pass shrinks the error by the eccentricity
        E = steady + eccentricity * np.sin(E)
    return 7 * np.sin(E) / (1 - eccentricity * np.cos(E))


lone = search(slow, values=orbit(dates) + errors * rng.standard_normal(m))
multiples = 400 * lone.locations
assert lone.n_spikes >= 3 and np.allclose(multiples[:3], [1, 2, 3], atol=0.05)
assert np.isclose(abs(lone.weights[1] / lone.weights[0]), 0.3, atol=0.05)

# %%
left, right = plots.panels(2)
days = np.linspace(0, 800, 400)
left.plot(days, orbit(days), color=plots.BLUE)
left.set(xlabel="time (days)", ylabel="velocity (m/s)", title="one eccentric planet")
plots.stems(right, multiples, np.abs(lone.weights), "refined")
right.set(xlabel="frequency / orbital frequency", ylabel="amplitude (m/s)", title="its spikes")
right.set_xticks(range(5))
plt.show()

# %% [markdown]
# One planet has become a row of spikes, at whole multiples of one frequency. The second is about $\epsilon$ times as tall as the first. When you see such a row, suspect one lopsided source, and use the spikes as the starting guess for a fit of its true shape.
#
# ### Aliases
#
# Why did we stop at periods of 10 days? Some planets go round in one. But a star is observed only at night, and near the hour when it stands highest, so our dates lie close to a lattice. Lesson 08 measured that by the window, $W(d)$, the mean of $e^{2\pi i s_j d}$ over the samples. Up to a factor $m$, it is the inner product of two atoms whose frequencies differ by $d$.

# %%
shifts = np.linspace(0.99, 1.01, 1500)
window = np.abs(kernel(dates[:, None], shifts).mean(axis=0))
daily = shifts[window.argmax()]

true, alias = search(slow, 1), search(em.Interval(0.9, 1.1), 1)
assert np.isclose(daily, 366.25 / 365.25, atol=1e-4) and window.max() > 0.8
assert np.isclose(abs(alias.locations[0] - daily), true.locations[0], atol=1e-4)
assert abs(alias.weights[0]) > 0.8 * abs(true.weights[0]) and alias.rss > 1.2 * true.rss

# %%
left, right = plots.panels(2)
left.plot(shifts, window, color="black", lw=1)
left.set(xlabel="offset $d$ (cycles per day)", ylabel="$|W(d)|$", ylim=(0, 1))
left.set_xticks([0.99, 0.995, 1, 1.005, 1.01])
measured.folded(right, dates, velocities - offsets @ alias.background, 1 / alias.locations[0])
plt.show()

# %% [markdown]
# On the left, the window climbs almost back to 1. Its highest peak is at one cycle per *sidereal* day, the time that the Earth takes to face the same star again. So every spike has look-alikes, its **aliases**, at that frequency plus or minus its own.
#
# On the right is what we found by searching only near one cycle a day: a handsome planet that does not exist. It is the outer planet's alias. Nothing in that fit gives it away, except that the true period fits better. The defence is to search a band that holds both, and let them compete.

# %%
wide = search(em.Interval(1 / 5000, 1.1), 2)
assert np.allclose(wide.locations, planets.locations, rtol=1e-4)

# %% [markdown]
# Among thousands of frequencies, the same two planets win. If an alias had fitted about as well, `recover` would have named both in a doubt. Then only samples off the lattice could decide: from another longitude, say.
#
# ## What to remember
#
# | You see | It may be | Try |
# |:--|:--|:--|
# | useless spikes, and a residual with a trend | a missing background | `background=`, with a degree or your own columns |
# | a residual that wanders | correlated noise | block error bars, (13.3) |
# | a value several error bars from a known one | a source that changes | fitting pieces of the record |
# | a residual larger than the stated errors | jitter | adding its variance to theirs |
# | more spikes than you believe | noise shared between rows | one row for each independent measurement |
# | spikes at $x, 2x, 3x$ | one lopsided source | a model of its shape |
# | a tall peak in the window | aliases | a band that holds all the rivals |
#
# Strong spikes survive a model that is only nearly true. Error bars, the count and the weak spikes may not. Always plot the residual.
#
# ## Exercises
#
# ### Exercise 13.1 (pen, ★★☆): A wave that grows
#
# The CO₂ ripple grows. Model it as $(a + bs)\cos 2\pi s$, with $s$ counted from the middle of the record. Show that this is a limit of sums of three real sinusoids, and find their amplitudes. What should you therefore expect if you ask `recover` for more spikes near one cycle a year? How could you let the ripple grow without adding any spike?
#
# <details><summary>Hint</summary>
#
# For a small $h$, $s \approx \sin(2\pi h s)/(2\pi h)$. Turn the product of a sine and a cosine into a sum.
#
# </details>
#
# <details><summary>Solution</summary>
#
# $$
# bs\cos 2\pi s = \lim_{h \to 0} \frac{b}{4\pi h}\,\big[\sin 2\pi(1 + h)s - \sin 2\pi(1 - h)s\big].
# $$
#
# So beside the spike of amplitude $a$ at $x = 1$ there are two at $1 \pm h$, of amplitude $b/(4\pi h)$ and opposite sign. Any $h$ well below one over the length of the record will do, so the data cannot fix it. This is the colliding pair of Exercise 1.1.
#
# Expect extra spikes that crowd the yearly one, closer than Rayleigh's limit, with large error bars. They describe a change in one wave, and are not new cycles. As the frequency is known, the growth is linear in its unknowns: add $s\cos 2\pi s$ and $s\sin 2\pi s$ to the columns of the background. Move the yearly wave there too, as $\cos 2\pi s$ and $\sin 2\pi s$, since the new columns can imitate a small change of its frequency.
#
# </details>
#
# ### Exercise 13.2 (computer, ★☆☆): When to look
#
# An observer wants to catch the star at its fastest. From one spike's location and complex weight, find how long she must wait after a given date for the next maximum of (13.1). Try it on the inner planet, `planets.locations[1]` and `planets.weights[1]`, from `dates.max()`.
#
# The phase of the weight refers to Julian date 0, more than six thousand years ago, and is hopelessly uncertain. Why is your answer good all the same?


# %%
def wait_for_peak(location, weight, start):
    """Return the time from `start` to the next maximum of Re(weight * exp(2πi s location))."""
    raise NotImplementedError


check(wait_for_peak)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Count in cycles. At a maximum, $s x + \arg w / 2\pi$ is a whole number. In Python, `-a % 1` is the distance from `a` up to the next one.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# def wait_for_peak_solution(location, weight, start):
#     cycles = start * location + np.angle(weight) / (2 * np.pi)
#     return (-cycles % 1) / location
#
#
# check(wait_for_peak_solution)
# ```
#
# The data fix the phase *within the record*. An error in $x$ is multiplied by 2.45 million days on the way back to date 0, and the fitted $\arg w$ carries exactly the opposite error, so the two cancel on the way forward again. They cancel only if you keep every digit of both: never predict from a rounded table. For the same reason, quote `amplitude_errors` for a sinusoid and not `weight_errors`.
#
# </details>
#
# ### Exercise 13.3 (computer, ★★☆): How much jitter?
#
# With the right errors, the RSS of $m$ data and $q$ parameters is about $m - q$. Find the jitter $\eta$ that makes it exactly so, when each error $e_j$ is widened to $\sqrt{e_j^2 + \eta^2}$. You may assume that the stated errors are too small.
#
# Try it on `planets.residuals`, with $q = 9$. `recover` already scales its error bars by the residual, so why does widening the errors change the fit at all?


# %%
def matching_jitter(residuals, errors, n_parameters):
    """Return the jitter at which the weighted RSS equals len(residuals) - n_parameters."""
    raise NotImplementedError


check(matching_jitter)

# %% [markdown]
# <details><summary>Hint</summary>
#
# The RSS falls steadily as $\eta$ grows, so there is one root. It lies between 0 and the value that it would have if all the $e_j$ were zero. `scipy.optimize.brentq` finds it.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# from scipy.optimize import brentq
#
#
# def matching_jitter_solution(residuals, errors, n_parameters):
#     freedom = len(residuals) - n_parameters
#
#     def excess(jitter):
#         return np.sum(residuals**2 / (errors**2 + jitter**2)) - freedom
#
#     return brentq(excess, 0, np.sqrt(np.sum(residuals**2) / freedom))
#
#
# check(matching_jitter_solution)
# ```
#
# It is close to our rough estimate. Scaling all the errors by one factor leaves the fit where it was, but jitter changes their *ratios*. Errors of 1 and 2 m/s give one row four times the say of the other; with 2.7 m/s of jitter the two count almost alike. A precise reading of a restless star is not a precise reading of its orbit.
#
# </details>
#
# ### Exercise 13.4 (computer, ★★★): How flexible a background?
#
# A higher degree always lowers the RSS, so the RSS cannot choose the degree. A fairer test is to predict values that the fit has not seen. Write it for a linear model: leave out each group of rows in turn, fit the rest by least squares, and predict the group.
#
# Try it on the CO₂, with polynomials of degree 1 to 15 beside the cosines and sines of 1 and 2 cycles a year. Form the groups in two ways: every ninth week, and blocks of five years. Predict which way favours the higher degree. Which do you believe?


# %%
def held_out_error(columns, values, groups):
    """Return the root mean square, over all rows, of the miss when the row's group is left out.

    `columns` has one row for each value, and `groups[j]` is the label of row j's group.
    """
    raise NotImplementedError


check(held_out_error)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Loop over `np.unique(groups)`, with a mask for the rows left out. For the experiment, scale the years to $[-1, 1]$ and take `np.polynomial.chebyshev.chebvander` for well-conditioned columns.
#
# </details>
#
# <details><summary>Solution</summary>
#
# ```python
# from eigenmatrix_lite.course import datasets
#
#
# def held_out_error_solution(columns, values, groups):
#     misses = np.empty(len(values))
#     for group in np.unique(groups):
#         out = groups == group
#         coefficients = np.linalg.lstsq(columns[~out], values[~out], rcond=None)[0]
#         misses[out] = values[out] - columns[out] @ coefficients
#     return np.sqrt(np.mean(misses**2))
#
#
# def best_degree(groups):
#     cycles = np.exp(2j * np.pi * np.outer(years, [1, 2]))
#     trends = np.polynomial.chebyshev.chebvander((years - 1980) / 22, 15)
#     columns = np.hstack([cycles.real, cycles.imag, trends])
#     scores = [held_out_error_solution(columns[:, : 5 + d], co2, groups) for d in range(1, 16)]
#     return 1 + np.argmin(scores)
#
#
# years, co2 = datasets.mauna_loa()
# assert best_degree(np.arange(len(years)) % 9) > 12
# assert best_degree((years - 1958) // 5) <= 6
# check(held_out_error_solution)
# ```
#
# Scattered weeks favour a very high degree. But a week's neighbours share its residual, so the fit has as good as seen it, and is rewarded for following the wander. Blocks of five years are a real test. On them the cubic is nearly as good as any degree, and the high degrees fail wildly, above all at the ends of the record. It is the moral of the block error bars and of the nightly means: count independent pieces of evidence, not rows.
#
# </details>
#
# ## Further reading
#
# - The CO₂ record is that of C. D. Keeling and T. P. Whorf, Scripps Institution of Oceanography (2004), as distributed with statsmodels. On its changing ripple: C. D. Keeling, J. F. S. Chin and T. P. Whorf, *Nature* 382 (1996).
# - The velocities are those of B. J. Fulton and others, *Astrophysical Journal* 830 (2016), as distributed with [RadVel](https://radvel.readthedocs.io), which fits full Keplerian orbits with jitter. On the later signals: S. Benatti and others, *Astronomy & Astrophysics* 639 (2020), and L. J. Rosenthal and others, *Astrophysical Journal Supplement Series* 255 (2021).
#
# Previous: [12. Beyond the paper](12_beyond_the_paper.ipynb) · Next: [14. Your own data](14_your_own_data.ipynb)
