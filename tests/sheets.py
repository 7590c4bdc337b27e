"""Typing into a worksheet, through its save address or in the browser."""

from uuid import uuid4

from playwright.sync_api import expect


class Worksheet:
    """One sheet of a page, saved to as the page's script does it."""

    def __init__(self, client, url, sheet):
        self.client, self.url, self.sheet = client, url, sheet

    def lines(self):
        return self.client.get(self.url, headers={"Accept": "application/json"}).json()["state"]["sheets"][
            self.sheet
        ]

    def names(self):
        return [line["typed"]["name"] for line in self.lines()]

    def line(self, name):
        return next(line for line in self.lines() if line["typed"]["name"] == name)

    def post(self, line, cells=None, **more):
        fields = {"sheet": self.sheet, "id": line["id"], "version": line["version"], **more}
        fields |= {f"cell.{key}": text for key, text in (cells or {}).items()}
        return self.client.post(f"{self.url}save/", fields, headers={"Accept": "application/json"})

    def edit(self, row, /, **cells):
        return self.post(self.line(row), cells)

    def add(self, after=None, **cells):
        return self.post({"id": uuid4(), "version": 0}, cells, after=self.line(after)["id"] if after else "")

    def act(self, row, action):
        return self.post(self.line(row), action=action)


def answer_notice(client, project, button):
    """Press "acknowledge" or "use-todays" under a notice about the tables."""
    seen = client.get(project.get_absolute_url()).context["notices"].version
    return client.post(f"/projects/{project.pk}/tables/{button}/", {"version": seen})


def ready(page):
    page.locator("#worksheet[data-ready]").wait_for()


def type_cells(page, *texts, then="Enter"):
    """From the focused cell rightward. None leaves a cell as it is."""
    for number, text in enumerate(texts):
        if number:
            page.keyboard.press("Tab")
        if text is not None:
            page.keyboard.type(text)
    page.keyboard.press(then)


def saved(page):
    expect(page.locator("#saved")).to_contain_text("Saved")
    expect(page.locator("#saved")).to_have_attribute("data-state", "saved")


def row(page, number):
    return page.locator("table.grid > tbody").nth(number - 1)


def cell(page, number, key):
    return row(page, number).locator(f"[name={key}]")


def retype(page, number, key, text):
    cell(page, number, key).fill(text)
    page.keyboard.press("Tab")


def choose(page, number, action):
    row(page, number).get_by_role("button", name="Row menu").click()
    page.get_by_role("menuitem", name=action).click()


def paste(page, number, key, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    cell(page, number, key).press("ControlOrMeta+v")


def tab_to(page, target):
    """Reach something by Tab alone."""
    for _ in range(150):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {target}")


def activate(page, target):
    """Follow a link or press a button, by keyboard."""
    tab_to(page, target)
    with page.expect_navigation():
        page.keyboard.press("Enter")
