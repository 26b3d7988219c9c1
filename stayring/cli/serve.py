"""`stayring serve`, and the `worker` and `beat` that go with it when there is a broker."""

import errno
import logging
import os
import signal
import socket
from contextlib import nullcontext, suppress
from ipaddress import ip_address
from typing import Annotated, Any

import typer

from casefile.translation import gettext as _
from stayring.cli.terminal import notice
from tabular.faults import Fault, InputError

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8000
WEB_THREADS = 8

PortOption = Annotated[
    int, typer.Option("--port", min=0, max=65535, metavar="N", help=_("0 takes any free port."))
]


def serve(
    port: PortOption = DEFAULT_PORT,
    host: Annotated[
        str, typer.Option("--host", metavar="ADDRESS", help=_("The address to listen on."))
    ] = LOOPBACK,
) -> None:
    """Run the service until Ctrl-C."""
    from stayring.store import open_store

    with listen(host, port) as listener:
        open_store()
        _allow_host(host, listener)
        run_service(listener)


def worker(
    concurrency: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="N", help=_("Tasks at a time. One for each core if not given.")
        ),
    ] = None,
) -> None:
    """Assess and render for a service that has REDIS_URL set."""
    app = _app_with_broker()
    from celery.signals import worker_ready

    from stayring.embedded import run_periodic_tasks

    def take_up_work(**details: Any) -> None:
        run_periodic_tasks()
        notice(_("The worker is ready."))

    worker_ready.connect(take_up_work, weak=False)
    process = app.Worker(
        hostname=f"stayring-{os.getpid()}@{socket.gethostname()}",
        pool="prefork" if hasattr(os, "fork") else "threads",
        concurrency=concurrency,
        prefetch_multiplier=1,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
    )
    process.start()
    raise typer.Exit(process.exitcode or 0)


def beat() -> None:
    """Queue the timed tasks for a service that has REDIS_URL set. Run one."""
    app = _app_with_broker()
    notice(_("The timer is running."))
    # This scheduler keeps no file: workers run every timed task as they start anyway.
    app.Beat(scheduler="celery.beat:Scheduler", quiet=True, redirect_stdouts=False).run()


def listen(host: str, port: int) -> socket.socket:
    """Take the port first, so that a refusal comes before any work."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        # To a socket, an empty host means every address, which nobody should get by a slip.
        return socket.create_server((host or LOOPBACK, port), family=family)
    except (OSError, TypeError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            problem = _("Port %(port)d is in use.") % {"port": port}
            remedy = _("Stop what is using it, or choose another with --port.")
        else:
            problem = _("The service cannot listen there: %(error)s.") % {"error": error}
            remedy = _("Check --host and --port.")
        raise InputError([Fault(problem=problem, remedy=remedy)]) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{_as_in_url(host)}:{port}"


def run_service(listener: socket.socket) -> None:
    """Serve the open store until Ctrl-C or SIGTERM."""
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        import waitress
        from django.conf import settings

        from stayring.embedded import background_work
        from stayring.wsgi import application
        from tabular.logs import MAX_LOG_BYTES

        # It warns whenever a request waits for a thread.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        with nullcontext() if settings.REDIS_URL else background_work():
            server = waitress.create_server(
                application,
                sockets=[listener],
                threads=WEB_THREADS,
                ident="Stayring",
                # The largest log, and the rest of its form.
                max_request_body_size=MAX_LOG_BYTES + 2**20,
            )
            notice(_("Serving at %(url)s/ (Ctrl-C stops it).") % {"url": address_of(listener)})
            server.run()
    notice(_("Stopped."))


def _allow_host(host: str, listener: socket.socket) -> None:
    from django.conf import settings

    bound = listener.getsockname()[0]
    if not ip_address(bound).is_unspecified:
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, _as_in_url(host), _as_in_url(bound)]
    elif not os.environ.get("STAYRING_HOSTS"):
        notice(_("Set STAYRING_HOSTS to the names that people will use. Others are refused."))


def _as_in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _app_with_broker() -> Any:
    if not os.environ.get("REDIS_URL"):
        problem = _("REDIS_URL is not set.")
        remedy = _("Set it, or run `stayring serve` alone: it then does this work itself.")
        raise InputError([Fault(problem=problem, remedy=remedy)])
    from celery.signals import setup_logging
    from django.db import connections

    from stayring.store import open_store

    open_store()
    from stayring.celery import app

    connections.close_all()
    # With any receiver here, Celery leaves Django's logging as it is.
    setup_logging.connect(lambda **details: None, weak=False)
    return app
