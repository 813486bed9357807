"""The card for a terminal, and for programs."""

from collections.abc import Iterator, Sequence
from typing import Any

from core.importing.card import outcomes
from core.importing.card.choices import options_for
from core.importing.card.lines import CardLine, lines_of
from core.importing.card.reading import Reading
from core.importing.proposal import Proposal
from core.importing.questions import EMPTY
from core.runtime import wording

_MOST_CODES, _MOST_OTHERS = 15, 3


def brief_lines(reading: Reading) -> list[str]:
    """A sentence for each line that the file has something for."""
    lines = (line for line in lines_of(reading) if line.read_as or line.key == "records")
    return [_sentence(line, reading) for line in lines]


def card_text(reading: Reading) -> str:
    """With reasons, codes and other choices."""
    lines = lines_of(reading)
    width = max(len(line.title) for line in lines) + 2
    return "\n".join(
        f"{'' if place else line.title:<{width}}{text}".rstrip()
        for line in lines
        for place, text in enumerate(_paragraph(line, reading))
    )


def card_json(reading: Reading) -> dict[str, Any]:
    proposal = reading.proposal
    roles = {**proposal.recipe.roles, **dict.fromkeys(proposal.table.date_parts, "date")}
    lines = [
        {
            "line": line.key,
            "read_as": line.read_as,
            "gives": line.gives,
            "reason": line.reason,
            "needs_you": bool(line.questions),
            "others": _others(line, reading),
        }
        for line in lines_of(reading)
    ]
    return {
        "layout": proposal.recipe.layout,
        "columns": [{"header": it, "role": roles.get(it, "ignore")} for it in proposal.table.headers],
        "codes": [{"code": it.value, "rows": it.count, "meaning": it.meaning} for it in proposal.codes],
        "lines": lines,
    }


def _sentence(line: CardLine, reading: Reading) -> str:
    read_as, outcome = line.read_as, reading.outcome
    if line.key == "failures" and (meanings := outcomes.meanings(reading.proposal)):
        read_as += f" ({meanings})"
    if line.key == "records" and outcome and outcome.windows:
        period = outcome.windows.period
        read_as = f"{period.first} to {period.last}{f' ({period.phrase})' * bool(period.phrase)}"
    return f"{line.title}: {' -> '.join(filter(None, (read_as, line.gives)))}"


def _paragraph(line: CardLine, reading: Reading) -> Iterator[str]:
    gives = " ".join(filter(None, (line.gives, "NEEDS YOU" * bool(line.questions))))
    yield " -> ".join(filter(None, (line.read_as, gives))) or "None"
    if line.reason:
        yield f"  {line.reason}"
    if line.key == "failures":
        yield from _codes(reading.proposal)
    if line.read_as and (others := _others(line, reading)):
        yield f"  Next best: {wording.listed(f'“{header}”' for header in others)}."


def _codes(proposal: Proposal) -> Iterator[str]:
    shown = proposal.codes[:_MOST_CODES]
    names = [outcomes.short(code.value) or EMPTY for code in shown]
    for code, name in zip(shown, names, strict=True):
        texts = ", ".join(f"“{outcomes.short(text)}”" for text in code.examples[:2])
        yield f"  {name:<{max(map(len, names))}} {code.count:>7,}  {code.meaning or '?':<8} {texts}"
    if more := len(proposal.codes) - len(shown):
        yield f"  and {wording.counted(more, 'more code')}, which --json lists"


def _others(line: CardLine, reading: Reading) -> Sequence[str]:
    """The next best columns for a line's main role."""
    options = options_for(line.slots[0], reading) if line.slots and line.slots[0].is_role else ()
    return [it.label for it in options if it.is_likely and not it.is_chosen][:_MOST_OTHERS]
