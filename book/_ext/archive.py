"""Put an archive of the project's source beside the built pages."""

import zipfile
from pathlib import Path

import yaml
from sphinx.application import Sphinx

NAME = "pwc_tda-source"

PATTERNS = """
    .binder/* .ci/* .gitattributes .github/workflows/*.yml .gitignore
    CITATION.cff LICENSE Makefile README.md _config.yml _toc.yml
    constraints.txt environment.yml pyproject.toml
    benchmarks/*.py
    book/_ext/*.py book/_static/* book/cover.png
    data/README.md data/registry*.csv data/simulated_*.csv
    notebooks/conftest.py notebooks/nbval.cfg notebooks/ruff.toml
    pwc_tda/**/*.py pwc_tda/**/*.toml pwc_tda/**/*.mplstyle pwc_tda/py.typed
    tests/**/*.py tests/**/*.toml
"""
"""The project's files, apart from its pages. A list, so that a reader's recordings are never published."""


def project_files(root: Path) -> list[Path]:
    """Return the files of the project in the folder `root`."""
    contents = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    chapters = [chapter["file"] for part in contents["parts"] for chapter in part["chapters"]]
    pages = [f"{page}.{suffix}" for page in [contents["root"], *chapters] for suffix in ("md", "ipynb")]
    found = {path for pattern in [*PATTERNS.split(), *pages] for path in root.glob(pattern)}
    return sorted(path for path in found if path.is_file() and ".ipynb_checkpoints" not in path.parts)


def _write(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    # make renders a copy of the pages, which lies inside the project's folder.
    source = Path(app.srcdir)
    root = next(folder for folder in (source, *source.parents) if (folder / "pyproject.toml").exists())
    target = Path(app.outdir, f"{NAME}.zip")
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in project_files(root):
            archive.write(path, Path(NAME, path.relative_to(root)))


def setup(app: Sphinx) -> None:
    app.connect("build-finished", _write)
