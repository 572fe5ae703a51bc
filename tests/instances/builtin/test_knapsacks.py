import numpy as np
import pytest

from hubopt import InputError
from hubopt.instances.builtin.knapsacks import PUBLISHED, generate_knapsack, read_knapsack, read_true_front

TEXT = "knapsack problem specification (2 knapsacks, 2 items)\n" + "".join(
    f"=\nknapsack {k}:\n capacity: +{k}0.5\n"
    + "".join(f" item {item}:\n  weight: +{k}{item}\n  profit: +{k}{item}0\n" for item in (1, 2))
    for k in (1, 2)
)


def test_zitzlers_format_is_read(tmp_path):
    (tmp_path / "mine").write_text(TEXT, newline="\r\n")
    knapsack = read_knapsack(tmp_path / "mine")
    assert (knapsack.name, knapsack.capacities.tolist()) == ("mine", [10.5, 20.5])
    assert knapsack.weights.tolist() == [[11, 12], [21, 22]]
    assert knapsack.evaluate([[1, 0], [1, 1]]).tolist() == [[110, 210], [230, 430]]
    assert read_true_front(tmp_path / "mine") is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not a knapsack file"),
        (TEXT.replace("+12\n", "heavy\n"), 'line 9: the weight must be a number above 0, not "heavy"'),
        (TEXT.replace("2 items", "3 items"), 'line 12: expected "item 3:"'),
        (TEXT[: TEXT.rindex("profit")], 'ends where "profit:" should come'),
        (TEXT + "more", "line 20: there is more"),
        (TEXT[: TEXT.rindex("=")].replace("2 knapsacks", "1 knapsacks"), "at least two knapsacks"),
    ],
)
def test_a_broken_file_is_refused_with_the_line(tmp_path, text, words):
    (tmp_path / "mine").write_text(text)
    with pytest.raises(InputError, match=f"mine.*{words}"):
        read_knapsack(tmp_path / "mine")


def test_a_broken_front_is_refused(tmp_path):
    (tmp_path / "mine.pareto").write_text("1 2\n3\n")
    with pytest.raises(InputError, match="row of profits"):
        read_true_front(tmp_path / "mine")


def test_a_misspelt_name_gets_the_nearest():
    with pytest.raises(InputError, match=r'Did you mean "knapsack\.750\.2"'):
        read_knapsack("knapsak.750.2")


def test_published_files_have_the_sizes_in_their_names(data):
    for name in PUBLISHED:
        knapsack = read_knapsack(name)
        assert name == f"knapsack.{knapsack.item_count}.{knapsack.objective_count}"
    assert len(read_true_front("knapsack.500.2")) == 1427 - 30  # the file has weakly dominated rows


def test_the_generator_follows_the_recipe_and_its_seed():
    knapsack = generate_knapsack(2000, 3, seed=1)
    assert set(knapsack.profits.flat) == set(knapsack.weights.flat) == set(range(10, 101))
    np.testing.assert_array_equal(knapsack.capacities, knapsack.weights.sum(axis=1) / 2)
    np.testing.assert_array_equal(knapsack.profits, generate_knapsack(2000, 3, seed=1).profits)
    assert (knapsack.profits != generate_knapsack(2000, 3, seed=2).profits).any()


def test_a_name_with_sizes_gives_a_generated_problem():
    np.testing.assert_array_equal(read_knapsack("random.30.3").profits, generate_knapsack(30, 3).profits)
