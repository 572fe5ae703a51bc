"""The manual's examples run as written: each page in an empty folder, its blocks in order."""

import re
import shlex
from pathlib import Path

import pytest

from support.command import run

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
RUN = ("python", "sh", "toml")
PUBLISHED = re.compile(r"\b(ap|cab|tr)\d+\b|knapsack\.\d|validate (hub|knapsack)")


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def commands(block):
    lines = block.replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("hubopt ")]


def has_examples(page):
    return any(
        language == "python" or (language == "sh" and commands(text)) for language, text in blocks(page)
    )


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, request, tmp_path, monkeypatch):
    if any(language in RUN and PUBLISHED.search(text) for language, text in blocks(page)):
        request.getfixturevalue("data")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in blocks(page):
        if text.startswith("# file: "):
            first_line, content = text.split("\n", 1)
            path = Path(first_line.removeprefix("# file: "))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(content, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "sh":
            for words in commands(text):
                done = run(*words)
                assert done.returncode == 0, f"hubopt {shlex.join(words)}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_within_the_project_leads_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^)]+)\)", prose)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
