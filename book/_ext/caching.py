"""Rerun a notebook only if its code, the package or its data has changed.

The cache looks at a notebook's code and its kernel's description, so a fingerprint of the rest goes there.
"""

import hashlib
import json
from functools import cache
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from pwc_tda.lab.datasets import recordings_folder

ROOT = Path(__file__).parents[2]


@cache
def _digest(*patterns: str) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for pattern in patterns for path in ROOT.glob(pattern)):
        digest.update(path.relative_to(ROOT).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def fingerprint(source: str) -> str:
    """Return what a notebook's results hang on. The registries hold the checksums of the real recordings."""
    package = _digest("pwc_tda/**/*.py", "pwc_tda/**/*.mplstyle", "pwc_tda/**/*.toml", "constraints.txt")
    return package + (_digest("data/*.csv") + str(recordings_folder().exists())) * ("datasets" in source)


def _stamp(app: Sphinx, name: str, source: list[str]) -> None:
    if name.startswith("notebooks/"):
        notebook = json.loads(source[0])
        stamps = vars(app.env).setdefault("fingerprints", {})
        stamps[name] = notebook["metadata"]["kernelspec"]["fingerprint"] = fingerprint(source[0])
        source[0] = json.dumps(notebook)


def _outdated(app: Sphinx, env: BuildEnvironment, *_: set[str]) -> list[str]:
    stamps = vars(env).get("fingerprints", {})
    sources = {name: Path(env.doc2path(name)) for name in stamps.keys() & env.found_docs}
    return [name for name, path in sources.items() if fingerprint(path.read_text("utf-8")) != stamps[name]]


def setup(app: Sphinx) -> None:
    app.connect("source-read", _stamp)
    app.connect("env-get-outdated", _outdated)
