"""Archives and workbooks."""

import bz2
import gzip
import io
import lzma
import zipfile

import openpyxl
import pytest

from adaptwalk.support import limits
from adaptwalk.tables.files import load
from adaptwalk.tables.header import Vocabulary

WORDS = Vocabulary(lambda cell: cell == "name", lambda cell: cell == "name")
TEXT = b"name,value\n" + b"a,1\n" * 500


def zipped(data, names=("folder/a.csv", "__MACOSX/folder/._a.csv")):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_an_archive_is_unpacked_within_the_limit(tmp_path, pack, monkeypatch):
    path = tmp_path / "a"
    path.write_bytes(pack(TEXT))
    assert load(path, None, WORDS).cells(1).tolist() == ["1"] * 500
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="limit .* 1,000"):
        patch.setattr(limits, "FILE_BYTES", 1000)
        load(path, None, WORDS)
    path.write_bytes(pack(TEXT)[:-12])
    with pytest.raises(ValueError, match="not a readable archive"):
        load(path, None, WORDS)


def test_an_archive_of_several_files_is_refused(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped(TEXT, ["a.csv", "b.csv"]))
    with pytest.raises(ValueError, match="2 files .'a.csv', 'b.csv'"):
        load(tmp_path / "a.zip", None, WORDS)


def test_a_sheet_is_read_as_it_looks(tmp_path):
    book = openpyxl.Workbook()
    for row in [["A title"], ["name", "value"], [1, 1.5], [None, 2], [10, "#DIV/0!"], [11, 4]]:
        book.active.append(row)
    book.active.merge_cells("A1:B1")
    book.active.merge_cells("A3:A4")
    for row in 3, 5, 6:
        book.active.cell(row, 1).number_format = "000"
    book.active.cell(10**6, 500).number_format = "0.0"
    book.save(tmp_path / "a.xlsx")
    table = load(tmp_path / "a.xlsx", None, WORDS)
    assert table.headers == [["name"], ["value"]]
    assert table.grid.to_numpy().tolist() == [
        ["001", "1.5"],
        ["001", "2"],
        ["010", ""],
        ["011", "4"],
    ]
