"""What Sphinx does not check as it builds the site: names of files, and whether the reference is whole."""

import re
import subprocess
from xml.etree import ElementTree

import pytest
import spfft_jit
from pages import PAGES, ROOT, name_of
from spfft_jit import audio, signal

BUILT = ROOT / "build/docs"


def anchors_of(page):
    return set(re.findall(r' id="([^"]+)"', (BUILT / f"site/reference/{page}.html").read_text()))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_files_that_a_page_names_exist(page):
    names = re.findall(r"`((?:\.ci|\.github|bench|docs|include|jit|src|tests)/[a-z0-9_./-]+)`", page.read_text())
    assert [name for name in names if not (ROOT / name).exists()] == []


def test_the_pages_that_the_source_names_exist():
    search = ["git", "grep", "-ohE", r"docs/[a-z/-]+\.md"]
    names = subprocess.run(search, cwd=ROOT, check=True, capture_output=True, text=True).stdout.split()
    assert {name for name in names if not (ROOT / name).exists()} == set()


def test_every_name_of_the_c_interface_is_in_the_reference():
    code = re.sub(r"(?s)/\*.*?\*/", "", (ROOT / "include/spfft.h").read_text())
    names = set(re.findall(r"\b(?:spfft_|SPFFT_(?!JIT))\w+", code))
    assert len(names) > 100
    assert names - {anchor.rpartition(".")[2] for anchor in anchors_of("c")} == set()


def test_every_public_class_is_in_the_reference():
    index = ElementTree.parse(BUILT / "xml/index.xml")
    classes = {each.get("refid") for each in index.iter("compound") if each.findtext("name").startswith("spfft::")}
    assert len(classes) > 10
    assert {each for each in classes if each not in anchors_of("cpp")} == set()


def test_every_name_of_the_package_is_in_the_reference():
    names = {f"{module.__name__}.{name}" for module in (spfft_jit, signal, audio) for name in module.__all__}
    assert names - anchors_of("python") == set()


def test_every_declaration_has_a_comment():
    def is_described(member):
        return any(
            "".join(member.find(part).itertext()).strip() for part in ("briefdescription", "detaileddescription")
        )

    def needs_none(member):
        # The C++ structs mirror those of C, and the rest is the language's own.
        in_cpp = member.find("location").get("file").endswith(".hpp")
        is_special = re.match(r"~|operator=|SPFFT_JIT_", member.findtext("name")) or "=default" in member.findtext(
            "argsstring", ""
        )
        return member.get("prot") != "public" or is_special or (in_cpp and member.get("kind") == "variable")

    members = [member for file in (BUILT / "xml").glob("*.xml") for member in ElementTree.parse(file).iter("memberdef")]
    assert len(members) > 200
    assert [each.findtext("name") for each in members if not (needs_none(each) or is_described(each))] == []
