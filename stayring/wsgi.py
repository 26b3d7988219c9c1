"""The WSGI application. `stayring serve` runs it, and so can any other WSGI server."""

import gc

from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import reverse

from stayring.operations.checks import refuse_unfit
from stayring.store import open_store

open_store()
refuse_unfit()
# A server that forks after loading this must not hand one connection to all of its children.
connections.close_all()
application = get_wsgi_application()

# Load every view now, and keep the collector from searching all that code for garbage, which
# would hold up a request now and then by a fifth of a second.
reverse("fleet")
gc.collect()
gc.freeze()
