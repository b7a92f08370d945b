"""The README and the manual's pages, and the blocks of code in them. docs/testing.md has the conventions."""

import dataclasses
import doctest
import pathlib
import re

from markdown_it import MarkdownIt

ROOT = pathlib.Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LANGUAGES = ("python", "c", "cpp", "cmake", "sh")


@dataclasses.dataclass
class Example:
    place: str
    language: str
    code: str
    output: str | None = None

    @property
    def file(self):
        named = re.match(r"(?:#|//|/\*) (\w+\.\w+)(?: \*/)?\n", self.code)
        return named and named[1]

    def allows(self, printed):
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        return self.output is None or doctest.OutputChecker().check_output(self.output, printed, flags)


def examples_in(text, name):
    examples, is_exempt, last = [], False, None
    for token in MarkdownIt().parse(text):
        if token.type == "fence" and token.info and not token.info.startswith("{"):
            place = f"{name}:{token.map[0] + 1}"
            if token.info == "text":
                assert last is not None, f"{place} is the output of nothing that runs"
                last.output, last = token.content, None
            elif token.info == "sh" and is_exempt:
                last = None
            else:
                assert token.info in LANGUAGES, f"{place} is in a language that is not run"
                examples.append(Example(place, token.info, token.content))
                last = None if examples[-1].file else examples[-1]
        is_exempt = token.type == "html_block" and token.content.startswith("<!-- not run: ")
    return examples


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples_of(page):
    return examples_in(page.read_text(), name_of(page))
