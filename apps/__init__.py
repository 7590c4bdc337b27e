from apps import aliases

aliases.install()
