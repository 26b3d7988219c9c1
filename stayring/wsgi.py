"""The WSGI application. `stayring serve` runs it, and so can any other WSGI server."""

from django.core.wsgi import get_wsgi_application
from django.db import connections

from stayring.operations.checks import refuse_unfit
from stayring.store import open_store

open_store()
refuse_unfit()
# A server that forks after loading this must not hand one connection to all of its children.
connections.close_all()
application = get_wsgi_application()
