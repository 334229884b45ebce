"""Undoable edits of single keys in the study's tables."""

from dataclasses import replace
from typing import Literal

from factorwise.app.document import Document


def edit_keys(
    document: Document,
    description: str,
    table: Literal["design", "analysis", "optimization"],
    /,
    **keys: object,
) -> None:
    study = document.project.study
    document.edit_study(description, replace(study, **{table: replace(getattr(study, table), **keys)}))
