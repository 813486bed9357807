"""The file's further columns in a project's document."""

from collections.abc import Mapping

import numpy as np

from core.history.attributes import Attribute, Attributes
from core.project.archive import Reader, Writer
from core.project.format.values import Record, checked, require_length, text, texts


def write_attributes(attributes: Attributes, archive: Writer) -> Record:
    def columns(kept: Mapping[str, Attribute]) -> list[Record]:
        return [
            {
                "header": header,
                "levels": column.texts.tolist(),
                "codes": archive.array(column.codes, "i64"),
                "decimal_comma": column.has_decimal_comma,
            }
            for header, column in kept.items()
        ]

    return {
        "assets": list(attributes.assets),
        "of_assets": columns(attributes.of_assets),
        "of_orders": columns(attributes.of_orders),
        "held_as": dict(attributes.held_as),
        "class": attributes.class_header,
        "label": attributes.label_header,
        "currency": attributes.currency,
        "cost_is_lost_output": attributes.cost_is_lost_output,
    }


def read_attributes(record: Record, archive: Reader) -> Attributes:
    def column(kept: Record) -> Attribute:
        levels, codes = np.array(texts(kept["levels"]), dtype=object), archive.array(kept["codes"], "i64")
        if np.any((codes < 0) | (codes >= levels.size)):
            raise ValueError("a code has no text")
        return Attribute(levels, codes.astype(np.intp, copy=False), checked(kept["decimal_comma"], bool))

    if not checked(record, dict):
        return Attributes()
    attributes = Attributes(
        assets=texts(record["assets"]),
        of_assets={text(kept["header"]): column(kept) for kept in record["of_assets"]},
        of_orders={text(kept["header"]): column(kept) for kept in record["of_orders"]},
        held_as={header: text(name) for header, name in record["held_as"].items()},
        class_header=text(record["class"]),
        label_header=text(record["label"]),
        currency=text(record["currency"]),
        cost_is_lost_output=checked(record["cost_is_lost_output"], bool),
    )
    require_length(len(attributes.assets), *(kept.codes for kept in attributes.of_assets.values()))
    return attributes
