"""A new kind of row, or a new key, fails here until the lists that must know it do."""

from typing import get_args

import pytest
from django.apps import apps
from pydantic import BaseModel

from apps.presentation.links import ChangePages
from apps.projects import labels, snapshots
from apps.projects.designfile import schema
from apps.projects.editing import editing
from apps.projects.models import WorksheetRow
from apps.projects.row_kinds import ROW_KINDS
from apps.projects.taking_back import take_back
from tests.addresses import full_project


def parts_within(annotation):
    """Every part of the design file that a type holds, at any depth."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
        for name, field in annotation.model_fields.items():
            if name != "reference":  # Table values have their own list of changes.
                yield from parts_within(field.annotation)
    for each in get_args(annotation):
        yield from parts_within(each)


def test_every_row_model_is_listed():
    assert {kind.model for kind in ROW_KINDS} == {
        model for model in apps.get_models() if issubclass(model, WorksheetRow)
    }


@pytest.mark.parametrize("kind", ROW_KINDS, ids=lambda kind: kind.key)
def test_a_kind_names_its_list_in_the_design_file_and_follows_its_owner(kind):
    owner = kind.model._meta.get_field(kind.owner).related_model.__name__
    holder = schema.DesignFile if owner == "Project" else getattr(schema, owner)
    assert kind.key in holder.model_fields
    assert owner in ["Project", *(each.model_name for each in ROW_KINDS[: ROW_KINDS.index(kind)])]


def test_a_row_of_every_kind_can_be_deleted_and_brought_back_whole(make_project, people, designer_client):
    def content():
        state = snapshots.snapshot(project)
        rows = {key: row | {"version": 0, "position": 0} for key, row in state.items()}
        return rows, dict(snapshots.row_lists(state))

    project = full_project(make_project, people)
    before = content()
    for kind in ROW_KINDS:
        with editing(project, people.designer) as edit:
            kind.rows(project.pk).order_by("position").last().delete()
        assert edit.undo.label.startswith(f"Deleted the {kind.noun} “")
        assert designer_client.get(ChangePages(project).url(edit.undo), follow=True).status_code == 200
        take_back(project, edit.undo.pk, people.designer)
        assert content() == before


def test_every_key_of_the_design_file_has_a_label():
    keys = {
        field.alias or name
        for part in parts_within(schema.DesignFile)
        if part is not schema.DesignFile
        for name, field in part.model_fields.items()
    }
    assert {"drawdown_ft", "from", "refill_hours"} <= keys
    assert sorted(key for key in keys - {kind.key for kind in ROW_KINDS} if not labels.has_label(key)) == []
