"""Backs a store up to one archive, and restores it to either kind of database."""
