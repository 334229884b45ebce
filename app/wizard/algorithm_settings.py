"""The keys that steer the search for an optimal design."""

from factorwise.app.language import tr
from factorwise.app.wizard.controls import ChoiceControl, NamedNumberControl, NumberControl, TickControl
from factorwise.app.wizard.family_settings import seed_setting, when
from factorwise.app.wizard.settings_form import Setting
from factorwise.core.search.algorithms import ALGORITHMS
from factorwise.core.search.criteria import CRITERIA
from factorwise.core.study.study import Study


def _heeded(setting: Setting) -> Setting:
    def is_heeded(study: Study) -> bool:
        return setting.key in (
            *ALGORITHMS[study.design.algorithm].keys,
            *CRITERIA[study.design.criterion].keys,
        )

    return when(setting, is_heeded)


def _qualitative(study: Study) -> list[tuple[str | None, str]]:
    return [(factor.name, factor.name) for factor in study.factors if factor.type == "qualitative"]


def main_settings() -> list[Setting]:
    efforts = [("quick", tr("Quick")), ("normal", tr("Normal")), ("thorough", tr("Thorough"))]
    criteria = [(name, tr(criterion.title)) for name, criterion in CRITERIA.items()]
    effort = NamedNumberControl(efforts, tr("Times the normal work"), 2.0)
    bias = NamedNumberControl([("auto", tr("Find it for me"))], tr("Given ratio"), 1.0)
    balance = ChoiceControl(lambda study: [(None, tr("No factor")), *_qualitative(study)])
    return [
        Setting("runs", tr("Runs"), NumberControl(whole=True, minimum=1, placeholder=tr("automatic"))),
        Setting(
            "span",
            tr("Also try ± runs"),
            NumberControl(whole=True, minimum=0),
            tr("Designs with up to this many runs fewer and more are built for comparison."),
        ),
        Setting(
            "criterion",
            tr("Aim (criterion)"),
            ChoiceControl(lambda study: criteria),
            lambda study: tr(CRITERIA[study.design.criterion].advice),
        ),
        _heeded(
            Setting(
                "bias_ratio",
                tr("Bias ratio"),
                bias,
                tr("How large the model's error may be, in units of the noise."),
            )
        ),
        _heeded(
            Setting("effort", tr("Search effort"), effort, tr("A longer search never gives a worse design."))
        ),
        when(
            Setting(
                "balance",
                tr("Balance"),
                balance,
                tr("Gives each level of this factor the same number of runs."),
            ),
            _qualitative,
        ),
    ]


def advanced_settings() -> list[Setting]:
    automatic = tr("automatic")
    algorithms = [(name, tr(algorithm.title)) for name, algorithm in ALGORITHMS.items()]
    starts = [("sequential", tr("Sequential")), ("random", tr("Random"))]

    def whole() -> NumberControl:
        return NumberControl(whole=True, minimum=1, placeholder=automatic)

    own = [
        Setting("k", "k", whole(), tr("The runs that may be exchanged in a step. By default a quarter.")),
        Setting("l", "l", whole(), tr("The candidates that are tried in a step. By default a quarter.")),
        Setting(
            "start",
            tr("Start design"),
            ChoiceControl(lambda study: starts),
            tr("Sequential adds the most useful points one by one."),
        ),
        Setting("repetitions", tr("Repetitions"), whole(), tr("How often the search starts afresh.")),
        Setting(
            "time_limit",
            tr("Time limit (s)"),
            NumberControl(minimum=0, placeholder=tr("no limit")),
            tr("Search this long. The design may then differ from one time to the next."),
        ),
        Setting(
            "duplicates",
            tr("Repeated runs"),
            TickControl(),
            tr("Lets the search use a point more than once."),
        ),
        Setting(
            "refine",
            tr("Refine"),
            TickControl(),
            tr("Lets quantitative settings leave the grid of candidates."),
        ),
    ]
    return [
        Setting(
            "algorithm",
            tr("Algorithm"),
            ChoiceControl(lambda study: algorithms),
            lambda study: tr(ALGORITHMS[study.design.algorithm].advice),
        ),
        *map(_heeded, own),
        when(
            Setting(
                "rounded", tr("Whole runs"), TickControl(), tr("Rounds the shares to the number of runs.")
            ),
            lambda study: study.design.algorithm == "approximate",
        ),
        seed_setting(),
    ]
