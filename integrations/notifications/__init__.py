"""Notes what mail and webhooks are to tell. A write only adds a row here."""
