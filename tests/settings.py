"""The real settings, with a scratch data folder and quick password hashes."""

import atexit
import os
import shutil
import tempfile

_scratch = tempfile.mkdtemp(prefix="gradeline-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ["GRADELINE_DATA"] = _scratch
# Playwright runs an event loop in the thread that also uses the database.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, because threads must each have their own connection.
    DATABASES["default"]["TEST"] = {"NAME": f"{_scratch}/test.sqlite3"}
# A connection kept by a test's thread would stop the test database from being dropped.
DATABASES["default"]["CONN_MAX_AGE"] = 0
