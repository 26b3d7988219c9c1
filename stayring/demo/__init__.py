"""A made-up fleet to try the service on: `fleet.toml` holds it, and `loading` stores it."""
