from django.urls import path

from apps.attachments import views

_ATTACHMENT = "projects/<int:pk>/attachments/<uuid:attachment_id>/"
urlpatterns = [
    path("projects/<int:pk>/attachments/", views.attachment_list, name="attachments"),
    path("projects/<int:pk>/attachments/add/", views.add_attachment, name="add-attachment"),
    path(_ATTACHMENT, views.open_attachment, name="attachment"),
    path(_ATTACHMENT + "rename/", views.rename_attachment, name="rename-attachment"),
    path(_ATTACHMENT + "move/", views.move_attachment, name="move-attachment"),
    path(_ATTACHMENT + "remove/", views.remove_attachment, name="remove-attachment"),
]
