"""Figures for the lessons. The pieces here serve all of them; each submodule serves a few."""

from .basics import (
    BLUE,
    GREEN,
    GREY,
    RED,
    compare,
    curves,
    legend_below,
    outline,
    panels,
    points,
    stems,
    strips,
)

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "RED",
    "compare",
    "curves",
    "legend_below",
    "outline",
    "panels",
    "points",
    "stems",
    "strips",
]
