"""The figures' shared look, and saving a figure together with its data."""

from adaptwalk.plotting.plot import COLOURS, Plot, length_label, whole_ticks

__all__ = ["COLOURS", "Plot", "length_label", "whole_ticks"]
