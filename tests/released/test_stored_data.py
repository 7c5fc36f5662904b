"""Stored data keeps opening. The files in format-1 are as 0.1.0 read them: never edit one."""

from pathlib import Path

import pytest

import adaptwalk as aw

FILES = sorted((Path(__file__).parent / "format-1").iterdir())
OPTIONS = {"workbook.xlsx": {"sheet": "May"}, "two_headers_utf16.txt": {"fitness": "red"}}


def test_the_files_are_all_there():
    assert len(FILES) == 11


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_file_of_format_1_opens_whole(path):
    keys = ["AE", "AK", "GE", "GK"] if path.stem == "mutations" else ["00", "01", "10", "11"]
    landscape = aw.read_landscape(path, **OPTIONS.get(path.name, {}))
    assert landscape == dict(zip(keys, [0.5, -1.25, 2, 0.75], strict=True))
    assert isinstance(landscape.source, str) and path.name in landscape.source
