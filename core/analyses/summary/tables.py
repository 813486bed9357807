"""The summary for programs and spreadsheets. The page itself has no table."""

from core.sections.blocks import Column, Finding, Style, Table
from core.sections.digest import Digest


def verdicts(digest: Digest) -> Table:
    rows = [("action", "", it.headline, it.detail, it.source) for it in digest.actions]
    rows += [(str(it.question), it.verdict, it.headline, it.detail, it.source) for _, it in digest.answers]
    columns = (Column(title, Style.TEXT) for title in ("Topic", "Verdict", "Statement", "Detail", "Evidence"))
    return Table("verdicts", "Statements", tuple(columns), tuple(rows), export_only=True)


def action_json(action: Finding) -> dict[str, str]:
    return {"text": f"{action.headline} {action.detail}".strip(), "evidence": action.source}
