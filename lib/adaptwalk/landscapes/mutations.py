"""Genotypes written as lists of mutations, such as A42G:E104K."""

import re

_ONE = r"([A-Za-z*])(-?\d+)([A-Za-z*-])"
LIST = re.compile(rf"{_ONE}(?:[\s:;,+/_|-]+{_ONE})*")
Mutation = tuple[int, str, str]  # position, wild-type letter, mutant letter


def is_wild_type(text: str) -> bool:
    return re.sub(r"[\s_-]", "", text.lower()) in ("wt", "wildtype") or not text


def parse(text: str) -> list[Mutation] | None:
    """The mutations in a list, or None if the text is not such a list."""
    if is_wild_type(text):
        return []
    if not LIST.fullmatch(text):
        return None
    return [(int(at), old.upper(), new.upper()) for old, at, new in re.findall(_ONE, text)]


def apply(wild_type: dict[int, str], mutations: list[Mutation]) -> str:
    """The letters at the wild type's positions, after the mutations."""
    return "".join((wild_type | {at: new for at, _, new in mutations}).values())


def describe(wild_type: dict[int, str], genotype: str) -> str:
    """The list of mutations that gives this genotype."""
    sites = zip(wild_type.items(), genotype, strict=True)
    return ":".join(f"{old}{at}{new}" for (at, old), new in sites if new != old) or "WT"


def are_lists(cells: list[str]) -> bool:
    """Whether most of a column's cells are such lists."""
    parsed = [parse(cell) for cell in cells]
    return any(parsed) and 2 * parsed.count(None) < len(parsed)
