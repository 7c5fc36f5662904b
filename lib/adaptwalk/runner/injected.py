"""Checking the parameters that plain papermill puts into a notebook.

papermill guesses each value's type from its look, and passes a misspelt name with only a log
line. Its values arrive in a cell of their own, which IPython's history shows us.
"""

import re
from collections.abc import Collection
from typing import Any

from adaptwalk.runner import parameters

_INJECTED = "# Parameters\n"  # how papermill's cell begins
_DEFAULTS = re.compile(r"^out: str =", re.MULTILINE)  # a line of every notebook's parameters cell


def check_parameters(namespace: dict[str, Any], columns: Collection[str] = ()) -> None:
    """Give each injected parameter the type of its default, or stop and say how to pass it.

    namespace: the notebook's `globals()`, which are mended in place.
    columns: the text parameters that name a column, and so may also be a position or a list.

    For example, after `papermill -p walks 1e5 -p L 10,100`, walks is 100000 and L is [10, 100].
    """
    history = namespace.get("In", [])
    declared = [i for i, cell in enumerate(history) if _DEFAULTS.search(cell)]
    if not declared:
        return
    defaults = parameters.assignments(history[declared[-1]])
    injected = [cell for cell in history[declared[-1] :] if cell.startswith(_INJECTED)]
    for name, value in parameters.assignments("\n".join(injected)).items():
        try:
            parameters.need_known(name, defaults)
            text = _as_typed(name, value, defaults[name], name in columns)
            namespace[name] = parameters.convert(name, text, defaults[name])
        except ValueError as error:
            raise ValueError(f"{error}. {parameters.describe(defaults)}") from None


def _as_typed(name: str, value: Any, default: Any, is_column: bool) -> str:
    """The text that the user most surely meant."""
    if isinstance(value, str):
        return value
    if isinstance(default, bool) and value in (0, 1):
        return str(bool(value))
    if not isinstance(default, str):
        return ",".join(map(str, value)) if isinstance(value, list) else str(value)
    if is_column and isinstance(value, list):
        return ",".join(map(str, value))
    if is_column and type(value) is int:
        print(f"{name} arrived as the number {value}. If you typed it otherwise, pass it with -r.")
        return str(value)
    if isinstance(value, dict) and all(isinstance(item, str) for item in value.values()):
        return ",".join(f"{key}={item}" for key, item in value.items())
    raise ValueError(
        f"{name} must be text, but papermill made it {value!r}, which may not be what you typed; "
        f"pass it with -r {name} in place of -p {name}"
    )
