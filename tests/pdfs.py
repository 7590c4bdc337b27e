"""The text of a PDF."""

from io import BytesIO

from pypdf import PdfReader


def pages(pdf):
    """Each page's text, on one line."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(pages(pdf))
