from django.urls import path
from django.views.generic import TemplateView

from apps.accounts.access import signed_in

urlpatterns = [path("", signed_in(TemplateView.as_view(template_name="base.html")), name="home")]
