"""A table becomes a landscape: its columns, its notation and its values."""

from adaptwalk.landscapes.reading.reader import read_landscape

__all__ = ["read_landscape"]
