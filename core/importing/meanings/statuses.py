"""Which statuses say that the work was done."""

from dataclasses import dataclass

from core.importing.draft import Draft
from core.importing.fields import Fields
from core.importing.meanings.codes import shown, tally
from core.importing.profile import profile_of
from core.importing.questions import Answer
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import code_key
from core.runtime import wording

_FEW, _MOST = 0.05, 0.6
"""The shares of the rows between which an unknown status is worth a question."""


@dataclass(frozen=True)
class Status:
    value: str
    count: int
    counts: bool
    failures_only: bool = False
    """An unfinished order for a failure shows that it happened. One for preventive work shows nothing."""


def propose_statuses(fields: Fields, draft: Draft) -> tuple[Status, ...]:
    chosen = draft.given.statuses
    if not fields.has("status"):
        if chosen is not None:
            draft.ask(
                "roles",
                "Statuses are named, but no column holds them.",
                "Name it with --role HEADER=status.",
                role="status",
            )
        return ()
    header, column = fields.header("status"), fields.column("status")
    found = tally(column)
    if chosen is not None:
        keys = {code_key(status) for status in chosen}
        # SAP lists several statuses in one cell.
        return tuple(Status(*row, bool(keys & {key, *key.split()})) for key, row in found.items())
    if profile_of(column).flags and vocabulary.status_kind(header) == "done":
        return tuple(Status(*row, True, not vocabulary.truth(key)) for key, row in found.items())
    kinds = {key: vocabulary.status_kind(key) if key else "done" for key in found}
    statuses = tuple(
        Status(*row, kinds[key] != "cancelled", kinds[key] in ("open", "waiting"))
        for key, row in found.items()
    )
    # No log is mostly cancelled.
    unknown = [
        found[key][0] for key, kind in kinds.items() if not kind and found[key][1] <= _MOST * fields.size
    ]
    doubted = sum(status.count for status in statuses if status.value in unknown)
    if unknown and (draft.is_final or doubted < _FEW * fields.size):
        named = wording.listed(map(shown, unknown), 6, "or")
        text = f"Work with the status {named} in “{header}” was taken to be done."
        draft.assume("statuses", f"{text} If it was not, choose the statuses that count (--status).")
    elif unknown and header not in draft.given.old_roles:
        done = [status.value for status in statuses if status.counts and status.value not in unknown]
        first = fields.table.row_names[column.holds(unknown[0]).argmax()]
        listing = (f"{shown(each.value)} ({wording.counted(each.count, 'row')})" for each in statuses)
        answers = [Answer("That work was done", {"statuses": [*done, *unknown]})]
        answers += [Answer("It was not: leave it out", {"statuses": done})] * bool(done)
        if 1 < len(unknown) <= 4:
            answers += [
                Answer(f"Of these, only {shown(one)} was", {"statuses": [*done, one]}) for one in unknown
            ]
        draft.ask(
            "statuses",
            f"It is not clear whether work with the status {wording.listed(map(shown, unknown), 12, 'or')} "
            f"in “{header}” was done (first in row {first}).",
            f"The column holds {wording.listed(listing, most=12)}. Name those that count with --status, or "
            "give --without status if all do.",
            *answers,
        )
    return statuses
