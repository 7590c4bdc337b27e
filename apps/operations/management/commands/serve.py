import errno
import ipaddress
import os
import signal
import socket
import threading
from argparse import ArgumentTypeError
from contextlib import closing
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.core.servers.basehttp import get_internal_wsgi_application
from waitress.server import create_server

from apps.common import commands, database
from apps.common.errors import BadInput
from apps.common.limits import MAX_UPLOAD_BYTES
from apps.operations import demo, starting
from apps.operations.lanes.dispatch import SERVER_THREADS, Lanes


def port_number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) <= 65_535):
        raise ArgumentTypeError(f"{text!r} is not a port number from 0 to 65535")
    return int(text)


class Command(commands.Command):
    help = "Start the web application."
    prepares_database = False  # Until the port is ours: a running server's database is left alone.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--port", type=port_number, default=8000, metavar="N", help="default 8000; 0 takes any free port"
        )
        parser.add_argument(
            "--host",
            default="127.0.0.1",
            metavar="H",
            help="default 127.0.0.1, this computer only; 0.0.0.0 lets in the whole office network",
        )
        parser.add_argument("--demo", action="store_true", help="add example people and projects")

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        host = host.strip("[]")
        with _bind(host, port) as listener:
            with database.exclusively():
                database.bring_up_to_date()
                if options["demo"]:
                    demo.install()
            bound, port = ipaddress.ip_address(listener.getsockname()[0]), listener.getsockname()[1]
            here = f"http://{_url_host(host, bound)}:{port}"
            notes = [f"Gradeline is running at {here}/ (Ctrl+C stops it).\n{starting.where_data_is_kept()}"]
            if bound.is_loopback:
                settings.ALLOWED_HOSTS += [host, str(bound)]
            elif not settings.SITE_URL:
                # Colleagues may know this computer by any name or number. No emailed link trusts it.
                settings.ALLOWED_HOSTS = ["*"]
                notes.append(
                    f"Others can open http://{socket.gethostname()}:{port}/, or use this computer's IP "
                    "address.\nThe connection is not encrypted, so use it only on a network that you trust."
                )
            notes += starting.notes(settings.SITE_URL or here)
            if options["demo"]:
                notes.append(demo.how_to_sign_in(settings.SITE_URL or here))
            lanes = Lanes(get_internal_wsgi_application(), quick_threads=8, processes_per_lane=2)
            server = _server(listener, lanes)
            # As on Ctrl+C, requests under way are finished first.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            self.stdout.write("\n\n".join(notes))
            self.stdout.flush()
            with closing(lanes):
                lanes.warm_up()
                server.run()


def _server(listener: socket.socket, lanes: Lanes) -> Any:
    # The server's threads only wait, and with stacks of the usual size they would reserve 500 MB.
    usual_stack_bytes = threading.stack_size(1024 * 1024)
    server = create_server(
        lanes,
        sockets=[listener],
        threads=SERVER_THREADS,
        channel_request_lookahead=1,  # so that it notices a browser that has left
        # It would drop the connection, with no word, if its temporary file met a full disk.
        inbuf_overflow=MAX_UPLOAD_BYTES,
        outbuf_overflow=MAX_UPLOAD_BYTES,
        connection_limit=400,
        ident="Gradeline",
        # Well over the limit, so that a file that is merely too large gets a page that says so.
        max_request_body_size=10 * MAX_UPLOAD_BYTES,
        clear_untrusted_proxy_headers=not settings.SECURE_PROXY_SSL_HEADER,
    )
    threading.stack_size(usual_stack_bytes)
    return server


def _bind(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, _, _, _, place = min(found, key=lambda each: each[0] != socket.AF_INET)
        return socket.create_server(place, family=family)
    except (socket.gaierror, UnicodeError):
        raise BadInput(f"--host {host} is not a name or address of this computer.") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise BadInput(
                f"Port {port} is in use, perhaps by Gradeline itself. Stop that program, "
                "or choose another port with --port."
            ) from None
        cause = os.strerror(error.errno).lower() if error.errno else error
        raise BadInput(f"Cannot listen on {host}, port {port}: {cause}.") from None


def _url_host(host: str, bound: ipaddress.IPv4Address | ipaddress.IPv6Address) -> str:
    if bound.is_unspecified:
        host = "127.0.0.1" if bound.version == 4 else "::1"
    return f"[{host}]" if ":" in host else host
