"""Pages for what goes out: calendars, work orders, exports, mail and webhooks."""
