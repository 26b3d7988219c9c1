"""A unit's load spectrum. One is added or voided, and never changed."""

from accounts import audit
from accounts.models import Actor
from accounts.roles import Right
from accounts.write_hooks import Edit
from accounts.writing import before_editing, record_faults, reload, save_void, text_faults
from casefile.codec import fingerprint, to_plain
from casefile.spectrum import Spectrum
from plants.access import writing_at
from plants.models import LoadSpectrum, Unit
from plants.staleness import outdate
from tabular.faults import InputError


def add_spectrum(*, actor: Actor, unit: Unit, spectrum: Spectrum, reason: str = "") -> LoadSpectrum:
    """Replace the unit's spectrum. As with any edit, a milder result needs a reason."""
    with writing_at(actor, Right.REGISTER, unit.place):
        reload(unit)
        record = LoadSpectrum(unit=unit, name=spectrum.source.name, content=to_plain(spectrum))
        log_faults = text_faults("log", f"{spectrum.source.log}{spectrum.source.column}")
        if faults := [*record_faults(record), *text_faults("reason", reason), *log_faults]:
            raise InputError(faults)
        stated = {
            "name": record.name,
            "log": spectrum.source.log,
            "starts": spectrum.source.starts,
            # The fingerprint seals the numbers into the audit trail without listing every row.
            "key": fingerprint(record.content),
        }
        changes = {name: (None, value) for name, value in stated.items() if value}
        event = audit.event(actor, "created", record, record.place, changes, reason)
        before_editing([Edit(record, event)])
        record.save()
        event.subject_id = record.pk
        audit.append([event])
        outdate(unit.locations.live())
    return record


def void_spectrum(*, actor: Actor, spectrum: LoadSpectrum, reason: str) -> None:
    """Void a spectrum. The one before it, if there is one, is used again."""
    with writing_at(actor, Right.REGISTER, spectrum.place):
        reload(spectrum)
        save_void(spectrum, actor=actor, reason=reason)
        outdate(spectrum.unit.locations.live())
