"""Fail unless the build wrote every page that _toc.yml lists."""

import sys
from pathlib import Path

from sphinx_external_toc.parsing import parse_toc_yaml

pages = list(parse_toc_yaml("_toc.yml"))
missing = [page for page in pages if not Path("_build/html", f"{page}.html").is_file()]
if missing:
    sys.exit(f"These pages were not written: {', '.join(missing)}")
print(f"All {len(pages)} pages were written.")
