"""Two other tools' files: gpmap's JSON and MAGELLAN's .fl."""

import json
import string

import pandas as pd

from adaptwalk.tables import sizes
from adaptwalk.tables.files import from_frame
from adaptwalk.tables.table import Table

_ALLELES = string.digits + string.ascii_letters


def other_formats(name: str, text: str) -> Table | None:
    if name.endswith(".json") or text[:1000].lstrip().startswith("{"):
        return _gpmap(text)
    return _magellan(text) if name.endswith(".fl") else None


def _gpmap(text: str) -> Table:
    try:
        content = json.loads(text)
        data = content if "genotypes" in content else content["data"]
        genotypes, phenotypes = data["genotypes"], data["phenotypes"]
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"this is not valid JSON: {error}") from None
    except (KeyError, TypeError):
        genotypes = phenotypes = None
    if not (isinstance(genotypes, list) and isinstance(phenotypes, list)):
        raise ValueError("gpmap JSON needs the lists 'genotypes' and 'phenotypes'")
    if len(genotypes) != len(phenotypes):
        raise ValueError(f"there are {len(genotypes)} genotypes but {len(phenotypes)} phenotypes")
    lists = {k: v for k, v in data.items() if isinstance(v, list) and len(v) == len(genotypes)}
    return from_frame(pd.DataFrame(lists, dtype=object))


def _magellan(text: str) -> Table:
    sizes.check_rows(text.count("\n"))
    lines = enumerate((line.split() for line in text.split("\n")), start=1)
    rows = {row: fields for row, fields in lines if fields and not fields[0].startswith("#")}
    alleles = rows.pop(min(rows), []) if rows else []
    if not alleles or not all(n.isdecimal() and 0 < int(n) <= len(_ALLELES) for n in alleles):
        raise ValueError(
            f"a .fl file begins with each locus's number of alleles, from 1 to {len(_ALLELES)}, "
            f"not {' '.join(alleles)!r}"
        )
    letters = [{str(i): _ALLELES[i] for i in range(int(n))} for n in alleles]
    cells = []
    for row, fields in rows.items():
        genotype = "".join(site.get(a, "") for site, a in zip(letters, fields, strict=False))
        if len(genotype) < len(letters):
            raise ValueError(
                f"row {row} must begin with {len(letters)} alleles counted from 0, below "
                f"{' '.join(alleles)}, not {' '.join(fields)!r}"
            )
        cells.append((genotype, "".join(fields[len(letters) :][:1])))
    if not cells:
        raise ValueError("there are no rows of data")
    return Table(pd.DataFrame(cells, list(rows), [0, 1], dtype=object), [["genotype"], ["fitness"]])
