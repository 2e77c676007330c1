"""The application for any WSGI server."""

from django.core.wsgi import get_wsgi_application

from rtmweb.database.presence import stay_present
from rtmweb.startup import start_django

start_django()
stay_present()
application = get_wsgi_application()
