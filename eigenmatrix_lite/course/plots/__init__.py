"""Figures for the lessons. The pieces here serve all of them; each submodule serves a few."""

from .basics import BLUE, GREEN, GREY, RED, compare, outline, panels, points, stems

__all__ = ["BLUE", "GREEN", "GREY", "RED", "compare", "outline", "panels", "points", "stems"]
