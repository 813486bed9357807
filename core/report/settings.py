"""What the user chooses about a report."""

import base64
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from core.analyses.registry import analysis, keys
from core.project.project import Project
from core.runtime.errors import InputError
from core.runtime.places import why_unread

Paper = Literal["a4", "letter"]

_LARGEST_LOGO_MEGABYTES = 5
_FILE_ENDING = re.compile(r"\.[a-z]{3,4}$", re.IGNORECASE)


@dataclass(frozen=True)
class ReportSettings:
    title: str = ""
    """Empty for one made from the data's name."""
    author: str = ""
    logo: str = ""
    """An image file in base64, so that it travels with the project."""
    paper: Paper = "a4"
    sections: tuple[str, ...] | None = None
    """Keys of analyses; None leaves the choice to `suggested_sections`."""
    full: bool = False
    """Whether the PDF prints the suggested sections whole, in place of the summary's evidence."""

    @property
    def is_short(self) -> bool:
        return self.sections is None and not self.full

    def chosen_sections(self, project: Project) -> tuple[str, ...]:
        chosen = suggested_sections(project) if self.sections is None else self.sections
        return tuple(key for key in keys() if key in chosen)

    def title_for(self, project: Project) -> str:
        name = _FILE_ENDING.sub("", project.fleet.provenance.name).replace("_", " ")
        return self.title.strip() or (f"Reliability report: {name}" if name else "Reliability report")


def suggested_sections(project: Project) -> tuple[str, ...]:
    """What the data allows without further input, and whatever else the user has worked on."""
    return tuple(
        key
        for key in keys()
        if (chosen := analysis(key)).suits(project.fleet)
        or (key in project.results and chosen.about_the_fleet)
    )


def read_logo(path: Path) -> str:
    """The file as `ReportSettings.logo` holds it. Whoever draws it finds out whether it is an image."""
    largest = _LARGEST_LOGO_MEGABYTES * 2**20
    try:
        with path.open("rb") as file:
            content = file.read(largest + 1)
    except OSError as error:
        raise InputError(f"The logo “{path}” could not be read: {why_unread(path, error)}") from error
    if not content:
        raise InputError(f"The logo “{path}” is an empty file.")
    if len(content) > largest:
        raise InputError(f"The logo “{path}” is over {_LARGEST_LOGO_MEGABYTES} MB. Use a smaller image.")
    return base64.b64encode(content).decode("ascii")
