"""The study as it stands in the wizard. It lives outside the pages, so Back never loses an entry."""

from dataclasses import fields, replace
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from factorwise.app.language import tr
from factorwise.core.designs.design import Design
from factorwise.core.project.project import Project
from factorwise.core.project.revision import design_question, with_remarks_of
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study

PresentRuns = Literal["keep", "include", "replace"]


class Draft(QObject):
    """`changed` follows every edit of `study`, which may be unsound while it is being typed.

    `design` is the chosen design, for `study` or for a variant of it (another family or run count).
    It becomes None when an edit asks for another design. It stays, and its study follows, when an edit
    touches only what no design depends on: title, units, goals, effect size and costs.
    """

    changed = Signal()
    design_changed = Signal()

    def __init__(self, study: Study, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # The project under revision, what becomes of its runs, and what its columns are now called.
        self.project: Project | None = None
        self.present_runs: PresentRuns = "replace"
        self.new_names: dict[str, str] = {}
        # The keys of [design] that the user has set, and "model". Proposals leave these alone.
        self.decided: set[str] = set()
        self._study = study
        self._design: Design | None = None

    @property
    def study(self) -> Study:
        return self._study

    @property
    def design(self) -> Design | None:
        return self._design

    @design.setter
    def design(self, design: Design | None) -> None:
        if design is not None:
            design = replace(design, study=with_remarks_of(self._study, design.study))
        self._design = design
        self.design_changed.emit()

    def edit(self, study: Study) -> None:
        if study == self._study:
            return
        before, self._study = self._study, study
        if self._design is not None:
            self.design = self._design if design_question(before) == design_question(study) else None
        self.changed.emit()

    def edit_design(self, **keys: Any) -> None:
        """Change keys of the study's `[design]` table, as the user asks."""
        self.decided.update(keys)
        self.edit(replace(self._study, design=replace(self._study.design, **keys)))

    def edit_model(self, **keys: Any) -> None:
        """Change keys of the study's `[model]` table."""
        self.edit(replace(self._study, model=replace(self._study.model, **keys)))


def opening_draft(study: Study | None, project: Project | None) -> Draft:
    """What a study that is handed in says is the user's decision. Only what it leaves open is proposed."""
    given = study if project is None else project.study
    draft = Draft(given or Study(responses=(Response(name=tr("Result")),)))
    draft.project, draft.present_runs = project, "replace" if project is None else "keep"
    if given is not None:
        names = (*given.factor_names, *(each.name for each in given.responses))
        draft.new_names = {name: name for name in names}
        open_keys = {key for key in ("runs", "whole_plots") if getattr(given.design, key) is None}
        open_keys = open_keys if given.design.type == "optimal" else set()
        draft.decided = {"model", *(each.name for each in fields(given.design))} - open_keys
    return draft
