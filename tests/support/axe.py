"""Accessibility, as axe judges it."""

import pytest


def assert_accessible(page):
    """The page, as it is now, has no serious or critical finding."""
    axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="needs axe-playwright-python")
    findings = [
        f"{finding['id']} at {node['target']}: {node['failureSummary']}"
        for finding in axe.Axe().run(page).response["violations"]
        if finding["impact"] in ("serious", "critical")
        for node in finding["nodes"]
    ]
    assert not findings, "\n".join(findings)
