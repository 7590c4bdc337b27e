from django.urls import path

from apps.reference import views

app_name = "reference"
urlpatterns = [
    path("", views.index, name="index"),
    path("friction/", views.friction, name="friction"),
    path("tables/<slug:slug>/", views.table, name="table"),
    path("calculators/<slug:slug>/", views.calculator, name="calculator"),
]
