"""The change history, reverting, and the updates that an admin's edits held back."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst

from apps.common.errors import BadInput
from apps.reference import changes
from apps.reference.admin.base import EditorsOnly, one_at_a_time
from apps.reference.admin.pages import confirm, page, user_of
from apps.reference.models import TABLES, Change
from apps.reference.seeding import held_rows


class TableFilter(admin.SimpleListFilter):
    title = parameter_name = "table"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        return [(model._meta.model_name, capfirst(model._meta.verbose_name_plural)) for model in TABLES]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(table=self.value()) if self.value() else queryset


@admin.register(Change)
class ChangeAdmin(EditorsOnly):
    list_display = ("at", "who", "row", "what", "reason", "revert")
    list_display_links = None
    list_filter = (TableFilter, "at")
    list_per_page = 50
    search_fields = ("label", "reason", "by__first_name", "by__last_name")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/revert/", one_at_a_time(self.revert_view), "revert"),
            self.route("held/", one_at_a_time(self.held_view), "held"),
            *super().get_urls(),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("by")

    @admin.display(description="Who")
    def who(self, change: Change) -> str:
        return str(change.by or "Gradeline")

    @admin.display(description="Row", ordering="label")
    def row(self, change: Change) -> str:
        url = reverse(f"admin:reference_{change.table}_change", args=[change.row_id])
        table = capfirst(change.model._meta.verbose_name_plural)
        return format_html('<a href="{}">{}</a><br>{}', url, change.label, table)

    @admin.display(description="Before and after")
    def what(self, change: Change) -> str:
        found = changes.differences(change.model, change.before, change.after)
        if change.before is None:
            return "Added. " + "; ".join(f"{each.field}: {each.after}" for each in found)
        lines = ((each.field, each.before or "empty", each.after or "empty") for each in found)
        return format_html_join("", "<div>{}: {} → <strong>{}</strong></div>", lines) or "No value changed"

    @admin.display(description="Revert")
    def revert(self, change: Change) -> str:
        return format_html(
            '<a href="{}">Revert</a>', reverse("admin:reference_change_revert", args=[change.pk])
        )

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": "Change history", "held": held_rows()})

    def changeform_view(
        self, request: HttpRequest, object_id: Any = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        """The list shows all that there is to a change, which nobody may edit."""
        if request.method == "POST" or object_id is None or not self.has_view_permission(request):
            raise PermissionDenied
        return redirect(self.list_url)

    def revert_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        change = get_object_or_404(Change, pk=pk)
        batch, whole = Change.objects.filter(batch=change.batch), "all" in request.GET
        title = "Revert all that was saved together" if whole else f"Revert a change to {change.label}"
        context = {"opts": self.opts, "change": change, "together": 0 if whole else batch.count() - 1}
        try:
            edits = [changes.reversal(each) for each in (batch.order_by("pk") if whole else [change])]
        except BadInput as error:
            return page(request, "confirm", title, refusal=str(error), back=self.list_url, **context)
        return confirm(request, title, edits, self.list_url, f"Reverted: {change.reason}"[:500], **context)

    def held_view(self, request: HttpRequest) -> HttpResponse:
        rows = {f"{row._meta.model_name}-{row.pk}": row for row in held_rows()}
        if request.method == "POST":
            if row := rows.get(request.POST.get("keep", "")):
                row.update_held = False
                reason = "Kept in place of the values that a new version shipped"
                changes.save([changes.Edit(row, row.values())], user_of(request), reason)
                messages.success(request, f"Kept the edited values of {row}.")
            return redirect(request.path)
        listed = [
            {
                "name": name,
                "edit": changes.Edit.of(row, row.shipped),
                "url": reverse(f"admin:reference_{row._meta.model_name}_shipped", args=[row.pk]),
            }
            for name, row in rows.items()
        ]
        return page(request, "held", "Updates held back", rows=listed, opts=self.opts, back=self.list_url)
