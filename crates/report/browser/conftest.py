"""Makes reports with the `heatwatt` command that HEATWATT names, and opens them in Chromium."""

import json
import os
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[3]
HEATWATT = Path(os.environ.get("HEATWATT", ROOT / "target/release/heatwatt")).resolve()


@dataclass
class Report:
    path: Path
    result: dict | list


@pytest.fixture(scope="session")
def make_report(tmp_path_factory):
    @cache
    def make(*arguments):
        folder = tmp_path_factory.mktemp("report")
        page, result = folder / "report.html", folder / "result.json"
        subprocess.run([HEATWATT, *arguments, "--html", page, "--json", result], check=True)
        return Report(page, json.loads(result.read_text(encoding="utf-8")))

    return make


@pytest.fixture(scope="session")
def large_case():
    def find(name):
        path = ROOT.parent / "shared/cases" / f"{name}.toml"
        if not path.exists():
            pytest.skip(f"{name} is not part of the repository")
        return path

    return find


@pytest.fixture(scope="session")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(chromium):
    """Opens a report, and fails the test on any console message, error, dialog or request."""
    page = chromium.new_page(viewport={"width": 1280, "height": 900}, offline=True)
    complaints, requests, visited = [], [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(report):
        visited.append(report.path.as_uri())
        page.goto(visited[-1])
        return page

    yield open_page
    page.close()
    assert complaints == []
    assert requests == visited
