"""The forms that edit one row."""

from typing import Any

from django import forms
from django.forms.models import construct_instance
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.text import capfirst

from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.common.fields import QuantityField
from apps.hydraulics.text import listed
from apps.reference import changes
from apps.reference.models import TableRow
from apps.reference.models.design import ALL_OFFICES, Criterion, Price
from apps.reference.models.fields import Words
from apps.reference.models.pipes import Material, Pipe, TemperatureFactor


def reason_field() -> forms.CharField:
    return forms.CharField(
        label="Reason",
        max_length=500,
        help_text="Why the table is changing. It is kept in the change history with your name.",
        widget=forms.TextInput({"class": "wide-text", "autocomplete": "off"}),
    )


class Suggesting(forms.TextInput):
    """A text box that offers the names already in use."""

    def __init__(self, names: list[str], attrs: dict[str, Any]) -> None:
        super().__init__(attrs | {"autocomplete": "off"})
        self.names = names

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, (attrs or {}) | {"list": f"known-{name}"}, renderer)
        options = format_html_join("", '<option value="{}">', ((each,) for each in self.names))
        return format_html('{}<datalist id="known-{}">{}</datalist>', box, name, options)


class RowForm(forms.ModelForm):
    user: User  # set by the admin

    reason = reason_field()
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    slips_seen = forms.CharField(widget=forms.HiddenInput, required=False)
    drafts_seen = forms.BooleanField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        row: TableRow = self.instance
        self.before = row.values() if row.pk else None
        self.drafts = changes.drafts_touched([self.edit] if row.pk else [], self.user)
        self.initial.update(seen=changes.fingerprint(self.before), drafts_seen=bool(self.drafts.count))
        for name in {"source", "note"} & set(self.fields):
            self.fields[name].widget.attrs["class"] = "wide-text"
        if not row.pk:
            self._suggest_names()
        if isinstance(row, Pipe | TemperatureFactor) and "material" in self.fields:
            known = Material.objects.offered().filter(material_code="").values_list("material", flat=True)
            names = dict.fromkeys([row.material, *known])
            self.fields["material"].widget = forms.Select(choices=[(name, name) for name in names])
        if isinstance(row, Criterion) and row.pk:
            self.fields["value"] = QuantityField("Value", row.unit, help_text=row.meaning)

    @property
    def edit(self) -> changes.Edit:
        return changes.Edit(self.instance, self.before)

    def _suggest_names(self) -> None:
        row = self.instance
        for name in {*row.key_fields, "standard"} & set(self.fields):
            column = row.field(name)
            if isinstance(column, Words) and not column.choices:
                used = type(row).objects.offered().exclude(**{name: ""}).values_list(name, flat=True)
                names = [column.shown(each) for each in dict.fromkeys(used)]
                self.fields[name].widget = Suggesting(names, self.fields[name].widget.attrs)

    def _post_clean(self) -> None:
        """In place of Django's model validation, so that a form and an import refuse the same things."""
        row: TableRow = construct_instance(self, self.instance)
        if self.data.get("seen") != changes.fingerprint(self.before):
            self._refuse_stale()
        for name, cause in changes.faults(row).items():
            if not self.errors.keys() & {name, "what"} and (name in self.fields or not self.errors):
                self.add_error(name if name in self.fields else None, cause)
        if not self.errors:
            try:
                self._check_whole(row)
            except BadInput as error:
                self.add_error(None, str(error))

    def _refuse_stale(self) -> None:
        moved = (f"{each.field} is {each.before or 'empty'}" for each in self.edit.differences)
        now = f" There, {listed(list(moved))}." if self.edit.differences else ""
        self.add_error(
            None, f"Someone changed this row after you opened it.{now} Save again to use your values."
        )
        self._now_seen(seen=changes.fingerprint(self.before))

    def _check_whole(self, row: TableRow) -> None:
        if self.before == row.values():
            raise BadInput("No value is different, so there is nothing to save.")
        if self.before is None:
            changes.Spellings(type(row).objects.order_by("pk")).apply(row)
            if twin := type(row).objects.filter(key=row.natural_key_text()).first():
                advice = "It is retired; open it to bring it back" if twin.retired else "Open it to change it"
                raise BadInput(f"The table already has {twin}. {advice}.")
        slips = [
            f"{each.field} goes from {each.before} to {each.after}"
            for each in self.edit.differences
            if each.is_suspect
        ]
        if slips and self.cleaned_data["slips_seen"] != changes.fingerprint(slips):
            self._now_seen(slips_seen=changes.fingerprint(slips))
            raise BadInput(f"{listed(slips)}. Has a digit or a decimal point slipped? If not, save again.")
        changes.check_projects([self.edit], self.user)
        self.drafts = changes.drafts_touched([self.edit], self.user)
        if self.drafts.count and not self.cleaned_data["drafts_seen"]:
            self._now_seen(drafts_seen="True")
            raise BadInput("This may change the drafts that are listed below. Look at them, then save again.")

    def _now_seen(self, **values: str) -> None:
        self.data = {name: self.data[name] for name in self.data} | values


class Dollars(QuantityField):
    def to_python(self, value: Any) -> float | None:
        return super().to_python(value and str(value).strip().removeprefix("$"))


class PriceForm(RowForm):
    what = forms.ChoiceField(
        label="Item", help_text="With the list open, type the start of a name to jump to it."
    )
    price_usd = Dollars("Price", "$", help_text=Price.field("price_usd").help_text)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["what"]
            return
        self.fields["office"].empty_label = ALL_OFFICES  # type: ignore[attr-defined]
        self.catalog = {each.what: each for each in Price.catalog()}
        groups: dict[str, list[tuple[str, str]]] = {}
        for what, each in self.catalog.items():
            group = each.series or (capfirst(each.shown("item")) if each.nominal_in else "Others")
            groups.setdefault(group, []).append((what, what))
        self.fields["what"].choices = [("", "Choose…"), *groups.items()]  # type: ignore[attr-defined]

    def clean_what(self) -> str:
        what = self.cleaned_data["what"]
        for name in ("item", "series", "nominal_in", "material_code"):
            setattr(self.instance, name, getattr(self.catalog[what], name))
        return what
