from django.contrib.admin.apps import AdminConfig as DjangoAdminConfig


class AdminConfig(DjangoAdminConfig):
    """Stands in INSTALLED_APPS for django.contrib.admin."""

    default_site = "apps.accounts.site.AdminSite"
