"""Attachments' pages, set into the frames that the package leaves for them at its end."""

from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from pypdf import PdfWriter, Transformation

from apps.projects import attachment_pages
from apps.projects.attachment_pages import Drawing, Page, add_stream, drawn_with, pdf_value
from apps.projects.attachments import Contents
from apps.projects.designfile import schema
from apps.projects.models import Attachment

# The room under a frame's caption, in points from each edge. It matches @page in package.css.
_SIDE_PT, _TOP_PT, _BOTTOM_PT = 29, 112, 38
_LETTER_PT = (612, 792)


@dataclass(frozen=True)
class Frame:
    page: Page
    is_picture: bool

    @property
    def is_portrait(self) -> bool:
        return self.page.height >= self.page.width

    @property
    def _room_pt(self) -> tuple[float, float]:
        width_pt, height_pt = _LETTER_PT if self.is_portrait else _LETTER_PT[::-1]
        return width_pt - 2 * _SIDE_PT, height_pt - _TOP_PT - _BOTTOM_PT

    @property
    def scale(self) -> float:
        """A PDF's page is never enlarged, and shrinks by a whole percent so that a map can be scaled."""
        width_pt, height_pt = self._room_pt
        fit = min(width_pt / self.page.width, height_pt / self.page.height, 1)
        return fit if self.is_picture else int(fit * 100) / 100 or fit

    @property
    def placement(self) -> Transformation:
        width_pt, height_pt = self._room_pt
        left_pt = _SIDE_PT + (width_pt - self.page.width * self.scale) / 2
        bottom_pt = _BOTTOM_PT + height_pt - self.page.height * self.scale
        return Transformation().scale(self.scale).translate(left_pt, bottom_pt)


@dataclass(frozen=True)
class Appendix:
    entry: schema.Attachment
    drawing: Drawing | None  # None when the design file only names it

    @property
    def frames(self) -> list[Frame]:
        pages = self.drawing.pages if self.drawing else []
        return [Frame(page, self.entry.media_type != "application/pdf") for page in pages]

    @property
    def captioned_frames(self) -> Iterator[tuple[Frame, str]]:
        frames, kind = self.frames, Attachment.KINDS[self.entry.kind]
        for number, frame in enumerate(frames, 1):
            facts = [] if kind in ("Other", self.entry.name) else [kind]
            if len(frames) > 1:
                facts.append(f"Sheet {number} of {len(frames)}")
            if not frame.is_picture and frame.scale < 1:
                facts.append(f"Reduced to {frame.scale:.0%}")
            yield frame, " · ".join(facts)


def appendices(file: schema.DesignFile, contents: Contents) -> list[Appendix]:
    return [
        Appendix(
            each, attachment_pages.read(contents[each.sha256], each.name) if each.sha256 in contents else None
        )
        for each in file.attachments
    ]


def fill_frames(pdf: bytes, attached: list[Appendix]) -> bytes:
    frames = [frame for each in attached for frame in each.frames]
    if not frames:
        return pdf
    writer = PdfWriter(clone_from=BytesIO(pdf))
    writer.pdf_header = "%PDF-1.7"
    page: Any
    for number, (page, frame) in enumerate(zip(writer.pages[-len(frames) :], frames, strict=True)):
        name = f"/Attached{number}"  # Pages share their resources, so each needs a name of its own.
        page["/Resources"]["/XObject"].update(pdf_value({name: frame.page.form.clone(writer)}))
        # Drawn first, so that the title block and the watermark stay on top.
        beneath = add_stream(writer, drawn_with(name, frame.placement), {})
        page.update(pdf_value({"/Contents": [beneath, page.raw_get("/Contents")]}))
    layers = [layer for each in attached if each.drawing for layer in each.drawing.layers]
    if layers:
        every = [layer.clone(writer) for layer, _ in layers]
        hidden = [layer.clone(writer) for layer, shown in layers if not shown]
        writer.root_object.update(pdf_value({"/OCProperties": {"/OCGs": every, "/D": {"/OFF": hidden}}}))
    writer.write(output := BytesIO())
    return output.getvalue()
