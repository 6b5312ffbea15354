"""Chapter 4 with a reader's own rules and noise."""

import csv
import json
from collections import Counter

import matplotlib
import numpy as np
import pytest
from pypdf import PdfReader

from pwc_tda.lab.chapters import simulations_claims as claims
from pwc_tda.lab.chapters.simulations_study import PAPER_RULES, Study
from pwc_tda.lab.page import literal
from pwc_tda.lab.page.findings import NO_VERDICT, Findings
from pwc_tda.lab.studies import Design, centroid_speed, fourier_speed, paper_speed, run_study

from running import code_cells, run, stored, text

SMALL = {"grid": 8, "replicates": 10, "timing_runs": 10}

ODD_NAME = r"_a|b $\x$"

OWN_RULES = rf"""
rules = {{
    "half speed": each(lambda high: 0.5 / design.rate),
    r"{ODD_NAME}": each(lambda high: np.nan),
    "the paper": quickest(paper_rule, batched=studies.paper_speed),
    "centre": studies.centroid_speed,
}}
"""
"""The paper's rule is renamed and moved, and its Fourier rule is gone."""


def run_into(folder, changed):
    shown = text(run("04", SMALL | {"output_dir": str(folder)}, changed=changed))
    return shown, json.loads((folder / "results.json").read_bytes())


def with_cell_changed(holding, change):
    notebook = stored("04")
    (cell,) = [cell for cell in code_cells(notebook) if holding in cell.source]
    cell.source = change(cell.source)
    return notebook


def findings_of(rules, largest_ringing=0.5):
    """Return the rows of the table of verdicts, for two small studies of these rules."""
    alphas, epsilons = np.linspace(0, largest_ringing, 8), np.linspace(0.02, 0.65, 8)
    by_alpha = run_study(Design(replicates=10), alphas[:, None], 0.25, rules)
    by_epsilon = run_study(Design(replicates=10), 0.1, epsilons[:, None], rules)
    findings = Findings()
    ringing, accordion = Study("α", alphas, "", by_alpha, rules), Study("ε", epsilons, "", by_epsilon, rules)
    claims.of_studies(findings, ringing, accordion)
    return findings.rows


def test_verdicts_follow_the_papers_rules_and_not_their_names_or_places():
    def wild(high):
        return np.arange(len(high))

    shuffled = {"persistence": centroid_speed, "a": fourier_speed, "Fourier": wild, "b": paper_speed}
    assert findings_of(shuffled) == findings_of(PAPER_RULES)


def test_a_study_over_another_range_gets_no_verdicts():
    assert NO_VERDICT not in {said for _, _, said in findings_of(PAPER_RULES)}
    assert {said for _, _, said in findings_of(PAPER_RULES, largest_ringing=0.2)} == {NO_VERDICT}


@pytest.mark.slow
def test_a_readers_rules_reach_the_figures_the_tables_and_the_csv(tmp_path):
    shown, results = run_into(tmp_path, with_cell_changed('\n    # "my rule"', lambda _: OWN_RULES))
    names = ["half speed", ODD_NAME, "the paper", "centre"]

    for number in (1, 2, 3, 4, 6):
        words = PdfReader(tmp_path / f"figure_4_{number}.pdf").pages[0].extract_text()
        assert all(name in words for name in names) and "Fourier" not in words, words
    assert f"| setting | half speed | {literal(ODD_NAME)} | the paper | centre |" in shown
    assert "| α = 0.50, ε = 0.25 | −50.0% | −100.0% |" in shown

    with (tmp_path / "study.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert Counter(row["rule"] for row in rows) == dict.fromkeys(names, 2 * 8 * 8)
    half_speed, undefined = rows[:2]
    assert float(half_speed["error"]) == pytest.approx(-0.5)
    assert (undefined["undefined_trials"], undefined["error_without_undefined"]) == ("10", "")

    # The last grid point is simulated again here, from its own seed.
    papers = rows[-2]
    point = [float(papers[column]) for column in ("ringing", "accordion", "nominal_rpm")]
    assert point == [0.1, 0.65, 24000]
    speeds = run_study(Design(replicates=10), 0.1, 0.65, seed=48824 + 2 * 8 * 8 - 1)[0]
    assert float(papers["error"]) == pytest.approx(np.nan_to_num(speeds).mean() - 1)

    # The claims on the Fourier rule are still measured on it, though the dict lacks it.
    fourier = run_study(Design(replicates=10), np.linspace(0, 0.5, 8)[:, None] + np.zeros(8), 0.25)[1]
    losses = 1 - fourier.mean(axis=(1, 2))
    assert results["values"]["f_always_largest_loss"] == pytest.approx(losses.max())


@pytest.mark.slow
def test_a_jitter_function_reaches_the_studies(tmp_path):
    def with_no_errors(source):
        return source.replace('jitter = "uniform"', "jitter = lambda rng, shape: np.zeros(shape)")

    _, results = run_into(tmp_path, with_cell_changed('jitter = "uniform"', with_no_errors))
    assert results["values"]["largest_error_ringing_papers_rule"] < 0.02
    assert abs(results["values"]["coarse"]) < 0.02


@pytest.mark.slow
def test_the_papers_numbers_and_our_explanations_appear_only_at_its_settings(tmp_path):
    far = {"duty": 0.45, "density": 128, "fixed_ringing": 0.45, "fixed_accordion": 0}
    shown = text(run("04", SMALL | far | {"output_dir": str(tmp_path)}))
    for words in ("dashed lines", "the remedy works only", "comes from the sampling", "was made for"):
        assert words in text(stored("04")) and words not in shown
    assert "15% to 25%" not in PdfReader(tmp_path / "figure_4_2.pdf").pages[0].extract_text()
    with (tmp_path / "study.csv").open(encoding="utf-8", newline="") as file:
        assert {row["rule"] for row in csv.DictReader(file)} == {*PAPER_RULES, "plain count"}


def test_every_result_for_the_claims_page_is_a_sentence():
    for _, ours, _ in findings_of(PAPER_RULES):
        assert ours[0].isupper() and ours.endswith("."), ours


@pytest.mark.parametrize("jitter, applies", [("uniform", True), ("gaussian", False)])
def test_verdicts_need_the_papers_jitter(jitter, applies):
    parameters, imports, checks, *_ = code_cells(stored("04"))
    namespace = {}
    with matplotlib.rc_context():
        exec(f"{parameters.source}\njitter = {jitter!r}\n{imports.source}\n{checks.source}", namespace)
    assert namespace["findings"].applies == applies
