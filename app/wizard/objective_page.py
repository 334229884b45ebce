"""The step that asks what the experiment is for, and ranks the designs that serve it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QRadioButton

from factorwise.app.jobs import Job
from factorwise.app.language import tr, trn
from factorwise.app.titles import OBJECTIVES
from factorwise.app.widgets.items import bold
from factorwise.app.widgets.layouts import STRETCH, Folding, column, row, scrolling
from factorwise.app.widgets.text import Label
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.family_list import FamilyList
from factorwise.app.wizard.family_settings import advanced_family_settings, family_settings
from factorwise.app.wizard.settings_form import SettingsForm
from factorwise.app.wizard.sized_page import SizedPage
from factorwise.app.wizard.sizing import Sizing, with_proposals
from factorwise.core.designs.families import FAMILIES, with_family
from factorwise.core.designs.recommend import Recommendation, recommend
from factorwise.core.messages import InputError
from factorwise.core.study.design_settings import DesignSettings
from factorwise.core.study.study import Objective, Study

_SIDE_WIDTH = 400
# The keys that make up the run count that a family's row promises. Choosing the row sets them anew.
_PROPOSED_KEYS = {
    *("runs", "center_points", "replicates", "criterion"),
    *("resolution", "generators", "foldover", "alpha", "extra_runs", "degree"),
}
_GROUP_KEYS = {"blocks", "whole_plots", "variance_ratio"}


class ObjectivePage(SizedPage):
    step_name = "objective"
    help_page = "choosing-a-design"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.objectives = {key: QRadioButton(tr(title)) for key, (title, _) in OBJECTIVES.items()}
        self.families = FamilyList()
        self.family_title, self.family_summary = Label(role="heading"), Label(role="hint")
        advanced = self.add_form(SettingsForm(draft, advanced_family_settings(), narrow=True))
        self.advanced = Folding(tr("Advanced"), column(advanced))
        settings = self.add_form(SettingsForm(draft, family_settings(), narrow=True))
        self._ranking = Job(self)
        self._grounds: object = None
        # What was set for each family, so that looking at another loses nothing.
        self._set_aside: dict[str, tuple[Study, set[str]]] = {}
        self._arrange(settings)
        self._ranking.finished.connect(self._show_ranking)
        self._ranking.refused.connect(self._refuse_ranking)
        self.families.picked.connect(self._choose_family)
        for key, option in self.objectives.items():
            option.clicked.connect(partial(self._choose_objective, key))

    def enter(self) -> None:
        self._set_aside.clear()
        chosen = self.objectives[self.draft.study.objective]
        chosen.setChecked(True)
        self.first_control = chosen
        self._rank()

    def leave(self) -> None:
        super().leave()
        self._ranking.cancel()

    @property
    def is_busy(self) -> bool:
        return self._ranking.is_running or super().is_busy

    def show_draft(self) -> None:
        family = FAMILIES[self.draft.study.design.type]
        self.family_title.setText(tr(family.title))
        self.family_summary.setText(tr(family.summary))

    def show_sizing(self, sizing: Sizing) -> Mapping[str, str]:
        self.families.show_size(sizing.study, sizing.runs)
        if sizing.least_whole_plots is None:
            return {}
        advice = trn(
            "Groups of runs that share the hard settings. The model needs at least {count}.",
            "Groups of runs that share the hard settings. The model needs at least {count}: one for "
            "the mean and one for each effect of the hard factors alone. More let these be tested.",
            sizing.least_whole_plots,
        )
        return {"whole_plots": advice}

    def _arrange(self, settings: SettingsForm) -> None:
        top = row(spacing=16)
        for key, option in self.objectives.items():
            option.setFont(bold(option.font()))
            hint = Label(tr(OBJECTIVES[key][1]), "hint")
            hint.setContentsMargins(22, 0, 0, 0)
            top.addLayout(column(row(option, STRETCH), hint, STRETCH, spacing=0), 1)
        side = column(self.family_title, self.family_summary, settings, self.advanced, STRETCH)
        side.setContentsMargins(0, 0, 6, 0)
        self._side = scrolling(side)
        self._side.setFixedWidth(_SIDE_WIDTH)
        self._side.hide()
        body = row((self.families, 1), column((self._side, 1), self.verdict), spacing=16)
        self.verdict.setFixedWidth(_SIDE_WIDTH)
        top.setContentsMargins(0, 4, 0, 0)
        self.setLayout(column(top, (body, 1), spacing=12))

    def _question(self) -> Study:
        """The draft without earlier proposals, which must not pass for wishes."""
        study, decided = self.draft.study, self.draft.decided
        own = {key: value for key, value in vars(study.design).items() if key in decided}
        model = study.model if "model" in decided else replace(study.model, type="linear", terms=None)
        return replace(study, design=DesignSettings(**own), model=model)

    def _rank(self) -> None:
        super().leave()
        self.families.setEnabled(False)
        self._side.setEnabled(False)
        self.verdict.say(tr("Ranking the designs…"), "info")
        self._ranking.start(partial(recommend, self._question()))
        self.state_changed.emit()

    def _show_ranking(self, entries: Sequence[Recommendation]) -> None:
        """Proposals are made anew only if their grounds have changed, not for merely coming back."""
        draft, study = self.draft, self.draft.study
        grounds = (
            study.objective,
            study.factors,
            study.constraints,
            study.design.inclusions,
            draft.present_runs,
        )
        if grounds != self._grounds:
            self._grounds = grounds
            wanted = study.design.type if "type" in draft.decided else entries[0].type
            self._adopt(next(entry for entry in entries if entry.type == wanted))
        self.families.show_entries(entries, draft.study.design.type)
        self._resume()

    def _refuse_ranking(self, error: InputError) -> None:
        """The trial meets the same fault, and shows it where it can be mended."""
        self._resume()

    def _resume(self) -> None:
        self.families.setEnabled(True)
        self._side.setEnabled(True)
        self._side.show()
        super().enter()

    def _choose_objective(self, objective: Objective) -> None:
        draft = self.draft
        if objective != draft.study.objective:
            self._release()
            draft.decided.discard("type")
            self._set_aside.clear()
            super().leave()
            draft.edit(replace(draft.study, objective=objective))
            self._rank()

    def _choose_family(self, entry: Recommendation) -> None:
        draft, study = self.draft, self.draft.study
        if entry.type == study.design.type:
            return
        self._set_aside[study.design.type] = study, set(draft.decided)
        self._release()
        draft.decided.add("type")
        if entry.type not in self._set_aside:
            self._adopt(entry)
            return
        earlier, decided = self._set_aside[entry.type]
        own = {*FAMILIES[entry.type].keys, *_PROPOSED_KEYS} - _GROUP_KEYS
        draft.decided |= decided & {*own, "model"}
        design = replace(study.design, **{key: getattr(earlier.design, key) for key in own})
        draft.edit(with_family(replace(study, design=design, model=earlier.model), entry.type))

    def _release(self) -> None:
        """Hand keys back to the proposals. A model of terms chosen one by one stays."""
        self.draft.decided -= _PROPOSED_KEYS
        if self.draft.study.model.terms is None:
            self.draft.decided.discard("model")

    def _adopt(self, entry: Recommendation) -> None:
        """The recommendation, wherever the user has not decided otherwise."""
        draft, study = self.draft, self.draft.study
        model = study.model
        if "model" not in draft.decided:
            model = replace(model, type=entry.study.model.type, terms=entry.study.model.terms)
        proposed = with_proposals(replace(study, model=model), draft.decided, **vars(entry.study.design))
        draft.edit(proposed if entry.type == study.design.type else with_family(proposed, entry.type))
