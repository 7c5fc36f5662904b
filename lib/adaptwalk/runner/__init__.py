"""The `adaptwalk` command: a thin layer over papermill, which make calls too."""

from adaptwalk.runner.command import main

__all__ = ["main"]
