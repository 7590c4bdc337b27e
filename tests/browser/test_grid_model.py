"""A seeded mix of typing, pastes, row actions and undo, on a bad link and beside a colleague.

After each step the page must show what the model holds, and whenever the link clears so must the
database. GRID_SEEDS=40 runs 20,000 steps in place of 2,000.
"""

import os
import random
from itertools import count

import pytest
from django.test import Client
from playwright.sync_api import expect

from apps.projects.models import Segment
from tests.browser.grid_model import CELLS, Model, Row
from tests.browser.link import Link
from tests.designs import gravity, line, segment
from tests.sheets import Worksheet, ready, row

pytestmark = [pytest.mark.browser, pytest.mark.slow]
STEPS, FEWEST_ROWS, MOST_ROWS = 500, 3, 9
THEIRS = "Theirs"  # a row whose length the colleague changes at any moment, and the user leaves alone
ROWS = "[...document.querySelectorAll('table.grid > tbody')]"


class Trial:
    def __init__(self, page, colleague, seed):
        self.page, self.colleague, self.pick, self.link = page, colleague, random.Random(seed), Link(page)
        a = Row("A", None, "100", "100")
        b = Row("B", a, "100", "100")
        self.model = Model([Row(THEIRS, None, "100", "100"), a, b, Row("C", b, "100", "100")])
        self.numbers, self.log, self.their_ft = count(1000), [], "100"
        self.older_steps = 0  # made before the last reload. Their undo shows only when it is answered
        ready(page)

    # What is on the page and in the database.

    def shown(self):
        read = f"keys => {ROWS}.map(row => keys.map(key => row.querySelector(`[name=${{key}}]`).value))"
        return [cells for cells in self.page.evaluate(read, list(CELLS)) if cells[0]]

    def stored(self):
        def text(number):
            return "" if number is None else f"{number:.10g}"

        return [
            [each.name, each.parent.name if each.parent else "Source"]
            + [text(each.length_ft), text(each.end_elevation_ft)]
            + [text((each.outlet or {}).get(key)) for key in ("flow_gpm", "required_psi")]
            for each in Segment.objects.select_related("parent")
        ]

    def check(self, found):
        for cells in found:
            if cells[0] == THEIRS:
                cells[2] = "100"
        assert found == self.model.cells(), "\n".join(self.log[-25:])

    def cursor(self):
        return self.page.evaluate(
            "(at => [at.closest('[data-row]')?.dataset.row, at.name, at.value])(document.activeElement)"
        )

    # The user's hands.

    def number(self):
        return str(next(self.numbers))

    def own_row(self):
        return self.pick.choice([each for each in self.model.rows if each.name != THEIRS])

    def focus(self, index, key):
        self.page.evaluate(
            "([n, key]) => "
            f"{{ const at = {ROWS}[n].querySelector(`[name=${{key}}]`); at.focus(); at.select(); }}",
            [index, key],
        )

    def type(self, index, key, text, then="Tab"):
        """An answer may come between any two keys."""
        self.focus(index, key)
        cut = self.pick.randint(1, len(text))
        self.page.keyboard.type(text[:cut])
        before = self.cursor()
        self.traffic(wait_ms=30 if self.pick.random() < 0.3 else 0)
        assert self.cursor() == before, "\n".join(self.log[-25:])
        self.page.keyboard.type(text[cut:])
        if then:
            self.page.keyboard.press(then)

    def paste(self, index, key, lines):
        self.focus(index, key)
        self.page.evaluate(
            """text => {
              const clipboardData = new DataTransfer();
              clipboardData.setData("text/plain", text);
              const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
              document.activeElement.dispatchEvent(event);
            }""",
            "".join("\t".join(cells) + "\n" for cells in lines),
        )

    def choose(self, target, action):
        self.page.evaluate(
            f"""([n, action]) => {{
              const button = {ROWS}[n].querySelector("[data-menu]");
              button.focus();
              button.click();
              document.querySelector(`#row-menu [data-do=${{action}}]`).click();
            }}""",
            [self.model.rows.index(target), action],
        )

    def press(self, button):
        self.page.get_by_role("button", name=button, exact=True).click()

    def step(self):
        self.older_steps = min(self.older_steps, len(self.model.done))
        self.model.begin_step()

    # The link.

    def traffic(self, wait_ms=0):
        if self.link.let_through("lose" if self.pick.random() < 0.25 else "pass") and wait_ms:
            self.page.wait_for_timeout(wait_ms)

    def slow_down(self):
        self.link.hold()

    def settle(self):
        self.link.free()
        assert self.page.locator("#saved").get_attribute("data-state") != "unsaved", "\n".join(self.log[-25:])
        self.check(self.stored())
        assert next(cells[2] for cells in self.stored() if cells[0] == THEIRS) == self.their_ft

    def reload(self):
        self.page.reload()
        ready(self.page)
        self.link.let_page_catch_up()
        self.older_steps = len(self.model.done)
        self.model.undone.clear()

    # The steps.

    def edit(self):
        target, key, text = self.own_row(), self.pick.choice(["length_ft", "end_elevation_ft"]), self.number()
        self.step()
        self.type(self.model.rows.index(target), key, text, self.pick.choice(["Tab", "Enter", "ArrowUp"]))
        setattr(target, key, text)

    def rename(self):
        target, name = self.own_row(), f"R{self.number()}"
        self.step()
        self.type(self.model.rows.index(target), "name", name)
        target.name = name

    def feed_from_another(self):
        target = self.own_row()
        others = [each for each in (None, *self.model.rows) if not self.model.is_downstream(each, target)]
        if (feeder := self.pick.choice(others)) is not target.feeder:
            self.step()
            self.type(self.model.rows.index(target), "from", feeder.name if feeder else "Source")
            target.feeder = feeder

    def paste_outlets(self):
        """One of two rows gets an outlet, and the other's blanks clear its own."""
        index = self.model.rows.index(self.own_row())
        targets = self.model.rows[index : index + 2]
        if targets[-1].name != THEIRS:
            lines = [[self.number(), "10"], ["", ""]][: len(targets)]
            self.pick.shuffle(lines)
            self.step()
            self.paste(index, "outlet_gpm", lines)
            for target, cells in zip(targets, lines, strict=True):
                target.outlet_gpm, target.outlet_psi = cells

    def new_row(self, above):
        return Row(f"N{self.number()}", above, self.number(), self.number())

    def paste_rows(self):
        self.step()
        index = len(self.model.rows)
        for _ in range(self.pick.randint(1, 3)):
            self.model.rows.append(self.new_row(self.model.rows[-1]))
        added = self.model.rows[index:]
        self.paste(index, "name", [[e.name, *[""] * 4, e.length_ft, "", e.end_elevation_ft] for e in added])

    def fill_in(self, above):
        new = self.new_row(above)
        for key in self.pick.sample(["name", "length_ft", "end_elevation_ft"], 3):
            self.type(self.model.rows.index(above) + 1, key, getattr(new, key))
        self.model.insert_under(above, new)
        self.model.forget_steps()  # Each of its cells is a step, which the model does not follow.

    def type_a_row(self):
        self.fill_in(self.model.rows[-1])

    def insert(self):
        above = self.own_row()
        self.choose(above, "insert")
        self.fill_in(above)

    def copy(self):
        target = self.own_row()
        self.step()
        self.choose(target, "copy")
        self.model.copy(target)

    def move(self):
        target, by = self.own_row(), self.pick.choice([-1, 1])
        if 0 <= self.model.rows.index(target) + by < len(self.model.rows):
            self.step()
            self.choose(target, "up" if by < 0 else "down")
            self.model.move(target, by)

    def delete(self):
        target = self.own_row()
        self.step()
        self.choose(target, "delete")
        self.model.delete(target)

    def undo(self):
        if self.model.done:
            self.focus(0, "name")
            self.page.keyboard.press("ControlOrMeta+z")
            self.model.undo()
            if len(self.model.done) < self.older_steps:
                self.settle()

    def redo(self):
        if self.model.undone:
            self.focus(0, "name")
            self.page.keyboard.press("ControlOrMeta+y")
            self.model.redo()
            if len(self.model.done) <= self.older_steps:
                self.settle()

    def type_what_is_refused(self):
        index = self.model.rows.index(self.own_row())
        self.type(index, "length_ft", "-5")
        self.link.free()
        expect(row(self.page, index + 1)).to_contain_text("Must be at least 0")
        self.check(self.stored())
        self.model.rows[index].length_ft = text = self.number()
        self.type(index, "length_ft", text)
        self.model.forget_steps()

    def reload_amid_typing(self):
        """What was half typed comes back, and is saved only if the user then says so."""
        index, text = self.model.rows.index(self.own_row()), self.number()
        self.type(index, "length_ft", text, then="")
        self.reload()
        assert self.shown()[index][2] == text, "\n".join(self.log[-25:])
        self.link.free()
        self.check(self.stored())
        self.focus(index, "length_ft")
        if self.pick.random() < 0.5:
            self.step()
            self.model.rows[index].length_ft = text
            self.page.keyboard.press("Enter")
        else:
            self.page.keyboard.press("Escape")

    def colleague_edits_their_row(self):
        text = self.number()
        if self.colleague.edit(THEIRS, length_ft=text).status_code == 200:
            self.their_ft = text

    def both_edit_a_row(self):
        self.settle()
        target, theirs, mine = self.own_row(), self.number(), self.number()
        key = self.pick.choice(["length_ft", "end_elevation_ft"])
        assert self.colleague.edit(target.name, **{key: theirs}).status_code == 200
        setattr(target, key, theirs)
        self.type(self.model.rows.index(target), "length_ft", mine)
        self.link.free()
        self.check(self.stored())
        self.press(choice := self.pick.choice(["Save mine", "Keep theirs"]))
        if choice == "Save mine":
            target.length_ft = mine
        self.model.forget_steps()

    def colleague_deletes_a_row(self):
        self.settle()
        target, mine = self.own_row(), self.number()
        assert self.colleague.act(target.name, "delete").status_code == 200
        self.type(self.model.rows.index(target), "length_ft", mine)
        self.press(choice := self.pick.choice(["Put it back", "Leave it deleted"]))
        if choice == "Put it back":
            target.length_ft = mine
        else:
            self.model.delete(target)
        self.model.forget_steps()
        self.settle()

    def undo_under_a_colleagues_change(self):
        target, mine, theirs = self.own_row(), self.number(), self.number()
        self.type(self.model.rows.index(target), "length_ft", mine)
        before, target.length_ft = target.length_ft, mine
        self.settle()
        assert self.colleague.edit(target.name, length_ft=theirs).status_code == 200
        self.page.keyboard.press("ControlOrMeta+z")
        self.press(choice := self.pick.choice(["Undo anyway", "Keep the later work"]))
        target.length_ft = before if choice == "Undo anyway" else theirs
        self.model.forget_steps()
        self.settle()

    def run(self):
        adding = {self.paste_rows: 3, self.type_a_row: 3, self.insert: 3, self.copy: 5}
        removing = {self.delete: 12, self.colleague_deletes_a_row: 1}
        always = {
            self.edit: 14,
            self.rename: 4,
            self.feed_from_another: 5,
            self.paste_outlets: 5,
            self.move: 6,
            self.undo: 14,
            self.redo: 8,
            self.slow_down: 12,
            self.settle: 3,
            self.reload: 1.5,
            self.reload_amid_typing: 1,
            self.type_what_is_refused: 1,
            self.colleague_edits_their_row: 3,
            self.both_edit_a_row: 1,
            self.undo_under_a_colleagues_change: 1,
        }
        for number in range(STEPS):
            size = len(self.model.rows)
            moves = always | (adding if size < MOST_ROWS else {}) | (removing if size > FEWEST_ROWS else {})
            (move,) = self.pick.choices(list(moves), list(moves.values()))
            self.log.append(f"{number} {move.__name__} on {[each.name for each in self.model.rows]}")
            move()
            self.check(self.shown())
            self.traffic()
        self.settle()


@pytest.mark.parametrize("seed", range(int(os.environ.get("GRID_SEEDS", 4))))
def test_the_grid_saves_what_was_meant_and_nothing_else(open_as, make_project, people, seed):
    feeders = {THEIRS: "source", "A": "source", "B": "A", "C": "B"}
    rows = [segment(name, 100, 100, **{"from": feeder}) for name, feeder in feeders.items()]
    url = make_project(line(gravity(), *rows)).pipelines.get().get_absolute_url()
    page, colleague = open_as(people.designer, url), Client()
    page.on("dialog", lambda question: question.accept())
    page.set_default_timeout(30_000)
    colleague.force_login(people.checker)
    Trial(page, Worksheet(colleague, url, "segments"), seed).run()
