import re

import cn2an
import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpusdb.mandarin.characters import is_hanzi, readings, simplify
from corpusdb.mandarin.normalise import normalise
from corpusdb.mandarin.numerals import cardinal

CASES = """
    10个=十个 110人=一百一十人 1005米=一千零五米 10010元=一万零一十元 100,000,010=一亿零一十
    22000辆=两万两千辆
    2只猫=两只猫 第2天=第二天 2月2日=二月二日 2年级=二年级 住2楼=住二楼 2万=两万 22万=二十二万
    第200名=第二百名
    2-3周=两到三周 2至3月=二至三月 周2=周二 3块2=三块二 2.5倍=二点五倍 1米76=一米七六
    16␣000公顷=一万六千公顷
    8.50%=百分之八点五 10-20%=百分之十到百分之二十 3‰=千分之三 增长-2.3%=增长负百分之二点三
    占2/5=占五分之二
    ３６·５％=百分之三十六点五 ３，６００人=三千六百人 有5，200人没来=有五，两百人没来
    里氏7.0级=里氏七点零级
    2008年=二零零八年 2000年悉尼=二零零零年悉尼 已有2000年=已有两千年 5000年文明=五千年文明
    建都618年的历史=建都六百一十八年的历史
    公元618年=公元六一八年 二○○八年=二零零八年 1937-1945年=一九三七到一九四五年
    2019/20赛季=二零一九到二零赛季
    2021-07-01=二零二一年七月一日 25/12/2020=二零二零年十二月二十五日 2020.05=二零二零年五月
    05月08日=五月八日
    5月1日-7日=五月一日到七日 周一-周五=周一到周五 9·11事件=九幺幺事件 3.15晚会=三一五晚会 90后=九零后
    80年代=八十年代
    2:05=两点零五分 14:00-16:30=十四点到十六点三十分 7:30pm=下午七点三十分 9:08:07=九点零八分零七秒
    3点2分=三点二分
    以21:19取胜=以二十一比十九取胜 3-0战胜=三比零战胜 1:500=一比五百 2胜1负=两胜一负
    ¥2000=两千元 $2.5万=二点五万美元 €30=三十欧元 9.90元=九点九元 5元/斤=五元每斤
    80km/h=八十公里每小时 90㎡=九十平方米 2kg=两千克 -2~3℃=零下二到三摄氏度 98.6℉=九十八点六华氏度
    5G网络=五G网络
    拨打120=拨打幺二零 有120人=有一百二十人 010-62781234=零幺零六二七八幺二三四
    电话号码是5551234=电话号码是五五五幺二三四
    邮编100084=邮编一零零零八四 302室=三零二室 G1234次=G一二三四次 007=零零七 歼-20=歼二十
    v3.10.2=v三点十点二
    人口达到13579246=人口达到一千三百五十七万九千二百四十六 3×4=三乘四 10^6=十的六次方
    Ⅲ级=三级 ②好=二、好 ½=二分之一 ＡＢＣ=ABC café=cafe α射线=阿尔法射线 好！！！啊…………=好！啊……
    汉\u200b字=汉字
"""


@pytest.mark.parametrize("case", CASES.split())
def test_written_forms_are_spoken(case):
    written, spoken = case.replace("␣", " ").split("=")
    assert normalise(written).text == spoken


def test_a_dash_in_an_equation_is_a_minus():
    assert normalise("7-3=4").text == "七减三等于四"


def test_offsets_point_into_the_text_as_given():
    spoken = normalise("\ufeff約12%，1998年")
    assert spoken.text == "约百分之十二，一九九八年"
    assert list(spoken.offsets) == [1, 2, 2, 2, 2, 2, 5, 6, 7, 8, 9, 10]


@given(st.integers(0, 10**12 - 1) | st.lists(st.sampled_from("0012"), min_size=1, max_size=12).map("".join))
def test_cardinals_read_back_to_their_value(value):
    assert cn2an.cn2an(cardinal(str(value)), "normal") == int(value)


def test_an_endless_number_is_read_digit_by_digit():
    assert normalise("7" * 5000 + "个").text == "七" * 5000 + "个"


@pytest.mark.parametrize(
    ("written", "simplified"),
    [
        ("乾隆是著名的皇帝", "乾隆是著名的皇帝"),
        ("王力著", "王力著"),
        ("他看著這本著作", "他看着这本著作"),
        ("頭髮乾了，乾坤", "头发干了，乾坤"),
        ("乾杯", "干杯"),
        ("\uf900⼈", "岂人"),
    ],
)
def test_simplify(written, simplified):
    assert simplify(written) == simplified


def test_the_standard_reading_comes_first():
    assert readings("肋")[0] == "lei4"
    assert {"xing2", "hang2"} <= set(readings("行"))
    assert readings("a") == readings("") == readings("银行") == ()
    assert is_hanzi("𠮷") and not is_hanzi("，")


def test_shared_cases(data):
    for line in (data.parent / "cases/normalisation.tsv").read_text(encoding="utf-8").splitlines()[1:]:
        written, *accepted = line.split("\t")
        assert normalise(written).text in accepted


def test_paddlespeech_cases(data):
    lines = (data / "text/tn-paddlespeech/textnorm_test_cases.txt").read_text(encoding="utf-8").splitlines()
    pairs = [(normalise(line.split("|")[0]).text, line.split("|")[1]) for line in lines]
    assert sum(re.sub(r"\W", "", said) == re.sub(r"\W", "", wanted) for said, wanted in pairs) >= 115
