import re
import subprocess
from html import unescape

import pytest
import yaml

from apps.operations import demo
from tests.installations import ROOT, Server, container_command, free_port, wait_until

pytestmark = pytest.mark.installation
PASSWORD = "a spring on the hillside"
# How WeasyPrint fails on a machine without Pango.
NO_PANGO = "raise OSError(\"cannot load library 'libpango-1.0-0'\")"


def first_admin_link(server):
    return re.search(r"/setup/\S+", server.log)[0]


def create_first_admin(visitor, link):
    assert visitor.get(link).status == 200
    person = {"username": "alex", "first_name": "Alex", "last_name": "Admin", "title": "Engineer"}
    reply = visitor.post(link, password1=PASSWORD, password2=PASSWORD, office="Elkins", **person)
    assert reply.status == 302, reply.text


def test_a_new_installation_prints_a_link_that_makes_the_admin_who_stays_signed_in_after_a_restart(install):
    site = install()
    server = site.serve().ready()
    assert f"http://127.0.0.1:{server.port}/" in server.log
    admin = server.visitor()
    create_first_admin(admin, first_admin_link(server))
    assert "Traceback" not in admin.get("/missing/").text and "URLconf" not in admin.get("/missing/").text
    assert server.visitor(Host="elsewhere.example").get("/sign-in/").status == 400
    assert f"Port {server.port} is in use" in site.run("serve", "--port", server.port, status=2).error
    assert server.stop() == 0

    server = site.serve(port=server.port).ready()
    assert "/setup/" not in server.log
    assert "Alex Admin" in admin.get("/").text


def test_the_readmes_command_serves_from_any_folder_with_the_flags_given(install):
    port = free_port()
    server = Server(install(), port, ROOT / "scripts/run", "--port", port).ready()
    assert server.visitor().get(first_admin_link(server)).status == 200
    assert server.stop() == 0


def test_the_demo_does_the_main_job_with_its_styles_tables_and_pdf(install):
    """scripts/check-install runs this on a wheel, too."""
    server = install().serve("--demo").ready()
    designer, approver = server.demo_visitor("designer"), server.demo_visitor("approver")
    start = re.search(r"Start as demo-designer at http://[^/]+(\S+)", server.log)[1]
    overview = designer.get(start).text
    assert "well, tank and three troughs" in overview

    worksheet = re.search(rf'href="({start}pipelines/[\w-]+/)', overview)[1]
    pages = [designer.get(path) for path in ("/", start, worksheet, "/reference/")]
    assert [page.status for page in pages] == [200] * 4
    assets = {each for page in pages for each in re.findall(r'"(/static/[^"]+)"', page.text)}
    assert "/static/css/site.css" in assets
    for path in [*assets, "/static/admin/css/base.css"]:
        reply = designer.get(path)
        assert (reply.status, len(reply.content) > 0) == (200, True), path
        assert designer.get(path, **{"If-None-Match": reply.headers["ETag"]}).status == 304

    form = approver.get("/projects/2/sign-off/")
    approve = unescape(re.search(r'action="([^"]+/approve/)"', form.text)[1])
    assert approver.post(approve, fingerprint=form.field("fingerprint")).status == 302
    assert approver.get("/projects/2/revisions/1/pdf/").content.startswith(b"%PDF")
    assert "ERROR" not in server.log and "WARNING" not in server.log


def test_the_demo_starts_without_pango_says_what_to_install_and_adds_nothing_a_second_time(install, tmp_path):
    (tmp_path / "weasyprint.py").write_text(NO_PANGO)
    site = install(PYTHONPATH=str(tmp_path))
    server = site.serve("--demo").ready()
    assert "apt install libpango-1.0-0" in server.log
    designer = server.demo_visitor("designer")
    assert designer.get("/projects/1/").status == 200
    server.stop()
    first = site.contents()
    assert {each["status"] for each in first["projects.project"]} == {"draft", "designed", "checked"}

    again = site.serve("--demo").ready()
    assert re.findall(r"password \S+", again.log) == re.findall(r"password \S+", server.log)
    assert site.contents() == first


def test_the_demos_password_differs_between_installations(settings):
    first = demo.password()
    settings.SECRET_KEY += "another"
    assert demo.password() != first


def test_on_an_office_network_colleagues_may_use_any_name_for_the_computer(install):
    server = install().serve("--host", "0.0.0.0").ready()
    assert "not encrypted" in server.log
    colleague = server.visitor(Host="front-desk:8000", Origin="http://front-desk:8000")
    create_first_admin(colleague, first_admin_link(server))
    assert "Alex Admin" in colleague.get("/").text


@pytest.mark.parametrize("way", ["serve", "serve_as_container"])
def test_behind_an_https_proxy_plain_requests_are_redirected_and_cookies_are_secure(install, way):
    url = "https://gradeline.example.org"
    server = getattr(install("postgresql", GRADELINE_URL=url, WEB_CONCURRENCY="1"), way)().ready()
    assert f"{url}/setup/" in server.log
    plain = server.visitor(Host="gradeline.example.org").get("/sign-in/")
    assert (plain.status, plain.headers["Location"]) == (301, f"{url}/sign-in/")
    assert server.visitor(Host="web-1:8000").get("/health/").json() == {"status": "ok"}

    proxied = server.visitor(Host="gradeline.example.org", Origin=url, **{"X-Forwarded-Proto": "https"})
    reply = proxied.get("/sign-in/")
    assert "Secure" in reply.headers["Set-Cookie"] and reply.headers["Strict-Transport-Security"]
    create_first_admin(proxied, first_admin_link(server))


def test_two_containers_that_start_before_their_new_database_share_it_and_a_sign_in(install, cluster):
    cluster.crash()
    sites = [install("postgresql", WEB_CONCURRENCY="2") for _ in range(2)]
    one, other = (site.serve_as_container() for site in sites)
    wait_until(lambda: all("Waiting for the database" in each.log for each in (one, other)), "both to wait")
    cluster.start()
    one.ready(), other.ready()

    admin = other.visitor()
    create_first_admin(admin, first_admin_link(one))
    admin.port = one.port
    assert "Alex Admin" in admin.get("/").text
    assert (one.stop(), other.stop()) == (0, 0)
    assert "ERROR" not in one.log + other.log
    assert not [each for site in sites for each in (site.folder / "data").iterdir()]


@pytest.mark.parametrize("missing", ["GRADELINE_SECRET_KEY", "DATABASE_URL"])
def test_the_container_has_no_default_secret_or_database(install, missing):
    site = install(GRADELINE_SECRET_KEY="k" * 50, DATABASE_URL="sqlite:///unused")
    del site.environment[missing]
    process = site.start(*container_command(), stderr=subprocess.PIPE)
    assert f"Set {missing}." in process.communicate()[1].decode()
    assert process.returncode == 2


def test_compose_demands_its_secrets_keeps_the_database_and_passes_on_every_setting():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    web, db = services["web"], services["db"]
    secrets = [web["environment"][name] for name in ("GRADELINE_SECRET_KEY", "PGPASSWORD")]
    for value in [*secrets, db["environment"]["POSTGRES_PASSWORD"]]:
        assert re.fullmatch(r"\$\{\w+:\?.+\}", value)
    assert db["volumes"] and "ports" not in db
    read = {name for each in (ROOT / "config").glob("*.py") for name in settings_named_in(each)}
    assert read - web["environment"].keys() == {"GRADELINE_DATA", "GRADELINE_DEBUG"}


def settings_named_in(path):
    return re.findall(r'"(GRADELINE_[A-Z_]+)"', path.read_text())
