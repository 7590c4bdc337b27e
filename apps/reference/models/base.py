"""What every reference table shares, and the stamp that tells processes when one has changed."""

from collections.abc import Iterable
from dataclasses import fields
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar, Self
from uuid import uuid4

from django.core.exceptions import ValidationError
from django.db import models, transaction

from apps.hydraulics import rows
from apps.reference.models.fields import Words

Values = dict[str, Any]  # by attribute name
EDITED_MARK = "edited locally"
_LAST = ("source", "note", "retired")


class Edition(models.Model):
    """One row. `stamp` is random, not a count, so a rolled-back value can never come round again."""

    stamp = models.UUIDField(default=uuid4)
    fixtures_sha256 = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return str(self.stamp)

    @classmethod
    def current(cls) -> str:
        return str(cls.objects.filter(pk=1).values_list("stamp", flat=True).first())

    @classmethod
    def hold(cls) -> None:
        """Make other editors wait until this transaction ends, so that what is checked is what is saved."""
        cls.objects.filter(pk=1).update(stamp=models.F("stamp"))

    @classmethod
    def renew(cls) -> None:
        """Call in a transaction, before the change: this write also makes other editors wait."""
        if not cls.objects.filter(pk=1).update(stamp=uuid4()):
            cls.objects.get_or_create(pk=1)
            cls.objects.filter(pk=1).update(stamp=uuid4())


class TableQuerySet(models.QuerySet[Any]):
    def offered(self) -> Self:
        return self.filter(retired=False).order_by("pk")

    def update(self, **values: Any) -> int:
        with transaction.atomic():
            Edition.renew()
            return super().update(**values)


class TableRow(models.Model):
    """A row is known by its `key_fields`, which never change. It may be retired, and is never deleted."""

    fixture: ClassVar[str] = ""  # its file in fixtures/
    key_fields: ClassVar[tuple[str, ...]]
    row_type: ClassVar[type[rows.Row] | None] = None  # for the tables that designs read
    ascending: ClassVar[tuple[str, ...]] = ()  # figures that may not be out of order
    fixed_rows: ClassVar[bool] = False  # none may be added or retired

    key = models.CharField(max_length=600, unique=True, editable=False)
    source = Words("source", "The publication, table or maker's sheet that the figures come from.", 200)
    note = Words("note", "Corrections and cautions. Shown with the table.", 500, blank=True)
    retired = models.BooleanField(default=False, help_text="A retired row is no longer offered or listed.")
    # The values that the latest fixture has for this row; null for a row that only an admin added.
    shipped = models.JSONField(null=True, editable=False)
    update_held = models.BooleanField(default=False, editable=False)

    objects = TableQuerySet.as_manager()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return ", ".join(filter(None, map(self.shown, self.key_fields)))

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = self.natural_key_text()
        self.update_held = self.update_held and self.edited
        with transaction.atomic():
            Edition.renew()
            super().save(*args, **kwargs)

    @classmethod
    @cache
    def value_fields(cls) -> list[Any]:
        """The columns that people see, with source, note and retired last."""
        found = [each for each in cls._meta.concrete_fields if each.editable and not each.primary_key]
        if cls.fixed_rows:
            found = [each for each in found if each.name != "retired"]
        return sorted(found, key=lambda each: _LAST.index(each.name) if each.name in _LAST else -1)

    @classmethod
    def field(cls, name: str) -> Any:
        return cls._meta.get_field(name)

    @classmethod
    def key_of(cls, values: Values) -> str:
        """Case is ignored, so that “pvc sch 40” cannot become a twin of “PVC Sch 40”."""
        parts = (values.get(cls.field(name).attname) for name in cls.key_fields)
        return "|".join(_key_part(part) for part in parts).lower()

    def natural_key_text(self) -> str:
        return self.key_of(vars(self))

    def values(self) -> Values:
        return {each.attname: getattr(self, each.attname) for each in self.value_fields()}

    def take(self, values: Values) -> None:
        for each in self.value_fields():
            setattr(self, each.attname, values.get(each.attname, getattr(self, each.attname)))

    def differs_from(self, values: Values) -> list[str]:
        """A column that `values` lacks was added to the table later, and is no difference."""
        return [name for name, value in self.values().items() if values.get(name, value) != value]

    @property
    def edited(self) -> bool:
        return self.shipped is not None and bool(self.differs_from(self.shipped))

    @property
    def cited_source(self) -> str:
        """A figure that an admin changed must not be printed under the publication's name alone."""
        changed = set(self.differs_from(self.shipped or {}))
        if "source" not in changed and changed - {"note", "retired", "status"}:
            return f"{self.source}, {EDITED_MARK}"
        return self.source

    @property
    def state(self) -> str:
        if self.update_held:
            return "held"
        if self.retired:
            return "retired"
        return "added" if self.shipped is None else "edited" if self.edited else "shipped"

    def shown(self, name: str) -> str:
        """A value as people read it."""
        value = getattr(self, name)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if value is None:
            return ""
        return getattr(self.field(name), "shown", str)(value)

    def as_row(self, **values: Any) -> rows.Row:
        """The row as the engineering reads it."""
        assert self.row_type is not None
        own = {each.name: getattr(self, each.name) for each in fields(self.row_type)}
        return self.row_type(**own | {"source": self.cited_source} | values)

    def clean(self) -> None:
        """The figures are compared with one another only when each is sound alone."""
        try:
            self.clean_fields(exclude=["key"])
        except ValidationError:
            return
        if faults := dict(self.faults()):
            raise ValidationError(faults)

    def faults(self) -> Iterable[tuple[str, str]]:
        """Each impossible value: its field, and why."""
        given = [name for name in self.ascending if getattr(self, name) is not None]
        for lower, upper in pairwise(given):
            if getattr(self, upper) < getattr(self, lower):
                yield upper, f"Must not be less than the {self.field(lower).label}, {self.shown(lower)}."


def _key_part(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, int | float) else value or ""
