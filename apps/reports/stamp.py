"""What sign-off adds to a printout."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, tzinfo

SHORT_FINGERPRINT_LENGTH = 12


@dataclass(frozen=True, slots=True)
class Signature:
    name: str
    title: str
    at: datetime


@dataclass(frozen=True, kw_only=True)
class Stamp:
    """The default is an unsigned draft."""

    revision: int | None = None
    fingerprint: str = ""  # the whole SHA-256, in hex
    approved: bool = False
    designed_by: Signature | None = None
    checked_by: Signature | None = None
    approved_by: Signature | None = None
    self_check_note: str = ""
    justifications: Mapping[str, str] = field(default_factory=dict)  # by `Finding.key`
    zone: tzinfo | None = None  # of its dates; None for the server's

    @property
    def short_fingerprint(self) -> str:
        return self.fingerprint[:SHORT_FINGERPRINT_LENGTH]

    @property
    def lines(self) -> list[tuple[str, Signature | None]]:
        return [
            ("Designed by", self.designed_by),
            ("Checked by", self.checked_by),
            ("Approved by", self.approved_by),
        ]
