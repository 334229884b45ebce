"""Gives each column of a table its role in a study."""

from collections.abc import Mapping, Sequence

from factorwise.core.messages import InputError, abridged, msg, suggestion
from factorwise.core.project.names import SPELLINGS, folded, name_and_unit, same_unit
from factorwise.core.project.table import Table
from factorwise.core.study.columns import BOOKKEEPING
from factorwise.core.study.factors import Factor
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study


def column_names(study: Study | None) -> tuple[str, ...]:
    """Every name that a column can be read as."""
    return BOOKKEEPING if study is None else (*study.factor_names, *study.result_columns, *BOOKKEEPING)


def units_of(study: Study) -> dict[str, str]:
    entries: tuple[Factor | Response, ...] = (*study.factors, *study.responses)
    return {each.name: each.unit for each in entries}


def matched_roles(table: Table, names: Sequence[str], chosen: Mapping[str, str]) -> tuple[str, ...]:
    """The name that each column is read as, or "". Two columns may claim one name: `checked_places` tells."""
    roles: dict[int, str] = {}
    for title, name in chosen.items():
        places = [at for at, each in enumerate(table.titles) if each == title] or [
            at for at, each in enumerate(table.titles) if folded(each) == folded(title)
        ]
        if not places:
            raise missing_column(table, title)
        if name and name not in names:
            raise InputError(
                msg("The study has no column '{name}'. {hint}", name=name, hint=suggestion(name, names))
            )
        roles[places[0]] = name
    for spell_header, spell_name in SPELLINGS:
        free: dict[str, list[str]] = {}
        for name in names:
            if name not in roles.values():
                free.setdefault(spell_name(name), []).append(name)
        for at, header in enumerate(table.header):
            fitting = free.get(spell_header(header), []) if header and at not in roles else []
            if len(fitting) == 1:
                roles[at] = fitting[0]
    return tuple(roles.get(at, "") for at in range(len(table.titles)))


def checked_places(
    study: Study, table: Table, roles: Sequence[str], chosen: Mapping[str, str]
) -> dict[str, int]:
    """Each name's column. Refuses two for one name, and a foreign unit in a column that was not `chosen`."""
    places: dict[str, int] = {}
    units = units_of(study)
    for at, name in enumerate(roles):
        if not name:
            continue
        if table.columns[places.setdefault(name, at)] != table.columns[at]:
            message = msg(
                "{file} has two columns for {name}: '{one}' and '{other}'. Choose one, or rename the other.",
                file=table.grid.name,
                name=name,
                one=table.titles[places[name]],
                other=table.titles[at],
            )
            raise InputError(message, ("roles",))
        in_header = "" if folded(table.header[at]) == folded(name) else name_and_unit(table.header[at])[1]
        unit = table.units[at] or in_header
        if not same_unit(unit, units.get(name, "")) and name not in chosen.values():
            message = msg(
                "Column '{title}' is in {unit}, but the study has {name} in {wanted}. Convert it, or choose "
                "the column yourself if the units are the same.",
                title=table.titles[at],
                unit=unit,
                name=name,
                wanted=units[name],
            )
            raise InputError(message, ("roles",))
    return places


def missing_column(table: Table, name: str) -> InputError:
    found = tuple(abridged(title, 30) for title in table.titles[:30])
    message = msg(
        "{file} has no column '{name}'. Its columns are: {found}. Add it, or say which one it is.",
        file=table.grid.name,
        name=name,
        found=found,
    )
    return InputError(message, ("roles",))
