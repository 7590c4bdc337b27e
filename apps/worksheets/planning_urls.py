from django.urls import path

from apps.worksheets.views import materials, sizes

_SIZES = "projects/<int:pk>/pipelines/<uuid:pipeline_id>/sizes/"
urlpatterns = [
    path("projects/<int:pk>/materials/", materials.materials, name="materials"),
    path(_SIZES, sizes.sizes, name="sizes"),
    path(_SIZES + "accept/", sizes.accept, name="accept_sizes"),
    path(_SIZES + "lock/", sizes.lock, name="lock_size"),
    path(_SIZES + "head-limit/", sizes.set_head_limit, name="head_limit"),
]
