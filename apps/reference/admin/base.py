"""What the admin pages of every table share."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any, ClassVar

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path, reverse
from django.utils.text import capfirst

from apps.common import spreadsheets
from apps.common.downloads import download
from apps.common.quantities import tidy
from apps.hydraulics.text import listed
from apps.reference import changes
from apps.reference.admin.forms import RowForm
from apps.reference.admin.importing import import_page
from apps.reference.admin.pages import confirm, user_of
from apps.reference.models import Edition, TableRow
from apps.reference.seeding import held_rows
from apps.reference.spreadsheet import to_rows

STATES = {
    "shipped": "As shipped",
    "edited": "Edited",
    "added": "Added",
    "retired": "Retired",
    "held": "Edited; update held",
}


def one_at_a_time(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def held(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # An upload's preview saves nothing, and on SQLite a lock would hold up everyone's worksheets.
        if request.method != "POST" or (request.FILES and "seen" not in request.POST):
            return view(request, *args, **kwargs)
        with transaction.atomic():
            Edition.hold()
            return view(request, *args, **kwargs)

    return held


class EditorsOnly(admin.ModelAdmin):
    actions = None
    show_facets = admin.ShowFacets.NEVER

    class Media:
        css = {"all": ["css/reference-admin.css"]}

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_authenticated and user_of(request).may_edit_reference

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_module_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def route(self, pattern: str, view: Callable[..., HttpResponse], name: str) -> URLPattern:
        def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponse:
            if not self.has_module_permission(request):
                raise PermissionDenied
            return view(request, **kwargs)

        return path(
            pattern, self.admin_site.admin_view(guarded), name=f"reference_{self.opts.model_name}_{name}"
        )

    @property
    def list_url(self) -> str:
        return reverse(f"admin:reference_{self.opts.model_name}_changelist")


class StateFilter(admin.SimpleListFilter):
    title, parameter_name = "edits", "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return list(STATES.items())

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.value():
            return queryset
        return queryset.filter(pk__in=[row.pk for row in queryset if row.state == self.value()])


class ShownFilter(admin.AllValuesFieldListFilter):
    """Lists each value in the words that the table shows it in."""

    def choices(self, changelist: Any) -> Any:
        shown = {str(value): self.field.shown(value) for value in self.lookup_choices if value}  # type: ignore[attr-defined]
        for choice in super().choices(changelist):
            yield choice | {"display": shown.get(str(choice["display"]), choice["display"] or "None")}


def _search_words(text: str) -> list[str]:
    return re.findall(
        r"\d+-\d+/\d+|\d+/\d+|\d*\.?\d+|[^\W\d_]+", re.sub(r"(\d) (\d+/)", r"\1-\2", tidy(text))
    )


class TableAdmin(EditorsOnly):
    columns: ClassVar[tuple[str, ...]] = ()  # by default, all but the source and the note
    filters: ClassVar[tuple[str, ...]] = ()
    form = RowForm
    ordering = ("pk",)
    search_fields = ("key",)  # shows the box; get_search_results does the work
    empty_value_display = ""

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_module_permission(request) and not self.model.fixed_rows

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("export.<slug:extension>", self.export_view, "export"),
            self.route("import/", one_at_a_time(self.import_view), "import"),
            self.route("<int:pk>/shipped/", one_at_a_time(self.shipped_view), "shipped"),
            *super().get_urls(),
        ]

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        every = (f.name for f in self.model.value_fields() if f.name not in ("source", "note", "retired"))
        return [*map(self._column, self.columns or every), "state_shown"]

    def _column(self, name: str) -> Callable[[TableRow], str]:
        def column(row: TableRow) -> str:
            return row.shown(name)

        # The name becomes the cell's class, by which figures are aligned.
        column.__name__ = f"{name}_{'figure' if hasattr(self.model.field(name), 'unit') else 'text'}"
        return admin.display(description=capfirst(self.model.field(name).verbose_name), ordering=name)(column)

    def get_list_display_links(self, request: HttpRequest, list_display: Any) -> Any:
        return list(list_display)[:1]

    def get_sortable_by(self, request: HttpRequest) -> Any:
        return None

    @admin.display(description="Edits")
    def state_shown(self, row: TableRow) -> str:
        return STATES[row.state]

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [StateFilter, *((name, ShownFilter) for name in self.filters)]

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Any], search_term: str) -> Any:
        """Finds rows by what they show. A figure must match whole: 2 finds neither 1/2 nor 26."""
        if not (wanted := _search_words(search_term)):
            return queryset, False

        def matches(row: TableRow) -> bool:
            size_in = getattr(row, "nominal_in", None)
            named = _search_words(f"{row}, {size_in:g}" if size_in else str(row))
            text = f"{row} {row.source} {row.note}".lower()
            return all(word in (text if word.isalpha() else named) for word in wanted)

        return queryset.filter(pk__in=[row.pk for row in queryset if matches(row)]), False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        title = capfirst(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"title": title, "held": held_rows(), "is_table": True})

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        left_out = (*self.model.key_fields, "unit") if obj else ("retired",)
        return [each.name for each in self.model.value_fields() if each.name not in left_out]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [(None, {"fields": self.get_fields(request, obj)})]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        form.user = request.user
        return form

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """A new row may start as a copy of another."""
        like = self.get_object(request, request.GET["like"]) if "like" in request.GET else None
        if like is None:
            return {}
        copied = like.values() | {"source": "", "note": ""}
        return copied | ({"fitting": like.shown("fitting")} if "fitting" in copied else {})

    def changeform_view(
        self, request: HttpRequest, object_id: Any = None, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        keys = listed(
            [
                getattr(self.model.field(name), "label", self.model.field(name).verbose_name)
                for name in self.model.key_fields
            ]
        )
        context = {
            "key_names": keys,
            "read_by_designs": bool(self.model.row_type),
            "show_save_and_continue": False,
        }
        return one_at_a_time(super().changeform_view)(request, object_id, form_url, context)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        changes.save([form.edit], user_of(request), form.cleaned_data["reason"])

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (row := self.get_object(request, object_id)) is None:
            raise Http404
        return redirect(
            f"{reverse('admin:reference_change_changelist')}?table={self.opts.model_name}&row_id={row.pk}"
        )

    def exported_rows(self, request: HttpRequest) -> list[TableRow]:
        return list(self.get_queryset(request))

    def export_view(self, request: HttpRequest, extension: str) -> HttpResponse:
        title = str(capfirst(self.opts.verbose_name_plural))
        rows = to_rows(self.model, self.exported_rows(request))
        if extension == "csv":
            return download(spreadsheets.write_csv(rows), spreadsheets.CSV_TYPE, title, "csv")
        if extension == "xlsx":
            return download(spreadsheets.write_xlsx(rows, title), spreadsheets.XLSX_TYPE, title, "xlsx")
        raise Http404

    def import_view(self, request: HttpRequest) -> HttpResponse:
        return import_page(request, self.model, self.list_url)

    def shipped_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        row = get_object_or_404(self.model, pk=pk, shipped__isnull=False)
        edits, reason = [changes.Edit.of(row, row.shipped)], "Back to the shipped values"
        return confirm(
            request, f"Use the shipped values for {row}", edits, self.list_url, reason, opts=self.opts
        )
