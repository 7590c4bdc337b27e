from django.urls import path
from django.views.generic import TemplateView

from apps.accounts.access import project_readers

app_name = "worksheets"
_soon = project_readers(TemplateView.as_view(template_name="base.html"))
urlpatterns = [
    path("projects/new/", _soon, name="new"),
    path("projects/upload/", _soon, name="upload"),
    path("projects/<int:pk>/", _soon, name="overview"),
    path("projects/<int:pk>/details/", _soon, name="details"),
    path("projects/<int:pk>/undo/<int:undo_id>/", _soon, name="undo"),
    path("projects/<int:pk>/pipelines/", _soon, name="pipelines"),
    path("projects/<int:pk>/pipelines/<uuid:pipeline_id>/", _soon, name="pipeline"),
    path("projects/<int:pk>/thrust-blocks/", _soon, name="thrust"),
    path("projects/<int:pk>/surge/", _soon, name="surge"),
]
