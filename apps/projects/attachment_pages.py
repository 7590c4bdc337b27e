"""Reading an attachment as pages to print.

Only what is drawn is taken: each page becomes a PDF form XObject, with no script, action, link or
embedded file. A file is checked by reading it this way, so one that is accepted can be printed.
"""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from PIL import ExifTags, Image
from pypdf import PdfReader, PdfWriter, Transformation
from pypdf.errors import DependencyError, LimitReachedError
from pypdf.generic import (
    ArrayObject,
    BooleanObject,
    DictionaryObject,
    FloatObject,
    IndirectObject,
    NameObject,
    NullObject,
    NumberObject,
    StreamObject,
)

from apps.common.errors import BadInput
from apps.common.limits import MAX_UNPACKED_BYTES, MAX_UNPACKED_MB

MAX_PAGES = 50
MAX_MEGAPIXELS = 80
_MAX_SCAN_PIXELS = 400_000_000  # of an image inside a PDF, which is copied without being unpacked
_PRINT_PIXELS = 3000  # 300 dots an inch across the page
_TOO_BIG = f"it unpacks to more than {MAX_UNPACKED_MB} MB"
_ENCRYPTED = "it is encrypted with a password. Open it, print it to a new PDF, and attach that"
_DAMAGED = "it is damaged or cut off. Save or scan it again"
_NOT_DRAWING = {"/Catalog", "/Pages", "/Page", "/Annot", "/Action", "/Filespec", "/EmbeddedFile"}
_ACTION_KEYS = {"/JS", "/URI", "/EF"}
_ACTIONS = {"/Launch", "/GoToR", "/GoToE", "/SubmitForm", "/ImportData", "/Named", "/Rendition"}
_STREAM_EXTRAS = ("/F", "/FFilter", "/FDecodeParms", "/Ref", "/OPI", "/AA", "/AF", "/PieceInfo", "/Metadata")
_MARKUP = {
    "/FreeText",
    "/Line",
    "/Square",
    "/Circle",
    "/Polygon",
    "/PolyLine",
    "/Ink",
    "/Stamp",
    "/Highlight",
    "/Underline",
    "/Squiggly",
    "/StrikeOut",
    "/Redact",
}
_HIDDEN_FLAGS = 2 | 32
_EMPTY_STREAM_BYTES = 24  # at most, when packed


@dataclass(frozen=True)
class Page:
    """`form` draws the page upright, from (0, 0) to (width, height): points, or a picture's pixels."""

    form: IndirectObject
    width: float
    height: float


@dataclass(frozen=True)
class Drawing:
    media_type: str
    pages: list[Page]
    # Each of a map's layers, and whether it is shown.
    layers: list[tuple[IndirectObject, bool]] = field(default_factory=list)
    # Why its pages would print without part of what a PDF reader shows, or "".
    lacks: str = ""


class _Refused(Exception):
    pass


def read(content: bytes, name: str) -> Drawing:
    """The kind of file is found from its content. Raises BadInput."""
    try:
        if content.startswith(b"\x89PNG\r\n\x1a\n"):
            return Drawing("image/png", [_picture(content, "PNG")])
        if content.startswith(b"\xff\xd8\xff"):
            return Drawing("image/jpeg", [_picture(content, "JPEG")])
        if b"%PDF-" in content[:1024]:
            return _document(content)
        cause = "it is not a PDF, PNG or JPEG file. Save or print it as one" if content else "it is empty"
    except _Refused as refusal:
        cause = str(refusal)
    except LimitReachedError:
        cause = "it unpacks to too much, or is too deeply nested, to print"
    except Exception:  # Both libraries raise almost anything on a damaged file.
        cause = _DAMAGED
    raise BadInput(f"“{name}” cannot be attached: {cause}.")


def pdf_value(value: Any) -> Any:
    """Plain dictionaries, lists, names and numbers as PDF objects."""
    if type(value) is dict:
        return DictionaryObject({NameObject(key): pdf_value(each) for key, each in value.items()})
    if type(value) in (list, tuple):
        return ArrayObject(pdf_value(each) for each in value)
    kind = {str: NameObject, int: NumberObject, float: FloatObject}.get(type(value))
    return kind(value) if kind else value


def add_stream(writer: PdfWriter, data: bytes, entries: dict[str, Any]) -> IndirectObject:
    stream = StreamObject()
    stream.set_data(data)
    stream.update(pdf_value(entries))
    return writer._add_object(stream if "/Filter" in entries else stream.flate_encode())


def drawn_with(name: str, placement: Transformation) -> bytes:
    """The operators that draw an XObject."""
    return f"q {' '.join(f'{each:.6f}' for each in placement.ctm)} cm {name} Do Q\n".encode()


def _form(writer: PdfWriter, data: bytes, box: Any, resources: Any, **more: Any) -> IndirectObject:
    entries = {"/Type": "/XObject", "/Subtype": "/Form", "/BBox": box, "/Resources": resources}
    return add_stream(writer, data, entries | {f"/{key}": each for key, each in more.items() if each})


def _picture(content: bytes, kind: str) -> Page:
    too_many = _Refused(f"it has more than {MAX_MEGAPIXELS} million pixels. Save it at a smaller size")
    try:
        with warnings.catch_warnings(action="ignore"):
            image: Image.Image = Image.open(BytesIO(content), formats=[kind])
    except Image.DecompressionBombError:
        raise too_many from None
    if image.width * image.height > MAX_MEGAPIXELS * 1_000_000:
        raise too_many
    shrink = max(max(image.size) / _PRINT_PIXELS, 1)
    image.draft(None, (int(image.width / shrink) or 1, int(image.height / shrink) or 1))
    if kind == "JPEG" and image.width * image.height * 4 > MAX_UNPACKED_BYTES:
        # A JPEG shrinks only by halves as it is read, and half of this one is still sharp enough.
        size = image.width // 2, image.height // 2
        image = Image.open(BytesIO(content), formats=[kind])
        image.draft(None, size)
    if image.width * image.height * 4 > MAX_UNPACKED_BYTES:
        raise _Refused(f"{_TOO_BIG}. Save it at a smaller size, or as a JPEG")
    turn = _turn_upright(image)
    if image.mode.startswith("I"):
        image = image.point(lambda level: level / 257).convert("L")  # 16-bit grey
    image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    image.thumbnail((_PRINT_PIXELS, _PRINT_PIXELS))
    image = image if turn is None else image.transpose(turn)
    if image.mode == "RGBA":
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")

    width, height = image.size
    entries = {"/Subtype": "/Image", "/Width": width, "/Height": height}
    entries |= {"/Type": "/XObject", "/ColorSpace": "/DeviceRGB", "/BitsPerComponent": 8}
    if kind == "JPEG":
        # Saved afresh, which also leaves behind where the photograph was taken.
        image.save(saved := BytesIO(), "JPEG", quality=88, comment=b"")
        data, entries["/Filter"] = saved.getvalue(), "/DCTDecode"
    else:
        data = image.tobytes()
    writer = PdfWriter()
    resources = {"/XObject": {"/Picture": add_stream(writer, data, entries)}}
    drawing = drawn_with("/Picture", Transformation().scale(width, height))
    return Page(_form(writer, drawing, [0, 0, width, height], resources), width, height)


def _turn_upright(image: Image.Image) -> Image.Transpose | None:
    """What its camera's note of orientation calls for.

    A flaw in the camera's notes is none in the picture.
    """
    turns = (
        "FLIP_LEFT_RIGHT",
        "ROTATE_180",
        "FLIP_TOP_BOTTOM",
        "TRANSPOSE",
        "ROTATE_270",
        "TRANSVERSE",
        "ROTATE_90",
    )
    image.load()
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        if (orientation := image.getexif().get(ExifTags.Base.Orientation, 1)) in range(2, 9):
            return Image.Transpose[turns[orientation - 2]]
    return None


def _lacks(reader: PdfReader) -> str:
    """What a PDF reader would show that is not drawn in the file itself."""
    root = reader.root_object
    if "/Collection" in root:
        return "it is a portfolio of other files, and only its cover would print"
    form = _get(root, "/AcroForm", {})
    if _get(root, "/NeedsRendering") == BooleanObject(True) or ("/XFA" in form and not _get(form, "/Fields")):
        return "it is a form that only Adobe's reader can draw"
    for page in reader.pages:
        for note in _shown_notes(page):
            kind, value = _get(note, "/Subtype"), _get(note, "/V", _get(_get(note, "/Parent", {}), "/V", ""))
            if _look(note) is None and (kind in _MARKUP or (kind == "/Widget" and value not in ("", "/Off"))):
                is_button = "/Btn" in (_get(note, "/FT"), _get(_get(note, "/Parent", {}), "/FT"))
                if not (is_button and _get(note, "/AS") == "/Off"):
                    return (
                        "what was filled in or marked on it is not drawn in the file, and would print blank"
                    )
    return ""


def _document(content: bytes) -> Drawing:
    if b"%%EOF" not in content.rstrip(b"\0 \r\n")[-2048:]:
        raise _Refused(_DAMAGED)
    try:
        reader = PdfReader(BytesIO(content))
        # A file with only an owner's password opens for anyone.
        is_locked = reader.is_encrypted and not reader.decrypt("")
    except (DependencyError, NotImplementedError):
        raise _Refused(_ENCRYPTED) from None
    if is_locked:
        raise _Refused(_ENCRYPTED)
    if not reader.pages:
        raise _Refused("it has no pages")
    if len(reader.pages) > MAX_PAGES:
        raise _Refused(f"it has {len(reader.pages):,} pages, and the limit is {MAX_PAGES}")
    copier = _Copier()
    pages = [_page(page, copier) for page in reader.pages]
    layers = _get(reader.root_object, "/OCProperties", {})
    shown = _get(layers, "/D", {})
    hidden = _get(shown, "/OFF", [])
    if _get(shown, "/BaseState") == "/OFF":
        hidden = [each for each in _get(layers, "/OCGs", []) if each not in _get(shown, "/ON", [])]
    return Drawing(
        "application/pdf",
        pages,
        [(copier.copy(each), each not in hidden) for each in _get(layers, "/OCGs", [])],
        _lacks(reader),
    )


def _get(dictionary: Any, key: str, default: Any = None) -> Any:
    """An entry with its reference followed; `dict.get` would not follow it."""
    value = dictionary[key] if key in dictionary else None  # noqa: SIM401
    return default if value is None or isinstance(value, NullObject) else value


def _bounds(placement: Transformation, box: Any) -> tuple[float, float, float, float]:
    x0, y0, x1, y1 = (float(each.get_object()) for each in box)
    xs, ys = zip(*(placement.apply_on((x, y)) for x in (x0, x1) for y in (y0, y1)), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _page(page: Any, copier: "_Copier") -> Page:
    unit = float(page.user_unit)
    upright = Transformation().scale(unit).rotate(-90 * round(page.rotation / 90))
    left, bottom, right, top = _bounds(upright, page.cropbox)
    if not (1 <= right - left <= 1e7 and 1 <= top - bottom <= 1e7):
        raise _Refused(_DAMAGED)
    contents = _get(page, "/Contents", [])
    if contents == [] and isinstance(page.get("/Contents"), IndirectObject):
        raise _Refused(_DAMAGED)
    parts = contents if isinstance(contents, list) else [contents]
    body = _form(
        copier.writer,
        b"\n".join(copier.unpack(part.get_object()) for part in parts),
        list(page.cropbox),
        copier.copy(page.get("/Resources", DictionaryObject())),
        Group=copier.copy(page.get("/Group")),
    )
    layers = [(body, Transformation()), *_markup(page, copier)]
    named = {f"/Part{number}": layer for number, layer in enumerate(layers)}
    form = _form(
        copier.writer,
        b"".join(drawn_with(name, placement) for name, (_, placement) in named.items()),
        list(page.cropbox),
        {"/XObject": {name: part for name, (part, _) in named.items()}},
        Matrix=[float(each) for each in upright.translate(-left, -bottom).ctm],
    )
    return Page(form, right - left, top - bottom)


def _shown_notes(page: Any) -> Iterator[Any]:
    notes = (each.get_object() for each in _get(page, "/Annots", []))
    return (
        note
        for note in notes
        if isinstance(note, DictionaryObject) and not _get(note, "/F", 0) & _HIDDEN_FLAGS
    )


def _look(note: Any) -> Any:
    """The drawing of a field or a note, if it has one."""
    look = _get(_get(note, "/AP", {}), "/N", {})
    if not isinstance(look, StreamObject):
        look = _get(look, _get(note, "/AS", ""))
    return look if isinstance(look, StreamObject) and "/BBox" in look and "/Rect" in note else None


def _markup(page: Any, copier: "_Copier") -> Iterator[tuple[IndirectObject, Transformation]]:
    """What a filled-in field or a drawn note looks like, and where it stands. ISO 32000, 12.5.5."""
    for note in _shown_notes(page):
        if (look := _look(note)) is None:
            continue
        matrix = Transformation(tuple(map(float, _get(look, "/Matrix", (1, 0, 0, 1, 0, 0)))))  # type: ignore[arg-type]
        x0, y0, x1, y1 = _bounds(matrix, look["/BBox"])
        left, bottom, right, top = _bounds(Transformation(), note["/Rect"])
        if x1 > x0 and y1 > y0:
            look[NameObject("/Subtype")] = NameObject("/Form")
            fit = Transformation().translate(-x0, -y0)
            fit = fit.scale((right - left) / (x1 - x0), (top - bottom) / (y1 - y0))
            drawn = copier.copy(look.indirect_reference)
            if "/OC" in note:  # It is shown or hidden with its layer.
                parts, layer = {"/XObject": {"/Note": drawn}}, copier.copy(note.get("/OC"))
                drawn = _form(copier.writer, b"/Note Do", [x0, y0, x1, y1], parts, OC=layer)
            yield drawn, fit.translate(left, bottom)


class _Copier:
    """Copies fonts, images and drawings out of a PDF, and nothing that can act or lead elsewhere."""

    def __init__(self) -> None:
        self.writer = PdfWriter()
        self._seen: dict[int, Any] = {}
        self._unpacked_bytes = 0

    def unpack(self, stream: Any) -> bytes:
        if "/JBIG2Decode" in str(_get(stream, "/Filter")):
            raise _Refused(_DAMAGED)  # Only images use it, and unpacking it would start another program.
        data: bytes = stream.get_data()
        if not data and len(stream._data) > _EMPTY_STREAM_BYTES:
            raise _Refused(_DAMAGED)  # pypdf gives nothing for a stream that it cannot unpack.
        self._unpacked_bytes += len(data)
        if self._unpacked_bytes > MAX_UNPACKED_BYTES:
            raise _Refused(_TOO_BIG)
        return data

    def copy(self, value: Any) -> Any:
        if value is None:
            return None
        holder = ArrayObject([value])
        self._scrub(holder)
        return holder[0].clone(self.writer)

    def _scrub(self, holder: Any) -> None:
        if not isinstance(holder, dict | list) or id(holder) in self._seen:
            return
        self._seen[id(holder)] = holder
        if isinstance(holder, StreamObject):
            for extra in _STREAM_EXTRAS:
                holder.pop(extra, None)
            if _get(holder, "/Subtype") != "/Image":
                self.unpack(holder)
            elif _get(holder, "/Width", 0) * _get(holder, "/Height", 0) > _MAX_SCAN_PIXELS:
                raise _Refused("it holds an image too large to print. Scan it at a lower resolution")
        for key, each in list(holder.items() if isinstance(holder, dict) else enumerate(holder)):
            value = each.get_object()
            if value is None or _can_act(value):
                holder[key] = NullObject()
            else:
                self._scrub(value)


def _can_act(value: Any) -> bool:
    return isinstance(value, DictionaryObject) and (
        str(_get(value, "/Type")) in _NOT_DRAWING
        or str(_get(value, "/S")) in _ACTIONS
        or _get(value, "/Subtype") == "/PS"
        or not _ACTION_KEYS.isdisjoint(value)
    )
