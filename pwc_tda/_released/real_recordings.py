"""What released copies of chapter 8 call, and today's does not."""

import numpy as np

from ..counter.levels import find_levels
from ..counter.survey import survey
from ..lab.chapters.real_recordings import Tried
from ..lab.chapters.real_recordings_report import credits, tabulate_answers
from ..lab.page import quote, say
from ..lab.scoring.real import Answer, judge
from ..lab.scoring.scoreboard import plain_rpm
from ..lab.studies.baselines import schmitt

__all__ = ["credits", "report"]

SCHMITT_BAND_STEPS = 0.25
"""The trigger switches this share of the step above and below the mid-level, as a user would set it."""


def _schmitt(tried: Tried) -> Answer:
    """Judge a Schmitt trigger that is set as a user would set it from the plot."""
    recording = tried.recording
    levels = find_levels(survey(recording))
    values = (np.asarray(recording.samples, np.float32) - levels.low) / levels.step
    edges = recording.time_at(schmitt(values, SCHMITT_BAND_STEPS))
    return judge(tried.entry, len(edges), [plain_rpm(edges)])


def report(every: list[Tried]) -> None:
    """Tabulate both rules and one Schmitt trigger against the known answers, and say how many each gets."""
    answers = {
        "Schmitt": [_schmitt(tried) for tried in every],
        "the paper's rule": [tried.answer(tried.paper) for tried in every],
        "the adaptive rule": [tried.answer(tried.adaptive) for tried in every],
    }
    tabulate_answers(every, answers)
    trigger, paper, adaptive = (sum(answer.is_right for answer in column) for column in answers.values())
    shafts = sum("lathe" in tried.entry.file for tried in every)
    say(
        f"Of {len(every)} recordings, the Schmitt trigger gets {trigger}, the paper's rule {paper} and the "
        f"adaptive rule {adaptive}. Only {shafts} are of shafts. A † marks a model-labelled answer."
    )
    quote(real=f"{adaptive} of {len(every)}", real_paper=paper, real_schmitt=trigger, real_shafts=shafts)
