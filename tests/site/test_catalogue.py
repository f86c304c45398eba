import re
import shutil
from html.parser import HTMLParser

import pytest

from exactcycles.api.files import load
from exactcycles.cli import main
from exactcycles.errors import InputError
from exactcycles.formats.html_writer import table
from exactcycles.site import api, building, figures, models
from exactcycles.site.folder import claim_folder
from exactcycles.site.markup import formula
from exactcycles.site.paper.values import printed_values

# Enough for misprints, abbreviated polynomials and entries that are left out.
PERIODS = {"logistic": 7, "henon": 4, "cubic": 4}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a site #1")
    (folder / "notes.txt").write_text("mine")
    return building.build_site(folder, PERIODS, 2, None)


class Addresses(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.found, self.ids = [], set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.found += [value for name, value in attrs if name in ("href", "src")]
        self.ids |= {value for name, value in attrs if name == "id"}


def test_every_link_resolves_and_every_file_is_linked(site):
    folder = site.index.parent
    pages = {path.name: Addresses(path) for path in folder.glob("*.html")}
    addresses = {address for page in pages.values() for address in page.found} - {"data:,"}
    for name, _, anchor in (address.partition("#") for address in addresses):
        assert (folder / name).is_file()
        assert not anchor or anchor in pages[name].ids
    files = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    assert files - {address.partition("#")[0] for address in addresses} == {
        "notes.txt",
        ".exactcycles-catalogue",
    }
    assert (folder / "notes.txt").read_text() == "mine"


def test_the_six_misprints_are_marked_and_the_largest_periods_left_out(site):
    assert site.misprints == 6
    index = site.index.read_text("utf-8")
    assert sorted(re.findall(r'#(E\d)"', index)) == ["E1", "E2", "E3", "E4", "E5", "E6"]
    assert f"{site.agreements} values agree" in index
    page = (site.index.parent / "paper-logistic-onset.html").read_text("utf-8")
    assert "Not computed in this run" in page.partition("Period 13")[2]


def test_a_download_is_the_polynomial_that_its_page_describes(site):
    folder = site.index.parent
    polynomial = load(folder / "polynomials/logistic-3-bifurcation.json")
    assert polynomial.factors[0].coefficients == (-81, 18, -8, 1)
    page = (folder / "logistic-3.html").read_text("utf-8")
    assert f"<code>{12345**3 - 8 * 12345**2 + 18 * 12345 - 81}</code>" in page
    assert "3.82842712474619009760" in page


def test_the_standard_models_have_the_conditions_that_textbooks_derive(site):
    def factors(name):
        return {str(f) for f in load(site.index.parent / f"polynomials/{name}.json").factors}

    assert factors("hassell-1-bifurcation") == {"r + 1", "r - 27"}
    assert factors("delayed-1-neimark-sacker") == {"r - 2"}
    assert "a*b - 2*a - b" in factors("predator-prey-1-neimark-sacker")
    page = (site.index.parent / "models.html").read_text("utf-8")
    assert formula("a*b - 2*a - b", "ab").removeprefix('<span class="math">')[:-7] in page
    assert page.count("<img") == 3


@pytest.mark.skipif(shutil.which("chromium") is None, reason="chromium is not on PATH")
def test_every_page_opens_from_disk_and_fits_a_phone(site):
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 360, "height": 740}, offline=True)
        trouble, requests = [], []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("requestfailed", lambda request: trouble.append(request.url))
        page.on("request", lambda request: requests.append(request.url))
        for path in sorted(site.index.parent.glob("*.html")):
            page.goto(path.as_uri())
            width, broken, text = page.evaluate(
                "[document.documentElement.scrollWidth,"
                " [...document.images].filter(image => !image.naturalWidth).length,"
                " (document.querySelectorAll('code').forEach(code => code.remove()),"
                " document.body.innerText)]"
            )
            assert (path.name, width, broken) == (path.name, 360, 0)
            assert not re.search(r"[*^]|\blam\b", text), path.name
        page.goto(site.index.as_uri())
        page.get_by_role("link", name="Hénon bifurcation polynomials, period 4").click()
        assert "known misprint" in page.locator("tr:has(#E4)").inner_text()
        browser.close()
    assert trouble == []
    assert all(url.startswith("file://") for url in requests)


def test_a_disagreement_is_marked_and_ends_with_status_1(tmp_path, monkeypatch, capsys):
    values = printed_values()
    values["logistic_bifurcation"][0]["poly"] = "-T + 4"
    monkeypatch.setattr(building, "printed_values", lambda: values)
    monkeypatch.setattr(api, "_DEFAULT_PERIODS", dict.fromkeys(PERIODS, 1))
    monkeypatch.setattr(figures, "FIGURES", ())
    monkeypatch.setattr(models, "MODELS", ())
    assert main(["catalogue", str(tmp_path)]) == 1
    assert "Logistic bifurcation polynomials; Period 1" in capsys.readouterr().err
    assert "1 value disagrees" in (tmp_path / "index.html").read_text("utf-8")
    assert "✗ disagrees" in (tmp_path / "paper-logistic-bifurcation.html").read_text("utf-8")
    values["logistic_bifurcation"][0]["poly"] = "-T + 3"
    assert main(["catalogue", str(tmp_path)]) == 0
    assert "index.html" in capsys.readouterr().out
    assert "disagree" not in (tmp_path / "index.html").read_text("utf-8")


def test_someone_elses_index_is_not_replaced(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match="not from an earlier catalogue"):
        api.catalogue(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_file_is_refused_as_the_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="as a folder"):
        claim_folder(tmp_path / "file", ["index.html"])


def test_text_stays_text():
    assert formula("<i>&2**3") == '<span class="math">&lt;i&gt;&amp;2<sup>3</sup></span>'
    assert '<td data-label="&quot;">&lt;p&gt;</td>' in table(['"'], [["<p>"]], "windows")


@pytest.mark.slow
def test_the_default_catalogue_agrees_with_the_paper(tmp_path):
    assert api.catalogue(tmp_path / "new" / "site").misprints == 6
