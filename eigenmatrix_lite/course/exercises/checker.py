"""Compare a reader's function with a reference, and put any difference into words."""

import copy
import inspect
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

N_TRIALS = 5
PASSED = f"correct on {N_TRIALS} fresh random inputs. Well done!"
NOT_ATTEMPTED = "not attempted yet. Put your code in place of `raise NotImplementedError`."


@dataclass(frozen=True)
class Exercise:
    """What it takes to check one coding exercise.

    Parameters
    ----------
    name : str
        The name of the function that the reader writes; unique in the course.
    make_inputs : callable
        ``make_inputs(rng)`` returns a tuple of random arguments. Vary their sizes too.
    reference : callable
        A right answer. It returns a number, an array, or a tuple of them.
    slips : dict
        Likely wrong answers, each under the message for a reader whose outputs match it.
    tolerance : float
        The error allowed in each returned array, relative to its largest entry.
    canonical : callable, optional
        ``canonical(answer, expected)`` returns `answer` with its freedom removed, as `any_order`
        and `any_scale` do. It is applied to both sides, once their shapes are known to agree.

    Examples
    --------
    >>> exercise = Exercise(
    ...     name="polynomial_roots",
    ...     make_inputs=lambda rng: (rng.normal(size=rng.integers(3, 7)),),
    ...     reference=lambda p: np.roots(p[::-1]),
    ...     slips={"np.roots wants the highest power first.": np.roots},
    ...     canonical=any_order,
    ... )
    >>> assess(np.polynomial.polynomial.polyroots, exercise, np.random.default_rng(0))
    'correct on 5 fresh random inputs. Well done!'
    """

    name: str
    make_inputs: Callable[[np.random.Generator], tuple[Any, ...]]
    reference: Callable[..., Any]
    slips: dict[str, Callable[..., Any]] = field(default_factory=dict)
    tolerance: float = 1e-8
    canonical: Callable[[Any, Any], Any] | None = None


def any_order(answer: Any, expected: Any) -> Any:
    """Put a set of real or complex numbers in the order nearest to `expected`.

    Sorting would not do: rounding decides which of a conjugate pair comes first. In a tuple such
    as ``(locations, weights)``, the parts as long as the first are reordered along with it.

    Examples
    --------
    >>> any_order(np.array([3.0, 1.1, 2.0]), np.array([1.0, 2.0, 3.0]))
    array([1.1, 2. , 3. ])
    """
    if not isinstance(expected, tuple):
        return any_order((answer,), (expected,))[0]
    _, order = linear_sum_assignment(np.abs(np.subtract.outer(expected[0], answer[0])))
    return tuple(part[order] if part.shape[:1] == order.shape else part for part in answer)


def any_scale(answer: Any, expected: Any) -> Any:
    """Return the real or complex multiple of an array that is nearest to `expected`.

    Examples
    --------
    >>> any_scale(np.array([-2.0, -4.0]), np.array([1.0, 2.0]))
    array([1., 2.])
    """
    if not answer.any():
        return answer
    return answer * np.vdot(answer, expected) / np.vdot(answer, answer)


def assess(function: Callable[..., Any], exercise: Exercise, rng: np.random.Generator) -> str:
    """Return `PASSED`, `NOT_ATTEMPTED`, or an account of what `function` got wrong."""
    trials = [exercise.make_inputs(rng) for _ in range(N_TRIALS)]
    answers = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for inputs in trials:
            lent = copy.deepcopy(inputs)
            try:
                # The copy guards against a function that reuses one output array.
                answers.append(_snapshot(function(*lent)))
            except NotImplementedError:
                return NOT_ATTEMPTED
            except (Exception, SystemExit) as error:
                return _report(_describe_error(error, function, exercise, len(inputs)))
            if changed := _changed_argument(inputs, lent):
                return _report(
                    f"Your function changed its argument number {changed}, which the caller "
                    "still needs. Work on a copy: `a = a / b` makes one, `a /= b` does not."
                )

    def first_difference(model: Callable[..., Any]) -> str | None:
        differences = (
            _difference(answer, model(*copy.deepcopy(inputs)), exercise)
            for inputs, answer in zip(trials, answers, strict=True)
        )
        return next(filter(None, differences), None)

    def made(slip: Callable[..., Any]) -> bool:
        try:
            return first_difference(slip) is None
        except Exception:  # Wrong code may break on some inputs; the reader's did not.
            return False

    with warnings.catch_warnings(action="ignore"):
        if (difference := first_difference(exercise.reference)) is None:
            return PASSED
        slips = [f"Likely slip: {text}" for text, slip in exercise.slips.items() if made(slip)]
    clues = [f"It also gave a warning: {warning.message}" for warning in caught]
    return _report(difference, *slips[:1], *clues[:1])


def _report(*findings: str) -> str:
    return "\n".join(["not right yet.", *findings]).replace("\n", "\n  ")


def _snapshot(answer: Any) -> Any:
    if isinstance(answer, tuple):
        return tuple(_snapshot(part) for part in answer)
    return answer.copy() if isinstance(answer, np.ndarray | list) else answer


def _describe_error(
    error: BaseException, function: Callable[..., Any], exercise: Exercise, n_arguments: int
) -> str:
    text = f"It raised {type(error).__name__}: {error}"
    own_file = getattr(getattr(inspect.unwrap(function), "__code__", None), "co_filename", None)
    frames = traceback.extract_tb(error.__traceback__)
    if own := [frame for frame in frames if frame.filename == own_file]:
        return f"{text}\nat line {own[-1].lineno}: {own[-1].line}"
    return (
        f"{text}\nThe check calls {exercise.name} with {n_arguments} argument(s), as in the stub."
    )


def _changed_argument(before: tuple[Any, ...], after: tuple[Any, ...]) -> int | None:
    for number, (old, new) in enumerate(zip(before, after, strict=True), start=1):
        if isinstance(old, np.ndarray | list):
            try:
                np.testing.assert_equal(new, old)
            except AssertionError:
                return number
    return None


def _difference(answer: Any, expected: Any, exercise: Exercise) -> str | None:
    """Describe the first way in which an answer falls short; None if it does not."""
    if answer is None:
        return "Your function returned None. Is a `return` missing?"
    several = isinstance(expected, tuple)
    if several:
        is_sequence = isinstance(answer, tuple | list) or getattr(answer, "ndim", 0) > 0
        if not is_sequence or len(answer) != len(expected):
            count = len(answer) if isinstance(answer, tuple) else 1
            return f"Expected a tuple of {len(expected)} results, got {count}."
    got, wanted = (answer, expected) if several else ([answer], [expected])
    names = [f"Result {k + 1}" for k in range(len(wanted))] if several else ["The result"]

    wanted = tuple(np.asarray(part) * 1.0 for part in wanted)
    for name, part, target in zip(names, got, wanted, strict=True):
        if fault := _wrong_form(part, target):
            return f"{name} {fault}"
    got = tuple(np.asarray(part) * 1.0 for part in got)

    if exercise.canonical and all(np.isfinite(part).all() for part in wanted):
        got, wanted = (
            exercise.canonical(side, wanted) if several else [exercise.canonical(*side, *wanted)]
            for side in (got, wanted)
        )
    for name, part, target in zip(names, got, wanted, strict=True):
        if fault := _wrong_numbers(np.asarray(part), np.asarray(target), exercise.tolerance):
            return f"{name} {fault}"
    return None


def _wrong_form(answer: Any, expected: np.ndarray) -> str | None:
    wanted = f"an array of shape {expected.shape}" if expected.ndim else "a single number"
    try:
        array = np.asarray(answer)
    except (TypeError, ValueError):
        return f"should be {wanted}, but is a {type(answer).__name__} of unequal parts."
    if array.dtype.kind not in "biufc":
        kind = f"dtype {array.dtype}" if array is answer else f"type {type(answer).__name__}"
        return f"should be {wanted}, but has {kind}."
    if array.shape != expected.shape:
        found = f"has shape {array.shape}" if array.ndim else "is a single number"
        return f"should be {wanted}, but {found}."
    if np.isfinite(expected).all() and not np.isfinite(array).all():
        return "holds NaN or infinity. Look for a division by zero, or a root or log of a negative."
    return None


def _wrong_numbers(answer: np.ndarray, expected: np.ndarray, tolerance: float) -> str | None:
    size = np.abs(expected[np.isfinite(expected)]).max(initial=0) or 1.0
    close = np.isclose(answer, expected, rtol=0, atol=tolerance * size, equal_nan=True)
    if close.all():
        return None
    errors = np.where(close, 0, np.abs(answer - expected))
    worst = tuple(int(k) for k in np.unravel_index(errors.argmax(), errors.shape))
    # Enough digits for the two numbers to look different.
    digits = int(np.clip(np.nan_to_num(3 - np.log10(errors[worst] / size)), 5, 17))
    where = f" in {np.sum(~close)} of {close.size} entries, most at {list(worst)}" if worst else ""
    text = (
        f"differs{where}:\n  expected {expected[worst]:.{digits}g}"
        f"\n  got      {answer[worst]:.{digits}g}"
    )
    if np.isrealobj(answer) and np.abs(expected.imag).max() > tolerance * size:
        text += "\nYours is real, and the right answer is complex."
    return text
