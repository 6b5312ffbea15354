"""The command's files are written whole or not at all."""

import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from pwc_tda import cli
from pwc_tda.cli import exports, main

TEXT = "time (s),tach\n" + "".join(f"{k / 1000},{5 * (k % 100 >= 60)}\n" for k in range(1000))
OLD = {
    "e.csv": "time_s,revolutions,rpm,file\nold\n",
    "s.csv": "time_s,revolutions,rpm\nold\n",
    "p.png": "old",
}
COMMAND = [sys.executable, "-m", "pwc_tda"]
LINES = 11  # A header, and the ten edges of one file.


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a.csv": TEXT, **OLD}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


@pytest.fixture
def unprivileged(monkeypatch):
    """Answer as to a file's owner, even where the tests run as root, who may write anywhere."""
    monkeypatch.setattr(os, "access", lambda path, _: bool(os.stat(path).st_mode & stat.S_IWUSR))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def lines(name):
    return Path(name).read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("flag, name", [("--edges", "e.csv"), ("--speed", "s.csv"), ("--plot", "p.png")])
@pytest.mark.parametrize("is_new", [False, True], ids=["old", "new"])
def test_an_interrupt_in_the_midst_of_writing_changes_nothing(folder, monkeypatch, flag, name, is_new):
    def write_a_little(path, *_, **__):
        path.write_text("time_s", encoding="utf-8")
        raise KeyboardInterrupt

    monkeypatch.setattr(exports, "_append", write_a_little)
    monkeypatch.setattr(Figure, "savefig", lambda _, path, **__: write_a_little(path))
    before = contents(folder)
    with pytest.raises(KeyboardInterrupt):
        main(["a.csv", flag, f"new-{name}" if is_new else name])
    assert contents(folder) == before


def test_ctrl_c_between_two_files_leaves_the_old_list_of_edges(folder):
    before = contents(folder)
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(
        [*COMMAND, "a.csv", "-", "--json", "--edges", "e.csv"],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job ignores it.
        **pipes,
    ) as run:
        assert run.stdout.readline()
        run.stdin.write(bytes(2**20))  # More than a pipe holds, so this returns once the second file is open.
        run.send_signal(signal.SIGINT)
        _, errors = run.communicate(timeout=60)
    assert (run.returncode, errors) == (-signal.SIGINT, b"pwc-tda: interrupted\n")
    assert contents(folder) == before


def test_a_full_disk_leaves_the_old_files_and_names_them(folder):
    resource = pytest.importorskip("resource")
    before = contents(folder)
    run = subprocess.run(
        [*COMMAND, "a.csv", "--edges", "e.csv", "--speed", "s.csv"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (60, 60)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
    )
    edges, speed = run.stderr.splitlines()
    assert "for e.csv; make room" in edges and "for s.csv; make room" in speed
    assert run.returncode == 1 and contents(folder) == before


def test_a_run_with_no_result_leaves_the_old_list_of_edges(folder):
    before = contents(folder)
    assert main(["gone.csv", "--edges", "e.csv"]) == 1
    assert contents(folder) == before


@pytest.mark.parametrize("errors_too", [False, True], ids=["| head", "2>&1 | head"])
def test_a_reader_that_has_gone_costs_no_output(errors_too):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "a.csv", "gone.csv", "a.csv", "--edges", "e.csv", "--speed", "s.csv"]
    run = subprocess.run(command, stdout=writer, stderr=writer if errors_too else subprocess.PIPE)
    os.close(writer)
    assert len(lines("e.csv")) == 2 * LINES - 1
    assert len(lines("s-1.csv")) == len(lines("s-3.csv")) == LINES
    assert run.returncode == 1 and (errors_too or len(run.stderr.splitlines()) == 1)


def test_with_no_reader_and_nothing_to_write_the_run_ends():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, "a.csv", "gone.csv"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (1, b"")


def test_an_output_that_fails_costs_no_other(monkeypatch):
    monkeypatch.setattr(cli.exports, "write_speed", lambda *_: 1 / 0)
    assert main(["a.csv", "--edges", "e.csv", "--speed", "s.csv", "--plot", "p.png"]) == 1
    assert len(lines("e.csv")) == LINES and Path("p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name, start", [("p.PDF", b"%PDF"), ("p.svg", b"<?xml")])
def test_a_plot_has_the_format_of_its_own_suffix(name, start):
    assert main(["a.csv", "--plot", name]) == 0
    assert Path(name).read_bytes().startswith(start)


def test_links_and_permissions_are_kept(folder):
    (folder / "link.csv").symlink_to("e.csv")
    (folder / "e.csv").chmod(0o640)
    assert main(["a.csv", "--edges", "link.csv", "--speed", "new.csv"]) == 0
    assert (folder / "link.csv").is_symlink() and len(lines("e.csv")) == LINES
    assert stat.S_IMODE((folder / "e.csv").stat().st_mode) == 0o640
    assert (folder / "new.csv").stat().st_mode == (folder / "a.csv").stat().st_mode


@pytest.mark.usefixtures("unprivileged")
def test_a_protected_file_is_not_replaced(folder, capsys):
    (folder / "e.csv").chmod(0o444)
    before = contents(folder)
    assert main(["a.csv", "--edges", "e.csv"]) == 1
    assert "permission denied for e.csv" in capsys.readouterr().err and contents(folder) == before


@pytest.mark.usefixtures("unprivileged")
def test_a_file_in_a_protected_folder_is_still_written(folder):
    folder.chmod(0o555)
    status = main(["a.csv", "--edges", "e.csv"])
    folder.chmod(0o755)
    assert status == 0 and len(lines("e.csv")) == LINES


def test_a_named_pipe_is_written_to_and_not_replaced(folder):
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), encoding="utf-8") as reader:
        assert main(["a.csv", "--edges", "pipe"]) == 0
        assert len(reader.readlines()) == LINES and (folder / "pipe").is_fifo()


def test_edges_sent_to_standard_output_follow_the_result():
    with open("all.txt", "w", encoding="utf-8") as file:
        subprocess.run([*COMMAND, "a.csv", "--json", "--edges", "/dev/stdout"], stdout=file, check=True)
    result, *edges = lines("all.txt")
    assert result.startswith("{") and len(edges) == LINES
