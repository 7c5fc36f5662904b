"""Files of effects and of lines."""

import pytest

import adaptwalk as aw
from adaptwalk.inference import read_experiment


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, **options):
        (tmp_path / "a.csv").write_text(text)
        return [item.tolist() for item in read_experiment(tmp_path / "a.csv", **options)]

    return write_and_read


@pytest.mark.parametrize(
    "text",
    [
        "0.5\n1.25\n2",
        "effect\n0.5\n1.25\n2",
        "gain in growth rate\n0.5\n1.25\n2",
        "effect\n0,5\n1,25\n2",
        "# May\nmutant;s\nA1G;0,5\nK12E;1,25\nL3P;2",
    ],
)
def test_a_column_of_effects(read, text):
    assert read(text) == [0.5, 1.25, 2]


@pytest.mark.parametrize(
    "text",
    [
        "line,step,fitness\na,0,1\na,1,1.5\na,2,2\nb,0,1\nb,1,3",
        "Step\tw\tPopulation\n2\t2\t1\n1\t1.5\t1\n1\t3\t2\n0\t1\t",
    ],
)
def test_a_table_of_lines(read, text):
    assert read(text) == [[1, 1.5, 2], [1, 3]]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("line,fitness\na,1.5\nb,2.5", "not an unbiased screen"),
        ("a,b\n1.5,2.5\n3.5,4.5", "give fitness= from 0 .*1"),
        ("line,step,fitness\na,1,1.5\nb,1,2", "no row with step 0"),
        ("line,step,fitness\na,0,1.5\nb,0,2", "row 3 .*one ancestor"),
        ("line,step,fitness\na,0,1.5\na,2,2", "line 'a' has the steps '2'"),
        ("line,step,fitness\na,0,1.5\na,1,2\na,1,3", "row 4 .*where="),
        ("line,step,fitness\na,0,1.5\na,1,NA\na,2,3", "row 3 has 'NA'"),
        ("line,step,fitness\na,0,1.5\na,1.5,2", "row 3 has '1.5', not a step"),
        ("effect\n1.5\ndead\n2.5\n3.5", "row 3 has 'dead'"),
    ],
)
def test_a_bad_table_is_refused(read, text, why):
    with pytest.raises(ValueError, match=f"a.csv: .*{why}"):
        read(text)


def test_gaps_and_conditions_are_reported(read):
    text = "drug,effect\n" + "AMP,1.5\nCTX,2.5\n" * 4
    with pytest.warns(aw.DataWarning, match="'AMP', 'CTX'.*where="):
        read(text)
    assert read(text, where={"drug": "CTX"}) == [2.5] * 4
    with pytest.warns(aw.DataWarning, match="no fitness .1., from row 3"):
        assert read("effect\n1.5\nNA\n2.5") == [1.5, 2.5]


@pytest.mark.parametrize("name", ["mutant", "Genotype", "strain", "clone ID", "hgvs_pro"])
def test_a_mutants_replicates_count_once(read, name):
    text = f"{name},replicate,fitness\na,1,1\na,2,3\nb,1,5\nb,2,7\n,1,8\n,2,9"
    with pytest.warns(aw.DataWarning, match="averaged 6 rows into 4 mutants.*error=1.2"):
        assert read(text) == [2, 6, 8, 9]


def test_a_mutant_can_take_several_columns(read):
    assert read("position,mutant,effect\n1,A,0.5\n2,A,1.5\n2,G,2.5") == [0.5, 1.5, 2.5]
    assert read("a,b,r1,r2\nx,u,1,2\nx,v,3,NA", fitness=["r1", "r2"], mutant=["a", "b"]) == [1.5, 3]


def test_a_shared_background_is_not_a_mutant(read):
    assert read("strain,effect\nK12,0.5\nK12,1.5\nK12,2.5") == [0.5, 1.5, 2.5]


def test_replicates_of_unnamed_mutants_are_refused_or_doubted(read):
    text = "tag,rep,fitness\na,1,1\na,2,3\nb,1,5\nb,2,7"
    with pytest.raises(ValueError, match="counts replicates.*mutant= from 0 .'tag'"):
        read(text)
    with pytest.warns(aw.DataWarning, match="averaged"):
        assert read(text, mutant="tag") == [2, 6]
    with pytest.warns(aw.DataWarning, match="'tag'. repeats its labels"):
        read("tag,fitness\n" + "".join(f"t{i // 2},{i}\n" for i in range(20)))


@pytest.mark.parametrize(("column", "a", "b"), [("drug", "AMP", "CTX"), ("dose", "1", "10")])
def test_a_mutants_conditions_are_never_averaged(read, column, a, b):
    text = f"mutant,{column},effect\nx,{a},1\nx,{b},3\ny,{a},5\ny,{b},7"
    with pytest.raises(ValueError, match=f"not averaged.*with make, where={column}={a}"):
        read(text)
    assert read(text, where={column: b}) == [3, 7]


def test_a_column_of_errors_is_pointed_out(read):
    with pytest.warns(aw.DataWarning, match="'se'. was not used.*error=0.5,"):
        assert read("effect,se\n1,0.1\n2,0.7") == [1, 2]


def test_a_time_course_is_told_why_it_cannot_be_fitted(read):
    for options in {}, {"step": "generation"}:
        with pytest.raises(ValueError, match="measured at set times"):
            read("line,generation,fitness\na,0,1\na,100,1.5", **options)


@pytest.mark.parametrize("label", ["Total", "MEAN", "average:", "Grand total"])
def test_a_summary_row_is_not_a_mutant(read, label):
    with pytest.raises(ValueError, match=f"row 4 has '{label}', which is not a mutant"):
        read(f"name,effect\na,1\nb,2\n{label},3")


def test_a_column_that_calls_every_value_a_mean_is_harmless(read):
    assert read("kind,effect\nmean,1\nmean,2") == [1, 2]


def test_a_counter_is_never_the_fitness(read):
    assert read("id,growth\n1,0.5\n2,1.5") == [0.5, 1.5]
    with pytest.raises(ValueError, match="not clear where the fitness is"):
        read("mutant,replicate\na,1\na,2\nb,1\nb,2")


def test_an_empty_column_is_no_screen(read):
    with pytest.raises(ValueError, match="'fitness'. holds no numbers"):
        read("mutant,fitness\na,\nb,NA")
