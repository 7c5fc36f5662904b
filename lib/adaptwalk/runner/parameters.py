"""A notebook's parameters, and the reading of text such as "L=100,1000 walks=1e5"."""

import ast
import json
import math
import shlex
from pathlib import Path
from typing import Any


def defaults_of(notebook: Path) -> dict[str, Any]:
    """The values in the cell tagged "parameters", except `out`, which the runner sets."""
    defaults = {}
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if "parameters" in cell["metadata"].get("tags", []):
            for line in ast.parse("".join(cell["source"])).body:
                match line:
                    case ast.Assign(targets=[ast.Name(id=name)], value=value) if name != "out":
                        defaults[name] = _evaluate(value)
    return defaults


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


def parse(text: str, defaults: dict[str, Any]) -> dict[str, Any]:
    """Values of the same types as their defaults, so that start=00000 keeps its zeros."""
    pairs: list[list[str]] = []
    for word in shlex.split(text):
        if "=" in word:
            pairs.append(word.split("=", 1))
        elif pairs and pairs[-1][1].endswith(","):  # a list with spaces after its commas
            pairs[-1][1] += word
        else:
            raise ValueError(f"{word!r} is not name=value; put quotes round a value with spaces")
    values = {}
    for name, value in pairs:
        if name not in defaults:
            raise ValueError(f"there is no parameter {name!r}")
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = _convert(name, value, defaults[name])
    return values


def _convert(name: str, text: str, default: Any) -> Any:
    if isinstance(default, str):
        return text
    if isinstance(default, list):
        return [_convert(name, item, default[0]) for item in text.strip("[]").split(",")]
    if isinstance(default, bool):
        if text.lower() not in ("true", "false"):
            raise ValueError(f"{name} must be true or false, not {text!r}")
        return text.lower() == "true"
    try:
        number = int(text) if text.isdecimal() else float(text)
    except ValueError:
        number = math.nan
    whole = isinstance(default, int)
    if not math.isfinite(number) or (whole and number % 1):
        raise ValueError(f"{name} must be {'a whole' if whole else 'a'} number, not {text!r}")
    return int(number) if whole else float(number)
