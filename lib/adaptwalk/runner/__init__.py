"""The `adaptwalk` command: a thin layer over papermill, which make calls too."""

from adaptwalk.runner.command import main
from adaptwalk.runner.injected import check_parameters

__all__ = ["check_parameters", "main"]
