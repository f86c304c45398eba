import gzip
import subprocess
import sys

import pytest
from matplotlib.figure import Figure

from exactcycles.errors import InputError
from exactcycles.plots.api import plot


@pytest.mark.parametrize(
    ("suffix", "mark"), [("png", b"\x89PNG"), ("SVG", b"<svg"), ("pdf", b"%PDF")]
)
def test_the_suffix_picks_the_format_and_the_bytes_repeat(tmp_path, suffix, mark):
    plain, packed = tmp_path / f"a.{suffix}", tmp_path / f"b.{suffix}.gz"
    for path in (plain, packed):
        plot("cobweb", "logistic", at=3.2, output=path, dpi=40)
    assert mark in plain.read_bytes()[:400]
    assert gzip.decompress(packed.read_bytes()) == plain.read_bytes()


@pytest.mark.parametrize(
    ("kind", "map", "options"),
    [
        ("cobweb", "r_1*x*(1 - x)", {"at": 3}),
        ("diagram", "μ - x^2", {"between": (3, 4), "max_period": 0}),
        ("bulbs", "a_n - x^2", {"max_period": 1}),
        ("curves", "henon", {"max_period": 1}),
    ],
)
def test_each_picture_labels_the_callers_axes_with_plain_text(kind, map, options):
    ax = Figure().add_subplot()
    assert plot(kind, map, ax=ax, **options) is ax
    for text in (ax.title, ax.xaxis.label, ax.yaxis.label):
        assert text.get_text()
        assert not text.get_parse_math()


def test_matplotlib_is_loaded_only_to_draw_and_pyplot_never(tmp_path):
    script = (
        "import sys, exactcycles.plots, exactcycles.site.api, exactcycles.cli.pictures\n"
        "assert not {'numpy', 'matplotlib'} & set(sys.modules)\n"
        "exactcycles.plots.cobweb('logistic', at=3.2)\n"
        "assert 'matplotlib' in sys.modules and 'matplotlib.pyplot' not in sys.modules\n"
        "from matplotlib import pyplot\n"
        "pyplot.switch_backend('svg')\n"
        "assert exactcycles.plots.cobweb('logistic', at=3.2) is pyplot.gca()\n"
        "assert pyplot.get_backend() == 'svg'\n"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=tmp_path)


@pytest.mark.parametrize(
    ("kind", "map", "options", "hint"),
    [
        ("web", "logistic", {}, "use cobweb, diagram"),
        ("cobweb", "logistic", {}, "--at"),
        ("cobweb", "henon", {"at": 1}, "--set b=0.3"),
        ("cobweb", "x^2 - 1", {"at": 1}, "leave out --at"),
        ("cobweb", "ricker", {"at": "i"}, "real one"),
        ("cobweb", "delayed-logistic", {"at": 2, "start": "0.1"}, "each state"),
        ("diagram", "x^2 - 1", {}, "no free parameter"),
        ("bulbs", "henon", {}, "diagram or curves"),
        ("cobweb", "logistic", {"at": 0}, "straight line"),
        ("cobweb", "x^2 + 1/t", {"at": 0}, "divides by zero"),
        ("cobweb", "logistic", {"at": "1e400"}, "below 1e100"),
        ("cobweb", "logistic", {"at": 3, "steps": 10**9}, "above 10000"),
        ("cobweb", "logistic", {"at": 3, "iterate": 0}, "1 or more"),
        ("cobweb", "logistic", {"at": 3, "symmetric": True}, "odd map"),
        ("cobweb", "logistic", {"at": 3.5, "period": 3}, "no real 3-cycle"),
        ("cobweb", "logistic", {"at": 3, "ax": "left"}, "Axes"),
        ("diagram", "logistic", {"between": (4, 3)}, "lower end"),
        ("diagram", "logistic", {"between": "34"}, "two numbers"),
        ("diagram", "logistic", {"between": (3, "3.00000000000000001")}, "wider"),
        ("diagram", "logistic", {"max_period": 60}, "period"),
        ("diagram", "x^2 + 1 + t^2", {}, "--between"),
        ("diagram", "logistic", {"colour": "red"}, "no option 'colour'"),
        ("diagram", "logistic", {"format": "csv"}, "use png, svg, pdf"),
        ("bulbs", "logistic", {"max_period": 13}, "above 12"),
        ("bulbs", "x^4 + c", {"max_period": 9}, "--force"),
        ("bulbs", "t*x^2", {}, "depends on the parameter"),
        ("curves", "logistic", {}, "needs two"),
    ],
)
def test_bad_input_is_refused_and_leaves_no_file(tmp_path, kind, map, options, hint):
    with pytest.raises(InputError, match=hint):
        plot(kind, map, output=tmp_path / "p.png", **options)
    assert list(tmp_path.iterdir()) == []
