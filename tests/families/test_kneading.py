from itertools import product

import pytest

from exactcycles.arithmetic.counting import even_cycle_count
from exactcycles.families.cubic import Cubic
from exactcycles.families.kneading import (
    END,
    admissible_words,
    is_admissible,
    order,
    rough_rank,
    sign_of,
    window_count,
)


def test_logistic_words_have_the_published_counts():
    counts = [len(list(admissible_words(n, 1, 2))) for n in range(2, 15)]
    assert counts == [1, 1, 2, 3, 5, 9, 16, 28, 51, 93, 170, 315, 585]
    assert window_count(20, 1, 2) == 26214


@pytest.mark.parametrize("length", range(1, 9))
@pytest.mark.parametrize("sign", [1, -1])
def test_the_pruned_search_finds_what_trying_every_word_finds(length, sign):
    every = (bytes(laps) + END for laps in product((0, 2, 3), repeat=length - 1))
    expected = {word for word in every if is_admissible(word) and sign_of(word) == sign}
    words = list(admissible_words(length, sign, 3))
    assert set(words) == expected
    assert len(words) == window_count(length, sign, 3)
    assert all(order(words[k], words[k + 1]) < 0 for k in range(len(words) - 1))


def test_bounds_cut_out_exactly_the_words_between_them():
    words = list(admissible_words(12, 1, 2))
    for low, high in ((0, 0), (1, 7), (20, 21), (100, 169)):
        found = admissible_words(12, 1, 2, words[low][:-1], words[high][:-1])
        assert list(found) == words[low : high + 1]


def test_cubic_pairs_for_both_signs_of_r_add_up_to_the_papers_count():
    for n in range(2, 12):
        assert window_count(n, 1, 3) + window_count(n, (-1) ** n, 3) == even_cycle_count(n)


def test_every_cubic_word_reads_back_as_it_was_spelt():
    cubic, spelt = Cubic(), set()
    for length, sign, side in product(range(1, 7), (1, -1), (1, -1)):
        for word in admissible_words(length, sign, 3):
            text = cubic.spell(word, side)
            assert cubic.read(text) == (word, side)
            assert text not in spelt
            spelt.add(text)


def test_the_rough_rank_is_close_to_the_true_one():
    words = list(admissible_words(17, 1, 2))
    for rank in (100, 1000, 3000):
        assert abs(rough_rank(words[rank][:-1]) - rank) < 10
