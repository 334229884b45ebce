"""The keys of the design families, and those that all of them share."""

from collections.abc import Callable
from dataclasses import replace

from factorwise.app.language import tr
from factorwise.app.widgets.spelling import read_formulas
from factorwise.app.wizard.controls import (
    ChoiceControl,
    NamedNumberControl,
    NumberControl,
    TextControl,
    TickControl,
    read_groups,
)
from factorwise.app.wizard.settings_form import Setting
from factorwise.core.designs.families import COMMON_KEYS, FAMILIES
from factorwise.core.designs.groups import hard_columns
from factorwise.core.study.design_settings import DesignSettings
from factorwise.core.study.study import Study

_DEFAULTS = DesignSettings()


def when(setting: Setting, applies: Callable[[Study], object]) -> Setting:
    """A key that is set always shows, even where it does not apply, so that it can be cleared."""
    key = setting.key
    return replace(
        setting,
        applies=lambda study: bool(applies(study)) or getattr(study.design, key) != getattr(_DEFAULTS, key),
    )


def _of_family(setting: Setting) -> Setting:
    return when(setting, lambda study: setting.key in (*COMMON_KEYS, *FAMILIES[study.design.type].keys))


def _whole(placeholder: str = "", minimum: int = 1) -> NumberControl:
    return NumberControl(whole=True, minimum=minimum, placeholder=placeholder)


def family_settings() -> list[Setting]:
    automatic = tr("automatic")
    stars = [("face", tr("On the faces")), ("rotatable", tr("Rotatable")), ("orthogonal", tr("Orthogonal"))]
    runs = _of_family(Setting("runs", tr("Runs"), _whole(automatic)))
    own = [
        Setting(
            "resolution",
            tr("Resolution"),
            _whole(automatic, 3),
            tr("4 keeps main effects clear of interactions; 5 keeps both apart."),
        ),
        Setting("foldover", tr("Fold-over"), TickControl(), tr("Adds the mirror image of every run.")),
        Setting(
            "alpha",
            tr("Star points"),
            NamedNumberControl(stars, tr("Distance"), 1.5),
            tr("Beyond the faces they lie outside low and high."),
        ),
        Setting(
            "extra_runs",
            tr("Extra runs"),
            _whole(minimum=0),
            tr("A multiple of 4. They help to find interactions."),
        ),
        Setting("degree", tr("Degree"), _whole(automatic), tr("The number of steps along each edge.")),
        Setting(
            "center_points",
            tr("Centre points"),
            _whole(automatic, 0),
            tr("Runs in the middle show curvature and noise."),
        ),
        Setting("replicates", tr("Copies (replicates)"), _whole()),
    ]
    return [
        replace(runs, applies=lambda study: study.design.type != "optimal" and runs.applies(study)),
        *map(_of_family, own),
        *_group_settings(),
    ]


def _group_settings() -> list[Setting]:
    kinds = [("fixed", tr("Fixed")), ("random", tr("Random"))]
    return [
        Setting(
            "blocks",
            tr("Blocks"),
            TextControl(read_groups, tr("none")),
            tr("For runs spread over days or batches: how many, or their sizes."),
        ),
        Setting(
            "blocks",
            tr("Kind of blocks"),
            ChoiceControl(lambda study: kinds),
            tr("Random if the blocks are a sample of many possible ones."),
            lambda study: study.design.blocks is not None,
            "analysis",
        ),
        when(
            Setting("whole_plots", tr("Whole plots"), TextControl(read_groups, tr("automatic"))), hard_columns
        ),
    ]


def advanced_family_settings() -> list[Setting]:
    generators = TextControl(read_formulas, "D = A*B, E = -A*C", 190)
    ratio = Setting(
        "variance_ratio",
        tr("Variance ratio"),
        NumberControl(minimum=0),
        tr("The variance between groups over that within them. 1 serves well if it is unknown."),
    )
    return [
        _of_family(Setting("generators", tr("Generators"), generators)),
        when(
            ratio,
            lambda study: hard_columns(study) or (study.design.blocks and study.analysis.blocks == "random"),
        ),
        seed_setting(),
    ]


def seed_setting() -> Setting:
    return Setting(
        "seed", tr("Seed"), _whole(minimum=0), tr("The same seed gives the same design and run order.")
    )
