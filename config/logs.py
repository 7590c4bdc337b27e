"""Log lines without secrets. Django logs the address of a failed request, which may be a one-time link."""

import logging
import os
import re
from typing import Any

from django.conf import settings

HIDDEN = "[hidden]"
# The first admin's link and password links. A mistyped one is nearly as secret, so all that follows goes.
_ONE_TIME_LINK = re.compile(r"((?:/|%2F)(?:setup|password)(?:/|%2F))[^\s'\"]+", re.IGNORECASE)
_PASSWORD_IN_URL = re.compile(r"(://[^\s/:@]*:)[^\s/]+(?=@)")
_SHORTEST_PASSWORD = 8  # Hiding a shorter one would blank out ordinary words.


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        text = _ONE_TIME_LINK.sub(rf"\1{HIDDEN}", super().format(record))
        text = _PASSWORD_IN_URL.sub(rf"\1{HIDDEN}", text)
        database_password = str(settings.DATABASES["default"].get("PASSWORD") or os.getenv("PGPASSWORD", ""))
        for secret in (settings.SECRET_KEY, settings.EMAIL_HOST_PASSWORD, database_password):
            if len(secret or "") >= _SHORTEST_PASSWORD:
                text = text.replace(secret, HIDDEN)
        return text


class Brief(logging.Filter):
    """A request that was rightly refused gets one line, and a slip in a worksheet's cell gets none."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.ERROR or record.name.startswith("django.security"):
            record.exc_info = None
        return getattr(record, "status_code", None) not in (409, 422)


LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "()": Formatter,
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
            "datefmt": "%Y-%m-%d %H:%M:%S %Z",
        }
    },
    "filters": {"brief": {"()": Brief}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["brief"]}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "gunicorn.error": {"handlers": ["stderr"], "level": "INFO", "propagate": False},
        # These report ordinary events as warnings: a short queue, a flaw in a user's file, a font's table.
        **{name: {"level": "ERROR"} for name in ("waitress.queue", "pypdf", "weasyprint", "fontTools")},
    },
}
