"""How figures are written, so that messages, screens and printouts agree."""

from fractions import Fraction
from math import ceil, copysign, floor

UNKNOWN = "—"


def fixed(value: float | None, places: int = 1) -> str:
    """A computed figure, rounded for display. Halves round away from zero, as on a calculator.

    >>> fixed(1803.84), fixed(-0.01), fixed(None), fixed(5.25), fixed(-2.675, 2)
    ('1,803.8', '0.0', '—', '5.3', '-2.68')
    """
    if value is None:
        return UNKNOWN
    return f"{value + copysign(10.0 ** (-7 - places), value):z,.{places}f}"


def plain(value: float | None, places: int = 3) -> str:
    """A typed or tabulated figure, with no trailing zeros.

    >>> plain(1250.0), plain(2.067), plain(29e6, 8)
    ('1,250', '2.067', '29,000,000')
    """
    text = fixed(value, places)
    return text.rstrip("0").rstrip(".") if "." in text else text


def beside(value: float, limit: float) -> str:
    """A figure with enough places to tell it from the limit that it breaks.

    >>> beside(6.24, 5), beside(5.012, 5)
    ('6.2', '5.01')
    """
    places = 1
    while places < 5 and abs(value - limit) <= 0.11 and fixed(value, places) == fixed(limit, places):
        places += 1
    return fixed(value, places)


def at_least(value: float, places: int = 1) -> str:
    """A figure to be met, rounded up so that meeting it as written is enough.

    >>> at_least(32.71), at_least(32.7)
    ('32.8', '32.7')
    """
    return fixed(ceil(value * 10**places - 1e-7) / 10**places, places)


def at_most(value: float, places: int = 1) -> str:
    """A figure not to be passed, rounded down.

    >>> at_most(7.79), at_most(7.8)
    ('7.7', '7.8')
    """
    return fixed(floor(value * 10**places + 1e-7) / 10**places, places)


def size(nominal_in: float) -> str:
    """A nominal size as the trade writes it.

    >>> size(1.25), size(0.75), size(2), size(1.1)
    ('1-1/4', '3/4', '2', '1.1')
    """
    whole, part = divmod(nominal_in, 1)
    if not part or (part * 16) % 1:
        return f"{nominal_in:g}"
    return f"{whole:g}-{Fraction(part)}" if whole else str(Fraction(part))


def station(distance_ft: float) -> str:
    """A distance in survey stations.

    >>> station(1250), station(5.5), station(199.96)
    ('12+50', '0+05.5', '2+00')
    """
    hundreds, tenths = divmod(round(abs(distance_ft) * 10), 1000)
    feet = f"{tenths / 10:04.1f}".removesuffix(".0")
    return f"{'-' if distance_ft < 0 else ''}{hundreds}+{feet}"


def listed(items: list[str], last: str = "and") -> str:
    """
    >>> listed(["a", "b", "c"], "or")
    'a, b or c'
    """
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(number: int, one: str, many: str = "") -> str:
    """
    >>> counted(1, "row"), counted(1200, "row"), counted(0, "person", "people")
    ('1 row', '1,200 rows', '0 people')
    """
    return f"{number:,} {one if number == 1 else many or one + 's'}"
