"""Live figures for the lessons. Each module here defines its explorers at module level."""

import importlib
import pkgutil

from .frame import Choice, Explorer, Slider

__all__ = ["Choice", "Explorer", "Slider", "all_explorers"]


def all_explorers() -> dict[str, Explorer]:
    """Return every explorer of the course, under the name ``module.variable``.

    Examples
    --------
    >>> all(isinstance(explorer, Explorer) for explorer in all_explorers().values())
    True
    """
    return {
        f"{module.name}.{name}": value
        for module in pkgutil.iter_modules(__path__)
        for name, value in vars(importlib.import_module(f"{__name__}.{module.name}")).items()
        if isinstance(value, Explorer)
    }
