import pytest

import adaptwalk as aw


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, name="table.csv", **options):
        (tmp_path / name).write_bytes(text.encode())
        return aw.read_landscape(tmp_path / name, **options)

    return write_and_read
