"""When a project is revised: what becomes of the runs and results that it has."""

from functools import partial

from PySide6.QtWidgets import QRadioButton

from factorwise.app.language import tr, trn
from factorwise.app.widgets.layouts import STRETCH, column, row
from factorwise.app.widgets.text import Label, Notice
from factorwise.app.wizard.draft import Draft, PresentRuns
from factorwise.app.wizard.outcome import original_design
from factorwise.app.wizard.page import Page
from factorwise.app.wizard.sizing import with_proposals
from factorwise.core.designs.families import with_family
from factorwise.core.messages import InputError
from factorwise.core.project.revision import (
    design_question,
    in_new_names,
    kept_project,
    level_changes,
    made_runs,
)
from factorwise.core.study.columns import BLOCK
from factorwise.core.study.design_settings import Row


class PresentRunsPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        assert draft.project is not None
        self._project = draft.project
        self._picked: PresentRuns | None = None
        self._made: tuple[Row, ...] = ()
        self._included: tuple[Row, ...] | None = None
        self.options: dict[PresentRuns, QRadioButton] = {
            "keep": QRadioButton(tr("Keep the runs and their results")),
            "include": QRadioButton(tr("Build a new design around the runs already made")),
            "replace": QRadioButton(tr("Replace them with a new design")),
        }
        self._hints = {choice: Label(role="hint") for choice in self.options}
        layout = column(spacing=4)
        for choice, option in self.options.items():
            self._hints[choice].setContentsMargins(24, 0, 0, 16)
            layout.addLayout(row(option, STRETCH))
            layout.addWidget(self._hints[choice])
            option.clicked.connect(partial(self._pick, choice))
        more = Label(
            tr("To add runs as a new block and touch nothing else, cancel and choose Next runs."), "hint"
        )
        self.renamings = Notice()
        self.setLayout(column(self.renamings, layout, more, STRETCH, margin=8))

    def enter(self) -> None:
        draft = self.draft
        self._made = made_runs(self._project, draft.study, draft.new_names)
        why_not = self._why_not_kept()
        self._tell_of_renamed_levels()
        self.options["keep"].setEnabled(not why_not)
        self.options["include"].setEnabled(bool(self._made))
        self._hints["keep"].setText(why_not or tr("Only names, responses, goals and the model change."))
        self._hints["include"].setText(
            trn(
                "The {count} run with results stays (an inclusion), and an optimal design adds to it.",
                "The {count} runs with results stay (inclusions), and an optimal design adds to them.",
                len(self._made),
            )
            if self._made
            else tr("No run has a result yet.")
        )
        self._hints["replace"].setText(tr("You are asked before anything that you entered is dropped."))
        wanted: tuple[PresentRuns | None, ...] = (
            self._picked,
            "keep" if self._made or self._has_same_region() else None,
            "include",
            "replace",
        )
        choice = next(each for each in wanted if each and self.options[each].isEnabled())
        self.options[choice].setChecked(True)
        self.first_control = self.options[choice]
        self._choose(choice)

    def finish(self) -> None:
        """Runs that were taken in earlier are left as they are, as the user may have completed them since."""
        draft = self.draft
        if draft.present_runs == "include" and self._included != self._made:
            self._included = self._made
            anew = {"runs": None, "replicates": 1, "center_points": None, "blocks": None, "whole_plots": None}
            draft.decided -= {"type", *anew}
            draft.edit(with_family(with_proposals(draft.study, draft.decided, **anew), "optimal"))
            draft.edit_design(inclusions=self._made)
            if blocks := {run[BLOCK] for run in self._made if BLOCK in run}:
                draft.edit_design(blocks=len(blocks) + 1)
        elif draft.present_runs != "include" and self._included is not None:
            self._included = None
            draft.edit_design(**vars(original_design(self._project, draft)))

    def _pick(self, choice: PresentRuns) -> None:
        self._picked = choice
        self._choose(choice)

    def _choose(self, choice: PresentRuns) -> None:
        self.draft.present_runs = choice
        self.state_changed.emit()

    def _tell_of_renamed_levels(self) -> None:
        """Another level in the same place looks like a new name, but must not inherit results unnoticed."""
        changes = level_changes(self._project.study, self.draft.study, self.draft.new_names)
        pairs = [f"{old} → {new}" for levels in changes.values() for old, new in levels.items()]
        text = tr("Runs that stay get the new names of their levels: {names}.", names=pairs)
        self.renamings.say(text if pairs else "", "warning")

    def _why_not_kept(self) -> str:
        try:
            kept_project(self._project, self.draft.study, self.draft.new_names)
        except InputError as error:
            return tr(error.message)
        return ""

    def _has_same_region(self) -> bool:
        study = self.draft.study
        before = design_question(in_new_names(self._project.study, study, self.draft.new_names))
        return (before.factors, before.constraints) == (design_question(study).factors, study.constraints)
