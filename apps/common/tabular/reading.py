"""Telling the kinds of spreadsheet apart by their content."""

from apps.common.errors import BadInput
from apps.common.limits import check_upload_size
from apps.common.tabular import containers
from apps.common.tabular.delimited import read_delimited
from apps.common.tabular.opendocument import is_opendocument, read_opendocument
from apps.common.tabular.sheets import Sheet
from apps.common.tabular.workbook import is_workbook, read_workbook


def read_sheets(content: bytes | str) -> list[Sheet]:
    """Each sheet that has a row; a text file or a paste is one sheet. Raises BadInput."""
    if isinstance(content, str):
        content = content.encode(errors="replace")
    check_upload_size(content)
    if containers.is_archive(content):
        archive = containers.open_archive(content)
        if not (is_workbook(archive) or is_opendocument(archive)):
            raise BadInput("The file is an archive, but not an XLSX workbook. Save it as CSV or XLSX.")
        sheets = read_workbook(archive) if is_workbook(archive) else read_opendocument(archive)
    elif containers.is_old_workbook(content):
        from apps.common.tabular.old_workbook import read_old_workbook  # Few files need its libraries.

        sheets = read_old_workbook(content)
    else:
        text = containers.decode(content)
        if text.lstrip()[:9].lower().startswith(("<?xml", "<!doctype", "<html")):
            raise BadInput("The file is XML or a web page, not a table. Save it as CSV or XLSX.")
        sheets = [read_delimited(text)]
    if not any(sheet.rows for sheet in sheets):
        raise BadInput("The file is empty.")
    return [sheet for sheet in sheets if sheet.rows]
