from django.contrib.auth.decorators import login_not_required

from stayring.web.feeds import views
from stayring.web.support.routing import page

urlpatterns = [
    page("calendars/", views.links, "calendars"),
    page("calendars/new/", views.new_link, "calendar-new", "GET POST"),
    page("calendars/<int:pk>/revoke/", views.revoke, "calendar-revoke", "POST"),
    # Public: calendars keep this address.
    page("calendar/<slug:secret>.ics", login_not_required(views.feed), "calendar-feed"),
    page("work-orders.xlsx", views.orders_xlsx, "work-orders-xlsx"),
    page("work-orders.csv", views.orders_csv, "work-orders-csv"),
]
