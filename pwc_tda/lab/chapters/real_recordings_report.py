"""The tables and sentences of chapter 8."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from ..datasets import Entry
from ..page import keep, percent, quote, say, table
from ..page.naming import keep_under
from ..scoring.real import Answer, is_binary, known_rpm
from .real_recordings import Tried

PAPER, ADAPTIVE = "the paper's rule", "the adaptive rule"
"""The names of the two counters that have no setting."""

ONE_SETTING, BY_KIND, BY_RECORDING = "for all", "for each kind", "for each recording"
"""The three ways to choose a rival's setting, from the least hindsight to the most."""

RIVAL_NAMES = {"Schmitt": "the Schmitt trigger"}
"""The name of a rival in a sentence, where that is more than "the" and its short name."""


def kind_of(entry: Entry) -> str:
    """Return the kind of a recording. One that is like no other is a kind of its own."""
    return next((kind for kind in ("lathe", "keys", "flashes") if kind in entry.file), entry.file)


def _right(answers: Iterable[Answer]) -> int:
    return sum(answer.is_right for answer in answers)


def _in_words(rival: str) -> str:
    return RIVAL_NAMES.get(rival, f"the {rival}")


@dataclass(frozen=True)
class Contest:
    """`every` recording, and the `rivals`' answers on them: by the rival, and by the way it was tuned."""

    every: list[Tried]
    rivals: dict[str, dict[str, list[Answer]]]

    @property
    def rules(self) -> dict[str, list[Answer]]:
        """The answers of the two counters that have no setting."""
        return {
            PAPER: [tried.answer(tried.paper) for tried in self.every],
            ADAPTIVE: [tried.answer(tried.adaptive) for tried in self.every],
        }

    @property
    def strongest(self) -> str:
        """The rival with the highest score. Of two that tie, it is the one that needs less hindsight."""
        ways = (BY_RECORDING, BY_KIND, ONE_SETTING)
        return max(self.rivals, key=lambda rival: [_right(self.rivals[rival][way]) for way in ways])

    def missed(self, answers: list[Answer]) -> list[Tried]:
        """Return the recordings on which these `answers` are wrong."""
        return [tried for tried, answer in zip(self.every, answers, strict=True) if not answer.is_right]


def _short_name(entry: Entry) -> str:
    """Return the file's name as words, without its folder or its ending."""
    stem = PurePosixPath(entry.file).stem
    return stem.replace("--", " ").replace("_", " ")


def _known_answer(entry: Entry) -> str:
    """Return the known count over the known speed. A dagger marks a model-labelled answer."""
    lines = []
    if entry.count:
        has_slack = entry.count_slack not in ("", "0")
        lines.append(f"{entry.count} ± {entry.count_slack}" if has_slack else entry.count)
    if entry.rpm:
        lines.append(_speed(entry))
    return "<br>".join(lines) + (" †" if "model" in entry.basis else "")


def _speed(entry: Entry) -> str:
    """Return the known speed, short enough for a narrow column."""
    rpm = known_rpm(entry)
    return f"{rpm:.5g} rpm" if rpm < 1e6 else f"{rpm / 1e6:g} million rpm"


def _cell(entry: Entry, answer: Answer) -> str:
    """Return a tick or a cross and the count, over the error of the speed if that is known."""
    cell = f"{'✓' if answer.is_right else '✗'} {answer.pulses}"
    if not entry.rpm:
        return cell
    error = answer.rpm / known_rpm(entry) - 1
    return f"{cell}<br>{'no speed' if np.isnan(error) else percent(error, sign=True)}"


def tabulate_answers(every: list[Tried], answers: dict[str, list[Answer]]) -> None:
    """Tabulate some counters' `answers` against the known ones, and keep each under its file's path."""
    rows = []
    for row, tried in enumerate(every):
        entry = tried.entry
        cells = [_cell(entry, column[row]) for column in answers.values()]
        rows.append([_short_name(entry), _known_answer(entry), *cells])

        name = str(PurePosixPath(entry.file).with_suffix(""))
        keep_under(f"{name} known", count=int(entry.count) if entry.count else np.nan, rpm=known_rpm(entry))
        for counter, column in answers.items():
            is_right, count, rpm = column[row]
            key = {PAPER: "paper", ADAPTIVE: "adaptive"}.get(counter, counter)
            keep_under(f"{name} {key}", count=count, rpm=rpm, is_right=int(is_right))
    table(["recording", "known", *answers], rows)


def tabulate_scores(contest: Contest) -> None:
    """Tabulate how many recordings each counter gets right, for each way to choose its setting."""
    ways = (ONE_SETTING, BY_KIND, BY_RECORDING)
    untuned = {rule: dict.fromkeys(ways, answers) for rule, answers in contest.rules.items()}
    rows = []
    for counter, answers in (contest.rivals | untuned).items():
        rows.append([counter, *[_right(answers[way]) for way in ways]])
    for rival, answers in contest.rivals.items():
        keep_under(f"right {rival}", **{way.replace(" ", "_"): _right(answers[way]) for way in ways})
    say(
        f"The table says how many of the {len(contest.every)} recordings each counter gets right. "
        "The two rules have no setting, so their scores are the same in every column."
    )
    table(["counter", f"one setting {ONE_SETTING}", *[f"one {way}" for way in ways[1:]]], rows)


def tabulate_recordings(contest: Contest) -> None:
    """Tabulate the answers of the two rules and of the strongest rival on each recording."""
    rival = contest.strongest
    say(f"The last column is the strongest rival, {_in_words(rival)}, with one setting {BY_KIND}.")
    tabulate_answers(contest.every, contest.rules | {rival: contest.rivals[rival][BY_KIND]})


def _headline(contest: Contest) -> list[str]:
    """Return the findings on the two rules and the strongest rival, and offer them to the front page."""
    total, rival = len(contest.every), contest.strongest
    paper, adaptive = _right(contest.rules[PAPER]), _right(contest.rules[ADAPTIVE])
    scores = {way: _right(answers) for way, answers in contest.rivals[rival].items()}
    quote(real=f"{adaptive} of {total}", real_recordings=total, real_adaptive=adaptive, real_paper=paper)
    quote(real_rival_name=_in_words(rival), real_rival=scores[BY_RECORDING])
    quote(real_rival_by_kind=scores[BY_KIND], real_rival_one_setting=scores[ONE_SETTING])
    return [
        f"Of {total} recordings, the adaptive rule gets {adaptive} right and the paper's rule gets {paper}. "
        "Neither is told the period or the duty.",
        f"The strongest rival is {_in_words(rival)}, which is told the levels, the period and the duty. "
        f"It gets {scores[BY_RECORDING]} with its best setting {BY_RECORDING}, {scores[BY_KIND]} with its "
        f"best {BY_KIND}, and {scores[ONE_SETTING]} with one setting {ONE_SETTING}.",
    ]


def _on_shafts(contest: Contest) -> list[str]:
    """Return the finding on the recordings that are of a turning shaft."""
    shafts = [row for row, tried in enumerate(contest.every) if kind_of(tried.entry) == "lathe"]
    counters = contest.rules | {_in_words(rival): ways[BY_KIND] for rival, ways in contest.rivals.items()}
    right = {counter: _right(answers[row] for row in shafts) for counter, answers in counters.items()}
    quote(real_shafts=len(shafts))
    keep_under("right on shafts", paper=right[PAPER], adaptive=right[ADAPTIVE], worst=min(right.values()))
    if not shafts:
        return ["None of these recordings is of a shaft."]
    opening = f"Only {len(shafts)} of the recordings are of a turning shaft, all from the same source."
    if min(right.values()) == len(shafts):
        return [f"{opening} Both rules and every rival get all of them, so they cannot rank the counters."]
    return [f"{opening} Of those, {', '.join(f'{counter} gets {n}' for counter, n in right.items())}."]


def _on_hysteresis(contest: Contest) -> list[str]:
    """Return the finding on the Schmitt trigger, if it fails on any log of 0 and 1."""
    answers = contest.rivals["Schmitt"][BY_RECORDING]
    missed = contest.missed(answers)
    binary = sum(is_binary(tried.recording) for tried in missed)
    quote(real_schmitt=_right(answers))
    keep(schmitt_failures=len(missed), schmitt_failures_binary=binary)
    if not binary:
        return []
    return [
        f"The Schmitt trigger fails on {len(missed)}, but {binary} of those are logs of 0 and 1. "
        "Such a log has no values between its levels, so hysteresis can do nothing there."
    ]


def _on_warnings(contest: Contest) -> list[str]:
    """Return the finding on whether the adaptive rule warns when it is wrong, and when it is right."""
    missed = contest.missed(contest.rules[ADAPTIVE])
    when_wrong = sum(map(_is_doubted, missed))
    when_right = sum(map(_is_doubted, contest.every)) - when_wrong
    keep(warned_when_wrong=when_wrong, warned_when_right=when_right)
    right = len(contest.every) - len(missed)
    finding = (
        f"Remarks on stops aside, the adaptive rule warns on {when_right} of the {right} that it gets right."
    )
    for tried in missed:
        warning = "It warns" if _is_doubted(tried) else "It gives no such warning"
        known = _known_answer(tried.entry).replace("<br>", " pulses and ")
        finding += (
            f" {warning} on *{_short_name(tried.entry)}*, which it gets wrong. There it counts "
            f"{tried.adaptive.count}, and the known answer is {known}."
        )
    return [finding]


def _is_doubted(tried: Tried) -> bool:
    return any(doubt.kind != "stop" for doubt in tried.adaptive.doubts)


def _on_labels(contest: Contest) -> list[str]:
    """Return the finding on what the known answers rest on."""
    entries = [tried.entry for tried in contest.every]
    labelled = sum("model" in entry.basis for entry in entries)
    keep(model_labelled_answers=labelled)
    keep(widest_slack_pulses=max(int(entry.count_slack or 0) for entry in entries))
    return [
        f"The evidence is thin. Of the known answers, {labelled} are model-labelled, and these recordings "
        "guided the design of the adaptive rule, so this is no blind test."
    ]


def sum_up(contest: Contest) -> None:
    """List the chapter's findings."""
    topics = (_headline, _on_shafts, _on_hysteresis, _on_warnings, _on_labels)
    say("\n".join(f"- {finding}" for topic in topics for finding in topic(contest)))


def credits(every: list[Tried]) -> None:
    """Tabulate who made the recordings, one row for each repository."""
    rows = {}
    for tried in every:
        entry = tried.entry
        owner, repository = entry.url.split("/")[3:5]
        name = f"{owner}/{repository}"
        rows[name] = [entry.credit, entry.licence, f"[{name}](https://github.com/{name})"]
    table(["recorded by", "licence", "repository"], rows.values())
