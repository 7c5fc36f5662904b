"""Conditions, errors, the wild type, and what the reader says that it did."""

import json
import pickle

import pytest

import adaptwalk as aw

pytestmark = pytest.mark.filterwarnings("ignore:.*averaged:adaptwalk.DataWarning")


def twice(column, first, second):
    rows = [
        f"{g},{level},{f + shift}"
        for level, shift in [(first, 0), (second, 2)]
        for f, g in enumerate(["00", "01", "11"])
    ]
    return "\n".join([f"genotype,{column},fitness", *rows])


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [
        ("drug", "AMP", "CTX"),
        ("x", "mean", "sd"),
        ("x", "fitness", "growth"),
        ("µg/ml", 0.5, 20),
        ("T", 30, 37),
    ],
)
def test_conditions_and_quantities_are_never_averaged(read, column, first, second):
    text = twice(column, first, second)
    with pytest.raises(ValueError, match=f"'{first}', '{second}'.*where={{'{column}': '{first}'}}"):
        read(text)
    picked = read(text, where={column: second})
    assert (
        picked == {"00": 2, "01": 3, "11": 4}
        and "6 rows: 3 used; 3 dropped by where=" in picked.source
    )
    assert read(text, where={column: [first, second]}) == {"00": 1, "01": 2, "11": 3}
    with pytest.raises(ValueError, match=f"matches no row; the values are '{first}', '{second}'"):
        read(text, where={column: "other"})


@pytest.mark.parametrize("column", ["replicate", "bio_rep", "Batch", "library", "plate", "sd", "n"])
def test_replicates_are_averaged_and_give_errors(read, column):
    landscape = read(twice(column, 1, 2))
    assert landscape == {"00": 1, "01": 2, "11": 3}
    assert landscape.errors == pytest.approx(dict.fromkeys(landscape, 1))
    assert "6 used, of which 3 averaged" in repr(landscape)


def test_a_position_that_would_be_ignored_is_named(read):
    with pytest.raises(ValueError, match="differ in column 0 .'site'"):
        read("site,aa,fitness\n10,A,1\n10,C,2\n11,A,3\n11,C,4")


def test_conditions_with_no_genotype_in_common_warn(read):
    with pytest.warns(aw.DataWarning, match="'AMP', 'CTX', all taken as one"):
        read("genotype,drug,fitness\n00,AMP,1\n01,CTX,2")


def test_genotypes_as_headers_with_several_rows(read):
    text = "drug,AK,GK,AE,GE\nAMP,1,2,3,4\nCTX,5,6,7,8"
    right = {"AK": 5, "GK": 6, "AE": 7, "GE": 8}
    assert read(text, fitness="CTX") == read(text, where={"drug": "CTX"}) == right
    assert read(
        "strain,CTX,CTT,CAT,CAX\nAK,1,2,3,4\nGK,5,6,7,8".replace("strain", "genotype"),
        fitness="CTT",
    ) == {"AK": 2, "GK": 6}


def test_errors_from_a_column(read):
    landscape = read("genotype,w,se\n00,1,0.3\n00,2,0.4\n01,2,0.1", error="se")
    assert landscape.errors == pytest.approx({"00": 0.25, "01": 0.1})
    assert "errors from column 2 ('se')" in landscape.source
    with pytest.warns(aw.DataWarning, match=r"mean variance for the rows with no error \(1\)"):
        assert read("g,w,se\n00,1,0.1\n01,2,0.7\n11,3,", error="se").errors["11"] == pytest.approx(
            0.5
        )
    with pytest.raises(ValueError, match="row 3 has '-0.1', a negative error"):
        read("g,w,se\n00,1,0.1\n01,2,-0.1", error="se")
    assert read("genotype,fitness,se\n00,1,0.3\n01,2,0.1").errors is None


def test_errors_from_replicate_columns(read):
    landscape = read("g,a,b,c\n00,1,2,3\n01,4,,8\n11,,5,", fitness=["a", "b", "c"])
    assert landscape == {"00": 2, "01": 6, "11": 5} and "measured once (1)" in landscape.source
    assert landscape.errors == pytest.approx({"00": 3**-0.5, "01": 2, "11": 4.5**0.5})


def test_errors_from_gpmap(read):
    data = {"genotypes": ["0", "1"], "phenotypes": [1, 2], "stdeviations": [0.2, 0.9]}
    assert read(json.dumps(data), "a.json").errors == {"0": 0.2, "1": 0.9}
    counted = read(json.dumps(data | {"n_replicates": [4, 9]}), "a.json")
    assert counted.errors == pytest.approx({"0": 0.1, "1": 0.3})
    assert read(json.dumps(data | {"stdeviations": [None, None]}), "a.json").errors is None


def test_a_wild_type_that_has_no_row(read):
    text = "mutant,score,se\nA1G,5,.1\nK2E,1,.2\nK2Y,7,.3"
    assert [*map(read(text).label, read(text).isolated)] == ["A1G"]
    assert "peaks: 2 (2 strict; 1 isolated" in repr(read(text))
    with pytest.raises(ValueError, match="no row.*wild_type="):
        read(text).solve("WT")
    landscape = pickle.loads(
        pickle.dumps(read(text, wild_type=3, error="se", lower_is_better=True))
    )
    assert landscape == {"AK": -3, "GK": -5, "AE": -1, "AY": -7} and not landscape.isolated
    assert landscape.errors == pytest.approx({"AK": 0, "GK": 0.1, "AE": 0.2, "AY": 0.3})
    with pytest.raises(ValueError, match="has a row"):
        read(text + "\nWT,1,.1", wild_type=0)
    with pytest.raises(ValueError, match="wild_type= needs mutations"):
        read("g,w\n00,1\n01,2", wild_type=0)


@pytest.mark.parametrize(
    "text", ["g,log_w\n00,1\n01,2", "g,ln(w)\n00,1\n01,2", "g,w\n00,0\n01,2\n10,-1"]
)
def test_the_kimura_rule_warns_of_logarithms(read, text):
    with pytest.warns(aw.DataWarning, match="look like logarithms"):
        read(text).solve("00", "kimura")
    assert read("g,homolog\n00,0\n01,2").solve("00", "kimura").mean_length == 1


@pytest.mark.parametrize(
    "options",
    [
        {"where": "AMP"},
        {"wild_type": "0"},
        {"lower_is_better": "no"},
        {"error": 1.5},
        {"fitness": []},
    ],
)
def test_a_bad_option_is_refused_by_name(read, options):
    with pytest.raises(TypeError, match=next(iter(options))):
        read("g,w\n00,1\n01,2", **options)
