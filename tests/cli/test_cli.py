import csv
import gzip
import json
import subprocess
import sys
from importlib.metadata import version
from operator import attrgetter

import numpy as np
import pytest

import pwc_tda
from pwc_tda import cli
from pwc_tda.cli import main

from support import cases

TEXT = "time (s),tach\n" + "".join(f"{k / 1000},{5 * (k % 100 >= 60)}\n" for k in range(1000))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(TEXT, encoding="utf-8")
    (tmp_path / "flat.csv").write_text(TEXT.replace(",5", ",0"), encoding="utf-8")
    return tmp_path


def test_the_table(capsys):
    assert main(["a.csv", "flat.csv", "--pulses-per-rev", "2"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].split()[:3] == ["a.csv", "10", "300"] and " to " in lines[1]
    assert "timed: 0.999 s, by the column 'time (s)', in s: 1000 Hz" in lines[3] and "constant" in lines[5]


def test_the_table_names_the_channel_that_a_position_chose(folder, capsys):
    rows = "".join(f"{k / 1000},0,{5 * (k % 100 >= 60)}\n" for k in range(1000))
    (folder / "scope.csv").write_text("time (s),Channel 1,Channel 2\n" + rows, encoding="utf-8")
    assert main(["scope.csv", "--channel", "1"]) == 0
    heading, row, _ = capsys.readouterr().out.splitlines()
    assert row[heading.index("channel") :] == "Channel 2"


def test_the_table_names_the_sheet_as_harmless_text(capsys, monkeypatch):
    recording = pwc_tda.Recording(np.arange(1000) % 100 >= 60, 1000, channel="ta\x1bch", sheet="Run\n2")
    monkeypatch.setattr(cli.command, "read", lambda *_, **__: recording)
    assert main(["book.xlsx"]) == 0
    assert capsys.readouterr().out.splitlines()[1].endswith(r"ta\x1bch, in the sheet 'Run\n2'")


def test_json_is_strict_and_one_bad_file_does_not_stop_the_rest(capsys):
    assert main(["gone.csv", "flat.csv", ".", "a.csv", "--json"]) == 1
    out, err = capsys.readouterr()
    flat, good = (json.loads(line, parse_constant=pytest.fail) for line in out.splitlines())
    assert (flat["rpm"], flat["rpm_bounds"], flat["count"]) == (None, [None, None], 0)
    assert good["rpm_bounds"][0] < 600 < good["rpm_bounds"][1] and good["warnings"] == []
    assert len(err.splitlines()) == 2 and "gone.csv: no such file" in err


@pytest.mark.parametrize("step", ["read", "find_pulses", "Console.show_result", "exports.write_speed"])
def test_an_unexpected_error_in_one_file_does_not_stop_the_rest(folder, capsys, monkeypatch, step):
    works = attrgetter(step)(cli.command)

    def fail_once(*_, **__):
        monkeypatch.setattr(f"pwc_tda.cli.command.{step}", works)
        raise IndexError("index 3 is\nout of bounds")

    monkeypatch.setattr(f"pwc_tda.cli.command.{step}", fail_once)
    assert main(["flat.csv", "a.csv", "--json", "--speed", "s.csv"]) == 1
    out, err = capsys.readouterr()
    (line,) = err.splitlines()
    assert line.startswith("pwc-tda: flat.csv: ") and "IndexError" in line and "report" in line
    assert json.loads(out.splitlines()[-1])["count"] == 10 and (folder / "s-2.csv").exists()


def test_edges_and_plots_for_several_files(folder):
    name = "=SUM(1) $\\frac$\x1b.csv"
    (folder / name).write_text(TEXT.replace("tach", "$\\bad{$"), encoding="utf-8")
    for _ in range(2):  # A list of edges may be replaced by the next.
        assert main(["a.csv", name, "--edges", "e.csv", "--plot", "p.png"]) == 0
    with open("e.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 20 and rows[0]["rpm"] == ""
    assert [float(rows[1][key]) for key in ("time_s", "revolutions", "rpm")] == pytest.approx([0.16, 1, 600])
    assert rows[-1]["file"].startswith("'=") and "\x1b" not in rows[-1]["file"]
    assert all((folder / f"p-{k}.png").read_bytes().startswith(b"\x89PNG") for k in (1, 2))


@pytest.mark.parametrize(
    "options",
    [
        ["--edges", "./a.csv"],
        ["--plot", "link.png"],
        ["--edges", "flat.csv"],
        ["--edges", "p.png", "--plot", "p.png"],
        ["--edges", "nowhere/e.csv"],
        ["--plot", "p.txt"],
        ["--fs", "fast"],
        ["--speed", "a.csv"],
        ["--speed", "flat.csv"],
        ["--speed", "e.csv", "--edges", "e.csv"],
        ["--marks", "0,ninety"],
        ["--events", "times", "--threshold", "1"],
    ],
)
def test_bad_options_get_one_line_and_destroy_nothing(folder, capsys, options):
    (folder / "link.png").hardlink_to(folder / "a.csv")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(SystemExit, match="2"):
        main(["a.csv", *options])
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def result(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_part_the_falling_edge_and_the_speed_curve(capsys):
    found = result(
        capsys, "a.csv", "--start", "0.25", "--stop", "0.75", "--edge", "falling", "--speed", "s.csv"
    )
    assert (found["count"], found["duration"], found["marks"]) == (5, pytest.approx(0.5), [0])
    curve = np.loadtxt("s.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(curve, [[0.3 + k / 10, k, 600] for k in range(5)], atol=1e-6)


@pytest.mark.parametrize(
    "turns", cases([20, 60], {20: "every pulse is counted with confidence, and the warning names the wheel"})
)
def test_advice_is_given_as_flags_that_work(folder, capsys, turns):
    k = np.arange(400 * turns)
    np.save("glint.npy", ((k - 100) % 400 < 30) | ((k - 220) % 400 < 30))
    found = result(capsys, "glint.npy", "--fs", "1000")
    other = found["alternatives"][0]
    assert found["warnings"][0].endswith(" ".join(other["flags"]) + ".")
    assert {found["count"], other["count"]} == {turns, 2 * turns}
    assert other["confidence"] < found["confidence"] < 0.95
    chosen = result(capsys, "glint.npy", "--fs", "1000", *other["flags"])
    assert (chosen["count"], chosen["rpm"], chosen["confidence"]) == (other["count"], other["rpm"], None)
    main(["glint.npy", "--fs", "1000"])
    assert f"or: {other['count']} pulses" in capsys.readouterr().out


def test_a_narrow_second_mark_draws_advice_that_counts_it(capsys):
    k = np.arange(8000)
    np.save("glint.npy", (k % 400 > 360) | ((k - 100) % 400 < 8))
    warnings = result(capsys, "glint.npy", "--fs", "1000")["warnings"]
    assert len(warnings) == 1
    flags = warnings[0].rstrip(".").split()[-2:]
    assert flags[0] in ("--split", "--expect")
    assert result(capsys, "glint.npy", "--fs", "1000", *flags)["count"] == 40


@pytest.mark.parametrize(
    "text, flags",
    [
        ("".join(f"{k / 10}\n" for k in range(21)), ["times"]),
        ("millis\n" + "".join(f"{100 * k}\n" for k in range(21)), ["times"]),
        ("n,when\n" + "".join(f"{k},2024-03-01 12:00:{k / 10:06.3f}\n" for k in range(21)), ["times"]),
        ("100\n" * 20, ["intervals", "--time-unit", "ms"]),
    ],
    ids=["seconds", "millis", "dates", "intervals"],
)
def test_events(folder, capsys, text, flags):
    (folder / "log.txt").write_text(text, encoding="utf-8")
    found = result(capsys, "log.txt", "--events", *flags, "--plot", "p.png")
    assert (found["count"], found["rpm"], found["warnings"]) == (21, pytest.approx(600), [])


@pytest.mark.parametrize(
    "window, count, duration",
    [
        ("", 21, 2),
        ("--start 1.45", 6, 0.55),
        ("--stop 0.55", 6, 0.55),
        ("--start 0.25 --stop 1.25", 10, 1),
        ("--start -5 --stop 5", 21, 2),
        ("--start 5", 0, 0),
    ],
)
def test_events_in_a_window_report_its_duration(folder, capsys, window, count, duration):
    (folder / "log.txt").write_text("".join(f"{k / 10}\n" for k in range(21)), encoding="utf-8")
    found = result(capsys, "log.txt", "--events", "times", *window.split())
    assert (found["count"], found["duration"]) == (count, pytest.approx(duration))


def test_the_warnings_of_a_list_of_events_keep_their_doubts(monkeypatch):
    times = np.delete(np.arange(21) / 10, 9)
    listing = pwc_tda.Recording(np.ones(20), times=times, warnings=("A row is garbled.",))
    monkeypatch.setattr(cli.command, "read_events", lambda *_: listing)
    _, pulses = cli.command._analyse(
        "log.txt", cli.command._parser().parse_args(["log.txt", "--events", "times"])
    )
    assert [doubt.kind for doubt in pulses.doubts] == ["file", "missing pulses"]
    assert [doubt.text for doubt in pulses.doubts] == pulses.warnings


@pytest.mark.parametrize("flags", [[], ["--fs", "100"]])
def test_timestamps_without_events_are_told_of_it(folder, capsys, flags):
    (folder / "log.txt").write_text("".join(f"{k / 10}\n" for k in range(21)), encoding="utf-8")
    main(["log.txt", *flags])
    assert "--events times" in " ".join("".join(capsys.readouterr()).split())


@pytest.mark.parametrize("source", ["-", "/dev/stdin"])
def test_standard_input(source):
    command = [sys.executable, "-m", "pwc_tda", source, "--json"]
    run = subprocess.run(command, input=gzip.compress(TEXT.encode()), capture_output=True, check=True)
    assert json.loads(run.stdout)["rpm"] == pytest.approx(600)


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out.split()[-1] == pwc_tda.__version__ == version("pwc_tda")


def test_progress_shows_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["a.csv", "a.csv"])
    assert "[2/2] a.csv" in capsys.readouterr().err


def test_no_plotting_or_notebook_library_is_imported():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pwc_tda", "a.csv"], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert "numpy" in imported and "600" in run.stdout
    assert not imported & {"matplotlib", "IPython", "ipywidgets", "nbformat", "pandas", "h5py"}


@pytest.mark.parametrize(
    "flags",
    [
        "--fs 0",
        "--split -1",
        "--pulses-per-rev 0",
        "--time-unit V",
        "--start 2 --stop 1",
        "--threshold nan",
        "--marks 9,3",
    ],
)
def test_a_bad_value_is_refused_once_before_any_file_is_read(capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        main(["gone.csv", "a.csv", *flags.split()])
    out, err = capsys.readouterr()
    assert not out and len(err.splitlines()) == 1 and "gone" not in err


@pytest.mark.parametrize("separator", ",;|")
def test_a_name_stays_text_under_any_list_separator(folder, separator):
    (folder / f"a{separator}=1+1.csv").write_text(TEXT, encoding="utf-8")
    main([f"a{separator}=1+1.csv", "--edges", "e.csv"])
    assert f"a{separator}'=1+1.csv" in (folder / "e.csv").read_text(encoding="utf-8")
