from django.apps import AppConfig


class SignoffConfig(AppConfig):
    name = "apps.signoff"

    def ready(self) -> None:
        from apps.projects import loading
        from apps.signoff import freezing

        loading.read_signed_projects_with(freezing.current_calculation)
