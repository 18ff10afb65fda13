"""Packed files: gzip, and the zip and tar.gz in which HEPData and hepdata_lib give a record."""

import gzip
import io
import tarfile
import zipfile
import zlib
from pathlib import PurePosixPath

from ...._base import MAX_FILE_BYTES, BadInputError
from .extent import check_bytes, check_table_count

_TABLE_SUFFIXES = (".yaml", ".yml", ".csv", ".tsv", ".dat", ".json")


def unpacked(raw: bytes) -> dict[str, bytes] | None:
    """The tables' files by name, with no name for a lone gzip; None if `raw` is no archive."""
    try:
        if raw.startswith(b"\x1f\x8b"):
            return _from_gzip(raw)
        return _from_zip(raw) if raw.startswith(b"PK\x03\x04") else None
    except (OSError, EOFError, RuntimeError, zlib.error, tarfile.TarError, zipfile.BadZipFile):
        raise BadInputError("The file is a damaged or locked archive. Unpack it first.") from None


def _holds_table(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in _TABLE_SUFFIXES and not path.name.startswith(".")


def _from_gzip(raw: bytes) -> dict[str, bytes]:
    with gzip.open(io.BytesIO(raw)) as file:
        content = file.read(MAX_FILE_BYTES + 1)
    check_bytes(len(content))
    if content[257:262] != b"ustar":
        return {"": content}
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        members = [member for member in archive if member.isfile() and _holds_table(member.name)]
        check_table_count(len(members))
        check_bytes(sum(member.size for member in members))
        files = {member.name: archive.extractfile(member) for member in members}
        return {name: file.read() for name, file in files.items() if file}


def _from_zip(raw: bytes) -> dict[str, bytes] | None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        members = [member for member in archive.infolist() if _holds_table(member.filename)]
        if not members or "[Content_Types].xml" in archive.namelist():
            return None
        check_table_count(len(members))
        # zipfile unpacks no more than a member declares.
        check_bytes(sum(member.file_size for member in members))
        return {member.filename: archive.read(member) for member in members}
