"""What the file says of assets and orders besides their history, kept so that users can slice by it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.runtime.arrays import Integers, Texts


@dataclass(frozen=True, eq=False)
class Attribute:
    """A column as it was written, with each distinct cell once."""

    texts: Texts
    codes: Integers
    """For each asset or record, its position in `texts`."""
    has_decimal_comma: bool = False

    def cells(self, places: Integers) -> Texts:
        """Place -1 gives an empty cell."""
        cells = self.texts[self.codes[places]]
        cells[places < 0] = ""
        return cells


@dataclass(frozen=True, eq=False)
class Attributes:
    """By the file's headers. They are never narrowed: a fleet finds its own by name and by `RECORD`."""

    assets: tuple[str, ...] = ()
    of_assets: Mapping[str, Attribute] = field(default_factory=dict)
    """A cell for each of `assets`. The kind and the label are here, even if they are covariates too."""
    of_orders: Mapping[str, Attribute] = field(default_factory=dict)
    """A cell for each value of the fleet's column `RECORD`."""
    held_as: Mapping[str, str] = field(default_factory=dict)
    """The headers that became "system", "time", "date" or a column of the fleet, and which."""
    class_header: str = ""
    label_header: str = ""
    currency: str = ""
    """As the file writes it beside its costs, if it does."""
    cost_is_lost_output: bool = False
    """Whether the costs are what the stops lost, rather than what the repairs took."""
