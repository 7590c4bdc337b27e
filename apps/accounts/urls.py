from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.accounts import passwords, views
from apps.accounts.access import public, signed_in

app_name = "accounts"
urlpatterns = [
    path("sign-in/", public(views.SignIn.as_view()), name="sign-in"),
    path("signed-in/", views.signed_in_again, name="signed-in"),
    path("sign-out/", public(LogoutView.as_view(next_page="accounts:sign-in")), name="sign-out"),
    path("account/", views.account, name="account"),
    path("account/password/", signed_in(passwords.ChangePassword.as_view()), name="change-password"),
    path("password/", public(passwords.forgot_password), name="forgot-password"),
    path("password/<uidb64>/<token>/", public(passwords.SetPassword.as_view()), name="set-password"),
    path("setup/<token>/", views.first_admin, name="first-admin"),
]
