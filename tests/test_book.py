"""House rules for the notebooks. nbval runs them."""

import re
from pathlib import Path

import nbformat
import pytest

import rlfm
from tests.site.pages import PAGES

BOOK = Path(__file__).parents[1] / "book"
CHAPTERS = [path for path in sorted(BOOK.glob("*.ipynb")) if f"book/{path.stem}" in PAGES]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_notebook_follows_the_house_rules(path):
    cells = nbformat.read(path, as_version=4).cells
    tags = [cell.metadata.get("tags", []) for cell in cells]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    assert any("assert " in cell.source for cell in cells if cell.cell_type == "code")
    if path.stem != "index":
        assert sum("solution" in cell_tags for cell_tags in tags) in (2, 3)
    for cell, next_tags in zip(cells, [*tags[1:], []], strict=True):
        if "plt.show()" in cell.source:
            assert cell.metadata.mystnb.image.alt
        if "plt.show()" in cell.source or "figures.explorers." in cell.source:
            assert "caption" in next_tags


def test_the_reference_lists_every_public_name():
    page = (BOOK / "api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"auto(?:class|function):: (\w+)", page)) == set(rlfm.__all__)
