"""Runs the `python` blocks of each page as one script, beside the files that its `file=NAME` blocks make."""

import doctest
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import heatwatt
import pytest

ROOT = Path(__file__).parents[3]
FENCED = re.compile(r"^ *```(\w+)([^\n]*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")] if b"```python" in page.read_bytes()
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path):
    script = ""
    for language, words, code in FENCED.findall(page.read_text(encoding="utf-8")):
        if name := re.search(r"file=(\S+)", words):
            (tmp_path / name[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name[1]).write_text(textwrap.dedent(code), encoding="utf-8")
        elif language == "python" and "manual" not in words:
            script += textwrap.dedent(code)
    (tmp_path / "page.py").write_text(script, encoding="utf-8")
    subprocess.run([sys.executable, "page.py"], cwd=tmp_path, check=True, timeout=600)


def test_the_packages_own_example():
    assert doctest.testmod(heatwatt) == (0, 3)
