from django.urls import include, path

from apps.reports import views

app_name = "reports"
urlpatterns = [
    # The attachments' routes were released under this namespace.
    path("", include("apps.attachments.urls")),
    path("blank-worksheets/<slug:sheet>.pdf", views.blank, name="blank"),
]
