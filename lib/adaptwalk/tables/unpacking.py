"""A file's bytes, unpacked if they are gzip, bz2, xz or zip."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from adaptwalk.support import limits
from adaptwalk.tables import sizes

ZIP = b"PK\x03\x04"
_OPENERS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}


def read_bytes(path: Path) -> tuple[str, bytes]:
    """The name and the content of the file, or of the one that is packed in it."""
    if not path.is_file():
        raise FileNotFoundError(f"path must name a file, and there is none at {str(path)!r}")
    sizes.check_bytes(path.stat().st_size)
    data = path.read_bytes()
    try:
        for signature, opener in _OPENERS.items():
            if re.match(signature, data):
                return path.stem, _within_the_limit(opener(io.BytesIO(data)))
        return _unzipped(path.name, data) if data.startswith(ZIP) else (path.name, data)
    except (
        EOFError,
        OSError,
        RuntimeError,
        lzma.LZMAError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise ValueError(f"this is not a readable archive or xlsx workbook: {error}") from None


def _unzipped(name: str, data: bytes) -> tuple[str, bytes]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "[Content_Types].xml" in archive.namelist():
        return name, data  # a workbook is itself a zip archive
    hidden = re.compile(r"(^|/)(\.|__MACOSX)")
    files = [f for f in archive.filelist if not (f.is_dir() or hidden.search(f.filename))]
    if len(files) != 1:
        listing = ", ".join(repr(file.filename) for file in files[:8])
        raise ValueError(f"it holds {len(files)} files ({listing}); unpack the one that you want")
    sizes.check_bytes(files[0].file_size)
    return files[0].filename, _within_the_limit(archive.open(files[0]))


def _within_the_limit(stream: IO[bytes]) -> bytes:
    unpacked = io.BytesIO()
    while piece := stream.read(2**20):
        if unpacked.tell() + len(piece) > limits.FILE_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {limits.FILE_BYTES:,} bytes")
        unpacked.write(piece)
    return unpacked.getvalue()
