"""The renderer, the command and the blank worksheets."""

import builtins
import json
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from io import BytesIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from pypdf import PdfReader

from apps.common import pdf
from apps.reports.package import render_package
from tests.designs import example, worked
from tests.pdfs import pages, text_of
from tests.reports.samples import entry, pdf_of, picture


@pytest.fixture
def no_pango(monkeypatch):
    real_import = builtins.__import__

    def failing_import(name, *args, **kwargs):
        if name == "weasyprint":
            print("WeasyPrint could not import some external libraries.")
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *args, **kwargs)

    pdf._weasyprint.cache_clear()
    monkeypatch.setattr(builtins, "__import__", failing_import)


@pytest.fixture
def design_path(tmp_path, db):
    def write(**more):
        path = tmp_path / "design.json"
        path.write_text(json.dumps(example("thrust-and-surge") | more))
        return path

    return write


def test_the_renderer_reads_no_file_that_the_html_names(tmp_path):
    (image := tmp_path / "map.png").write_bytes(picture())
    url = image.as_uri()
    reader = PdfReader(BytesIO(pdf.render_pdf(f'<link rel="attachment" href="{url}"><img src="{url}">')))
    assert not reader.attachments and not reader.pages[0].images


def test_a_server_with_no_fonts_prints_in_those_that_the_pages_were_laid_out_for(tmp_path, monkeypatch):
    (config := tmp_path / "fonts.conf").write_text("<fontconfig/>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(config))
    monkeypatch.setattr(pdf, "_fonts", cache(pdf._fonts.__wrapped__))
    printed = render_package(worked(example("well-to-tank")))
    fonts = {
        font.get_object()["/BaseFont"].partition("+")[2]
        for page in PdfReader(BytesIO(printed)).pages
        for font in page["/Resources"]["/Font"].values()
    }
    assert fonts == {"Liberation-Sans", "Liberation-Sans-Bold"}
    assert "Warning Well to tank Well pump" in pages(printed)[0]


def test_pdfs_made_at_once_keep_their_own_text():
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda n: text_of(pdf.render_pdf(f"<p>Farm {n}.")), range(8)))
    assert all(f"Farm {n}." in text for n, text in enumerate(found))


def test_without_pango_the_message_names_each_system_s_package_and_stdout_is_clean(no_pango, capsys):
    for words in ("apt install libpango-1.0-0", "brew install pango", "x86_64-pango"):
        assert words in pdf.pango_problem()
    assert capsys.readouterr().out == ""


def test_without_pango_the_command_says_what_to_install(no_pango, design_path, tmp_path):
    with pytest.raises(CommandError, match="libpango"):
        call_command("report", str(design_path()), "-o", str(tmp_path / "out.pdf"))
    assert not (tmp_path / "out.pdf").exists()


def test_the_command_writes_a_draft_with_the_attachments_that_the_file_carries(design_path, tmp_path, capsys):
    attached = [entry(pdf_of("North field")), entry(b"elsewhere", "Well log", carried=False)]
    call_command("report", str(design_path(attachments=attached)), "-o", str(tmp_path / "out.pdf"))
    found = pages((tmp_path / "out.pdf").read_bytes())
    assert "Well log (not included" in found[0] and "North field" in found[-1]
    assert all("DRAFT, NOT APPROVED" in page for page in found)
    assert "“Well log” was left out" in capsys.readouterr().err


def test_the_command_never_writes_over_its_design_file(design_path):
    path = design_path()
    with pytest.raises(CommandError, match="design file itself") as refusal:
        call_command("report", str(path), "-o", str(path))
    assert refusal.value.returncode == 2 and json.loads(path.read_text())


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("friction", "Irrigation emitter pressure"),
        ("well", "Available water = 80%"),
        ("thrust", "Silt and clay 500 700 950"),
        ("surge", "A gate valve throttles mostly"),
    ],
)
def test_a_blank_worksheet_is_one_page_with_an_empty_title_block(designer_client, sheet, words):
    [page] = pages(designer_client.get(reverse("reports:blank", args=[sheet])).content)
    assert words in page and "Designed by Date" in page and "DRAFT" not in page


def test_an_unknown_blank_worksheet_is_not_found(designer_client):
    assert designer_client.get(reverse("reports:blank", args=["tax"])).status_code == 404
