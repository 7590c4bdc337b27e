from django.apps import AppConfig


class ProjectsConfig(AppConfig):
    name = "apps.projects"

    def ready(self) -> None:
        from apps.projects import table_usage
        from apps.reference import usage

        usage.register(table_usage)
