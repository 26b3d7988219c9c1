from functools import partial

from django.contrib.auth.decorators import login_not_required

from integrations.work_orders import TableFormat
from stayring.web.common.routing import FORM, page
from stayring.web.integrations import calendars, exports, mail, webhooks

urlpatterns = [
    page("calendars/", calendars.links, "calendars"),
    page("calendars/new/", calendars.new_link, "calendar-new", FORM),
    page("calendars/<int:pk>/revoke/", calendars.revoke, "calendar-revoke", "POST"),
    # This address is public and must never change, because calendars keep it.
    page("calendar/<slug:secret>.ics", login_not_required(calendars.feed), "calendar-feed"),
    page("work-orders.xlsx", partial(calendars.orders, fmt=TableFormat.XLSX), "work-orders-xlsx"),
    page("work-orders.csv", partial(calendars.orders, fmt=TableFormat.CSV), "work-orders-csv"),
    page("exports/", exports.tables, "exports"),
    page("exports/<str:name>", exports.download, "export-table"),
    page("account/mail/", mail.choose, "account-mail", FORM),
    page("organisations/<int:pk>/webhooks/", webhooks.webhooks, "webhooks"),
    page("organisations/<int:pk>/webhooks/new/", webhooks.new_webhook, "webhook-new", FORM),
    page("webhooks/<int:pk>/", webhooks.webhook, "webhook"),
    page("webhooks/<int:pk>/ping/", webhooks.ping, "webhook-ping", "POST"),
    page("webhooks/<int:pk>/start/", webhooks.start_again, "webhook-start", FORM),
    page("webhooks/<int:pk>/remove/", webhooks.remove, "webhook-void", FORM),
    page("deliveries/<int:pk>/again/", webhooks.send_again, "delivery-again", "POST"),
]
