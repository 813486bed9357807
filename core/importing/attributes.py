"""Keep the file's columns with the fleet, as facts of its assets or of its orders."""

import re
from typing import cast

import numpy as np

from core.history.attributes import Attribute, Attributes
from core.history.fleet import COST
from core.importing.details import LABELS, TEXTS
from core.importing.fields import Fields
from core.importing.layouts.records import Records
from core.importing.profile import profile_of
from core.importing.recipe import Role
from core.importing.spelling.numbers import currency_in
from core.importing.table import SourceColumn
from core.runtime.arrays import Integers

_HELD: dict[Role, str] = {"system": "system", "time": "time", "date": "date", "cost": COST, **LABELS, **TEXTS}
_OF_ASSETS: tuple[Role, ...] = ("class", "label", "site")
_KEPT_IF_EXACT: tuple[Role, ...] = (*_OF_ASSETS, "attribute")


def kept_attributes(records: Records, exact: bool) -> Attributes:
    fields, listed = records.fields, records.assets.fields if records.assets else None
    of_assets, of_orders = {}, {}
    is_repeated = len(records.names) < 0.9 * fields.size
    for header, role in fields.roles.items():
        column = fields.table.columns[header]
        if role in (*_HELD, "covariate", "ignore") or (
            role not in _KEPT_IF_EXACT and (exact or fields.origins)
        ):
            continue
        is_fixed = role == "attribute" and is_repeated and profile_of(column).blanks < 0.1
        if role in _OF_ASSETS or (is_fixed and not fields.varies_within_systems(column)):
            of_assets[header] = _attribute(fields, column, _usual_codes(records, column))
        else:
            of_orders[header] = _attribute(fields, column, column.codes)
    if records.assets and listed:
        unlisted = np.full(len(records.names) - records.assets.rows.size, -1)
        for header in [
            name for name, role in listed.roles.items() if role not in ("system", "covariate", "ignore")
        ]:
            column = listed.table.columns[header]
            of_assets[header] = _attribute(
                listed, column, np.append(column.codes[records.assets.rows], unlisted)
            )
            of_orders.pop(header, None)

    def header_of(role: Role) -> str:
        return next((each.header(role) for each in (listed, fields) if each and each.has(role)), "")

    return Attributes(
        assets=tuple(records.names) if of_assets else (),
        of_assets=of_assets,
        of_orders=of_orders,
        held_as={header: _HELD[role] for header, role in fields.roles.items() if role in _HELD and not exact},
        class_header=header_of("class"),
        label_header=header_of("label"),
        currency=_currency(fields),
        cost_is_lost_output=records.recipe.cost_kind == "lost-output",
    )


def _usual_codes(records: Records, column: SourceColumn) -> Integers:
    """For each system, its latest filled cell; -1 if it has none."""
    rows = ~column.blank & (records.system >= 0)
    codes = np.full(len(records.names), -1)
    codes[records.system[rows]] = column.codes[rows]
    return codes


def _attribute(fields: Fields, column: SourceColumn, codes: Integers) -> Attribute:
    texts = column.texts
    if codes.size != column.codes.size or codes.min(initial=0) < 0:
        used, codes = np.unique(codes, return_inverse=True)
        texts = np.where(used < 0, "", texts[used]).astype(object)
    has_comma = profile_of(column).numbers and fields.mark(column) == "comma"
    return Attribute(texts, cast(Integers, codes.astype(np.min_scalar_type(texts.size))), has_comma)


def _currency(fields: Fields) -> str:
    """In the header of the cost, in its cells, or in a column of its own."""
    if not fields.has("cost"):
        return ""
    lone = [it.texts[it.codes[0]] for it in fields.table.columns.values() if it.texts.size == 1]
    places = [
        *re.split(r"[\s_()\[\]]+", fields.header("cost")),
        *fields.column("cost").sample(5).texts,
        *lone,
    ]
    return next(filter(None, map(currency_in, places)), "")
