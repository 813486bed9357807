"""How a result asks to be shown in a notebook, without knowing the layers above it that draw."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from pandas import DataFrame


class Presenter(Protocol):
    def html(self, result: object) -> str: ...

    def frame(self, result: object) -> "DataFrame": ...


_presenter: Callable[[], Presenter]


def present_with(load: Callable[[], Presenter]) -> None:
    """For the package `core`, which stands above all the layers."""
    global _presenter
    _presenter = load


class Displayed:
    def _repr_html_(self) -> str:
        return _presenter().html(self)

    def to_frame(self) -> "DataFrame":
        """Its table as a pandas DataFrame, at full precision."""
        return _presenter().frame(self)
