"""What a friction sheet should hold after each thing that a user does. It knows nothing of the network."""

import re
from copy import deepcopy
from dataclasses import dataclass

CELLS = ("name", "from", "length_ft", "end_elevation_ft", "outlet_gpm", "outlet_psi")


@dataclass(eq=False)
class Row:
    name: str
    feeder: "Row | None"
    length_ft: str
    end_elevation_ft: str
    outlet_gpm: str = ""
    outlet_psi: str = ""

    def cells(self):
        feeder = self.feeder.name if self.feeder else "Source"
        return [feeder if key == "from" else getattr(self, key) for key in CELLS]


def _stem(name):
    return re.sub(r" \d+$", "", name)


class Model:
    def __init__(self, rows):
        self.rows, self.done, self.undone = rows, [], []

    def cells(self):
        return [row.cells() for row in self.rows]

    def begin_step(self):
        self.done.append(deepcopy(self.rows))
        self.undone.clear()

    def forget_steps(self):
        self.done.clear()
        self.undone.clear()

    def undo(self):
        self.undone.append(self.rows)
        self.rows = self.done.pop()

    def redo(self):
        self.done.append(self.rows)
        self.rows = self.undone.pop()

    def is_downstream(self, row, of):
        return row is not None and (row is of or self.is_downstream(row.feeder, of))

    def insert_under(self, above, row):
        """A row that is put into a run becomes part of it."""
        index = self.rows.index(above) + 1
        if self.rows[index:] and self.rows[index].feeder is above:
            self.rows[index].feeder = row
        self.rows.insert(index, row)

    def copy(self, row):
        """It branches from the same place, and stands after the copies that are there."""
        names, index = {each.name for each in self.rows}, self.rows.index(row) + 1
        name = next(name for n in range(2, 999) if (name := f"{_stem(row.name)} {n}") not in names)
        for below in self.rows[index:]:
            if (_stem(below.name), below.feeder) != (_stem(row.name), row.feeder):
                break
            index += 1
        self.rows.insert(index, Row(**vars(row) | {"name": name}))

    def move(self, row, by):
        index = self.rows.index(row)
        self.rows.insert(index + by, self.rows.pop(index))

    def delete(self, row):
        self.rows.remove(row)
        for each in self.rows:
            if each.feeder is row:
                each.feeder = row.feeder
