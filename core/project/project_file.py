"""The .factorwise file: one JSON object that holds everything."""

from collections.abc import Mapping
from typing import Annotated, Any

import msgspec
import numpy as np

from factorwise import __version__
from factorwise.core.arrays import Points
from factorwise.core.limits import MAX_FILE_BYTES, MAX_TABLE_ROWS
from factorwise.core.messages import InputError, abridged, msg
from factorwise.core.project.decoding import decoded, too_large
from factorwise.core.project.names import unique
from factorwise.core.project.project import Origin, Project
from factorwise.core.project.text_cells import number_text
from factorwise.core.study.mapping import study_from_mapping, study_to_mapping
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet

PROJECT_ENDING = ".factorwise"
FORMAT = "factorwise-project"
# Raise it whenever an older program could not read a new file, and keep a file of each under tests/.
FORMAT_VERSION = 1

_Count = Annotated[int, msgspec.Meta(ge=0, le=2**62)]
_Settings = dict[str, list[float | str | None]]


class _Heading(msgspec.Struct):
    format: str
    format_version: Annotated[int, msgspec.Meta(ge=1)]


class _Sheet(msgspec.Struct, forbid_unknown_fields=True):
    exp_no: Annotated[list[_Count], msgspec.Meta(max_length=MAX_TABLE_ROWS)]
    exp_name: tuple[str, ...]
    run_order: list[_Count]
    included: list[bool]
    settings: _Settings
    results: dict[str, list[float | None]]
    notes: tuple[str, ...]
    block: tuple[str, ...] | None
    whole_plot: tuple[str, ...] | None
    planned: _Settings | None
    extras: dict[str, tuple[str, ...]]


class _Origin(msgspec.Struct, forbid_unknown_fields=True):
    study: dict[str, Any]
    version: str
    repeatable: bool
    proven_optimal: bool
    efficiency_bound: float | None


class _File(_Heading, forbid_unknown_fields=True):
    saved_by: str
    study: dict[str, Any]
    origin: _Origin | None
    worksheet: _Sheet


def project_bytes(project: Project) -> bytes:
    """Refuses a project too large to be opened again. NaN is written as null."""
    study, sheet, origin = project.study, project.worksheet, project.origin
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "saved_by": __version__,
        "study": study_to_mapping(study),
        "origin": origin and vars(origin) | {"study": study_to_mapping(origin.study)},
        "worksheet": vars(sheet)
        | {
            "settings": _written_settings(study, sheet.settings),
            "planned": None if sheet.planned is None else _written_settings(study, sheet.planned),
            "results": dict(sheet.results),
            "extras": dict(sheet.extras),
        },
    }
    content = msgspec.json.encode(record, enc_hook=lambda array: array.tolist()) + b"\n"
    if len(content) > MAX_FILE_BYTES:
        raise too_large(study.title or PROJECT_ENDING)
    return content


def _written_settings(study: Study, points: Points) -> dict[str, object]:
    written: dict[str, object] = {}
    for factor, values in zip(study.factors, points.T, strict=True):
        names = np.array([*factor.labels, None], object)
        written[factor.name] = names[np.nan_to_num(values, nan=-1).astype(int)] if factor.labels else values
    return written


def project_from_bytes(content: bytes, name: str) -> Project:
    try:
        text = content if content.startswith(b'{"') else decoded(content, name)[0]
        heading = msgspec.json.decode(text, type=_Heading)
        if heading.format != FORMAT:
            raise ValueError(heading.format)
        if heading.format_version <= FORMAT_VERSION:
            return _project(msgspec.json.decode(text, type=_File))
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        message = msg(
            "{name} is damaged or is not a project ({cause}). It was left as it is. Open an earlier copy.",
            name=name,
            cause=error.message if isinstance(error, InputError) else abridged(str(error), 120),
        )
        raise InputError(message) from error
    raise InputError(msg("{name} was saved by a newer Factorwise. Update the program to open it.", name=name))


def _project(file: _File) -> Project:
    study, sheet = study_from_mapping(file.study), file.worksheet
    _check_columns(sheet)
    results = {name: np.array(values, float) for name, values in sheet.results.items()}
    # Results that no response claims are shown as a column of their own, not hidden.
    unclaimed = [name for name in results if name not in study.result_columns]
    kept = (tuple(map(number_text, results.pop(name))) for name in unclaimed)
    extras = sheet.extras | dict(zip(unique(unclaimed, sheet.extras), kept, strict=True))
    worksheet = Worksheet(
        exp_no=np.array(sheet.exp_no, np.intp),
        exp_name=sheet.exp_name,
        run_order=np.array(sheet.run_order, np.intp),
        included=np.array(sheet.included, bool),
        settings=_read_settings(study, sheet.settings),
        results=results,
        notes=sheet.notes,
        block=sheet.block,
        whole_plot=sheet.whole_plot,
        planned=None if sheet.planned is None else _read_settings(study, sheet.planned),
        extras=extras,
    )
    origin = None
    if file.origin is not None:
        stated = msgspec.structs.asdict(file.origin)
        origin = Origin(study=study_from_mapping(stated.pop("study")), **stated)
    return Project(study=study, worksheet=worksheet, origin=origin)


def _check_columns(sheet: _Sheet) -> None:
    for key, value in msgspec.structs.asdict(sheet).items():
        for column in value.values() if isinstance(value, Mapping) else [value]:
            if column is not None and len(column) != len(sheet.exp_no):
                raise ValueError(f"worksheet.{key}")
    if len(set(sheet.exp_no)) < len(sheet.exp_no):
        raise ValueError("worksheet.exp_no")


def _read_settings(study: Study, columns: _Settings) -> Points:
    if set(columns) != set(study.factor_names):
        raise ValueError("worksheet.settings")
    read = []
    for factor in study.factors:
        cells: list[Any] = columns[factor.name]
        if factor.labels:
            indices: dict[object, float] = {
                None: np.nan,
                **{label: at for at, label in enumerate(factor.labels)},
            }
            cells = [indices.get(cell, "") for cell in cells]
        if str in set(map(type, cells)):
            raise ValueError(f"worksheet.settings.{factor.name}")
        read.append(np.array(cells, float))
    return np.column_stack(read)
