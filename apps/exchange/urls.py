from django.urls import path

from apps.exchange.views import exports, rows, split, survey

app_name = "exchange"
urlpatterns = [
    path("projects/<int:pk>/survey/", survey.survey, name="survey"),
    path("projects/<int:pk>/pipelines/<uuid:pipeline_id>/import/", rows.rows, name="rows"),
    path("projects/<int:pk>/segments/<uuid:segment_id>/split/", split.split, name="split"),
    path("projects/<int:pk>/export/", exports.exports, name="exports"),
    path("projects/<int:pk>/export.<slug:extension>", exports.export, name="export"),
]
