"""What is read from an attachment, and what reaches the package."""

import struct
import subprocess
import zlib
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader
from pypdf.generic import TextStringObject

from apps.common.errors import BadInput
from apps.common.pdf import pango_problem
from apps.projects import attachments
from apps.projects.attachment_pages import add_stream, pdf_value, read
from apps.reports.package import Stamp, render_package
from tests.designs import DATA, document, gravity, line, outlet, segment, worked
from tests.pdfs import pages
from tests.reports.samples import FONT, entry, pdf_of, picture, saved, writer_of
from tests.signing import advance


def package(*entries, stamp=None):
    calculation = worked(document(attachments=list(entries)))
    return render_package(calculation, stamp, contents=attachments.carried(calculation.file))


def encrypted(password):
    writer = writer_of("Secret")
    writer.encrypt(password, "owner", algorithm="RC4-128")
    return saved(writer)


def with_content(packed, times=1):
    writer = writer_of("")
    stream = add_stream(writer, packed, {"/Filter": "/FlateDecode"})
    writer.pages[0].update(pdf_value({"/Contents": [stream] * times}))
    return saved(writer)


def png_claiming(width, height):
    content = picture()
    header = b"IHDR" + struct.pack(">II", width, height) + content[24:29]
    return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "it is empty"),
        (lambda: b"<svg onload='x'/>", "not a PDF, PNG or JPEG"),
        (lambda: picture("GIF"), "not a PDF, PNG or JPEG"),
        (lambda: pdf_of("Map")[:-200], "damaged or cut off"),
        (lambda: picture()[:-40], "damaged or cut off"),
        (lambda: picture("JPEG", (400, 400))[:-900], "damaged or cut off"),
        (lambda: with_content(b"\xff" * 200), "damaged or cut off"),
        (lambda: encrypted("password"), "encrypted"),
        (lambda: pdf_of(), "no pages"),
        (lambda: pdf_of(*["Page"] * 51), "51 pages, and the limit is 50"),
        (lambda: png_claiming(50_000, 50_000), "million pixels"),
        (lambda: png_claiming(7_000, 7_000), "unpacks to more than 100 MB"),
        (lambda: with_content(zlib.compress(b" " * 2**20), times=101), "unpacks to more than 100 MB"),
    ],
)
def test_a_file_that_cannot_be_printed_is_refused_with_its_cause(make, cause):
    assert pango_problem() is None  # Loading the renderer must not loosen the checks.
    with pytest.raises(BadInput, match=f"“Map” cannot be attached: .*{cause}"):
        read(make(), "Map")


@given(st.sampled_from([pdf_of("One", "Two"), picture(), picture("JPEG")]), st.data())
def test_a_spoilt_file_is_either_read_or_refused_cleanly(content, data):
    at = data.draw(st.integers(0, len(content) - 1))
    spoilt = content[:at] + data.draw(st.binary(max_size=8)) + content[at + data.draw(st.integers(0, 30)) :]
    try:
        assert read(spoilt, "Map").pages
    except BadInput as error:
        assert "“Map”" in str(error)


@pytest.mark.parametrize(
    ("mode", "colour", "printed"),
    [
        ("RGBA", (0, 0, 0, 0), (255, 255, 255)),
        ("LA", (0, 0), (255, 255, 255)),
        ("I;16", 257 * 100, (100, 100, 100)),
        ("1", 0, (0, 0, 0)),
    ],
)
def test_any_kind_of_png_prints_as_it_looks_on_white(mode, colour, printed):
    [page] = read(picture(mode=mode, colour=colour), "Map").pages
    assert tuple(page.form["/Resources"]["/XObject"]["/Picture"].get_data()[:3]) == printed


def test_a_photograph_is_turned_upright_and_loses_its_metadata():
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Maker of the phone"
    pdf = package(entry(picture("JPEG", (60, 40), exif=exif), media_type="image/jpeg"))
    assert PdfReader(BytesIO(pdf)).pages[-1].mediabox[2:] == [612, 792]
    assert b"Maker of the phone" not in pdf


def test_attached_pages_carry_the_title_block_and_are_counted():
    stamp = Stamp(revision=1, fingerprint="f" * 64, approved=True)
    pdf = package(
        entry(pdf_of("First", "Second"), "Well log"), entry(picture(), "Map", "image/png"), stamp=stamp
    )
    found = pages(pdf)
    assert "First" in found[1] and "Second" in found[2] and "Attachment 2: Map" in found[3]
    assert "Reduced to 81%" in found[1]  # 642 pt of room for 792
    for number, page in enumerate(found, 1):
        assert "Designed by" in page and f"Page {number} of 4" in page
    assert list(PdfReader(BytesIO(pdf)).attachments) == ["design.json"]


def test_no_script_action_link_or_embedded_file_reaches_the_package():
    writer = writer_of("Map")
    script = {"/S": "/JavaScript", "/JS": TextStringObject("unwanted")}
    link = {
        "/Subtype": "/Link",
        "/Rect": [0, 0, 9, 9],
        "/A": {"/S": "/URI", "/URI": TextStringObject("unwanted")},
    }
    writer.root_object.update(pdf_value({"/OpenAction": script}))
    writer.add_attachment("unwanted", b"unwanted")
    page = writer.pages[0]
    resources = FONT | {"/Properties": {"/Script": script, "/Page": page.indirect_reference}}
    page.update(pdf_value({"/AA": {"/O": script}, "/Annots": [link], "/Resources": resources}))
    pdf = package(entry(saved(writer)))
    assert "Map" in pages(pdf)[-1]
    assert b"unwanted" not in pdf and b"/JavaScript" not in pdf


def test_a_filled_in_form_prints_its_answers_but_not_its_hidden_ones():
    writer = writer_of("Well report")

    def field(text, flags):
        look = add_stream(
            writer, f"BT /F1 9 Tf ({text}) Tj ET".encode(), {"/BBox": [0, 0, 90, 20], "/Resources": FONT}
        )
        return {"/Subtype": "/Widget", "/F": flags, "/Rect": [72, 400, 162, 420], "/AP": {"/N": look}}

    writer.pages[0].update(pdf_value({"/Annots": [field("Yield 18 gpm", 4), field("Hidden", 2)]}))
    page = pages(package(entry(saved(writer))))[-1]
    assert "Yield 18 gpm" in page and "Hidden" not in page


def test_a_map_s_hidden_layers_stay_hidden():
    writer = writer_of("Map")
    soils, fences = (
        writer._add_object(pdf_value({"/Type": "/OCG", "/Name": TextStringObject(name)}))
        for name in ("Soils", "Fences")
    )
    writer.pages[0]["/Resources"].update(pdf_value({"/Properties": {"/Soils": soils}}))
    writer.root_object.update(
        pdf_value({"/OCProperties": {"/OCGs": [soils, fences], "/D": {"/OFF": [soils]}}})
    )
    reader = PdfReader(BytesIO(package(entry(saved(writer)))))
    body = reader.pages[-1]["/Resources"]["/XObject"]["/Attached0"]["/Resources"]["/XObject"]["/Part0"]
    assert reader.root_object["/OCProperties"]["/D"]["/OFF"] == [
        body["/Resources"]["/Properties"].get("/Soils")
    ]


def sample(name):
    return (DATA / "attachments" / name).read_bytes()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("filled-no-appearance.pdf", "would print blank"),
        ("dynamic-xfa.pdf", "only Adobe's reader"),
        ("portfolio.pdf", "only its cover"),
    ],
)
def test_a_form_that_would_print_blank_is_refused_at_upload_and_at_approval(
    make_project, people, name, cause
):
    project = make_project()
    with pytest.raises(BadInput, match=f"{cause}.*print it to a new PDF"):
        attachments.add(project, people.designer, "Form", "other", sample(name))
    carried = make_project(line(gravity(), segment(outlet=outlet())) | {"attachments": [entry(sample(name))]})
    with pytest.raises(BadInput, match=f"Nothing was approved.*{cause}"):
        advance(carried, people)


@pytest.mark.parametrize(
    "name", ["owner-only-aes256.pdf", "owner-only-rc4.pdf", "exif-odd-xres.jpg", "26.6MP.jpg"]
)
def test_a_sound_file_with_an_oddity_is_printed(name):
    drawing = read(sample(name), "Map")
    assert (len(drawing.pages), drawing.lacks) == (1, "")


def test_mark_up_on_a_layer_that_is_switched_off_stays_hidden(tmp_path):
    (tmp_path / "a.pdf").write_bytes(package(entry(sample("annotation-flags.pdf"))))
    shown = subprocess.run(["pdftotext", tmp_path / "a.pdf", "-"], capture_output=True, text=True).stdout
    assert "ORDINARY" in shown and "LAYER" not in shown
