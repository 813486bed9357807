"""Settings panels, declared as a list of fields and bound to a frozen dataclass."""

from gui.forms.fields import (
    LEVEL,
    SAME_TIME,
    SEED,
    Choice,
    Field,
    Flag,
    Group,
    Item,
    More,
    Number,
    OptionalNumber,
    Pairs,
    Several,
    Text,
    Whole,
)
from gui.forms.form import FieldPanel, Form
from gui.forms.inputs import ComboBox, NumberEdit

__all__ = [
    "LEVEL",
    "SAME_TIME",
    "SEED",
    "Choice",
    "ComboBox",
    "Field",
    "FieldPanel",
    "Flag",
    "Form",
    "Group",
    "Item",
    "More",
    "Number",
    "NumberEdit",
    "OptionalNumber",
    "Pairs",
    "Several",
    "Text",
    "Whole",
]
