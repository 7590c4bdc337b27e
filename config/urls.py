from django.contrib import admin
from django.urls import include, path

from apps.signoff.views.home import home

urlpatterns = [
    path("", home, name="home"),
    path("", include("apps.accounts.urls")),
    path("", include("apps.worksheets.urls")),
    path("", include("apps.signoff.urls")),
    path("", include("apps.reports.urls")),
    path("", include("apps.exchange.urls")),
    path("reference/", include("apps.reference.urls")),
    path("admin/", admin.site.urls),
]

handler400 = "apps.operations.errors.bad_request"
handler403 = "apps.operations.errors.forbidden"
handler404 = "apps.operations.errors.not_found"
handler500 = "apps.operations.errors.server_error"
