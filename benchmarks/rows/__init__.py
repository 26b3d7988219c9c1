"""The rows of `waiting.py`. Each takes a `Trial` of one version, and yields its `Figure`s."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from made_up import findings_file
from people import Person
from running import Running
from set_ups import PEOPLE, PRESENT, Service, Store, Stores, Version


class Figure(NamedTuple):
    name: str
    value: float
    unit: str = ""
    #: The goal is either the largest value, or the largest share of version 0.2.0's value.
    most: float | None = None
    most_share: float | None = None


@dataclass
class Trial:
    stores: Stores
    version: Version
    set_up: str
    scale: float

    @property
    def is_baseline(self) -> bool:
        return self.version != PRESENT

    def scaled(self, full_size: int, least: int = 1) -> int:
        return max(least, round(full_size * self.scale))

    def small_fleet(self) -> str:
        return findings_file(self.scaled(200, least=PEOPLE))

    def store(self, table: str) -> Store:
        return self.stores.get(self.version, self.set_up, table)

    @contextmanager
    def serving(self, table: str, *, counting: bool = False) -> Iterator[Running]:
        """Serve a copy of the store with that table of findings, once start-up's work is done."""
        with self.stores.copy(self.version, self.set_up, table) as service:
            settings = {"DJANGO_SETTINGS_MODULE": "counting_settings"} if counting else {}
            running = self.start(service, table, **settings)
            yield running
            running.check_logs()

    def start(self, service: Service, table: str, **environment: str) -> Running:
        service.start(**environment)
        if service.has_broker:
            service.spawn("beat", **environment)
        people = [Person(service.port, **account) for account in self.store(table).accounts]
        running = Running(service, self.version, people)
        running.settle()
        return running
