"""The stored forecasts in a project's document, where each field is written under its name."""

from datetime import date

from core.estimation.forecasting.stored import Expectation, PeriodForecast, StoredForecast
from core.project.format.values import Record, checked, number, text


def read_forecast(record: Record) -> StoredForecast:
    return StoredForecast(
        data_end=_day(record["data_end"]),
        failures_known=checked(record["failures_known"], int),
        selection=text(record["selection"]),
        periods=tuple(map(_period, record["periods"])),
        level=number(record["level"]),
        is_from_result=checked(record["is_from_result"], bool),
        made_by=text(record["made_by"]),
    )


def _period(record: Record) -> PeriodForecast:
    cost = None if record["cost"] is None else _expectation(record["cost"])
    return PeriodForecast(_day(record["start"]), _day(record["end"]), _expectation(record["failures"]), cost)


def _expectation(record: Record) -> Expectation:
    return Expectation(number(record["expected"]), number(record["lower"]), number(record["upper"]))


def _day(value: object) -> str:
    return date.fromisoformat(text(value)).isoformat()
