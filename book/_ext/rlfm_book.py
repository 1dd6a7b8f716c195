"""The Sphinx extension that fits the notebooks to a static, offline site."""

import json
import os
from pathlib import Path
from typing import Any

from docutils import nodes
from rlfm_references import faults, prose, to_myst
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx_external_toc.parsing import parse_toc_yaml

# What a folded code cell holds, by its tag.
_FOLDS = {
    "hide-input": "the drawing code",
    "check": "the check",
    "solution": "the code",
}


def adapt_source(app: Sphinx, docname: str, source: list[str]) -> None:
    """Turn what reads well in Jupyter into what Sphinx links, folds and captions."""
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        source[0] = to_myst(source[0])
        return
    notebook = json.loads(source[0])
    cells: list[dict[str, Any]] = []
    for cell in notebook["cells"]:
        tags = cell["metadata"].get("tags", [])
        if cell["cell_type"] == "markdown":
            cell["source"] = to_myst("".join(cell["source"]))
        for tag in _FOLDS.keys() & tags:
            cell["metadata"].setdefault("mystnb", {}).update(
                code_prompt_show=f"Show {_FOLDS[tag]}",
                code_prompt_hide=f"Hide {_FOLDS[tag]}",
            )
        if "caption" in tags:
            # Cell metadata could hold the caption, but Jupyter would not show it.
            cells[-1]["metadata"].setdefault("mystnb", {})["figure"] = {
                "caption": cell["source"]
            }
        else:
            cells.append(cell)
    source[0] = json.dumps(notebook | {"cells": cells})


def check_references(app: Sphinx, env: Any, docnames: list[str]) -> None:
    """Warn, which fails the build, of a link that dangles or shows a wrong number."""
    paths = [
        Path(env.doc2path(name))
        for name in parse_toc_yaml(Path(app.srcdir, "_toc.yml"))
    ]
    for page, fault in faults({str(path): prose(path) for path in paths}):
        logging.getLogger(__name__).warning("%s: %s", page, fault)


def keep_tags(app: Sphinx, tree: nodes.document) -> None:
    """Stop Sphinx from wrapping a numbered equation in `split`, which forbids a tag.

    Equations are numbered with tags because Jupyter shows those too.
    """
    for block in tree.findall(nodes.math_block):
        if r"\tag" in block.astext():
            block["nowrap"] = True
            block[0] = nodes.Text(rf"\[{block.astext()}\]")


def drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """Thebe is off, but its scripts are added twice, which throws on every page."""
    context["script_files"] = [
        script
        for script in context.get("script_files", [])
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]


def setup(app: Sphinx) -> dict[str, bool]:
    # The notebooks' kernels inherit these.
    os.environ["RLFM_STATIC_EXPLORERS"] = "1"
    os.environ["TQDM_DISABLE"] = "1"
    app.connect("env-before-read-docs", check_references)
    app.connect("source-read", adapt_source)
    app.connect("doctree-read", keep_tags)
    app.connect("html-page-context", drop_thebe, priority=900)
    return {"parallel_read_safe": True}
