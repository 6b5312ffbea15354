"""The scoreboard of chapter 7: what each rung of the ladder of repairs buys, and how the rivals compare."""

import numpy as np
from matplotlib.figure import Figure

from ..page import keep_table, percent, quote, say
from ..page.figures import panels
from ..scoring.ladder import Column

MOST_KINDS_NAMED = 4
"""A sentence names at most this many gains, or losses. The scoreboard has the rest."""

RUN_UPS = "run-up, coast-down"
"""The kind that no rival with fixed times can suit."""

RUNG_KEYS = ("rung_paper", "rung_logarithmic", "rung_lifetimes", "rung_local_scale", "rung_adaptive")
"""The names under which the front page quotes the five rungs, from the lowest up."""


def mean_share(column: Column) -> float:
    """Return the share of all records that are right. Every kind has as many as the others."""
    return float(np.mean(list(column.values())))


def first_rung(column: Column) -> None:
    """Say where the lowest rung is always right, and where it never is."""
    always = [f"*{kind}*" for kind, share in column.items() if share == 1]
    never = [f"*{kind}*" for kind, share in column.items() if share == 0]
    say(
        f"The paper's rule is right in **{percent(mean_share(column))}** of the records.\n\n"
        f"- **Always right on:** {'; '.join(always) or 'no kind'}.\n"
        f"- **Never right on:** {'; '.join(never) or 'no kind'}."
    )


def bought(column: Column, below: Column) -> None:
    """Say what a rung gains and loses against the one `below` it, with the largest changes first."""
    by_size = sorted(column, key=lambda kind: -round(abs(column[kind] - below[kind]), 9))

    def listed(kinds: list[str]) -> str:
        named = [
            f"*{kind}*, from {percent(below[kind], 0)} to {percent(column[kind], 0)}"
            for kind in kinds[:MOST_KINDS_NAMED]
        ]
        if len(kinds) > MOST_KINDS_NAMED:
            named.append(f"and {len(kinds) - MOST_KINDS_NAMED} more")
        return "; ".join(named) or "no kind"

    gains = [kind for kind in by_size if column[kind] > below[kind]]
    losses = [kind for kind in by_size if column[kind] < below[kind]]
    say(
        f"This rung is right in **{percent(mean_share(column))}** of the records, against "
        f"{percent(mean_share(below))} for the rung below.\n\n"
        f"- **Better on:** {listed(gains)}.\n"
        f"- **Worse on:** {listed(losses)}."
    )


def scoreboard(rungs: dict[str, Column], rivals: dict[str, Column]) -> Figure:
    """Draw each counter's share of right answers on each kind, with the mean in a last row."""
    figure, axes = panels(1, 2, height=7, sharey=True, width_ratios=[len(rungs), len(rivals)])
    titles = ("the ladder of repairs", "rivals, tuned for each kind")
    for ax, title, columns in zip(axes, titles, (rungs, rivals), strict=True):
        kinds = list(next(iter(columns.values())))
        shares = np.array([[*column.values(), mean_share(column)] for column in columns.values()]).T
        # The scale runs past 1, so that black figures can be read on the darkest cell.
        ax.imshow(shares, vmin=0, vmax=1.6, cmap="Blues", aspect="auto")
        for (row, place), share in np.ndenumerate(shares):
            is_mean = row == len(kinds)
            label = percent(share, digits=1 if is_mean else 0)
            ax.text(place, row, label, ha="center", va="center", size=9, weight="bold" if is_mean else None)
        ax.axhline(len(kinds) - 0.5, color="black", lw=1)
        ax.set_xticks(range(len(columns)), list(columns), rotation=35, ha="right")
        ax.set_yticks(range(len(kinds) + 1), [*kinds, "all kinds"])
        ax.set_title(title)
    return figure


def against_rivals(adaptive: Column, rivals: dict[str, Column]) -> None:
    """Say how the adaptive rule compares with the strongest rival, and with the best rival for each kind."""
    name = _strongest(rivals)
    best = {kind: max(column[kind] for column in rivals.values()) for kind in adaptive}
    ahead = [f"*{kind}*" for kind in adaptive if best[kind] > adaptive[kind]]
    behind = [f"*{kind}*" for kind in adaptive if best[kind] < adaptive[kind]]
    best_share = percent(mean_share(best))
    rival_without, adaptive_without = (percent(_share_without_run_ups(x)) for x in (rivals[name], adaptive))
    say(
        f"The strongest rival is the {name}, which is right in **{percent(mean_share(rivals[name]))}** of "
        f"the records. If hindsight may also choose the rival for each kind, the rivals reach {best_share}. "
        f"The adaptive rule has {percent(mean_share(adaptive))}. Without the kind *{RUN_UPS}*, "
        f"the {name} has {rival_without} and the adaptive rule {adaptive_without}.\n\n"
        f"- **Some rival beats the adaptive rule on:** {'; '.join(ahead) or 'no kind'}.\n"
        f"- **The adaptive rule beats every rival on:** {'; '.join(behind) or 'no kind'}."
    )
    quote(any_rival_share=best_share, best_rival_without_run_ups=rival_without)


def _share_without_run_ups(column: Column) -> float:
    return mean_share({kind: share for kind, share in column.items() if kind != RUN_UPS})


def _strongest(rivals: dict[str, Column]) -> str:
    return max(rivals, key=lambda name: mean_share(rivals[name]))


def conclude(rungs: dict[str, Column], rivals: dict[str, Column], records: int) -> None:
    """State the findings on the five `rungs`, offer them to the front page, and keep every score."""
    shares = [percent(mean_share(column)) for column in rungs.values()]
    paper, logarithmic, lifetimes, local_scale, fitted = shares
    *_, adaptive = rungs.values()
    worst_kind = min(adaptive, key=adaptive.__getitem__)
    worst_share = percent(adaptive[worst_kind], 0)
    at_worst = f" Its worst kind is *{worst_kind}*, at {worst_share}." if adaptive[worst_kind] < 1 else ""
    rival = _strongest(rivals)
    rival_share = percent(mean_share(rivals[rival]))
    rungs_beaten = sum(mean_share(column) < mean_share(rivals[rival]) for column in rungs.values())
    say(
        f"- On {records} simulated records of each of {len(adaptive)} kinds, the paper's rule has every edge "
        f"right in {paper}, when it is told the true mid-level.\n"
        f"- The logarithmic split makes that {logarithmic}, lifetimes make it {lifetimes}, and the local "
        f"scale makes it {local_scale}. A repair can mend some kinds and spoil others, so look for your own "
        "trouble in Figure 7.13.\n"
        f"- The fitted score, which is the adaptive rule, reaches {fitted}. It is not told the mid-level, "
        f"but it is told the pulses in a revolution.{at_worst} "
        "These kinds guided its design, so this is no blind test.\n"
        f"- The strongest rival, the {rival}, reaches {rival_share}. It is told the true levels, period and "
        f"pulse width, and its setting is chosen for each kind with hindsight. With that help it beats "
        f"{rungs_beaten} of the {len(rungs)} rungs."
    )
    quote(**dict(zip(RUNG_KEYS, shares, strict=True)), records_a_kind=records)
    quote(worst_kind=worst_kind, worst_share=worst_share, best_rival=rival, best_rival_share=rival_share)
    rows = [[kind, name, column[kind]] for kind in adaptive for name, column in (rungs | rivals).items()]
    keep_table("scoreboard.csv", ["simulated_kind", "counter", "share_edges_right"], rows)
