"""Text as a search compares it: with no accents, apostrophes or capitals, and with hyphens as spaces."""

from unicodedata import normalize

_LETTERS = {
    letter: base
    for letter in map(chr, range(0xC0, 0x250))
    if (base := normalize("NFD", letter)[0]).isascii() and base != letter
} | dict(zip("øØłŁđĐ", "oOlLdD", strict=True))
REPLACED = _LETTERS | dict.fromkeys('-‐‑–—/_#(),.&"“”\u00a0', " ")
DROPPED = "'‘’ʻʼ`´" + "".join(map(chr, range(0x300, 0x329)))
_TABLE = str.maketrans(REPLACED | dict.fromkeys(DROPPED))


def folded(text: str) -> str:
    """
    >>> folded("O’Brien-PEÑA T-45")
    'obrien pena t 45'
    """
    return text.translate(_TABLE).lower()
