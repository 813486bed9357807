"""When a dated log was being kept, as a whole and at each site. The user's dates have the last word."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.history.lapses import THIN, Lapse, find_lapses, surprise
from core.history.provenance import DoubtKind, RecordingDoubt
from core.importing.layouts.open_orders import open_orders_column
from core.importing.layouts.records import Records
from core.importing.layouts.sites import Sites, sites_of
from core.importing.layouts.stated_dates import lasting
from core.importing.questions import Answer, ImportQuestion, Unsettled
from core.importing.spelling.dates import DAY, written
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Integers

_FEWEST_ASSETS = 3
"""The silence of fewer may be a standstill, or a repair that worked."""
_LIKE_THE_OTHERS = 0.05
_MOST_SLIPS, _YEAR = 3, 365.25 * DAY
_OWN_PACE = 10
"""So many repeated records in a stretch show the pace of the assets that they are on."""
_DOUBTS: dict[str, DoubtKind] = {"start": "thin-start", "end": "thin-end", "hole": "hole"}


@dataclass(frozen=True)
class LogPeriod:
    """When the log was being kept. Days are written as 2024-03-31, and both ends are included."""

    first: str
    last: str
    holes: tuple[tuple[str, str], ...] = ()
    """The first and the last day of each stretch in between that is taken as unobserved."""
    phrase: str = ""
    """Such as "2 thin months at the start left out". Empty if there is nothing to say."""


class Hole(NamedTuple):
    systems: Flags
    start: float
    stop: float


class Keeping:
    """Finding it leaves out the rows that lie in the lapses. Moments are in seconds since 1970."""

    def __init__(self, records: Records, when: Floats, seen: Flags, born: Floats, gone: Floats):
        """`born` and `gone` are each system's stated dates, or NaN."""
        self._records, self._when, self._born, self._gone = records, when, born, gone
        self.seen = seen
        """The rows that show a system in use, less those in lapses."""
        self.since = self.until = np.nan
        """Where an edge of the log was cut."""
        self.joined, self.left = np.full((2, born.size), np.nan)
        """For each system, where its site's records begin late or stop early."""
        self.holes: list[Hole] = []
        self._doubts = records.ledger.doubts
        self._phrases: list[str] = []
        self._thin_days = 0
        self._is_sign = ~records.means("entry", "end", "retired")
        self._everyone = np.ones(born.size, bool)
        self._day = np.nan_to_num(when // DAY).astype(np.int64)
        if self._rows.any():
            self._look_at_all()
            self._look_at_failures()
            self._look_at_sites()

    def period(self, opening: float, closing: float) -> LogPeriod:
        holes = sorted((_day(it.start), _day(it.stop - DAY)) for it in self.holes if it.systems.all())
        taken = [f"{wording.counted(len(holes), 'gap')} taken as unobserved"] * bool(holes)
        taken += [f"{_thin(self._thin_days)} kept"] * bool(self._thin_days)
        return LogPeriod(_day(opening), _day(closing), tuple(holes), "; ".join(self._phrases + taken))

    def clock(self, moments: Floats) -> Floats:
        """Stands still in the holes of the whole log."""
        holes = (np.clip(moments, it.start, it.stop) - it.start for it in self.holes if it.systems.all())
        return moments - sum(holes, np.zeros(moments.shape))

    @property
    def _rows(self) -> Flags:
        return self.seen & self._is_sign

    def _look_at_all(self) -> None:
        rows = self._rows
        first, last = self._days_spanned()
        if header := open_orders_column(self._records, self._when, rows):
            reason = "the file holds only orders that are still open, so most older ones are missing"
            self._doubts.append(RecordingDoubt("open-orders", _day(first * DAY), _day(last * DAY), reason))
            self._phrases.append("open orders only")
            self._records.ledger.note(
                "open-orders",
                f"Nearly every order is still open, by “{header}”. Those that were closed are missing, so "
                "failures seem to rise and every rate is too low. Export the closed orders too.",
            )
            return
        lapses = self._lapses(rows, self._everyone, self._days_spanned())
        for lapse in lapses:
            if lapse.place == "hole" or not self._is_small_fleet(lapse, rows):
                is_firm = lapse.place != "hole" or self._has_several(rows)
                self._settle(lapse, rows, "record", is_firm=is_firm)

    def _look_at_failures(self) -> None:
        """A file of services may cover other dates, and a calendar of planned work runs on."""
        records = self._records
        rows = self._rows & records.means("failure")
        if not rows.any() or np.array_equal(rows, self._rows) or self._has_open_orders:
            return
        is_apart = bool(records.recipe.pm_files or records.fields.table.parts)
        for lapse in self._lapses(rows, self._everyone, self._days_spanned()):
            # Assets of a known age may simply not have begun to wear.
            is_odd = lapse.place == "end" or (lapse.place == "start" and np.isnan(self._born).any())
            if lapse.is_clear and (is_apart or is_odd):
                is_firm = is_apart or (lapse.place == "end" and self._has_several(rows))
                self._settle(lapse, rows, "failure", is_firm=is_firm)

    def _look_at_sites(self) -> None:
        records = self._records
        if records.recipe.windows != "auto" or self._has_open_orders:
            return
        if not (sites := sites_of(records, self._when, self._rows)):
            return
        told: dict[str, list[str]] = {"start": [], "end": [], "hole": []}
        rows, site_of_row, days = self._rows, sites.of_system[records.system], self._days_spanned()
        site_of_row = np.where(rows, site_of_row, -1).astype(np.int16)
        for site, name in enumerate(sites.names):
            systems, own = sites.of_system == site, site_of_row == site
            if np.count_nonzero(systems) < 2:
                continue
            for lapse in self._lapses(np.flatnonzero(own), systems, days):
                # A kind of asset may rest, or be cured. Only a place stops keeping records.
                may_stop = sites.are_places or (lapse.place == "end" and np.isnan(self._born[systems]).all())
                is_free = lapse.place != "hole" or not records.recipe.unobserved
                if not (lapse.is_clear and is_free and (may_stop or lapse.place == "start")):
                    continue
                if lapse.place != "hole" and self._is_small_fleet(lapse, own):
                    continue
                start, stop = lapse.first * DAY, lapse.stop * DAY
                self._leave_out(own & self._within(lapse), "a date when its site kept no log")
                if lapse.place == "start":
                    self.joined[systems] = stop
                    told["start"].append(f"“{name}” on {_day(stop)}")
                elif lapse.place == "end":
                    self.left[systems] = self._when[own & self.seen].max()
                    told["end"].append(f"“{name}” on {_day(start - DAY)}")
                else:
                    self.holes.append(Hole(systems, start, stop))
                    told["hole"].append(f"“{name}” from {_day(start)} to {_day(stop - DAY)}")
        if len(told["start"]) > 1:
            for site, day in self._late_too(sites).items():
                self.joined[sites.of_system == site] = day * DAY
                told["start"].append(f"“{sites.names[site]}” on {_day(day * DAY)}")
        for place, what in (("start", "begin late"), ("end", "stop early"), ("hole", "have a gap")):
            if told[place]:
                records.ledger.note(
                    "site-period",
                    f"By “{sites.header}”, the records {what} for {wording.listed(told[place])}. The silent "
                    "time does not count as service. To count it, import “Everything” (--windows common).",
                )
        if late := len(told["start"]):
            self._phrases.append(f"{late} of {len(sites.names)} in “{sites.header}” joined late")

    def _late_too(self, sites: Sites) -> dict[int, int]:
        """Where several sites clearly joined late, less evidence will do for a small one. Gives the days."""
        (first, last), rows, found = self._days_spanned(), self._rows, {}
        site_of_row = sites.of_system[self._records.system]
        for site in range(len(sites.names)):
            systems, days = sites.of_system == site, np.unique(self._day[rows & (site_of_row == site)])
            if days.size > 1 and np.isnan(self.joined[systems]).all():
                opening = max(first, np.nan_to_num(self._born[systems] // DAY, nan=first).min())
                expected = max(days[0] - opening, 0) * (days.size - 1) / (last - days[0])
                if surprise(expected, 0, days.size - 1) > -np.log(_LIKE_THE_OTHERS):
                    found[site] = int(days[0])
        return found

    @property
    def _has_open_orders(self) -> bool:
        return any(doubt.kind == "open-orders" for doubt in self._doubts)

    def _days_spanned(self) -> tuple[int, int]:
        days = self._day[self._rows]
        return int(days.min()), int(days.max())

    def _lapses(self, rows: Flags | Integers, systems: Flags, days: tuple[int, int]) -> list[Lapse]:
        """In days since 1970. Of several clear ones at an edge, only the widest."""
        first, size = days[0], days[1] - days[0] + 1
        pairs = np.sort(self._records.system[rows].astype(np.int64) * size + self._day[rows] - first)
        signs = np.bincount(pairs[np.diff(pairs, prepend=-1) != 0] % size, minlength=size).astype(float)
        comes = np.nan_to_num(self._born[systems] // DAY - first, nan=0).clip(0, size)
        goes = np.nan_to_num(self._gone[systems] // DAY - first + 1, nan=size).clip(0, size)
        change = np.subtract(*(np.bincount(it.astype(np.intp), minlength=size + 1) for it in (comes, goes)))
        service = np.cumsum(change[:-1]).astype(float)
        for hole in self.holes:
            if hole.systems[systems].all():
                service[max(int(hole.start // DAY) - first, 0) : max(int(hole.stop // DAY) - first, 0)] = 0
        found: dict[object, Lapse] = {}
        for at, it in enumerate(find_lapses(signs, service)):
            lapse = replace(it, first=first + it.first, stop=first + it.stop)
            found[at if it.place == "hole" else (it.place, it.is_clear)] = lapse
        return list(found.values())

    def _within(self, lapse: Lapse) -> Flags:
        return (self._day >= lapse.first) & (self._day < lapse.stop)

    def _has_several(self, rows: Flags) -> bool:
        return bool(np.count_nonzero(self._records.any_of_each(rows)) >= _FEWEST_ASSETS)

    def _is_small_fleet(self, lapse: Lapse, rows: Flags) -> bool:
        """Whether the few assets that have records in a thin edge go at their usual pace there."""
        records, inside = self._records, rows & self._within(lapse)
        present = records.any_of_each(inside)
        repeats = np.count_nonzero(inside) - np.count_nonzero(present)
        length = np.nansum(records.most(self._when, inside) - records.least(self._when, inside))
        if repeats < _OWN_PACE or length < (lapse.stop - lapse.first) * DAY / 2:
            return False
        outside = np.ptp(self._day[rows & ~inside]) + 1
        usual = np.count_nonzero(rows & ~inside & present[records.system]) / outside
        return bool(repeats / (lapse.stop - lapse.first) > usual / THIN)

    def _settle(self, lapse: Lapse, rows: Flags, noun: str, *, is_firm: bool) -> None:
        """Take a lapse out if it is beyond doubt and the user leaves it open; otherwise mark it."""
        recipe, note = self._records.recipe, self._records.ledger.note
        if self._is_stated(lapse):
            return
        first, stop = lapse.first, lapse.stop
        if lapse.place != "hole":
            first, stop = max(first, self._days_spanned()[0]), min(stop, self._days_spanned()[1] + 1)
        within, start, end = self._within(lapse), _day(first * DAY), _day((stop - 1) * DAY)
        count = int(np.count_nonzero(rows & within & self.seen))
        held = f"only {wording.counted(count, noun)}" if count else f"no {noun}"
        fact = f"{start} to {end} holds {held}, far fewer than the time beside it" if count else ""
        fact = fact or f"there is {held} from {start} to {end}"
        if lapse.place == "start":
            to_cut, to_keep = _setting_date("since", _day(stop * DAY)), _setting_date("since", start)
        elif lapse.place == "end":
            to_cut, to_keep = _setting_date("until", _day((first - 1) * DAY)), _setting_date("until", end)
        else:
            to_cut = f"mark that time as lost in the import (--unobserved {start}..{end})"
            to_keep = "import “Everything” (--windows common)"
        is_free = recipe.windows == "auto" and not (lapse.place == "hole" and recipe.unobserved)
        if not (lapse.is_clear and is_firm and is_free):
            self._doubts.append(RecordingDoubt(_DOUBTS[lapse.place], start, end, fact))
            advice = f"If records are missing, {to_cut}."
            if lapse.place == "hole" and (within & self._records.means("failure")).any():
                advice = "Check whether records are missing."
            code = "silent-months" if lapse.place == "hole" else "thin-edge"
            note(code, f"{wording.capital(fact)}. That time still counts as service. {advice}")
            self._thin_days += stop - first
            return
        if lapse.place != "hole" and noun == "record":
            self._question_slip(rows & within & self.seen, rows & ~within & self.seen)
        to_keep = f"If the records are whole, {to_keep}."
        if lapse.place == "hole":
            self.holes.append(Hole(self._everyone, first * DAY, stop * DAY))
            self._leave_out(rows & within, "a date in a gap of the log")
            note("period-hole", f"{wording.capital(fact)}, so that time is taken as unobserved. {to_keep}")
            return
        if lapse.place == "start":
            self._leave_out(self._when < stop * DAY, "a date before the log was being kept")
            self.since, taken = stop * DAY, f"begin on {_day(stop * DAY)}"
        else:
            self._leave_out(self._when >= first * DAY, "a date after the log stopped")
            self.until = float(self._when[self._rows].max())
            taken = f"end on {_day(self.until)}"
        note("period-edge", f"The records were taken to {taken}: {fact}. {to_keep}")
        self._phrases.append(f"{_thin(stop - first)} at the {lapse.place} left out")

    def _question_slip(self, strays: Flags, others: Flags) -> None:
        """A few records that far away are real jobs with a mistyped year, which only the user can mend."""
        records, odd, rest = self._records, self._when[strays], self._when[others]
        if not 0 < odd.size <= _MOST_SLIPS:
            return
        if odd.min() - rest.max() > max(np.ptp(rest), _YEAR):
            option, side, edge, border = "until", "after", odd.max(), rest.max()
        elif rest.min() - odd.max() > max(3 * np.ptp(rest), 10 * _YEAR):
            option, side, edge, border = "since", "before", odd.min(), rest.min()
        else:
            return
        row, without, including = int(np.argmax(strays & (self._when == edge))), _day(border), _day(edge)
        text = (
            f"The date “{records.fields.column('date')[row]}” in row {records.ledger.rows[row]} lies "
            f"{wording.number(abs(edge - border) / _YEAR, 2)} years {side} the rest of the log. "
            "If its year is mistyped, correct the file."
        )
        how = f"Give --{option} {without} to leave it out, or --{option} {including} if it is right."
        answers = (
            Answer(f"Leave out what lies {side} {without}", {option: without}),
            Answer("The date is right", {option: including}),
        )
        raise Unsettled(ImportQuestion(option, text, how, answers))

    def _is_stated(self, lapse: Lapse) -> bool:
        records = self._records
        if lapse.place == "start":
            return bool(records.recipe.since)
        if lapse.place == "end":
            return bool(records.recipe.until) or not np.isnan(self._gone).any()
        return any(
            lasting(it.start, records)[0] < lapse.stop * DAY
            and lasting(it.stop, records)[1] > lapse.first * DAY
            for it in records.recipe.unobserved
        )

    def _leave_out(self, rows: Flags, reason: str) -> None:
        self._records.ledger.leave_out(rows, reason)
        self.seen = self.seen & ~rows


def _day(moment: float) -> str:
    return written(moment // DAY * DAY)


def _setting_date(option: str, day: str) -> str:
    return f"import them {'from' if option == 'since' else 'up to'} {day} (--{option} {day})"


def _thin(days: int) -> str:
    size, unit = (365.25, "year") if days > 700 else (30.44, "month") if days > 52 else (7, "week")
    return wording.counted(max(round(days / size), 1), f"thin {unit}")
