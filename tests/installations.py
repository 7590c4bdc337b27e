"""Gradeline as it is really run: its own processes, its own database, and plain HTTP on loopback."""

import gzip
import io
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from http.cookies import SimpleCookie
from pathlib import Path
from urllib.parse import urlencode
from zipfile import ZipFile

ROOT = Path(__file__).parent.parent
# scripts/check-install points this at a copy installed outside the checkout.
PROGRAMS = Path(os.environ.get("INSTALLED_PROGRAMS") or Path(sys.executable).parent)
SECRET_KEY = "a key for tests alone, long and varied enough for Django: 0123456789"
PATIENCE_S = 180
NO_ANSWER = (OSError, HTTPException)


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return result


def container_command():
    return json.loads(re.search(r"^CMD (.+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)[1])


class Cluster:
    """A throw-away PostgreSQL."""

    def __init__(self):
        # Not under pytest's folder, which the postgres account may not enter.
        self.folder = tempfile.mkdtemp(prefix="gradeline-postgres.", dir="/tmp")
        self.start()

    @staticmethod
    def is_installed():
        return subprocess.run([ROOT / "scripts/postgres", "find"], capture_output=True).returncode == 0

    def _do(self, verb):
        return subprocess.check_output([ROOT / "scripts/postgres", verb, self.folder], text=True).strip()

    def start(self):
        self.url = self._do("start")

    def crash(self):
        self._do("stop")

    def close(self):
        with suppress(subprocess.CalledProcessError):
            self.crash()
        shutil.rmtree(self.folder)


class Installation:
    """A data folder and settings. `close` stops every server that it started."""

    def __init__(self, folder, **variables):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        ours = ("GRADELINE_", "DATABASE_URL", "DJANGO_", "PYTHONPATH")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.environment = inherited | {"GRADELINE_DATA": str(self.folder / "data")} | variables
        self.processes = []

    def start(self, program, *arguments, **options):
        command = [PROGRAMS / program, *map(str, arguments)]
        process = subprocess.Popen(
            command, cwd=self.folder, env=self.environment, start_new_session=True, **options
        )
        self.processes.append(process)
        return process

    def run(self, *arguments, status=0, stdin=b"", program="gradeline"):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        out, error = self.start(program, *arguments, **pipes).communicate(stdin, PATIENCE_S)
        error = error.decode()
        assert (self.processes[-1].returncode, "Traceback" in error) == (status, False), error
        return Output(out, error)

    def python(self, code):
        """What `code` prints, run with Django set up on this installation's database."""
        code = f"import sys; sys.path.append({str(ROOT)!r}); {code}"
        return self.run("shell", "--no-imports", "-c", code).out.decode()

    def serve(self, *flags, port=None):
        port = port or free_port()
        return Server(self, port, "gradeline", "serve", "--port", port, *flags)

    def serve_as_container(self, port=None):
        port = port or free_port()
        return Server(self, port, *container_command(), "--bind", f"127.0.0.1:{port}")

    def contents(self):
        return unpacked(self.run("backup", "-").out)

    def close(self):
        for process in self.processes:
            kill(process)


@dataclass
class Output:
    out: bytes
    error: str


def unpacked(backup):
    """A backup's records by table, and its files by hash under "files"."""
    with ZipFile(io.BytesIO(backup)) as archive:
        members = {Path(name): archive.read(name) for name in archive.namelist()}
    found = {"files": {path.name: each for path, each in members.items() if path.parent.name == "files"}}
    for path, content in members.items():
        if path.parent.name == "tables":
            found[path.stem] = [json.loads(line) for line in content.splitlines()]
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def kill(process):
    """With its workers, and with no chance to tidy up."""
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


class Server:
    def __init__(self, installation, port, *command):
        self.port = port
        self._log = installation.folder / f"server-{len(installation.processes)}.log"
        with self._log.open("wb") as log:
            self.process = installation.start(*command, stdout=log, stderr=log, stdin=subprocess.DEVNULL)

    @property
    def log(self):
        return self._log.read_text()

    def is_healthy(self):
        assert self.process.poll() is None, self.log
        with suppress(*NO_ANSWER):
            return self.visitor().get("/health/").status == 200

    def ready(self):
        wait_until(self.is_healthy, "the server to answer")
        return self

    def visitor(self, **headers):
        return Visitor(self.port, headers)

    def demo_visitor(self, role):
        visitor = self.visitor()
        visitor.sign_in(f"demo-{role}", re.search(rf"demo-{role} +password (\S+)", self.log)[1])
        return visitor

    def stop(self):
        self.process.terminate()
        return self.process.wait(PATIENCE_S)


@dataclass
class Reply:
    status: int
    headers: object
    content: bytes

    @property
    def text(self):
        return self.content.decode()

    def json(self):
        return json.loads(self.content)

    def field(self, name):
        return re.search(rf'name="{name}" value="([^"]*)"', self.text)[1]


class Visitor:
    """One person's browser, without the browser. It follows no redirect."""

    def __init__(self, port, headers):
        self.port, self.headers, self.cookies = port, headers, {}

    def request(self, method, path, body=None, **headers):
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        headers = {"Cookie": cookies, "Accept-Encoding": "gzip", **self.headers, **headers}
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            content = response.read()
        for line in response.headers.get_all("Set-Cookie", []):
            self.cookies |= {name: each.value for name, each in SimpleCookie(line).items()}
        if response.headers["Content-Encoding"] == "gzip":
            content = gzip.decompress(content)
        return Reply(response.status, response.headers, content)

    def get(self, path, **headers):
        return self.request("GET", path, **headers)

    def post(self, path, headers=None, /, **fields):
        form = {"Content-Type": "application/x-www-form-urlencoded", "X-CSRFToken": self.cookies["csrftoken"]}
        return self.request("POST", path, urlencode(fields), **form, **headers or {})

    def save_length(self, worksheet, row_id, version, length_ft):
        fields = {"sheet": "segments", "id": row_id, "version": version, "cell.length_ft": length_ft}
        return self.post(f"{worksheet}save/", {"Accept": "application/json"}, **fields)

    def sign_in(self, username, password):
        self.get("/sign-in/")
        reply = self.post("/sign-in/", username=username, password=password)
        assert reply.status == 302, reply.text
