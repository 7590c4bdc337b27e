"""From bytes to text, and into archives, within the limits."""

import codecs
import re
import zlib
from io import BytesIO
from zipfile import BadZipFile, ZipFile

from apps.common.errors import BadInput
from apps.common.limits import MAX_UNPACKED_BYTES, MAX_UNPACKED_MB

MAX_MEMBERS = 5_000
_DAMAGED = "The file is a damaged, cut-off or password-protected archive. Save it again."
_ZIP_FAULTS = (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {
    _OLD_OFFICE: "an Excel 97-2003 workbook (.xls)",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "compressed with gzip",
    b"\x00\x00\x27\x0a": "a shapefile",
}
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def decode(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; otherwise Windows-1252."""
    for start, what in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise BadInput(f"The file is {what}, which cannot be read. Save it as CSV or XLSX.")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "")
    head = content[:400]
    if not encoding and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise BadInput("The file is cut off, or is not text.") from None
        # Byte by byte, so that one stray byte does not garble the rest of a UTF-8 file.
        text = content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    # Old data collectors end a file with Ctrl-Z, and joined files keep a mark in the middle.
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if _CONTROL.search(text):
        raise BadInput("The file is not text or a spreadsheet. Save it as CSV or XLSX.")
    return text


def is_archive(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_old_workbook(content: bytes) -> bool:
    """Or any other file of Office 97-2003, or an XLSX with a password."""
    return content.startswith(_OLD_OFFICE)


def open_archive(content: bytes) -> ZipFile:
    """Reading a member stops at its declared size, so the declared sizes can be trusted."""
    try:
        archive = ZipFile(BytesIO(content))
    except _ZIP_FAULTS:
        raise BadInput(_DAMAGED) from None
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise BadInput(f"The file unpacks to more than the limit of {MAX_UNPACKED_MB} MB.")
    if len(members) > MAX_MEMBERS:
        raise BadInput(f"The archive holds more files than the limit of {MAX_MEMBERS:,}.")
    # Only deflate is unpacked a piece at a time.
    if any(member.compress_type not in (0, 8) for member in members):
        raise BadInput("The archive is compressed in an unusual way. Save it again.")
    return archive


def unpack(archive: ZipFile, name: str) -> bytes:
    try:
        with archive.open(name) as member:
            return member.read(archive.getinfo(name).file_size + 1)
    except _ZIP_FAULTS:
        raise BadInput(_DAMAGED) from None


def refuse_doctype(*_: object) -> None:
    """An XML parser's handler for a document type, the only place where entities can be declared."""
    raise BadInput("The file declares XML entities or a document type. Export it again without them.")
