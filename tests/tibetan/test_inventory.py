import csv
import itertools
import json
import random

import pytest

from benchmarks.tibetan import articles
from corpusdb import InputError, TibetanThresholds, tibetan_coverage, tibetan_inventory
from corpusdb.tibetan.checks import fault
from corpusdb.tibetan.plan import plan_units
from corpusdb.tibetan.spelling import COMPONENTS
from corpusdb.tibetan.text import split_syllables
from corpusdb_cli.main import run

SEGMENTED = "སློབ་མ་ བོད་ དུ་ སྐྱོད །\n" * 3 + "སློབ་མ་ དགེ་རྒན་ ལ་ གུས །\n"


@pytest.fixture
def write(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return write


def chosen(inventory):
    levels = itertools.groupby(inventory.units[96:], key=lambda unit: unit.level)
    return {level: {unit.text for unit in units} for level, units in levels}


def test_thresholds_choose_each_level_without_what_a_lower_one_holds(write):
    limits = TibetanThresholds(alpha=10, beta=10, gamma=10, delta=4, theta=2)
    inventory = tibetan_inventory(write("text", SEGMENTED), thresholds=limits)
    assert [unit.text for unit in inventory.units[:96]] == list(COMPONENTS)
    assert inventory.words_from == "segmented text"
    assert chosen(inventory) == {
        "stack": {"སློ", "བོ", "དུ", "སྐྱོ"},
        "syllable": {"སློབ", "བོད", "སྐྱོད"},
        "word": {"སློབ་མ"},
        "sentence": {"སློབ་མ་བོད་དུ་སྐྱོད"},
    }


@pytest.mark.parametrize(
    ("limits", "count"),
    [
        ({"theta": 1}, 2),
        ({"theta": 4}, 1),
        ({"theta": 5}, 0),
        ({"delta": 3}, 0),
        ({"theta": 1, "sentences": 1}, 1),
    ],
)
def test_sentences_go_by_length_and_common_words(write, limits, count):
    inventory = tibetan_inventory(write("text", SEGMENTED), thresholds=TibetanThresholds(gamma=10, **limits))
    assert len(chosen(inventory).get("sentence", ())) == count


def test_words_come_from_the_list_or_else_from_frequent_sequences(write):
    text = write("text", "སློབ་གྲྭའི་ནང་། སློབ་གྲྭ་ལ། སློབ་གྲྭ་ལ། སློབ་གྲྭ་ལ་དགེ་རྒན་ཡོད།")
    listed = tibetan_inventory(text, words=write("words", "སློབ\nསློབ་གྲྭ\nདགེ་རྒན\n"))
    assert (listed.words_from, chosen(listed)["word"]) == ("word list", {"སློབ་གྲྭ", "སློབ་གྲྭའི", "དགེ་རྒན"})
    guessed = tibetan_inventory(text)
    assert guessed.words_from == "frequent sequences"
    assert chosen(guessed)["word"] == {"སློབ་གྲྭ", "སློབ་གྲྭའི"}


def joins(text, units):
    keys = {*((component,) for component in COMPONENTS), *units}
    return sum(len(plan_units(line, keys.__contains__).units) - 1 for line in text.splitlines())


@pytest.mark.parametrize("seed", range(4))
def test_a_small_budget_comes_close_to_trying_every_choice(write, seed):
    draw = random.Random(seed)
    lines = [tuple(draw.choices(["ཀ", "བོ", "བོད"], k=4)) for _ in range(6)]
    text = "\n".join("་".join(line) for line in lines)
    runs = {line[start:end] for line in lines for start, end in itertools.combinations(range(5), 2)}
    fewest = min(joins(text, units) for units in itertools.combinations(runs, 2))
    inventory = tibetan_inventory(write("text", text), budget=98)
    assert len(inventory.units) == 98
    assert inventory.joins == joins(text, [tuple(unit.text.split("་")) for unit in inventory.units])
    assert fewest <= inventory.joins <= fewest + 2


def test_a_budget_is_not_spent_on_units_that_save_nothing(write):
    text = write("text", SEGMENTED)
    inventory = tibetan_inventory(text, budget=10**9)
    assert (inventory.joins, len(inventory.units)) == (0, 98)
    assert len(tibetan_inventory(text, budget=96).units) == 96


@pytest.mark.parametrize("text", ["ཀ", "ཀ་" * 500, "ཡིིན་ཡིིན། BBC ཀ", "ཀ" * 500], ids=range(4))
@pytest.mark.parametrize("budget", [None, 120])
def test_the_list_can_be_recorded_and_imported(write, tmp_path, text, budget):
    files = [write("odd", text), write("text", SEGMENTED)]
    assert len(tibetan_inventory(files[0], budget=budget).units) >= 96
    tibetan_inventory(files, output=tmp_path / "inv.tsv", budget=budget)
    rows = list(csv.DictReader((tmp_path / "inv.tsv").read_text("utf-8").splitlines(), delimiter="\t"))
    keys = {tuple(syllable for syllable, _ in split_syllables(row["text"])) for row in rows}
    assert len(keys) == len({row["id"] for row in rows}) == len(rows) > 96
    assert not [syllable for key in keys for syllable in key if fault(syllable)]


def test_coverage_counts_each_syllable_at_its_smallest_unit(write):
    rows = ["text\tlevel", "བཀྲ་ཤིས\tsentence", "སློབ་མ\tword", "བོད\tsyllable", "དུ", "སྐྱོ", "འི", "ལ", "◌ད"]
    text = write("text", "བཀྲ་ཤིས། སློབ་མའི་བོད་དུ་སྐྱོད་ལ། ཁོང་ BBC ལ")
    result = tibetan_coverage(write("inv", "\n".join(rows)), text)
    assert {row.level: row.syllables for row in result.levels} == {
        "sentence": 2,
        "word": 1,
        "syllable": 1,
        "stack": 2,
        "letter": 2,
        "component": 1,
        "missing": 1,
    }
    assert (result.units, result.covered, result.covered_without_letters) == (8, 0.8, 0.6)
    assert (result.joins, result.missing, result.foreign) == (6, ("ཁོང",), 1)


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("བོད།\nསྐད་\n", "utf-8"),
        ('My units\n\nID;Text\n1;བོད\n2;"སྐད"\n', "utf-16"),
        ("id,text\r\n1, བོད\r\n2,སྐད\r\n", "utf-8-sig"),
    ],
)
def test_an_inventory_is_read_as_people_save_it(write, table, encoding):
    result = tibetan_coverage(write("inv", table, encoding), write("text", "བོད་སྐད"))
    assert (result.units, result.covered) == (2, 1)


def test_bad_input_is_refused_with_its_place(write, tmp_path):
    text, english = write("text", SEGMENTED), write("english", "no such thing")
    for call, message in [
        (lambda: tibetan_inventory(english), "english: holds no Tibetan"),
        (lambda: tibetan_inventory(text, words=english), "english: lists no Tibetan word"),
        (lambda: tibetan_inventory([]), "at least one file"),
        (lambda: tibetan_inventory(text, budget=95), "96 components"),
        (lambda: tibetan_inventory(text, budget=99, thresholds=TibetanThresholds()), "one or the other"),
        (lambda: tibetan_inventory(text, output=text), "being read"),
        (lambda: tibetan_inventory(text, output=tmp_path / "no/inv"), "does not exist"),
        (lambda: TibetanThresholds(alpha=float("nan")), "percentage"),
        (lambda: tibetan_coverage(english, text), "lists no Tibetan unit"),
        (lambda: tibetan_coverage(text, text), "text, line 1: is running text"),
        (lambda: tibetan_coverage(write("inv", "id\ttext\nབོད\n"), text), "inv, line 2"),
        (lambda: tibetan_coverage(write("inv", "text\nབོད\nbod\n"), text), "inv, line 3"),
        (lambda: tibetan_coverage(text, text, plot="plot.doc"), "no kind of plot"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
    assert text.read_text("utf-8") == SEGMENTED


def test_the_commands(write, tmp_path, capsys):
    def command(*arguments):
        assert run(["tibetan", *map(str, arguments), "--format", "json"]) == 0
        out, err = capsys.readouterr()
        return json.loads(out), err

    text, inventory, plot = (
        write("text", "bod skad/\n\nbod yig/\n"),
        tmp_path / "inv.tsv",
        tmp_path / "plot.png",
    )
    rows, _ = command("parse", "--input", text)
    assert [(row["syllable"], row["root"], row["line"]) for row in rows[1:3]] == [
        ("སྐད", "ྐ", 1),
        ("བོད", "བ", 3),
    ]
    assert "two vowel signs" in command("parse", "ཡིིན")[1]
    assert "frequent sequences" in command("inventory", text, "-o", inventory, "--wylie")[1]
    result, _ = command("coverage", inventory, text, "--wylie", "--plot", plot)
    assert (result["units"], result["covered"]) == (len(inventory.read_text("utf-8").splitlines()) - 1, 1)
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert run(["tibetan", "parse"]) == 2
    assert (
        run(["tibetan", "inventory", str(text), "-o", str(inventory), "--budget", "99", "--beta", "1"]) == 2
    )


def test_on_unseen_news_a_budget_makes_fewer_joins_than_the_thresholds(data, write, tmp_path):
    texts = articles(data)[:100]
    train, test = write("train", "\n".join(texts[:80])), write("test", "\n".join(texts[80:]))
    size = len(tibetan_inventory(train, output=tmp_path / "fixed").units)
    tibetan_inventory(train, output=tmp_path / "free", budget=size)
    fixed, free = (tibetan_coverage(tmp_path / name, test) for name in ("fixed", "free"))
    assert free.units == fixed.units
    assert free.joins < 0.95 * fixed.joins
    assert fixed.covered > 0.95
    assert not free.missing
