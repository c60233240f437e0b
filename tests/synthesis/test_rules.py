import pytest

from corpusdb import InputError
from tests.support import select, write_recordings

TEXT = "我在北京工作"
# Each holds 北京, or failing that 北, in just the context of its rule.
LADDER = {
    "a": "在/zai4 | 北京/bei3 jing1 | 工/gong1",
    "b": "在/zai4 | 北京/bei3 jing1 | 玩/wan2",
    "c": "去/qu4 | 北京/bei3 jing1 | 工/gong1",
    "d": "去/qu4 | 北京/bei3 jing1 | 玩/wan2",
    "e": "在北/zai4 bei3 | 京城/jing1 cheng2",
    "f": "在/zai4 | 北方/bei3 fang1",
    "g": "东北/dong1 bei3 | 京城/jing1 cheng2",
    "h": "再/zai4 | 北/bei3 | 经/jing1",
    "i": "再/zai4 | 北/bei3 | 走/zou3",
    "j": "东/dong1 | 北/bei3 | 经/jing1",
    "k": "东/dong1 | 北/bei3 | 风/feng1",
    "l": "东/dong1 | 贝/bei3 | 风/feng1",
}
REST = "我/wo3 | , | 在/zai4 | , | 京/jing1 | , | 工作/gong1 zuo4"


def unit_of(speech, text):
    return next(unit for unit in speech.units if unit.text.startswith(text))


@pytest.fixture(scope="module")
def ladder(new_corpus, tmp_path_factory):
    """A speaker for each rule, who has its recording and those of all lower rules."""
    root = tmp_path_factory.mktemp("ladder")
    for rule in LADDER:
        lower = {name: text for name, text in LADDER.items() if name >= rule}
        write_recordings(root, f"from-{rule}", lower | {"rest": REST})
    with new_corpus() as corpus:
        corpus.import_paths(root)
        yield corpus


@pytest.mark.parametrize("rule", LADDER)
def test_each_rule_decides_when_no_higher_one_does(ladder, rule):
    unit = unit_of(ladder.say(TEXT, speaker=f"from-{rule}", method="rules"), "北")
    assert (unit.rule, unit.file, unit.text) == (rule, rule, "北京" if rule < "e" else "北")


@pytest.mark.parametrize(("rules", "rule"), [("h-l", "h"), ("c, k", "c"), ("F-G", "f"), ("l", "l")])
def test_a_subset_of_the_rules(ladder, rules, rule):
    speech = ladder.say(TEXT, speaker="from-a", rules=rules)
    assert unit_of(speech, "北").rule == rule
    assert "".join(unit.text for unit in speech.units) == TEXT


@pytest.mark.parametrize("rules", ["", "m", "l-h", "a--c"])
def test_rules_that_do_not_exist(ladder, rules):
    with pytest.raises(InputError, match="names no rules"):
        ladder.say(TEXT, rules=rules)


def test_a_word_is_shortened_from_its_end(corpus, fill):
    fill(a="图书/tu2 shu1 | 多/duo1", b="馆/guan3 | 多/duo1", c="书馆/shu1 guan3")
    units = corpus.say("图书馆", method="rules").units
    # The rest is one character, so it does not try the word rules, although it is a word in b.
    assert [(unit.text, unit.rule, unit.file) for unit in units] == [("图书", "b", "a"), ("馆", "e", "c")]


def test_a_word_of_one_character_tries_the_word_rules_first(corpus, fill):
    fill(a="很好/hen2 hao3", b="真/zhen1 | 好/hao3 | 吃/chi1", c="他/ta1")
    assert unit_of(corpus.say("他好", method="rules"), "好").rule == "d"


def test_the_cover_draws_on_the_fewest_files(corpus, fill):
    words = ["北京/bei3 jing1", "欢迎/huan1 ying2", "朋友/peng2 you5"]
    apart = {f"apart{number}": f"啊/a1 | {word} | 啊/a1" for number, word in enumerate(words * 2)}
    fill(**apart, together=" | 啊/a1 | ".join(["啊/a1", *reversed(words), "啊/a1"]))
    speech = corpus.say("北京欢迎朋友", method="rules", pinyin="_ _ _ _ _ you5")
    assert [(unit.rule, unit.file) for unit in speech.units] == [("d", "together")] * 3


@pytest.mark.parametrize("method", ["rules", "distance", "viterbi"])
def test_an_instance_must_have_the_wanted_reading(corpus, fill, method):
    fill(a="不/bu4 | 行/hang2 | 啊/a1", b="大型/da4 xing2 | 啊/a1")
    unit = unit_of(corpus.say("不行", method=method), "行")
    assert (unit.pinyin, unit.file) == ("xing2", "b")


def test_both_neighbours_overrule_a_guess_but_never_the_user(corpus, fill):
    fill(a="真/zhen1 | 不/bu4 | 行/hang2", b="大型/da4 xing2 | 他/ta1")
    unit = unit_of(corpus.say("他不行", method="rules"), "行")
    assert (unit.pinyin, unit.file) == ("hang2", "a")
    assert unit.rule in "ae"
    assert "overrules our xing2" in unit.note
    for given in ("ta1 bu4 xing2", "行=xíng"):
        assert unit_of(corpus.say("他不行", method="rules", pinyin=given), "行").file == "b"
    assert unit_of(corpus.say("他不行", rules="f-l"), "行").file == "b"


@pytest.mark.parametrize("method", ["rules", "viterbi"])
def test_a_recorded_sentence_is_read_as_its_recording_has_it(corpus, fill, method):
    whole = "这儿/zher4 | 的/di5 | 花/hua1 | , | 儿都/er2 dou1 | 开了/kai1 le5"
    fill(
        whole=whole,
        rival="这/zhe4 | 儿/er2 | 的/de5 | 花儿/huar1 | 都/dou1 | 开/kai1 | 了/le5 | 吗/ma5 | 呢/ne5",
    )
    speech = corpus.say("这儿的花儿都开了", method=method, pinyin="都=dou1")
    assert len({unit.file for unit in speech.units}) == 1
    speech = corpus.say("这儿的花儿都开了", method=method, pinyin="的=di5")
    assert {unit.file for unit in speech.units} == {"whole"}
    assert [one.pinyin for one in speech.syllables] == ["zher4", "di5", "hua1", "er2", "dou1", "kai1", "le5"]
    assert speech.syllables[3].start_s - speech.syllables[2].end_s == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize("method", ["rules", "viterbi"])
def test_every_baker_sentence_comes_from_its_own_recording(baker, method):
    rows = select(
        baker,
        "SELECT name, string_agg(hanzi || punctuation, '' ORDER BY position), "
        "string_agg(hanzi, '' ORDER BY position) "
        "FROM syllables JOIN files ON files.id = file_id GROUP BY name",
    )
    assert len(rows) == 100
    for name, *texts in rows:
        for text in texts:
            assert {unit.file for unit in baker.say(text, method=method).units} == {name}


def test_the_papers_sentence(baker):
    speech = baker.say("语音处理会议在沪召开", method="rules")
    assert "".join(unit.text for unit in speech.units) == "语音处理会议在沪召开"
    assert speech.warnings == ["baker-100 has no usable kai1 (开): " + speech.units[-1].note]
    assert 2 < speech.duration_s < 4
