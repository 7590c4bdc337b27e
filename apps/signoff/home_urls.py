from django.urls import path

from apps.signoff.views.home import home

urlpatterns = [path("", home, name="home")]
