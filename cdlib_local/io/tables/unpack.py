"""From a path or an open file to its unpacked bytes."""

import bz2
import gzip
import lzma
import os
import zipfile
import zlib
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, Any

from .. import _options as limits
from ..errors import ReadError

File = str | os.PathLike[str] | IO[Any]

_OPENERS: dict[bytes | tuple[bytes, ...], Any] = {
    b"\x1f\x8b": gzip.open,
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
# RuntimeError is how zipfile reports a password or an unknown compression.
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError)
_BINARY = {
    b"PAR1": ("Parquet", "pandas.read_parquet(path)"),
    b"ARROW1": ("Feather", "pandas.read_feather(path)"),
    b"\x93NUMPY": ("an array of numpy", "numpy.load(path)"),
    b"MATLAB 5": ("a MATLAB file", "scipy.io.loadmat(path)[name]"),
}
_PAPERWORK = ("readme", "license", "licence", "citation", "thumbs.db", "desktop.ini", ".")


def name_of(file: File) -> str:
    """What messages call the file."""
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", None)
    return Path(name).name if isinstance(name, str | os.PathLike) else "the file"


def unpack(file: File, notes: list[str]) -> tuple[bytes, str]:
    """The content without its compression, and its suffix. A workbook stays a zip archive."""
    data, name = _read(file), name_of(file).lower()
    budget = min(max(limits.FREE_UNPACKED_BYTES, limits.MAX_RATIO * len(data)), limits.MAX_BYTES)
    for _ in range(limits.MAX_ARCHIVE_DEPTH + 1):
        opener = next((o for magic, o in _OPENERS.items() if data.startswith(magic)), None)
        try:
            if opener is not None:
                with opener(BytesIO(data)) as stream:
                    data = _at_most(stream, budget)
                if name.endswith((".gz", ".bz2", ".xz")):
                    name = name.rpartition(".")[0]
            elif data.startswith(ZIP):
                with zipfile.ZipFile(BytesIO(data)) as archive:
                    _check_size(sum(member.file_size for member in archive.infolist()), budget)
                    if "xl/workbook.xml" in archive.namelist():
                        return data, ".xlsx"
                    member = _only_member(archive, notes)
                    with archive.open(member) as content:
                        data, name = _at_most(content, budget), member.lower()
            else:
                _refuse_other_containers(data)
                return data, PurePosixPath(name).suffix
        except ReadError:
            raise
        except (*_DAMAGE, zipfile.BadZipFile) as error:
            raise ReadError(f"the archive is damaged, cut short or locked ({error}).") from None
    raise ReadError(f"archives are nested more than {limits.MAX_ARCHIVE_DEPTH} deep. Unpack it.")


def _read(file: File) -> bytes:
    too_large = ReadError(f"it is larger than the limit of {limits.MAX_BYTES >> 30} GiB.")
    if isinstance(file, str | os.PathLike):
        path = Path(file).expanduser()
        if path.is_file():
            if path.stat().st_size > limits.MAX_BYTES:
                raise too_large
            return path.read_bytes()
        with path.open("rb") as stream:
            return _read(stream)
    if not hasattr(file, "read"):
        raise TypeError(
            f"Give a path or an open file, not {type(file).__name__}. "
            "as_graph takes graphs that are in memory."
        )
    pieces, size = [], 0
    while piece := file.read(1 << 24):
        # The mark keeps a text stream, which is decoded already, from being decoded again.
        pieces.append(
            ("\ufeff" * (size == 0) + piece).encode() if isinstance(piece, str) else piece
        )
        size += len(piece)
        if size > limits.MAX_BYTES:
            raise too_large
    return b"".join(pieces)


def _at_most(stream: IO[bytes], budget: int) -> bytes:
    content = BytesIO()
    while piece := stream.read(1 << 22):
        content.write(piece)
        _check_size(content.tell(), budget)
    return content.getvalue()


def _check_size(size: int, budget: int) -> None:
    if size > budget:
        raise ReadError(
            f"it unpacks to more than {budget >> 20:,} MiB, the limit for an archive of its size. "
            "If you trust it, unpack it first."
        )


def _only_member(archive: zipfile.ZipFile, notes: list[str]) -> str:
    names = [
        name
        for name in archive.namelist()
        if not name.endswith("/") and not name.startswith("__MACOSX/")
    ]
    if "mimetype" in names and "content.xml" in names:
        raise ReadError("this is an OpenDocument file. Save it as .xlsx or .csv.")
    if "format.npy" in names:
        raise ReadError("this is a sparse matrix. Use as_graph(scipy.sparse.load_npz(path)).")
    if len(names) > 1:
        names = [n for n in names if not PurePosixPath(n).name.lower().startswith(_PAPERWORK)]
    if len(names) > 1:
        # Newman's archives hold x.gml and its description, x.txt.
        graphs = [n for n in names if n.endswith((".gml", ".graphml", ".gexf", ".net", ".mtx"))]
        if len(graphs) == 1:
            notes.append(f"Read {graphs[0]!r}, of the archive's {len(names)} files.")
            return graphs[0]
    if len(names) != 1:
        listed = ", ".join(map(limits.shown, names[:5])) or "none"
        raise ReadError(f"the archive must hold one data file, and has {listed}. Unpack it first.")
    return names[0]


def _refuse_other_containers(data: bytes) -> None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ReadError(
            "this is an old or password-protected Excel file. Save it as .xlsx or .csv."
        )
    for magic, (name, call) in _BINARY.items():
        if data.startswith(magic) and b"\0" in data[:4096]:
            raise ReadError(f"this is {name}, which is not read. Use as_graph({call}).")
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        raise ReadError("this is a tar archive. Unpack it first.")
