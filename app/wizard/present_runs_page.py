"""When a project is revised: what becomes of the runs and results that it has."""

from functools import partial

from PySide6.QtWidgets import QRadioButton

from factorwise.app.language import tr, trn
from factorwise.app.widgets.layouts import STRETCH, column
from factorwise.app.widgets.text import Label
from factorwise.app.wizard.draft import Draft, PresentRuns
from factorwise.app.wizard.outcome import original_design
from factorwise.app.wizard.page import Page
from factorwise.core.designs.families import with_family
from factorwise.core.messages import InputError
from factorwise.core.project.revision import design_question, kept_project, made_runs
from factorwise.core.study.design_settings import Row
from factorwise.core.study.renaming import renamed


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
            layout.addWidget(option)
            layout.addWidget(self._hints[choice])
            option.clicked.connect(partial(self._pick, choice))
        more = Label(
            tr("To add runs as a new block and touch nothing else, cancel and choose Next runs."), "hint"
        )
        self.setLayout(column(layout, more, STRETCH, margin=8))

    def enter(self) -> None:
        draft = self.draft
        self._made = made_runs(self._project, draft.study, draft.new_names)
        why_not = self._why_not_kept()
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
        self.setFocusProxy(self.options[choice])
        self._choose(choice)

    def finish(self) -> None:
        """Runs that were taken in earlier are left as they are, as the user may have completed them since."""
        draft = self.draft
        if draft.present_runs == "include" and self._included != self._made:
            self._included = self._made
            draft.decided -= {"runs", "replicates", "center_points", "blocks", "whole_plots", "type"}
            draft.propose_design(runs=None, replicates=1, center_points=None, blocks=None, whole_plots=None)
            draft.edit(with_family(draft.study, "optimal"))
            draft.edit_design(inclusions=self._made)
        elif draft.present_runs != "include" and self._included is not None:
            self._included = None
            draft.edit_design(**vars(original_design(self._project, draft)))

    def _pick(self, choice: PresentRuns) -> None:
        self._picked = choice
        self._choose(choice)

    def _choose(self, choice: PresentRuns) -> None:
        self.draft.present_runs = choice
        self.state_changed.emit()

    def _why_not_kept(self) -> str:
        try:
            kept_project(self._project, self.draft.study, self.draft.new_names)
        except InputError as error:
            return tr(error.message)
        return ""

    def _has_same_region(self) -> bool:
        before, now = map(
            design_question, (renamed(self._project.study, self.draft.new_names), self.draft.study)
        )
        return (before.factors, before.constraints) == (now.factors, now.constraints)
