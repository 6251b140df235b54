"""Exercises that answer back. Each module ``lessonNN`` here lists its lesson's ``EXERCISES``."""

import importlib
import pkgutil
from collections.abc import Callable

import numpy as np

from .checker import Exercise, any_order, any_scale, assess

__all__ = ["Exercise", "any_order", "any_scale", "check"]


def exercises_by_lesson() -> dict[str, list[Exercise]]:
    """Return the exercises of every lesson, under the name of its module."""
    return {
        module.name: importlib.import_module(f"{__name__}.{module.name}").EXERCISES
        for module in pkgutil.iter_modules(__path__)
        if module.name.startswith("lesson")
    }


def find_exercise(name: str) -> Exercise | None:
    """Return the exercise that a function of this name answers, if there is one."""
    known = (exercise for lesson in exercises_by_lesson().values() for exercise in lesson)
    return next((each for each in known if each.name == name.removesuffix("_solution")), None)


def check(function: Callable[..., object]) -> None:
    """Try your answer to an exercise on fresh random inputs, and print how it did.

    A mistake in your function is reported and never raised, so the notebook runs on.

    Parameters
    ----------
    function : callable
        Your function, under the name that the exercise gave it.

    Examples
    --------
    >>> def my_idea(values):
    ...     return values
    >>> check(my_idea)
    No exercise is called 'my_idea'. Keep the name that the exercise gave the function.
    """
    name = getattr(function, "__name__", None)
    if name is None or not callable(function):
        print("Give check the function itself, as in check(name), without calling it.")
    elif (exercise := find_exercise(name)) is None:
        print(f"No exercise is called {name!r}. Keep the name that the exercise gave the function.")
    else:
        print(f"{name}: {assess(function, exercise, np.random.default_rng())}")
