import random

import pytest

_WORDS = """
    我们 老师 孩子 北京 音乐 安全 下午 外面 语言 森林 飞机 日子 休息 参观 讨论 喜欢 准备 热爱 二月 永远
    窗口 资料 知识 女儿 群众 广场 铁路 快乐 偶尔 风景 努力 农村 春天 学校 朋友 医院 电脑 海洋 历史 文化
"""


@pytest.fixture(scope="session")
def made_up():
    """300 distinct strings of words, with a sentence's length and punctuation."""
    chance = random.Random(1)
    words = _WORDS.split()
    odds = [1 / rank for rank in range(1, len(words) + 1)]
    found = {}
    while len(found) < 300:
        parts = chance.choices(words, odds, k=chance.randint(4, 9))
        found["".join(parts)] = "".join(parts[:3]) + chance.choice(["", "，"]) + "".join(parts[3:]) + "。"
    return list(found.values())


@pytest.fixture
def save(tmp_path):
    def write(lines, name="text.txt"):
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def text(save, made_up):
    return save(made_up, "pool.txt")
