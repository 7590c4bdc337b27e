"""HTML to PDF. WeasyPrint fails at import without Pango, so it is imported only when it is needed."""

import gc
import io
import locale
import os
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from django.conf import settings
from PIL import ImageFile

from apps.common.worker import Worker

PANGO_HELP = (
    "PDFs cannot be made, because the Pango library is missing. Install it, then start Gradeline again.\n"
    "  Debian or Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
    "  macOS: brew install pango, and set DYLD_FALLBACK_LIBRARY_PATH to /opt/homebrew/lib\n"
    "  Windows: install MSYS2, in its UCRT64 shell run pacman -S mingw-w64-ucrt-x86_64-pango, and set "
    "WEASYPRINT_DLL_DIRECTORIES to C:\\msys64\\ucrt64\\bin"
)

# WeasyPrint makes no promise of thread safety.
_lock = threading.Lock()
_worker: Worker | None = None


class PangoMissing(RuntimeError):
    """Its message says what to install."""


def pango_problem() -> str | None:
    """What to install before PDFs can be made, or None if they can."""
    try:
        with _lock:
            _weasyprint()
    except PangoMissing as error:
        return str(error)
    return None


def render_pdf(
    html: str, stylesheets: Sequence[str] = (), embedded: Mapping[str, bytes] | None = None
) -> bytes:
    """Nothing that the HTML names is fetched, from a file or from the network. Raises PangoMissing.

    static/css/print.css always applies, and then `stylesheets`, which are paths under static/.
    `embedded` holds files to carry inside the PDF, by name.
    """
    with _lock:
        _weasyprint()
        job = html, tuple(stylesheets), dict(embedded or {})
        return _worker.call(_render, *job) if _worker else _render(*job)


@contextmanager
def rendering_apart() -> Iterator[None]:
    """Render in a second process, for a program with threads. Gradeline's servers use `operations.lanes`."""
    global _worker
    _worker = Worker()
    try:
        yield
    finally:
        _worker.stop()
        _worker = None


def _render(html: str, stylesheets: Sequence[str], embedded: Mapping[str, bytes]) -> bytes:
    with _tuned_for_layout():
        weasyprint = _weasyprint()
        fetcher = weasyprint.URLFetcher(allowed_protocols=())
        return weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(
            stylesheets=[_stylesheet(path) for path in ("css/print.css", *stylesheets)],
            font_config=_fonts(),
            attachments=[
                weasyprint.Attachment(string=content, name=name, url_fetcher=fetcher, relationship="Source")
                for name, content in embedded.items()
            ],
        )


@contextmanager
def _tuned_for_layout() -> Iterator[None]:
    threshold, interval_s = gc.get_threshold(), sys.getswitchinterval()
    # A layout is a great many live objects, and searching them for garbage takes a fifth of its time.
    gc.set_threshold(500_000)
    # Another thread's request waits out this interval after each of its queries.
    sys.setswitchinterval(0.0002)
    try:
        yield
    finally:
        gc.set_threshold(*threshold)
        sys.setswitchinterval(interval_s)


@cache
def _weasyprint() -> ModuleType:
    try:
        # Without Pango it prints advice of its own, which would spoil a command's output.
        with redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise PangoMissing(f"{PANGO_HELP}\nThe error was: {error}") from error
    # Importing it tells Pillow to read on past a cut-off image, and attachments must refuse those.
    ImageFile.LOAD_TRUNCATED_IMAGES = False
    return weasyprint


@cache
def _fonts() -> Any:
    """The system's fonts and Gradeline's own. In a wider font, words and figures break across lines."""
    fonts, native = _weasyprint().text.fonts.FontConfiguration(), _weasyprint().text.ffi
    # Not by @font-face, whose copies in the temporary folder may be swept from under a running server.
    for path in sorted((settings.RESOURCES_DIR / "static" / "fonts").glob("*.ttf")):
        native.fontconfig.FcConfigAppFontAddFile(fonts._config, _for_fontconfig(path))
    native.pangoft2.pango_fc_font_map_config_changed(native.ffi.cast("PangoFcFontMap *", fonts.font_map))
    return fonts


def _for_fontconfig(path: Path) -> bytes:
    """On Windows, Fontconfig opens a file by its name in the system's code page, which is seldom UTF-8."""
    if sys.platform == "win32":
        return str(path).encode(locale.getencoding(), "replace")
    return os.fsencode(path)


@cache
def _stylesheet(path: str) -> Any:
    css = (settings.RESOURCES_DIR / "static" / path).read_text(encoding="utf-8")
    return _weasyprint().CSS(string=css, font_config=_fonts())
