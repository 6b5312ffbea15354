"""Advice about a file, in a notebook's terms."""

import ast
import re
import traceback

import pytest

from pwc_tda import InputError, read
from pwc_tda.lab.page.advice import as_parameters, naming_parameters

from support import ROOT


def test_no_flag_in_any_message_of_the_readers_or_the_counter_is_left():
    """Every string outside the command and the book is tried, so a message with a new flag fails here."""
    package = ROOT / "pwc_tda"
    sources = [
        path for path in package.rglob("*.py") if path.relative_to(package).parts[0] not in ("cli", "lab")
    ]
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    with_flags = [text for text in texts if re.search("--[a-z]", text)]
    assert len(with_flags) > 10
    assert [text for text in with_flags if re.search("--[a-z]", as_parameters(text))] == []


@pytest.mark.parametrize(
    "advice, expected",
    [
        ("choose one with --channel: 0: 'a'", "choose one with channel=: 0: 'a'"),
        ("give --channel SHEET/NAME.", 'give channel="SHEET/NAME".'),
        ("--time 'x' must name one", "time='x' must name one"),
        ("--time-unit needs a column", "time_unit= needs a column"),
        ("the file's rate needs --fs, or it's lost", "the file's rate needs fs=, or it's lost"),
        ("""in ('a --fs', "b's --time"), use --channel""", """in ('a --fs', "b's --time"), use channel="""),
        ("or give marks=learn.", 'or give marks="learn".'),
    ],
)
def test_flags_become_parameters_and_a_files_own_text_stays(advice, expected):
    assert as_parameters(advice) == expected


@pytest.mark.parametrize(
    "contents, options, advice",
    [
        ("time,a,b\n0,0,1\n0.1,1,0\n0.2,0,1\n", {}, "choose one with channel="),
        ("time,a,b\n0,0,1\n0.1,1,0\n0.2,0,1\n", {"channel": "c"}, "with channel="),
        ("time,a\n0,0\n0.1,1\n0.2,0\n", {"time": "clock"}, "time='clock' must"),
        ("tach\n0\n1\n0\n1\n", {}, "fs=1 will do"),
        ("time\n0\n0.1\n0.2\n", {}, 'events="times"'),
    ],
)
def test_an_error_names_a_parameter_and_its_traceback_no_flag(tmp_path, contents, options, advice):
    (tmp_path / "run.csv").write_text(contents, encoding="utf-8")
    with pytest.raises(InputError, match=advice) as caught, naming_parameters():
        read(tmp_path / "run.csv", **options)
    assert not re.search("--[a-z]", "".join(traceback.format_exception(caught.value)))
