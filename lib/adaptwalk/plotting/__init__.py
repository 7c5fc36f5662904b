"""The figures' shared look, and saving a figure together with its data."""

from adaptwalk.plotting.plot import Plot, length_label, whole_ticks
from adaptwalk.plotting.style import COLOURS

__all__ = ["COLOURS", "Plot", "length_label", "whole_ticks"]
