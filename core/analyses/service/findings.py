"""The service plan in words."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from core.analyses.service.settings import ServiceTerms
from core.estimation.overhaul.curve import NEAR_LEAST
from core.estimation.plan.advice import LEAST_SAVING, Advice, Ground, ServiceVerdict
from core.estimation.plan.changes import PartSite
from core.estimation.plan.trial import TWINS, ServiceTrial
from core.estimation.plan.wear import FEWEST_FAILURES
from core.history.labels import money
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding

HOW_TO_TELL = "Mark the replacements on the Parts page, or add a column headed Action."
ONLY_OPEN_ORDERS = "The file holds only orders that are still open. Export the closed ones too."

REASONS = {
    Ground.OPEN_ORDERS: "The closed orders are missing",
    Ground.UNTOLD: "The orders do not say which were replacements",
    Ground.FEW_LIVES: "Too few whole lives",
    Ground.OPEN: "Wear is neither shown nor ruled out",
    Ground.ON_CONDITION: "Many are changed when found worn, which hides their lives",
    Ground.RISING: "Its failures are rising: find the cause, or try an overhaul of the whole asset",
    Ground.NO_WEAR: "The time since the last change says little of the next failure",
    Ground.NEEDS_COSTS: "A schedule may pay: type the two costs",
    Ground.CHEAP_FAILURES: "It wears: type all that a failure costs",
    Ground.LITTLE_GAIN: "It wears, but a schedule would save next to nothing",
    Ground.WEAR: "It wears",
    Ground.NO_EFFECT_SHOWN: "The records neither show that it helps, nor that it can go",
    Ground.WORK_HELPS: "Failures fall after it",
}
_WANTING_COSTS = (Ground.NEEDS_COSTS, Ground.CHEAP_FAILURES)


@dataclass(frozen=True)
class Reckoning:
    """How a plan's amounts are said: money or hours, for each year or each unit of age."""

    site: PartSite
    is_downtime: bool = False

    @property
    def period(self) -> str:
        return "a year" if self.site.year else f"for each {self.site.fleet.unit.removesuffix('s')}"

    @property
    def unit(self) -> str:
        """For a heading."""
        return self.site.fleet.time_unit if self.is_downtime else self.site.fleet.attributes.currency

    def yearly(self, rate: float | None) -> float | None:
        return None if rate is None else rate * (self.site.year or 1)

    def amount(self, rate: float) -> str:
        amount = rate * (self.site.year or 1)
        if self.is_downtime:
            return f"{wording.rough(amount)} {self.site.fleet.unit} of downtime"
        return money(self.site.fleet, amount)

    def span(self, age: float) -> str:
        figure, unit = wording.rough(age), self.site.fleet.unit
        return f"{figure} {unit.removesuffix('s') if figure == '1' else unit}"


def saving_finding(row: Advice, said: Reckoning) -> Finding:
    """For a row that saves something."""
    if row.interval is None:
        deed = f"Running “{row.name}” to failure"
    else:
        deed = f"{'Changing' if row.part else 'Doing'} “{row.name}” every {said.span(row.interval)}"
    detail = [f"Today it is done every {said.span(row.terms.today)}."] if row.terms.today else []
    if row.saving_limits:
        lower, upper = map(said.amount, row.saving_limits)
        detail.insert(0, f"The records allow {lower} to {upper}.")
    if row.interval is None:
        detail.append("Keep the schedule if safety, the law or a warranty asks for it.")
    if not said.is_downtime and not row.terms.are_typed:
        detail.append("That is at the recorded costs, which may lack lost production.")
    if due := row.due[0].size:
        detail.append(f"{wording.counted(due, 'asset')} {'is' if due == 1 else 'are'} due now.")
    headline = f"{deed} would save about {said.amount(row.saving or 0)} {said.period}."
    return Finding(headline, " ".join(detail), source="service")


def service_findings(rows: Sequence[Advice], said: Reckoning, settings: ServiceTerms) -> Iterator[Finding]:
    changing = [row for row in rows if row.verdict in (ServiceVerdict.TOO_OFTEN, ServiceVerdict.TOO_SELDOM)]
    gaining = sorted((row for row in rows if (row.saving or 0) > 0), key=lambda row: -(row.saving or 0))
    total, count = sum(row.saving or 0 for row in rows), len({*changing, *gaining})
    verdicts = Counter(row.verdict for row in rows)
    what = "parts" if all(row.part for row in rows) else "parts and kinds of work"
    tally = f"Verdicts on the {what}: " + "; ".join(
        f"{each}, {verdicts[each]:,}" for each in ServiceVerdict if verdicts[each]
    )
    if len(gaining) == count == 1:
        yield saving_finding(gaining[0], said)
    elif count:
        effect = f"{'save' if total > 0 else 'cost'} about {said.amount(abs(total))} {said.period}"
        if settings.goal == "reliability":
            effect = f"meet the target of {wording.level(settings.reliability)}" + f", and {effect}" * bool(
                total
            )
        headline = f"Changing {wording.counted(count, 'interval')} would {effect}."
        yield Finding(
            headline if total or settings.goal == "reliability" else "Some intervals should change.",
            f"{tally}.",
        )
        yield from (saving_finding(row, said) for row in gaining[:1])
    else:
        grounds = Counter(row.ground for row in rows)
        untold = grounds[Ground.UNTOLD]
        why = f" For {untold:,} the orders do not say which were replacements. {HOW_TO_TELL}" * bool(untold)
        why = f" {ONLY_OPEN_ORDERS}" if said.site.lacks_its_past else why
        yield Finding("The records support no change of interval.", f"{tally}.{why}")
    if rising := [f"“{row.name}”" for row in rows if row.ground is Ground.RISING]:
        yield Finding(
            f"Failures of {wording.listed(rising, most=4)} are rising, so no verdict is given.",
            "Later parts fail sooner. Find the cause, or see whether an overhaul of the whole asset pays.",
        )
    if wanting := [f"“{row.name}”" for row in rows if row.ground in _WANTING_COSTS]:
        wanted = "downtimes" if said.is_downtime else "costs, with lost production,"
        yield Finding(
            f"A schedule may pay for {wording.listed(wanting, most=4)}.",
            f"Give the {wanted} of a planned job and a failure in the table "
            "(--part-cost NAME=PLANNED,FAILED).",
        )


def trial_finding(row: Advice, trial: ServiceTrial) -> Finding:
    return Finding(
        f"Tried on simulated parts like “{row.name}”, the advice was near the best for {trial.near_best} of "
        f"{TWINS}.",
        f"That is, it cost at most {wording.level(NEAR_LEAST)} more than their true best interval. "
        f"Of {TWINS} that do not wear, {trial.needless or 'none'} got an interval.",
    )


def service_notes(rows: Sequence[Advice], site: PartSite) -> Iterator[Note]:
    advised = [row for row in rows if row.interval and row.verdict is not ServiceVerdict.ABOUT_RIGHT]
    if found := [
        f"“{row.name}”" for row in advised if row.part and row.part.is_on_condition and not row.terms.today
    ]:
        yield Note(
            "on-condition",
            f"Many of {wording.listed(found)} are changed as planned work at no set age, perhaps when found "
            "worn. The interval takes it that those inspections go on.",
        )
    if far := [
        f"“{row.name}”" for row in advised if row.part and (row.interval or 0) > row.part.lives.stop.max()
    ]:
        yield Note(
            "beyond-the-lives",
            f"No {wording.listed(far, last='or')} has yet run as long as its interval. Lengthen it in steps.",
        )
    if any(row.part for row in advised) and not all(row.part for row in advised):
        yield Note(
            "overlap", "A part's saving and that of a kind of work may be the same failures, counted twice."
        )
    if site.service.all_retired:
        yield Note("all-retired", "Every asset is retired, so the plan is for the fleet as it was.")


def flat_range(row: Advice) -> str:
    if row.flat is None:
        return ""
    lower, upper = map(wording.rough, row.flat)
    return f"{lower} or more" if math.isinf(row.flat[1]) else f"{lower}–{upper}"


def methods(tried: int, settings: ServiceTerms) -> tuple[str, ...]:
    return (
        "A life runs from one replacement of a part on an asset to the next. A planned change ends it "
        "without a failure, and the first counts only if the asset is known from new. An asset is taken to "
        "hold one of the part, or one set: where it holds several that are changed apart, their wear is "
        f"hidden. A part with {FEWEST_FAILURES} failures or more gets a Weibull life. It wears if a shape "
        f"of 1 is rejected, one-sided at {wording.level((1 - settings.level) / 2)}, after Holm's allowance "
        f"for the {wording.counted(tried, 'part')} tried.",
        "An interval is the age at which a part is changed unless it has failed. Its cost is (failed cost "
        "× F(a) + planned cost × R(a)) over the mean time in use. The flat range costs within "
        f"{wording.level(NEAR_LEAST)} of the least; for a reliability target it is the interval's limits. "
        f"None is advised that saves under {wording.level(LEAST_SAVING)}. Without wear, a part is run to "
        f"failure only if the most wear that the data allows would save under {wording.level(NEAR_LEAST)}. "
        "The limits of a saving are those of the likelihood, and take the costs as exact. A kind of work "
        "is planned as an overhaul is.",
    )
