"""A fleet's dossiers as a zip with a member for each unit, so that one is in memory at a time."""

from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import msgspec

from casefile.dossier import Dossier


def write_dossiers(stream: IO[bytes], dossiers: Iterable[Dossier]) -> None:
    with ZipFile(stream, "w") as archive:
        for position, dossier in enumerate(dossiers):
            member = ZipInfo(f"{position}.json")
            archive.writestr(member, msgspec.json.encode(dossier), ZIP_DEFLATED)


class DossierFile(Sequence[Dossier]):
    """The dossiers in an open file. Each is read anew whenever it is asked for."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._archive = ZipFile(stream)
        self._members = self._archive.infolist()

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, position: Any) -> Any:
        return msgspec.json.decode(self._archive.read(self._members[position]), type=Dossier)

    def __iter__(self) -> Iterator[Dossier]:
        return (self[position] for position in range(len(self)))
