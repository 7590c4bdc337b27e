import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = get_wsgi_application()

# Load every view before the first request, and spare the garbage collector from searching all that again.
_ = get_resolver().url_patterns
gc.freeze()
