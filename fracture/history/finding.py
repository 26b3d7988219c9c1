"""One finding while its records are replayed: its open crack, its cavity and its weld."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from itertools import zip_longest

from fracture.earlier_records import Carried, Join, Site
from fracture.flaw import Flaw
from fracture.history.open_crack import OpenCrack, Surroundings
from fracture.history.records import FindingRecords, InterludeKind, Record
from fracture.merging import Placed
from fracture.methods import is_suitable
from fracture.repair_checks import RETEST_WAIT, closing_faults, is_enlarged
from fracture.schedule import DecisionKind
from fracture.sizing import from_original_surface
from fracture.values import copy_with
from fracture.vocabulary import CLEAN_STATES, Note, State
from fracture.zones import NDT_ZONES

#: A function from a finding to the cavities and welds at its location before today.
Around = Callable[["Finding"], Surroundings]
Step = Callable[[Around], None]


@dataclass(slots=True)
class Joined:
    """A record's join from one day's end until its neighbours change."""

    since: date
    join: Join | None
    #: The latest record of each of the joined cracks.
    members: list["Replayed"] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Replayed:
    """A record with what the replay has found out about it."""

    record: Record
    flaw: Flaw
    #: The record is a clean test, or a repeat of one.
    clean: bool = False
    #: The crack's previous record, whose verdict binds this one if it does not measure the depth.
    bound_by: "Replayed | None" = None
    #: The decision on this record is taken to remove the crack.
    ends_crack: bool = False
    #: The crack as this record left it, if it can join others.
    placed: Placed | None = None
    joins: list[Joined] = field(default_factory=list)

    @property
    def is_closed_test(self) -> bool:
        """Whether the record counts as a clean test only because an engineer closed its review."""
        return self.clean and self.ends_crack


@dataclass(slots=True, eq=False)
class Finding:
    records: FindingRecords
    #: The `id` of each record whose decision turned out not to hold.
    lapsed: Container[int]
    #: The finding's location has records of more than one day.
    in_history: bool
    replayed: list[Replayed] = field(default_factory=list)

    crack: OpenCrack | None = None
    last_found: Replayed | None = None
    last_clean: Replayed | None = None
    #: `ground` is all that has been ground away, and `cavity` is that at its last clean test.
    ground: Site | None = None
    cavity: Site | None = None
    welds: list[Site] = field(default_factory=list)
    #: The state of the last record if that was clean, with no crack or weld since.
    clean_as: State | None = None
    welded_on: date | None = None

    @property
    def id(self) -> str:
        return self.records.id

    def steps(self) -> Iterator[tuple[date, Step]]:
        """Each dated event of the finding, in order.

        None is dated before the one that it follows.
        """
        records = self.records.records
        for record, following in zip_longest(records, records[1:]):
            day = record.flaw.inspected
            yield day, partial(self._take, record)
            for interlude in record.interludes:
                day = max(day, interlude.on)
                if interlude.kind is InterludeKind.WELD:
                    yield day, partial(self._weld, day)
                elif interlude is record.interludes[-1] and interlude.decided_on:
                    yield day, self._not_found
            again = None if record.interludes else record.inspected_again
            if again and (following is None or following.flaw.inspected > again):
                yield max(day, again), self._inspected_again

    def found_before_on(self, day: date) -> Iterator[Replayed]:
        """The open crack's records of that day which a later one has followed."""
        for each in reversed(self.replayed):
            if each.flaw.inspected != day or each.clean:
                return
            if each.placed and each is not self.last_found:
                yield each

    def _take(self, record: Record, around: Around) -> None:
        found = record.flaw.state not in CLEAN_STATES
        self.replayed.append(self._found(record, around) if found else self._repaired(record))

    def _found(self, record: Record, around: Around) -> Replayed:
        flaw, before = record.flaw, self.last_found if self.crack else None
        if self.crack is None:
            self.crack = OpenCrack(around(self), flaw.inspected, flaw, flaw, flaw)
        if self.ground and self.ground is not self.cavity:
            self.crack.ground_to(self.ground)
        carried = self.crack.add(flaw, record.inspection)
        in_weld = True if carried.weld else self.crack.repair_weld
        if in_weld and not flaw.repair_weld and record.in_weld and record.assessable:
            flaw = record.in_weld()
        if before or carried.cavity or carried.weld or carried.depth_from:
            flaw = copy_with(flaw, carried=carried, repair_weld=in_weld)
        self.clean_as = None
        self.last_found = Replayed(record, flaw, bound_by=None if self.crack.measured else before)
        self.last_found.placed = self.crack.placed(self.id)
        return self.last_found

    def _repaired(self, record: Record) -> Replayed:
        flaw, crack = record.flaw, self.crack
        is_cavity = flaw.state == State.GROUND
        site, carried = self._extent(flaw, crack.floor if crack and is_cavity else None)
        repeat = self._is_repeat(flaw, site)
        too_fresh = self.welded_on and flaw.inspected < self.welded_on + RETEST_WAIT
        carried = replace(
            carried,
            cavity=(crack.floor or crack.cavity) if crack and is_cavity else None,
            crack=crack.to_far_edge if crack else None,
            crack_from=crack.latest.inspected if crack else None,
            apart_mm=crack.gap_to(site) if crack else None,
            in_history=self.in_history,
            repeat=repeat,
            welded_on=self.welded_on if too_fresh and not record.early_test_excused else None,
        )
        replayed = Replayed(record, replace(flaw, carried=carried))
        faults = closing_faults(replayed.flaw)
        suitable = Note.METHOD_UNSUITABLE not in faults
        replayed.ends_crack = bool(faults) and suitable and self._is_closed(record)
        replayed.clean = not faults or replayed.ends_crack
        if is_cavity:
            self.ground = site
        elif not repeat or is_enlarged(site, self.welds[-1]):
            self._add_weld(site)
        if replayed.clean:
            self.crack, self.last_clean = None, replayed
            self.ground = self.cavity = site if is_cavity else None
        self.clean_as = flaw.state if replayed.clean else None
        return replayed

    def _is_repeat(self, flaw: Flaw, site: Site) -> bool:
        """Whether this repeats a clean test.

        Newly ground or welded metal needs a suitable method.
        """
        if flaw.state != self.clean_as:
            return False
        tested = self.cavity or self.welds[-1]
        return is_suitable(flaw.method, painted=flaw.painted) or not is_enlarged(site, tested)

    def _extent(self, flaw: Flaw, floor: Site | None) -> tuple[Site, Carried]:
        """The size of a cavity or weld, which is at least all that was ground away before it."""
        depth_mm = flaw.depth_mm and from_original_surface(flaw.depth_mm, floor)
        own = Site(
            finding=self.id,
            on=flaw.inspected,
            length_mm=flaw.length_mm,
            depth_mm=depth_mm,
            position_mm=flaw.position_mm,
        )
        sites = [each for each in (own, self.ground, floor) if each]
        longest = max(sites, key=lambda each: each.length_mm)
        # The floor's depth says nothing of how much further the grinding went.
        deepest = max(filter(None, (own, self.ground)), key=lambda each: each.depth_mm or 0.0)
        site = replace(
            own,
            length_mm=longest.length_mm,
            depth_mm=deepest.depth_mm,
            position_mm=own.position_mm if longest.position_mm is None else longest.position_mm,
        )
        return site, Carried(
            size=site.size,
            length_from=None if longest is own else longest.on,
            depth_from=None if deepest is own else deepest.on,
            on_floor=floor is not None,
        )

    def _weld(self, day: date, _around: Around) -> None:
        """Records a weld, which covers the cavity, or else the flaw as it was last seen."""
        flaw = self.replayed[-1].flaw
        seen = Site(finding=self.id, on=day, length_mm=flaw.length_mm, position_mm=flaw.position_mm)
        self._add_weld(replace(self.ground, on=day) if self.ground else seen)
        self.welded_on, self.clean_as = day, None

    def _add_weld(self, weld: Site) -> None:
        self.welds.append(weld)
        if self.crack:
            self.crack.welded(weld)

    def _not_found(self, _around: Around) -> None:
        if self.crack and self._is_closed(self.replayed[-1].record):
            self.crack, self.replayed[-1].ends_crack = None, True

    def _inspected_again(self, _around: Around) -> None:
        """Ends an old surface crack that a later inspection of the NDT zones would have found."""
        latest, crack = self.replayed[-1], self.crack
        decision, flaw = latest.record.decision, latest.flaw
        if (
            crack
            and crack.size.ligament_mm is None
            and flaw.zone in NDT_ZONES[flaw.turbine]
            and decision
            and decision.kind is DecisionKind.HISTORY
            and self._is_closed(latest.record)
        ):
            self.crack, latest.ends_crack = None, True

    def _is_closed(self, record: Record) -> bool:
        """Whether the record's decision closes its work for good.

        One that expires only defers it.
        """
        decision = record.decision
        closes = decision and decision.kind is not DecisionKind.LEAVE and not decision.expires
        return bool(closes) and id(record) not in self.lapsed
