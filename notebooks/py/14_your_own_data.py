# %% [markdown]
# # 14. Your own data
#
# You have a file of measurements, and you think that a few decays, tones, peaks or poles made them. **How do you get from that file to spikes with error bars?**
#
# This lesson is a template. Make a copy of it (right-click its name in the file browser and choose *Duplicate*), and change the copy. As it stands it runs on a simulated file that comes with the course, and writes nothing.
#
# By the end you can
#
# - fit your file, with a form or with a few lines of code, and save the table;
# - choose a kernel and a domain, or write a kernel of your own;
# - tell what each warning means, and what to do about it.
#
# You need only the words of [lesson 00](00_start_here.ipynb). Read [lesson 11](11_error_bars_and_limits.ipynb) before you publish an error bar. Allow 30 minutes.

# %%
import re
import textwrap
import warnings

import matplotlib.pyplot as plt
import numpy as np

import eigenmatrix_lite as em
from eigenmatrix_lite.course import datasets
from eigenmatrix_lite.course.examples import quietly
from eigenmatrix_lite.course.workbench import Workbench

# %% [markdown]
# ## What you need
#
# **A text table,** such as a CSV file, with one row for each measurement: the sample $s$ (a time, say), the value, and if you have it the value's standard deviation. The rows may be in any order and unevenly spaced. Titles, comments, a header and decimal commas are all fine. Save a spreadsheet as CSV, and turn dates into numbers. The example begins like this:

# %%
example = datasets.path("simulated_decay")
print(*example.read_text().splitlines()[:6], sep="\n")

# %% [markdown]
# **A kernel and a domain.** The model is $u(s) = \sum_k w_k\,G(s, x_k)$. The kernel $G$ is the shape that one source gives, and the domain is where its location $x$ may lie.
#
# | Your data are a sum of | Kernel, in `em.kernels` | A location is | A typical domain |
# |:--|:--|:--|:--|
# | decays, $e^{-sx}$ | `decay` | a rate, or 1 / lifetime | `em.LogInterval(0.01, 100)` |
# | steady oscillations, $e^{2\pi i s x}$ | `oscillation` | a frequency | `em.Interval(0.1, 5)` |
# | peaks of one known width | `gaussian(width)`, `lorentzian(width)` | a centre | `em.Interval(400, 700)` |
# | poles, $1/(s - x)$ | `cauchy` | a pole | `em.Disk(0, 1)`, `em.HalfPlane("left", -0.01)` |
# | powers, $x^s$ | `power` | a ratio | `em.Disk(0, 1)` |
# | levels seen in imaginary time | `fermion(beta)` | an energy | `em.Interval(-5, 5)` |
#
# Everything is in your own units: with $s$ in seconds, a rate or a frequency is per second. Take the smallest domain that you are sure of. The samples set its outer limits, since they cannot show a decay that is over before the first of them, or one that has hardly begun by the last. A domain for poles must keep clear of the samples, where the kernel is infinite.
#
# ## The quick way: a form
#
# Run the next cell and press **Upload**, or type a path and press **Fit**. (Jupyter ignores an upload of more than 10 MB, so use a path for those.) The form starts with decays, on a domain that it guesses from your samples. Change what does not suit, and press **Fit** again.

# %% tags=["nbval-ignore-output"]
panel = Workbench()
panel

# %% [markdown]
# If the form cannot tell which columns you mean, it lists them: open *Columns and lines of the file* and choose. The fit on show is `panel.fit`, for use in any cell below.
#
# ## The lasting way: five steps of code
#
# A form forgets its settings when the notebook closes. For work that you may have to repeat, edit these cells.
#
# ### 1. Read the file
#
# Put your own path in the first line, such as `"my_decay.csv"` for a file beside this notebook.

# %%
source = example

with warnings.catch_warnings(record=True, action="always") as skipped:
    samples, values, errors = em.read_samples(source)

for warning in skipped:
    print("Warning:", warning.message)
print(len(samples), "rows,", "without errors" if errors is None else "with errors")

# %% [markdown]
# Check the number of rows. The example has one `NA`, and the warning gives its line. No row is ever dropped in silence, and a file that is unclear is refused with the reason. These keywords of `read_samples` settle most cases.
#
# | Your file has | Add |
# |:--|:--|
# | more columns, or another order | `samples="time", values="signal", errors="sigma"`, or positions counted from 0 |
# | a third column that is not errors | `errors=None` |
# | complex values | `samples="omega", values=("re", "im")` |
# | several tables, or a row of totals | `lines=(12, 80)` |
# | numbers such as `1,234` | `decimal=","` or `decimal="."` |
#
# If your data are in arrays already, set `samples`, `values` and `errors` yourself.
#
# ### 2. Choose the model

# %%
kernel = em.kernels.decay
domain = em.LogInterval(0.01, 100)
n_spikes = None  # None lets the data choose; give the number if you know it
background = None  # 0 adds a constant, 1 a line, 2 a parabola; or give columns of your own
noise = errors  # None: all equal. "relative": proportional to the value. Or standard deviations

# %% [markdown]
# Two of these are easy to overlook. If your signal settles on a level other than zero, you need `background=0`, or a spike will be spent on imitating that level. And `noise` decides which rows the fit listens to. For counts, use `np.sqrt(np.maximum(values, 1))`.
#
# ### 3. Fit

# %%
with quietly():  # the table repeats any warning, as a "Doubt"
    fit = em.recover(kernel, domain, samples, values, n_spikes, errors=noise, background=background)
fit

# %% [markdown]
# Each ± is one standard deviation. The *noise level* is measured from the residual. If you gave errors, it is the factor by which the residual exceeds them, and should be near 1. If not, it is the size of the noise: in the units of the values, or as a fraction of them for `"relative"`.
#
# ### 4. Look at the residuals

# %%
fit.plot()
plt.show()

# %% [markdown]
# Judge a fit by the lower left panel. About 19 points in 20 should lie in the grey band, with no pattern. A wave or a slope means that the model lacks something. A funnel means that `noise` has the wrong shape, **which usually brings no warning**. A lone point far outside deserves a look at its row in the file.
#
# On the right, each spike should stand clear of its neighbours, of zero, and of the grey ends of the domain.
#
# ### 5. Save the table
#
# Give a name, such as `"spikes.csv"`. The file gets one row for each spike, with the error bars and every digit. A file that exists is never overwritten.

# %%
save_as = None

if save_as is None:
    print("Nothing saved: give save_as a file name.")
else:
    try:
        fit.to_csv(save_as)
        print("Saved", save_as)
    except FileExistsError as error:
        print(error)

# %% [markdown]
# The numbers are also at hand as `fit.locations`, `fit.weights`, `fit.location_errors`, `fit.weight_errors` and `fit.covariance`, and `fit.predict(s)` gives the model at any samples.
#
# That is the whole template. The rest of the lesson is for reference, and does not depend on your file.
#
# ## The warnings, one by one
#
# A good fit is silent. A doubtful one raises a `RecoveryWarning`, and keeps its sentences in `fit.doubts`. To meet them, we shall mistreat the example. First we make sure that, treated well, it gives back the three decays that its first line names.

# %%
with quietly():
    time, signal, stated = em.read_samples(datasets.path("simulated_decay"))
decay, rates = em.kernels.decay, em.LogInterval(0.01, 100)

good = em.recover(decay, rates, time, signal, errors=stated)
assert good.n_spikes == 3 and not good.doubts and 0.8 < good.noise_level < 1.2
assert (abs(good.locations - [0.1, 0.8, 5]) < 3 * good.location_errors).all()
assert (abs(good.weights - [1, 2, 3]) < 3 * good.weight_errors).all()


def show_doubt(phrase, *arguments, **options):
    """Make a fit, and print the doubt that holds this phrase, with dots for its long numbers."""
    with quietly():
        doubts = [doubt for doubt in em.recover(*arguments, **options).doubts if phrase in doubt]
    assert doubts
    print(textwrap.fill(re.sub(r"\d+\.\d{2,}", "…", doubts[0]), 90))


# %% [markdown]
# ### A spike on the boundary
#
# We end the domain at 3, though the fastest rate is 5.

# %%
show_doubt("boundary", decay, em.LogInterval(0.01, 3), time, signal, 3, errors=stated)

# %% [markdown]
# The spike wanted to go further, and the others have shifted to make up for it. Widen the domain. If a decay sits at the *slow* end however far you widen it, it is a constant: use `background=0`.
#
# ### Spikes that cannot be resolved, or told from zero
#
# We ask for four spikes where there are three.

# %%
show_doubt("from zero", decay, rates, time, signal, 4, errors=stated)

# %% [markdown]
# And here we ask for two rates, 1 and 1.1, that really are there, but under too much noise. Neither spike of the fit need then be near the truth.

# %%
rng = np.random.default_rng(14)
close_pair = decay(time, 1.0) + decay(time, 1.1) + 0.01 * rng.standard_normal(len(time))
show_doubt("too close", decay, em.Interval(0.5, 2), time, close_pair, 2)

# %% [markdown]
# Both say that you have asked for more than the data hold. Ask for fewer. A spike that remains may stand for a cluster, and only better data can split it: [lesson 11](11_error_bars_and_limits.ipynb) works out how much better.
#
# ### A residual that is too large, or is not noise
#
# We ask for two spikes where there are three, first with the file's errors and then without.

# %%
show_doubt("times the noise", decay, rates, time, signal, 2, errors=stated)
print()
show_doubt("noise in the data", decay, rates, time, signal, 2)

# %% [markdown]
# The data hold more than the model does. A third wording, "neighbouring samples share it", means the same, or else that the noise itself is correlated. Plot the residual before you add spikes, since enough of them can imitate a missing background or a wrong kernel. [Lesson 13](13_measured_data.ipynb) meets these doubts in measured data.
#
# ### An alias
#
# We measure a tone of 0.3 cycles a second once every second, and search up to 1.

# %%
seconds = np.arange(40.0)
tone = np.cos(2 * np.pi * 0.3 * seconds) + 0.05 * rng.standard_normal(40)
show_doubt("as well at", em.kernels.oscillation, em.Interval(0.05, 1), seconds, tone, 1)

assert np.allclose(np.cos(2 * np.pi * 0.3 * seconds), np.cos(2 * np.pi * 0.7 * seconds))

# %% [markdown]
# The two frequencies are 0.3 and 0.7, which give the same values at every whole second. No method can choose. With even samples, keep the domain below half the sampling rate.
#
# ### Three rarer ones
#
# | The doubt says | It means | Do this |
# |:--|:--|:--|
# | There are as many unknowns as data | The model can pass through every point, so nothing is left to measure the noise. | Ask for fewer spikes, or measure more. |
# | The data do not fix the spike | Moving it hardly changes the values. | Sample where the kernel depends on $x$. |
# | The kernel vanishes or underflows | Often a decay, with times such as 2024.5. | Count time from the start of the decay. |
#
# Silence is not proof. It says that the model fits, not that no other model would.
#
# ## A kernel of your own
#
# A kernel is any Python function of `s` and `x`. No derivative is needed. There are three rules.
#
# 1. **It broadcasts.** It is called with a column of samples and a row of locations, and returns a matrix. NumPy's functions do this by themselves; `math.exp` and `if` do not.
# 2. **It is smooth in `x`,** and finite, all over the domain: no `abs`, steps or rounding of `x`. In `s` it may be as rough as you like.
# 3. **A source has one unknown besides its weight.** Everything else, such as a width, must be known. (A complex `x` holds two: with $e^{sx}$, a damping and a frequency.)
#
# Suppose that a detector needs a known time $\tau$ to respond, so that it smooths each decay with $e^{-s/\tau}/\tau$. It then records
#
# $$
# G(s, x) = \int_0^s e^{-x t}\,\frac{e^{-(s - t)/\tau}}{\tau}\,dt = \frac{e^{-sx} - e^{-s/\tau}}{1 - \tau x}.
# $$
#
# That is $0/0$ at $x = 1/\tau$, so we shall keep the domain below that rate.


# %%
def slow_detector(s, x, tau=0.1):
    return (np.exp(-s * x) - np.exp(-s / tau)) / (1 - tau * x)


# %% [markdown]
# Before you trust a new kernel, hide some spikes yourself, with samples and noise like your own, and see whether they come back. That tests the code, and also whether your experiment can answer your question.

# %%
hidden = np.array([0.4, 2.5])
simulated = slow_detector(time[:, None], hidden) @ [1, 2] + 0.005 * rng.standard_normal(len(time))

trial = em.recover(slow_detector, em.LogInterval(0.05, 8), time, simulated)
assert trial.n_spikes == 2 and (abs(trial.locations - hidden) < 4 * trial.location_errors).all()

trial.plot()
plt.show()

# %% [markdown]
# The curve rises before it falls, the residual is plain noise, and the two spikes stand at the rates that we hid. To use your kernel, set `kernel = slow_detector` in step 2, or put it in the form's menu with `Workbench({"slow detector": slow_detector})`.
#
# ## What to remember
#
# - `read_samples`, `recover`, `plot`, `to_csv`: four calls take you from a file to a table.
# - You supply the knowledge: the kernel, a tight domain, the background and the shape of the noise.
# - Read the doubts and look at the residual before you read the spikes.
# - Rehearse on simulated data, where you know the answer.
#
# When you report a fit, state the kernel, the domain, the noise model and how the count was chosen. The method is that of L. Ying, "Eigenmatrix for unstructured sparse recovery", [arXiv:2311.16609](https://arxiv.org/abs/2311.16609), with the changes of [lesson 12](12_beyond_the_paper.ipynb).
#
# This is the end of the course. You began with a matrix that shifts a sequence, and you can now build one for any kernel, say how far to trust what it finds, and put it to work.
#
# Previous: [13. Measured data](13_measured_data.ipynb) · Back to the [start](00_start_here.ipynb)
