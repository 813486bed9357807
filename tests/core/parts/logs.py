"""The descriptions of the real logs' failures, read without the importer, so that rows keep their numbers."""

import json
from functools import cache

import pandas as pd

from tests.core.parts.orders import fleet_of_orders
from tests.samples import shared_path


@cache
def described_logs():
    """By file, what is known of each log that has a column of descriptions."""
    logs = json.loads(shared_path("logs/expected.json").read_text(encoding="utf-8"))
    return {log["file"]: log for log in logs if log["columns"]["description"][0] and log["failures"][0]}


def failures_of(name):
    """Each described failure's system and text, indexed by its position among the rows of the table."""
    log, path = described_logs()[name], shared_path(f"logs/{name}")
    words = log["answers"] + log["corrections"]
    options = list(zip(words[::2], words[1::2], strict=True))
    header = {role: column for flag, it in options if flag == "--role" for column, role in [it.split("=")]}
    if path.suffix == ".xlsx":
        table = pd.read_excel(path, dtype=str, engine="calamine")
    else:
        with path.open(encoding="utf-8", errors="replace") as file:
            table = pd.read_csv(path, dtype=str, sep=max(",;", key=file.readline().count))
    table = table.rename(columns=str.strip)
    if codes := dict(options).get("--failure"):
        table = table[table[header["event"]].str.strip().str.lower().isin(codes.lower().split(","))]
    table = table[[header["system"], log["columns"]["description"][0]]].dropna()
    return table.set_axis(["system", "text"], axis=1)


def fleet_of_failures(failures):
    return fleet_of_orders(failures["text"].tolist(), tuple(dict.fromkeys(failures["system"])))
