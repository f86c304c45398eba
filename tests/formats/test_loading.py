import codecs
import gzip
import io
import itertools
import json
import re
import tracemalloc

import pytest
from flint import fmpz
from formats.records import BIFURCATION_3, LONG_NUMBERS, ONSET_3, SAMPLES, VERSION_1
from hypothesis import given, settings
from hypothesis import strategies as st

from exactcycles.api.files import convert, load
from exactcycles.errors import InputError
from exactcycles.formats.polynomials.writers import render
from exactcycles.formats.reading import decoding as reading
from exactcycles.formats.reading import json_stream, schema
from exactcycles.formats.reading.json_stream import read_json
from exactcycles.formats.reading.schema import record_from

TEXT = VERSION_1.read_text()


@pytest.fixture
def loaded(tmp_path):
    def write_and_load(content, **options):
        path = tmp_path / "p.json"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, **options)

    return write_and_load


def edited(factor=(), **changes):
    document = json.loads(TEXT)
    document["factors"][0].update(factor)
    return json.dumps(document | changes)


def test_format_version_1_is_read_and_written_unchanged():
    assert load(VERSION_1) == ONSET_3
    assert "".join(render(ONSET_3, "json")) == TEXT


SAVED = VERSION_1.with_name("version-1-of-each-sort.txt").read_text("utf-8").split("\n\n")


@pytest.mark.parametrize("text", SAVED, ids=range(len(SAVED)))
def test_a_file_of_any_release_opens_whole_and_passes_the_check(text, loaded):
    polynomial = loaded(text)
    assert convert(polynomial, format="json").strip() == text.strip()
    assert polynomial.verify().primes


def test_a_remark_brings_no_control_code_to_the_terminal(loaded):
    assert loaded(edited(remarks=["a\x1b[2J\nb"])).remarks == ("a [2J b",)


@pytest.mark.parametrize("name", ["p.json", "p.json.gz"])
@pytest.mark.parametrize("polynomial", SAMPLES.values(), ids=SAMPLES)
def test_a_saved_record_loads_equal(polynomial, name, tmp_path):
    polynomial.save(tmp_path / name)
    assert load(tmp_path / name) == polynomial


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["unmarked", "marked"])
def test_a_file_that_an_editor_saved_again_loads(encoding, mark, loaded):
    document = json.loads("".join(render(SAMPLES["greek"], "json"))) | {"note": {"é": [1.5]}}
    text = json.dumps(document, indent="\t", sort_keys=True, ensure_ascii=False)
    content = (mark + "\n" + text).replace("\n", "\r\n").encode(encoding)
    assert loaded(content) == loaded(gzip.compress(content)) == SAMPLES["greek"]


def test_coefficients_may_be_json_integers_of_any_length(loaded, monkeypatch):
    monkeypatch.setattr(reading, "CHUNK_BYTES", 1000)
    text = re.sub(r'"(-?[0-9]+)"', r"\1", "".join(render(LONG_NUMBERS, "json")))
    assert f"[{fmpz(-(7**12000))}, " in text
    assert loaded(text) == LONG_NUMBERS


@pytest.mark.parametrize("change", [{"period": 3.0}, {"period": "3"}, {"map": "Logistic"}], ids=str)
def test_a_value_in_another_spelling_with_one_meaning_loads(change, loaded):
    assert loaded(edited(**change)) == ONSET_3


def test_the_stream_may_be_split_anywhere():
    text = r'{"a\\": "\\\" 12345678901234567890123", "coefficients": [-12345678901234567890123, 7]}'
    expected = {key: v if isinstance(v, str) else tuple(v) for key, v in json.loads(text).items()}
    for cut in range(len(text)):
        assert read_json([text[:cut], text[cut:]], "f", expected) == expected
    assert read_json(text, "f", expected) == expected


@pytest.mark.parametrize("coefficients", [[-8, 1], [-14, 2], [7, -1], [-7, 1, 0], [0]], ids=str)
def test_wrong_coefficients_load_so_that_verify_can_judge_them(coefficients, loaded):
    polynomial = loaded(edited({"coefficients": coefficients}))
    assert list(polynomial.factors[0].coefficients) == coefficients


def test_a_file_cut_anywhere_is_called_cut(loaded):
    whole = TEXT.strip()
    for content, least in [(whole, 1), (gzip.compress(whole.encode()), 2)]:
        for length in range(least, len(content)):
            with pytest.raises(InputError, match="is cut short"):
                loaded(content[:length])


DAMAGED = bytearray(gzip.compress(TEXT.encode()))
DAMAGED[-6] ^= 1

REFUSALS = [
    (b"", "is empty"),
    (codecs.BOM_UTF8 + b" \r\n", "is empty"),
    (b"\x89PNG\r\n\x1a\n\0\0", "not Unicode text"),
    (b"PK\3\4\0\0\0\0", "not Unicode text"),
    (bytes(DAMAGED), "is damaged"),
    ("r^2 - 1", "with --map, --period and --kind"),
    ("[1, 2]", "not a polynomial saved by exactcycles"),
    ('{"format": "exactcycles/1", "windows": []}', "not a polynomial saved by exactcycles"),
    ('{"format": "exactcycles/2", "all": "new"}', "exactcycles/2, newer .* upgrade"),
    (TEXT + TEXT, "not valid JSON"),
    (TEXT.replace('"-7"', "'-7'"), "not valid JSON"),
    ("[" * 100_000, "nests more than"),
    (TEXT.replace('"period": 3', '"period": 3, "period": 4'), "'period' twice"),
    (TEXT.replace('"period": 3,', ""), '"period" is missing'),
    (TEXT.replace('"-7"', "1e999999999999999999999"), "not written as an integer"),
    (TEXT.replace('"period": 3', '"period": ' + "9" * 5000), "whole number"),
    *((edited(period=n), '"period" must be a whole') for n in (0, 2.5, True, 10**12, "n/a", None)),
    (edited(kind="fold"), '"kind" must be one of'),
    (edited(guarantee="sure"), '"guarantee" must be one of'),
    (edited(kind="branching"), "needs a fold"),
    (edited(kind="misiurewicz"), "needs a preperiod"),
    (edited(preperiod=1), "only a dynatomic or misiurewicz"),
    (edited(kind="dynatomic", variables=["x", "T"], preperiod=-1), "from 0 to 1000"),
    (edited(kind="neimark-sacker"), "needs a map of several states"),
    (edited(kind="misiurewicz", preperiod=1, map="henon", variables=["a", "b"]), "of one state"),
    (edited(map="ricker", variables=["r"]), "not algebraic"),
    (edited(map="x^2 - 1", variables=[]), '"factors" must be empty'),
    (f"```json\n{TEXT}```", "starts with '```json', so it is not JSON"),
    (edited(remarks="one"), "list of sentences"),
    (edited(equals="1/2"), "only a multiplier"),
    (edited(kind="multiplier"), '"variables" must be T, lam'),
    (edited(kind="multiplier", equals="1/0"), "cannot read '1/0'"),
    (edited(map="logistik"), "unknown map"),
    (edited(map="__import__('os').getcwd()"), "^In "),
    (edited(variables=['system("ls")']), "has no variable"),
    (edited(map="x^2 + c", variables=["c\x1b[2J"]), '"variables" must be c'),
    (edited(variables=[]), '"variables" must be r'),
    (edited(variables=[1]), "list of names"),
    (edited(set={"b": {"coefficients": ["9" * 5000]}}), "must be a number"),
    (edited(factors=[3]), "must be an object"),
    (edited({"role": "boss"}), '"role" must be one of'),
    (edited({"role": "branch"}), '"parent_period" is missing'),
    (edited({"irreducible": "yes"}), "true or null"),
    *((edited({"multiplicity": n}), '"multiplicity" must be') for n in (0, -1, 10**12)),
    (edited({"coefficients": []}), "is empty"),
    (edited({"coefficients": [["1"]]}), "one list deep"),
    (edited(kind="multiplier", variables=["T", "lam"]), "one list deep"),
    *(
        (edited({"coefficients": [value, 1]}), "not written as an integer")
        for value in (7.0, True, None, "", "-", "1 2", "1_0", "0x10", "٣", "1.5", {})
    ),
]


@pytest.mark.parametrize(("content", "cause"), REFUSALS, ids=range(len(REFUSALS)))
def test_a_bad_file_gets_one_sentence_with_the_cause(content, cause, loaded):
    with pytest.raises(InputError, match=cause) as refusal:
        loaded(content)
    message = str(refusal.value)
    assert message.isprintable()
    assert message.endswith(".")
    assert len(message) < 450


def test_convert_returns_the_text_or_writes_it(tmp_path):
    assert convert(VERSION_1, format="sympy") == "(T - 7)*(T**2 - T + 7)\n"
    assert convert(ONSET_3, output=tmp_path / "p.json") == ""
    assert (tmp_path / "p.json").read_text() == TEXT


def test_a_folder_and_a_missing_file_are_named(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        load(tmp_path)
    with pytest.raises(InputError, match="There is no file"):
        load(tmp_path / "none.json")


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(-9, 9) | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("ab"), inner),
    max_leaves=4,
)
KEYS = [*json.loads(TEXT), *json.loads(TEXT)["factors"][1], "set", "fold", "equals", "half"]
KEYS += ["preperiod", "remarks"]


@settings(deadline=None, derandomize=True, database=None, max_examples=300)
@given(st.sampled_from(KEYS), JSON_VALUES)
def test_any_value_under_any_key_is_refused_or_gives_a_record_that_saves(key, value):
    def parsed(text):
        return record_from(read_json([text], "f", schema.KEYS), "f")

    try:
        polynomial = parsed(edited({key: value}, **{key: value}))
    except InputError:
        return
    assert parsed("".join(render(polynomial, "json"))) == polynomial


def test_a_compressed_file_that_expands_past_the_limit_needs_force(loaded):
    content = gzip.compress(TEXT.encode() + b" " * 34_000_000, compresslevel=1)
    with pytest.raises(InputError, match=r"limit of 32 MB and 50 times its size.*--force"):
        loaded(content)
    assert loaded(content, force=True) == ONSET_3


def test_a_true_polynomial_is_far_from_the_expansion_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "FREE_MEGABYTES", 0)
    SAMPLES["long sum"].save(tmp_path / "p.json.gz")
    assert load(tmp_path / "p.json.gz") == SAMPLES["long sum"]


def test_a_file_too_large_for_the_memory_needs_force(loaded, monkeypatch):
    monkeypatch.setattr(reading, "FREE_MEGABYTES", 0)
    monkeypatch.setattr(reading, "usable_memory", lambda: 10)
    with pytest.raises(InputError, match=r"GB of memory.*--force"):
        loaded(TEXT)
    assert loaded(TEXT, force=True) == ONSET_3


@pytest.mark.parametrize("start", ['["', "["])
def test_an_endless_value_is_refused(start, monkeypatch):
    monkeypatch.setattr(json_stream, "MAX_VALUE_CHARACTERS", 1000)
    with pytest.raises(InputError, match="more than 1000 characters"):
        read_json([start, *["1" * 100] * 20], "f", ())


def test_options_must_agree_with_what_a_json_file_says(tmp_path):
    path = tmp_path / "p.json"
    BIFURCATION_3.save(path)
    assert load(path, map="Logistic", period="3", kind="bifurcation", var="r") == BIFURCATION_3
    wrong = {"map": "cubic", "period": 4, "kind": "onset", "var": "T", "fold": 2, "equals": 0}
    for option, value in wrong.items():
        with pytest.raises(InputError, match=f"does not match --{option}"):
            load(path, **{option: value})
    SAMPLES["set"].save(path)
    assert load(path, map="henon") == load(path, set={"b": "-0.3"}) == SAMPLES["set"]
    with pytest.raises(InputError, match="does not match --set"):
        load(path, set={"b": "0.3"})


@pytest.mark.parametrize("encode", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_an_open_file_loads_and_stays_open(encode):
    stream = io.BytesIO(encode(TEXT))
    assert load(stream) == ONSET_3
    assert not stream.closed
    with pytest.raises(InputError, match="binary mode"):
        load(io.StringIO(TEXT))


SLIPS = [
    ('"-7"', "'-7'"),
    ('"period": 3,', '"period": 3'),
    ('"period": 3,', '"period" 3,'),
    ('"-1", "1"', '"-1",, "1"'),
    ('"branch"', "branch"),
    ("true", "True"),
    ('"1"]}]}', '"1"]}]} x'),
    ('"-7", "1"', '-7777777777777777777777777, "\\\\\\"" 1'),
]


@pytest.mark.parametrize(("right", "wrong"), SLIPS)
def test_invalid_json_gets_the_position_that_the_standard_library_gives(right, wrong):
    text = TEXT.replace(right, wrong, 1)
    with pytest.raises(json.JSONDecodeError) as expected:
        json.loads(text)
    where = f"not valid JSON at line {expected.value.lineno}, column {expected.value.colno};"
    for size in (7, 64, len(text)):
        with pytest.raises(InputError, match=where):
            read_json([text[k : k + size] for k in range(0, len(text), size)], "f", schema.KEYS)


def peak_bytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


JUNK = {
    "objects": '"note": [' + "{}," * 150_000 + "{}]",
    "keys": ",".join(f'"k{k}":0' for k in range(100_000)),
}


@pytest.mark.parametrize("junk", JUNK.values(), ids=JUNK)
def test_what_is_under_an_unknown_key_is_not_kept(junk, loaded):
    content = TEXT.replace('"period"', junk + ', "period"').encode()
    assert loaded(content) == ONSET_3
    assert peak_bytes(lambda: loaded(content)) < 7e6


@pytest.mark.slow
def test_ten_million_objects_under_an_unknown_key_take_no_memory(tmp_path):
    path = tmp_path / "p.json"
    path.write_text(TEXT.replace('"period"', '"note": [' + "{}," * 10**7 + '{}], "period"'))
    assert path.stat().st_size > 30e6
    assert peak_bytes(lambda: load(path)) < 7e6


@pytest.mark.parametrize("key", ["factors", "variables", "set", "coefficients"])
@pytest.mark.parametrize("value", ["{}", '"ab"', "1.5"])
def test_a_heap_of_values_under_a_known_key_is_refused_as_it_comes(key, value, monkeypatch):
    monkeypatch.setattr(json_stream, "MAX_OTHER_VALUES", 1000)
    endless = itertools.chain([f'{{"{key}": ['], itertools.repeat(f"{value}," * 100))
    with pytest.raises(InputError, match="over 1000 values that are no coefficients"):
        read_json(endless, "f", schema.KEYS)


def test_the_repeated_rows_of_a_sparse_polynomial_are_held_once():
    rows = read_json(['{"coefficients": [[[0], [0]], [[0], [0]], [[true]]]}'], "f", schema.KEYS)
    first, second, last = rows["coefficients"]
    assert first is second
    assert first[0] is first[1]
    assert last[0][0] is True
