"""How large an uploaded file may be."""

from apps.common.errors import BadInput

MAX_UPLOAD_MB = 20
MAX_UNPACKED_MB = 100
MAX_UPLOAD_BYTES = MAX_UPLOAD_MB * 1024 * 1024
MAX_UNPACKED_BYTES = MAX_UNPACKED_MB * 1024 * 1024
# A design file may carry 12 MB of attachments besides, which base64 and its line breaks make 17.
MAX_DESIGN_FILE_MB = MAX_UPLOAD_MB + 17
MAX_DESIGN_FILE_BYTES = MAX_DESIGN_FILE_MB * 1024 * 1024


def check_upload_size(content: bytes, what: str = "The file") -> None:
    if len(content) > MAX_UPLOAD_BYTES:
        raise BadInput(f"{what} is larger than the limit of {MAX_UPLOAD_MB} MB.")


def check_design_size(content: bytes, what: str = "The design file") -> None:
    """Only a file that carries attachments may pass the usual limit."""
    if b'"attachments"' not in content:
        check_upload_size(content, what)
    elif len(content) > MAX_DESIGN_FILE_BYTES:
        raise BadInput(f"{what} is larger than the limit of {MAX_DESIGN_FILE_MB} MB, attachments and all.")
