from django.urls import URLPattern, include, path

from apps.worksheets import pages
from apps.worksheets.views import (
    changes,
    files,
    fills,
    materials,
    pipelines,
    projects,
    rows,
    sheets,
    sizes,
    starters,
)


def _sheet_page(route: str, kind: type[pages.Page], name: str) -> list[URLPattern]:
    return [
        path(route, sheets.show, {"kind": kind}, name=name),
        path(f"{route}save/", sheets.save, {"kind": kind}, name=f"{name}-save"),
    ]


_of_a_project = [
    path("", projects.overview, name="overview"),
    path("details/", projects.details, name="details"),
    path("archive/", projects.archive, {"archived": True}, name="archive"),
    path("restore/", projects.archive, {"archived": False}, name="restore"),
    path("changes/", changes.recent, name="changes"),
    path("undo/<int:undo_id>/", changes.undo, name="undo"),
    path("tables/acknowledge/", projects.use_todays_tables, {"release": False}, name="acknowledge"),
    path("tables/use-todays/", projects.use_todays_tables, {"release": True}, name="use-todays"),
    path("tables/use-todays-prices/", projects.use_todays_prices, name="use-todays-prices"),
    path("copy/", files.copy, name="copy"),
    path("design.json", files.design, name="design-file"),
    path("start/<slug:key>/", starters.start, name="start"),
    path("pipes/", sheets.pipes, name="pipes"),
    path("pipelines/", pipelines.first, name="pipelines"),
    path("pipelines/new/", pipelines.new, name="new-pipeline"),
    *_sheet_page("pipelines/<uuid:pipeline_id>/", pages.FrictionPage, "pipeline"),
    *_sheet_page("pipelines/<uuid:pipeline_id>/well/", pages.WellPage, "well"),
    path("pipelines/<uuid:pipeline_id>/profile/", rows.profile, name="profile"),
    path("pipelines/<uuid:pipeline_id>/sizes/", sizes.sizes, name="sizes"),
    path("pipelines/<uuid:pipeline_id>/sizes/accept/", sizes.accept, name="accept-sizes"),
    path("pipelines/<uuid:pipeline_id>/sizes/lock/", sizes.lock, name="lock-size"),
    path("pipelines/<uuid:pipeline_id>/sizes/head-limit/", sizes.set_head_limit, name="head-limit"),
    path("pipelines/<uuid:pipeline_id>/delete/", pipelines.delete, name="delete-pipeline"),
    path("segments/<uuid:segment_id>/details/", rows.details, name="segment"),
    path("working/<uuid:row_id>/", rows.working, name="working"),
    *_sheet_page("thrust-blocks/", pages.ThrustPage, "thrust"),
    path("thrust-blocks/fill/", fills.fill_thrust, name="fill-thrust"),
    *_sheet_page("surge/", pages.SurgePage, "surge"),
    path("surge/fill/", fills.fill_surge, name="fill-surge"),
    path("materials/", materials.materials, name="materials"),
]

app_name = "worksheets"
urlpatterns = [
    path("projects/new/", files.new, name="new"),
    path("projects/upload/", files.upload, name="upload"),
    path("projects/example/", files.example, name="example"),
    path("projects/<int:pk>/", include(_of_a_project)),
]
