from django.contrib.auth import views as auth_views
from django.urls import path

from apps.accounts.access import public

app_name = "accounts"
urlpatterns = [
    path(
        "sign-in/",
        public(auth_views.LoginView.as_view(template_name="accounts/sign_in.html")),
        name="sign-in",
    ),
    path("sign-out/", public(auth_views.LogoutView.as_view(next_page="accounts:sign-in")), name="sign-out"),
]
