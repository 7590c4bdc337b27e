"""People and offices, for admins. Nobody sees or types another person's password."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path

from apps.accounts import lockout, passwords
from apps.accounts.models import Office, Role, User
from apps.common.conflicts import Conflict, both_values, version_of
from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES

admin.site.unregister(auth_admin.Group)  # type: ignore[attr-defined]

ROLE_HELP = (
    "Field staff design, check and, with authority, approve. Read-only accounts open and print projects. "
    "Reference editors keep the tables, and see no projects. Admins are field staff who also keep the "
    "tables, people and offices."
)


def _authority_field(practice: str) -> forms.Field:
    choices = [("", "None"), *((number, f"Up to class {name}") for number, name in JOB_CLASSES.items())]
    return forms.TypedChoiceField(label=PRACTICES[practice], choices=choices, coerce=int, required=False)


class GuardedForm(forms.ModelForm):
    """Refuses a stale page, which could give back a right that another admin has just taken away."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    changed_values: Conflict = []

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        return version_of(self) if field_name == "seen" else super().get_initial_for_field(field, field_name)

    def clean(self) -> None:
        super().clean()
        if not self.instance.pk:
            return
        saved = type(self)(instance=self.instance)
        self.changed_values = both_values(self, saved)
        if self.data.get("seen") != (version := version_of(saved)):
            self.add_error(None, "Someone changed this after your page was drawn. Save again to keep yours.")
            for label, theirs, mine in both_values(self, saved):
                self.add_error(None, f"{label}: theirs is {theirs or 'blank'}, yours is {mine or 'blank'}.")
            data: Any = self.data
            self.data = data.copy()
            self.data["seen"] = version


class PersonForm(GuardedForm):
    authority_430 = _authority_field("430")
    authority_516 = _authority_field("516")

    class Meta:
        widgets = {"offices": forms.CheckboxSelectMultiple}
        help_texts = {"role": ROLE_HELP}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["offices"].widget.can_add_related = False  # Its pop-up cannot add a tick box.
        if self.instance.pk:
            for each in self.instance.authorities.all():
                self.initial[f"authority_{each.practice}"] = each.job_class
        elif len(offices := Office.objects.all()[:2]) == 1:
            self.initial["offices"] = list(offices)

    def save_authority(self) -> None:
        held = self.instance.authorities
        for practice in PRACTICES:
            if job_class := self.cleaned_data[f"authority_{practice}"]:
                held.update_or_create(practice=practice, defaults={"job_class": job_class})
            else:
                held.filter(practice=practice).delete()

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        role = typed.get("role", self.instance.role)
        if not typed.get("is_active", True):
            return
        if role in (Role.MEMBER, Role.ADMIN) and typed.get("title") == "":
            self.add_error("title", "Someone who signs designs needs a title.")
        if role in (Role.MEMBER, Role.READER) and "offices" in typed and not typed["offices"]:
            self.add_error("offices", "Choose at least one, or they will see no projects.")


class PlainAdmin(admin.ModelAdmin):
    form = GuardedForm
    actions = None
    show_facets = admin.ShowFacets.NEVER

    def changeform_view(self, request: HttpRequest, object_id: Any = None, *args: Any, **kwargs: Any) -> Any:
        if request.method != "POST" or not str(object_id).isdecimal():
            return super().changeform_view(request, object_id, *args, **kwargs)
        with transaction.atomic():
            # Two saves queue here, so the second is held against the first.
            self.model.objects.select_for_update().filter(pk=object_id).exists()
            return super().changeform_view(request, object_id, *args, **kwargs)

    def construct_change_message(
        self, request: HttpRequest, form: Any, formsets: Any, add: bool = False
    ) -> Any:
        """The history gives each value before and after."""
        changed = [
            f"{label}: from {old or 'blank'} to {new or 'blank'}." for label, old, new in form.changed_values
        ]
        return " ".join(changed) or super().construct_change_message(request, form, formsets, add)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": str(self.opts.verbose_name_plural).capitalize()})


@admin.register(User)
class PersonAdmin(PlainAdmin):
    form = PersonForm
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "first_name",
                    "last_name",
                    "title",
                    "username",
                    "email",
                    "role",
                    "offices",
                    "is_active",
                    "seen",
                ]
            },
        ),
        ("Job approval authority", {"fields": [f"authority_{practice}" for practice in PRACTICES]}),
    ]
    list_display = ["name", "username", "title", "role", "office_names", "authority", "is_active"]
    list_filter = ["role", "offices", "is_active"]
    search_fields = ["first_name", "last_name", "username", "email", "title"]
    ordering = ["-is_active", "last_name", "first_name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("offices", "authorities")

    @admin.display(ordering="last_name")
    def name(self, user: User) -> str:
        return str(user)

    @admin.display(description="Offices")
    def office_names(self, user: User) -> str:
        return ", ".join(each.name for each in user.offices.all())

    @admin.display(description="Approval authority")
    def authority(self, user: User) -> str:
        return ", ".join(
            f"{each.practice}: {each.get_job_class_display()}" for each in user.authorities.all()
        )

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """No admin can demote or deactivate themselves, so one always remains."""
        return ["role", "is_active"] if obj == request.user else []

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        person = kwargs.get("obj")
        context["locked_out"] = person and lockout.is_locked_out(person)
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        if not change:
            obj.set_unusable_password()
        obj.save()
        form.save_authority()

    def response_add(self, request: HttpRequest, obj: User, post_url_continue: Any = None) -> HttpResponse:
        if not obj.is_active:
            return super().response_add(request, obj, post_url_continue)
        messages.success(request, f"{obj} is added.")
        return redirect("admin:accounts_user_password_link", obj.pk)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("<int:pk>/password-link/", view(self.password_link), name="accounts_user_password_link"),
            path("<int:pk>/unlock/", view(self.unlock), name="accounts_user_unlock"),
            *super().get_urls(),
        ]

    def _person(self, request: HttpRequest, pk: int) -> User:
        # The site lets reference editors in too.
        if not self.has_change_permission(request):
            raise PermissionDenied("Only an admin may do that.")
        return get_object_or_404(User, pk=pk, is_active=True)

    def password_link(self, request: HttpRequest, pk: int) -> HttpResponse:
        """It takes a POST, so that each link that is made stands in the person's history."""
        person = self._person(request, pk)
        context = {"title": f"Password link for {person}", "person": person, "days": passwords.link_days()}
        if request.method == "POST":
            site = settings.SITE_URL or request.build_absolute_uri("/").rstrip("/")
            context["link"] = site + passwords.password_path(person)
            self.log_change(request, person, "Made a link to set the password.")
        return render(
            request, "admin/accounts/user/password_link.html", self.admin_site.each_context(request) | context
        )

    def unlock(self, request: HttpRequest, pk: int) -> HttpResponse:
        person = self._person(request, pk)
        if request.method == "POST":
            lockout.unlock(person)
            self.log_change(request, person, "Unlocked.")
            messages.success(request, f"{person} can sign in again.")
        return redirect("admin:accounts_user_change", pk)


@admin.register(Office)
class OfficeAdmin(PlainAdmin):
    """One that has projects or staff cannot be deleted."""

    list_display = ["name", "people", "allows_self_check", "time_zone"]
    search_fields = ordering = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Office]:
        return (
            super().get_queryset(request).annotate(active=Count("members", filter=Q(members__is_active=True)))
        )

    @admin.display(ordering="active")
    def people(self, office: Any) -> int:
        return office.active

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Django's refusal would list the projects by name, to an admin who may not be in that office.
        return super().has_delete_permission(request, obj) and not (
            obj and (obj.projects.exists() or obj.members.filter(is_active=True).exists())
        )
