"""Small files to attach, and a PDF's text."""

import base64
from hashlib import sha256
from io import BytesIO

from PIL import Image
from pypdf import PdfWriter

from apps.projects.attachment_pages import add_stream, pdf_value

FONT = {"/Font": {"/F1": {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}}}


def picture(kind="PNG", size=(60, 40), mode="RGB", colour="navy", **options):
    Image.new(mode, size, colour).save(saved := BytesIO(), kind, **options)
    return saved.getvalue()


def writer_of(*texts, size=(612, 792)):
    writer = PdfWriter()
    for text in texts:
        content = add_stream(writer, f"BT /F1 20 Tf 72 500 Td ({text}) Tj ET".encode(), {})
        writer.add_blank_page(*size).update(pdf_value({"/Contents": content, "/Resources": FONT}))
    return writer


def saved(writer):
    writer.write(output := BytesIO())
    return output.getvalue()


def pdf_of(*texts, **options):
    return saved(writer_of(*texts, **options))


def entry(content, name="Plan map", media_type="application/pdf", carried=True, **more):
    """An attachment as a design file lists it."""
    data = {"data": base64.b64encode(content).decode()} if carried else {}
    return {"name": name, "media_type": media_type, "sha256": sha256(content).hexdigest(), **data, **more}
