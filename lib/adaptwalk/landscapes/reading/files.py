"""Each file format, decoded into a `Table` of text cells."""

import codecs
import io
import json
import os
import re
import string
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd

from adaptwalk.landscapes.reading.table import NUMBER, Table, find_table, tidied
from adaptwalk.support import limits

_ALLELES = string.digits + string.ascii_letters


def load(source: Any, sheet: str | None) -> tuple[str, Table]:
    """A name for the source, and its table."""
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise TypeError(f"path must be a file's path or a pandas DataFrame, not {source!r}")
    name = "a DataFrame" if isinstance(source, pd.DataFrame) else Path(source).name
    try:
        data = b"" if isinstance(source, pd.DataFrame) else _read(Path(source).expanduser())
        if data.startswith(b"PK\x03\x04"):
            return name, _workbook(data, sheet)
        if sheet is not None:
            raise ValueError(f"sheet={sheet!r} was given, but this is not an xlsx workbook")
        if isinstance(source, pd.DataFrame):
            return name, _frame(source)
        text = _decode(data)
        if name.lower().endswith(".json") or text.lstrip().startswith("{"):
            return name, _gpmap(text)
        _check_rows(text.count("\n"))
        return name, _magellan(text) if name.lower().endswith(".fl") else _delimited(text)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _check_bytes(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise ValueError(f"it holds {size:,} bytes, and the limit is {limits.FILE_BYTES:,}")


def _check_rows(rows: int) -> None:
    if rows > limits.GENOTYPES + 1000:  # with room for a header and comments
        raise ValueError(f"it has {rows:,} rows, and the limit is {limits.GENOTYPES:,}")


def _read(path: Path) -> bytes:
    if not path.is_file():
        raise FileNotFoundError(f"path must name a file, and there is none at {str(path)!r}")
    _check_bytes(path.stat().st_size)
    return path.read_bytes()


def _decode(data: bytes) -> str:
    """Text with plain line ends. Code pages differ only in names, never in digits or letters."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or encrypted Excel file; save it as xlsx or CSV")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    elif 4 * data[:400].count(0) > len(data[:400]):
        text = data.decode("utf-16-le" if data[1:400:2].count(0) else "utf-16-be", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    if "\0" in text:
        raise ValueError("this is not a text file or an xlsx workbook")
    return re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a")


def _delimited(text: str) -> Table:
    lines = [line for line in text.split("\n") if line.strip() and line.lstrip()[0] != "#"]
    late = [re.sub(r'"[^"]*"', "x", line).strip(" ") for line in lines[len(lines) // 2 :][-200:]]
    delimiter = r"\s+"
    for candidate in "\t;,|":
        # A stray tab at the end of a line splits nothing, and a delimiter is in the header too.
        splitting = Counter(candidate in line.rstrip("\t") for line in late)
        in_header = any(candidate in line for line in lines[: len(lines) // 2 + 1][:200])
        in_list = candidate != "\t" and any(
            re.search(rf"\d[A-Z*]\{candidate}[A-Z]\d", s) for s in late
        )
        if splitting[True] >= max(splitting[False], 1) and in_header:
            delimiter = candidate
            if not in_list:
                break
    spaces = delimiter == r"\s+"
    width = max((len(s.split() if spaces else s.split(delimiter)) for s in lines), default=1)
    _check_bytes(width * len(lines))

    def comment(line: re.Match[str]) -> str:
        """It could be the header. Its quotes need not pair up, and one spare field is enough."""
        fields = ("#" + line[1].replace('"', "").lstrip(" ")).split(None if spaces else delimiter)
        return (" " if spaces else delimiter).join(fields[: width + 1])

    text = re.sub(r"(?m)^[ \t]*#(.*)", comment, text)
    try:
        grid = pd.read_csv(
            io.StringIO(text),
            sep=delimiter,
            names=range(width + 1),
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise ValueError(f"it cannot be split into fields: {error}") from None
    table = find_table(grid.set_axis(grid.index + 1), comma_is_decimal=delimiter == ";")
    _check_alignment(table, spaces)
    return table


def _check_alignment(table: Table, spaces: bool) -> None:
    """Refuse a header whose names may stand over the wrong columns."""
    named = [c for c, header in enumerate(table.headers) if header]
    if not named or table.cells.empty:
        return
    if spaces and not table.sample(named[-1]):
        raise ValueError("the header has more words than the rows have fields; use tabs or commas")
    for c in table.cells.columns[named[-1] + 1 :][:1]:
        if len(spilt := table.cells.index[table.cells[c].str.fullmatch(NUMBER)]):
            raise ValueError(
                f"row {spilt[0]} has more fields than the header; name every column, and if the "
                "numbers have decimal commas, put semicolons or tabs between the fields"
            )


def _as_text(frame: pd.DataFrame) -> pd.DataFrame:
    def text(cell: object) -> str:
        return repr(float(cell)).removesuffix(".0") if isinstance(cell, float) else str(cell)

    cells = frame.astype(object).where(frame.notna(), "").map(text).astype(str)
    return cells.set_axis(range(1, len(cells) + 1))


def _frame(frame: pd.DataFrame) -> Table:
    _check_rows(len(frame))
    headers = [[*map(str, c)] if isinstance(c, tuple) else [str(c)] for c in frame.columns]
    if frame.index.nlevels > 1 or not pd.api.types.is_numeric_dtype(frame.index):
        # The index may hold the genotypes. It goes last, so that positions stay as they are.
        headers += [[] if name is None else [str(name)] for name in frame.index.names]
        parts = [frame.reset_index(drop=True), frame.index.to_frame(index=False)]
        frame = pd.concat([part.T.reset_index(drop=True).T for part in parts], axis=1)
    return Table(tidied(_as_text(frame)), headers)


def _workbook(data: bytes, sheet: str | None) -> Table:
    try:
        _check_bytes(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        sheets = pd.read_excel(
            io.BytesIO(data), None, header=None, dtype=object, na_filter=False, engine="openpyxl"
        )
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError) as error:
        raise ValueError(f"this is not a readable xlsx workbook: {error}") from None
    tables = [name for name, cells in sheets.items() if min(cells.shape) > 1] or list(sheets)[:1]
    if sheet is None and len(tables) == 1:
        sheet = tables[0]
    if not isinstance(sheet, str) or sheet not in sheets:
        raise ValueError(f"give sheet= as one of {', '.join(map(repr, tables))}, not {sheet!r}")
    return find_table(_as_text(sheets[sheet]))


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
    return _frame(pd.DataFrame(lists, dtype=object))


def _magellan(text: str) -> Table:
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
    return Table(pd.DataFrame(cells, list(rows), [0, 1], dtype=str), [["genotype"], ["fitness"]])
