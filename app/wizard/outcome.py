"""The project that a draft stands for."""

from dataclasses import replace

from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.pruning import fitted_to_factors, without_mentions
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.project.creation import project_from_design
from factorwise.core.project.project import Project
from factorwise.core.project.revision import carried_over, in_new_names, kept_project, losses
from factorwise.core.study.checks import check_study
from factorwise.core.study.design_settings import DesignSettings


def finished_project(draft: Draft) -> Project:
    old = draft.project
    if old is not None and draft.present_runs == "keep":
        study = replace(draft.study, design=original_design(old, draft))
        check_study(study)
        return kept_project(old, study, draft.new_names)
    if draft.design is None:
        raise InputError(msg("No design is chosen yet. Go back and choose one."))
    project = project_from_design(draft.design)
    return project if old is None else carried_over(old, project, draft.new_names)


def losses_of(draft: Draft, project: Project) -> tuple[Message, ...]:
    return () if draft.project is None else losses(draft.project, project, draft.new_names)


def original_design(project: Project, draft: Draft) -> DesignSettings:
    """The project's `[design]`, with the names and factors of the draft."""
    gone = [name for name in project.study.factor_names if name not in draft.new_names]
    design = in_new_names(without_mentions(project.study, gone), draft.study, draft.new_names).design
    return fitted_to_factors(replace(draft.study, design=design))[0].design
