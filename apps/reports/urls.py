from django.urls import path

from apps.reports import views

app_name = "reports"
urlpatterns = [
    path("projects/<int:pk>/attachments/", views.attachment_list, name="attachments"),
    path("projects/<int:pk>/attachments/add/", views.add_attachment, name="add-attachment"),
    path("projects/<int:pk>/attachments/<uuid:attachment_id>/", views.open_attachment, name="attachment"),
    path(
        "projects/<int:pk>/attachments/<uuid:attachment_id>/remove/",
        views.remove_attachment,
        name="remove-attachment",
    ),
    path("blank-worksheets/<slug:sheet>.pdf", views.blank, name="blank"),
]
