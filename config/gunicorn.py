"""Several web processes on PostgreSQL, as the container runs them: gunicorn -c python:config.gunicorn"""

import os
import sys
import time
from typing import Any

from config import environment

DATABASE_WAIT_S = 60

for name in ("GRADELINE_SECRET_KEY", "DATABASE_URL"):
    if not environment.text(name):
        print(f"Set {name}. Every web process must share it, and it has no default.", file=sys.stderr)
        sys.exit(2)

wsgi_app = "config.wsgi"
bind = f"0.0.0.0:{environment.text('PORT', '8000')}"
workers = environment.text("WEB_CONCURRENCY", str(min(8, 2 * (os.cpu_count() or 1))))
threads = 64  # They only wait: see SERVER_THREADS in apps/operations/lanes.
preload_app = True
timeout = 120
# Longer than a load balancer keeps an idle connection, or it would send a request down one that is closing.
keepalive = int(environment.text("KEEPALIVE_S", "75"))
control_socket_disable = True


def on_starting(_server: Any) -> None:
    from django.conf import settings
    from django.db import OperationalError, connection

    from apps.common import database
    from apps.common.errors import BadInput
    from apps.operations import starting

    try:
        _wait_for_database()
        database.prepare()
    except (BadInput, OperationalError) as error:
        print(f"Gradeline cannot start: {error}", file=sys.stderr)
        sys.exit(2)
    for note in starting.notes(settings.SITE_URL or f"http://localhost:{bind.split(':')[1]}"):
        print(note, flush=True)
    connection.close()  # The workers that are forked next must not share it.


def post_worker_init(worker: Any) -> None:
    from apps.operations.lanes.dispatch import Lanes

    worker.wsgi = Lanes(worker.wsgi, quick_threads=4, processes_per_lane=1)


def _wait_for_database() -> None:
    from django.db import OperationalError, connection

    deadline = time.monotonic() + DATABASE_WAIT_S
    while connection.connection is None:
        try:
            connection.ensure_connection()
        except OperationalError as error:
            if time.monotonic() > deadline:
                raise
            print(f"Waiting for the database: {str(error).splitlines()[0]}", file=sys.stderr)
            time.sleep(2)
