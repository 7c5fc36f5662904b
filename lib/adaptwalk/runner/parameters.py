"""A notebook's parameters, and the reading of text such as "L=100,1000 walks=1e5"."""

import ast
import json
import math
import re
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any


def defaults_of(notebook: Path) -> dict[str, Any]:
    """The values in the cell tagged "parameters", except `out`, which the runner sets."""
    defaults: dict[str, Any] = {}
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if "parameters" in cell["metadata"].get("tags", []):
            defaults |= assignments("".join(cell["source"]))
    defaults.pop("out", None)
    return defaults


def assignments(source: str) -> dict[str, Any]:
    """The value that a cell gives to each name."""
    values = {}
    for line in ast.parse(source).body:
        match line:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                ast.Name(name), _, ast.expr() as value
            ):
                values[name] = _evaluate(value)
    return values


def _evaluate(value: ast.expr) -> Any:
    try:
        return ast.literal_eval(value)
    except ValueError:  # arithmetic such as 10**6; the notebook is about to run anyway
        return eval(ast.unparse(value), {})


def describe(defaults: dict[str, Any]) -> str:
    def written(value: Any) -> str:
        return ",".join(map(str, value)) if isinstance(value, list) else shlex.quote(str(value))

    listing = " ".join(f"{name}={written(value)}" for name, value in defaults.items())
    return f"The valid parameters, with their defaults: {listing}"


def parse(text: str, defaults: dict[str, Any], verbatim: Sequence[str] = ()) -> dict[str, Any]:
    """Values of the same types as their defaults, so that start=00000 keeps its zeros.

    Each of `verbatim` is one more name=value, which may hold spaces and quotes.
    """
    pairs: list[list[str]] = []
    for word in shlex.split(text):
        if "=" in word:
            pairs.append(list(word.partition("=")))
        elif pairs and pairs[-1][2].endswith(","):  # a list with spaces after its commas
            pairs[-1][2] += word
        else:
            raise ValueError(f"{word!r} is not name=value; put quotes round a value with spaces")
    values = {}
    for name, _, value in [*pairs, *(word.partition("=") for word in verbatim)]:
        need_known(name, defaults)
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = convert(name, value, defaults[name])
    return values


def need_known(name: str, defaults: dict[str, Any]) -> None:
    if name not in defaults:
        hint = "; the folder is set by OUT=, or by --out" if name == "out" else ""
        raise ValueError(f"there is no parameter {name!r}{hint}")


def convert(name: str, text: str, default: Any) -> Any:
    """Text as a value of the default's type. A default of None stands for an optional number."""
    if default is None and text in ("", "None"):
        return None
    if isinstance(default, str):
        return text
    if isinstance(default, list):
        if re.search(r",0\d\d\b", text):
            raise ValueError(
                f"{name} must not have commas within a number, as {text!r} seems to: they stand "
                "between the values of a list"
            )
        return [convert(name, item, default[0]) for item in text.strip("[]").split(",")]
    if isinstance(default, bool):
        if text.lower() not in ("true", "false"):
            raise ValueError(f"{name} must be true or false, not {text!r}")
        return text.lower() == "true"
    try:
        number = int(text) if text.strip().isdecimal() else float(text)
    except ValueError:
        number = math.nan
    whole = isinstance(default, int)
    if not math.isfinite(number) or (whole and number % 1):
        raise ValueError(f"{name} must be {'a whole' if whole else 'a'} number, not {text!r}")
    return int(number) if whole else float(number)
