"""What a plan of renewals avoids, what that assumes, and how the same choice fared in the past."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.analyses.renewals.plan import RenewalPlan
from core.estimation.renewals.replay import MOST_FAILURES, MOST_FOR_ITS_SIZE, OLDEST, PLAN, Outcome
from core.history.labels import money
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding

RULES = {
    PLAN: "This ranking",
    OLDEST: "Oldest first",
    MOST_FAILURES: "Most failures first",
    MOST_FOR_ITS_SIZE: "Most failures for the outlay",
}
METHODS = (
    "An asset's rate is the fleet's level, times factors for its kind, size, vintage and conditions, times a "
    "gamma factor of its own that its recent failures reveal, and times a power of age where wear is shown. "
    "A new asset has no factor of its own, and is as young as the youngest that were watched. The test on "
    "the past fits the rates again at each cut, with the attributes that the whole history picked.",
    "One machine is replaced at the time t that minimises K(t) − g a(t), where K is the present cost of "
    "its failures, a that of 1 a year, and g the least level yearly cost of a new one with its price.",
)
_FAR_OFF, _TOO_FEW = 1.5, 10
_BRIEF = 0.9
"""Records of fewer years give no yearly figure."""


def span(plan: RenewalPlan, time: float) -> str:
    years = time / plan.year if plan.year else 0
    if years >= 1.05:
        return f"{wording.number(round(years, 1), 2)} years"
    months = min(round(12 * years), 12)
    if months > 1 and (years >= 0.98 or abs(12 * years - months) < 0.3):
        return f"{months} months"
    return plan.estate.fleet.duration(time)


def spent(plan: RenewalPlan) -> str:
    """What the limit is a share of, to follow "5% of"."""
    of_size = f"the total “{plan.settings.size}”"
    return {"size": of_size, "assets": "the assets", "price": "the price of all"}[plan.limit]


def outcome_finding(plan: RenewalPlan) -> Finding:
    fleet, chosen, (kept, avoided, shares) = plan.estate.fleet, plan.chosen, plan.totals
    if not chosen.size:
        if plan.avoided[plan.candidates].any() or plan.settings.share:
            return Finding("No renewal fits within the limit.", "Raise the share or the budget.")
        return Finding("The records show no asset whose renewal would avoid failures.")
    assets, ahead = wording.counted(chosen.size, "asset"), span(plan, plan.horizon)
    price, saved = float(plan.prices[chosen].sum()), float(plan.avoided[chosen] @ plan.failure_costs[chosen])
    verb = "would" if plan.settings.new_rate is not None or has_evidence_of_youth(plan) else "may"
    headline = f"Renewing {assets} {verb} avoid about {wording.rough(avoided.expected)} failures in {ahead}."
    if not plan.is_shown_to_help:
        headline = f"The records do not show that renewing {assets} would avoid failures."
    one, whole = chosen.size == 1, wording.percent(kept.expected / plan.kept.sum())
    detail = f"If kept, {'it' if one else 'they'} should have about {wording.rough(kept.expected)} "
    detail += f"({kept.lower:,.0f} to {kept.upper:,.0f})"
    detail += "" if plan.is_shown_to_help else f" in {ahead}"
    detail += f", which is {whole} of all failures on {wording.percent(plan.share)} of {spent(plan)}."
    if np.isfinite(price):
        detail = f"The price is {money(fleet, price)}. {detail}"
    if not plan.is_shown_to_help:
        return Finding(headline, f"{detail} {'A new one' if one else 'New ones'} might have as many.")
    least, most = (f"{share:.0%}" for share in shares)
    detail += f" Renewal avoids {least if least == most else f'{least} to {most}'} of them"
    years = plan.horizon / plan.year if plan.year and not is_brief(plan) else None
    if years and abs(years - 1) > 0.05:
        detail += f", or about {wording.rough(avoided.expected / years)} a year"
    if np.isfinite(saved):
        detail += f", worth {money(fleet, saved / (years or 1))}{' a year' if years else ' in all'}"
    detail += "."
    if years and price > 0 and saved > 0:
        detail += f" At that rate they repay the price in {wording.rough(price / saved * years)} years."
    if idle := int(np.count_nonzero(plan.avoided[chosen] == 0)):
        detail += f" Of those listed, {idle:,} would avoid nothing."
    return Finding(headline, detail)


def is_brief(plan: RenewalPlan) -> bool:
    return plan.estate.past.length < _BRIEF * (plan.year or 0)


def has_evidence_of_youth(plan: RenewalPlan) -> bool:
    traits = plan.estate.traits
    return bool(
        plan.estate.prospects.power or traits.has_vintages or traits.generations or traits.kind_is_renewed
    )


def assumption_finding(plan: RenewalPlan) -> Finding:
    estate, traits, given = plan.estate, plan.estate.traits, plan.settings.new_rate
    like = "of its kind" if estate.kinds.count > 1 else "of this fleet"
    if given is not None:
        often = f"{wording.percent(given)} as often as an ordinary old one {like}" if given else "no more"
        return Finding(f"A new asset is taken to fail {often}.", "That is your figure, not the records'.")
    if not has_evidence_of_youth(plan):
        why = "show no lasting wear with age" if estate.has_ages else "give no ages, so they cannot show wear"
        return Finding(
            "The records cannot tell what a new asset would do.",
            f"They {why}. A new one is taken to fail like an ordinary one {like}, so only an asset's excess "
            "is avoided. If that comes from its duty or place, renewal avoids nothing: find the cause first.",
        )
    kind = estate.fleet.attributes.class_header or "kind"
    taken = [*(f"“{name}”" for name in (*[kind] * traits.kind_is_renewed, *traits.generations))]
    taken += ["vintage"] * traits.has_vintages
    detail = f"It has the {wording.listed(taken)} of the newest tenth of the assets. " if taken else ""
    if power := estate.prospects.power:
        detail += f"At twice the age, an asset fails {wording.percent(2**power - 1)} more often. "
    return Finding(
        "A new asset is taken to fail as the young ones have.",
        f"{detail}It does not inherit the old one's bad record, though a bad site or duty would stay.",
    )


def assumption_in_brief(plan: RenewalPlan) -> str:
    """For the foot of the table, as the findings may be folded away."""
    finding = assumption_finding(plan)
    if plan.settings.new_rate is not None or has_evidence_of_youth(plan):
        return finding.headline
    return f"{finding.headline} It is taken to fail like an ordinary one, so hard duty must not be the cause."


def proof_finding(plan: RenewalPlan, outcomes: Sequence[Outcome]) -> Finding:
    if not outcomes:
        return Finding("The ranking could not be tested on the past.", "That needs more assets or failures.")
    happened, foretold = sum(it.happened for it in outcomes), sum(it.foretold for it in outcomes)
    rules = [rule for rule in RULES if all(rule in it.caught for it in outcomes)]
    caught = {rule: sum(it.caught[rule] for it in outcomes) for rule in rules}
    rivals = [
        f"“{RULES[rule].lower()}” held {wording.percent(caught[rule] / happened)}" for rule in rules[1:3]
    ]
    cuts = wording.listed(span(plan, it.back) for it in outcomes)
    detail = (
        f"The same share was chosen from the records as they stood {cuts} before their end. "
        f"In the time that followed, {wording.listed(rivals)}. For the assets chosen, "
        f"{wording.rough(foretold)} failures were foretold and {caught[PLAN]:,} happened."
    )
    chance = 2 * np.sqrt(max(foretold, caught[PLAN]))
    if max(foretold, caught[PLAN]) < _TOO_FEW:
        return Finding("The test on the past holds too few failures to judge by.", detail)
    if abs(foretold - caught[PLAN]) > chance and not 1 / _FAR_OFF < caught[PLAN] / foretold < _FAR_OFF:
        detail += " That is far off, so trust the order more than the numbers."
    best = max(rules, key=caught.__getitem__)
    if caught[best] - caught[PLAN] > np.sqrt(caught[best] + caught[PLAN]):
        detail += f" “{RULES[best]}” caught more"
        detail += (
            ", but a new asset of a busy kind would fail often too." if plan.estate.kinds.count > 1 else "."
        )
    share = wording.percent(caught[PLAN] / happened)
    return Finding(f"Tried on the past, the assets chosen went on to have {share} of all failures.", detail)


def notes_of(plan: RenewalPlan) -> Iterator[Note]:
    estate, fleet = plan.estate, plan.estate.fleet
    if estate.traits.hindsight:
        columns = wording.listed(f"“{name}”" for name in estate.traits.hindsight)
        yield Note(
            "hindsight",
            f"The ranking does not use {columns}, which seems to be derived from the failures. That "
            "would count them twice, and flatter the test on the past.",
        )
    if lacking := plan.unranked.tolist():
        names = wording.listed((f"“{fleet.names[system]}”" for system in lacking), most=3)
        what = (
            "price" if plan.limit == "price" else "size" if plan.settings.by == "failures" else "size or cost"
        )
        yield Note("unranked", f"With no {what}, these cannot be chosen, and are listed last: {names}.")
    if any(note.code == "no-asset-list" for note in fleet.notes):
        yield Note(
            "ordinary-too-high",
            "Without an asset list, assets that never had an order are missing, so an ordinary asset fails "
            "less often than is taken here. An asset list can also give ages and sizes.",
        )
    if is_brief(plan):
        length = span(plan, estate.past.length)
        yield Note(
            "brief-records", f"Records of {length} cannot tell a bad asset from a bad spell. Add more."
        )
    if plan.horizon > estate.past.length:
        yield Note(
            "far-ahead", f"The plan looks further ahead than the {span(plan, estate.past.length)} of records."
        )
    if fleet.attributes.cost_is_lost_output and not plan.settings.failure_cost:
        yield Note("lost-output", "The recorded cost of a failure is the output lost, not the repair bill.")
