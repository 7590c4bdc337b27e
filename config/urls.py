from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("apps.signoff.home_urls")),
    path("", include("apps.accounts.urls")),
    path("", include("apps.worksheets.urls")),
    path("", include("apps.signoff.urls")),
    path("", include("apps.reports.urls")),
    path("", include("apps.exchange.urls")),
    path("", include("apps.operations.urls")),
    path("reference/", include("apps.reference.urls")),
    path("admin/", admin.site.urls),
]
