import pytest

from emcorr import InputError
from emcorr.io.table import numerals
from emcorr.io.table import reading as table_module
from emcorr.io.table.headings import parse_heading
from emcorr.io.table.reading import read_table


@pytest.fixture
def read(saved):
    return lambda text: read_table(saved(text), lambda heading: heading.words in [("f",), ("p",)])


@pytest.mark.parametrize(
    "text",
    [
        "f,p\n1.5,-2\n3,4",
        "1.5 -2\n3 4\n",
        "F;P;\n1,5;−2;\n;;\n3;4;\n;;\n",
        "f\tp\n1,5\t-2\n3\t4",
        "f p\n1,5 -2\n3 4",
        "f,\tp\n1.5,\t-2\n3,\t4",
        "1.5 \t -2\n3  4",
        '"f", "p"\n"1,5", "-2"\n"3", "4"',
        '"f" "p"\n"1.5" "-2"\n3 4',
        '"f\n(Hz)",p,"a\n\nb"\n1.5,-2,"c\n# d"\n3,4,e"',
        "sep=:\nf:p\n1.5:-2\n3:4",
        "```text\n| f | p |\n|---|--:|\n| 1.5 | -2 |\n| 3 | 4 |\n```",
        "% a\n! b\n// c\n1.5,-2 # first\n#7,7\n3,4 % last",
        "# two words\n1.5 -2\n3 4",
        "Run 7 of 2024\n\nCount,2\nDate;2024-01-05\nf,p\n1.5,-2\n3,4",
        "My second run of 2024\nCount: 2\n1.5,-2\n3,4",
        "Group,Group\nf,p\nHz,dB\n1.5,-2\n3,4",
        "f,p\n+1.5D0,-2.\n３,.4e1",
    ],
)
def test_ways_of_saving_give_the_same_numbers(read, text):
    table = read(text)
    numeric = filter(table.is_numeric, range(len(table.columns)))
    assert [table.reals(column).tolist() for column in numeric] == [[1.5, 3], [-2, 4]]


@pytest.mark.parametrize(
    "top",
    [
        "f (Hz) p [dB]",
        "# f_Hz p_dB",
        "# f/Hz, p/dB",
        "# columns: f(Hz) p(dB)",
        "# f(Hz) p(dB)\n# a later remark",
        "f in Hz   p in dB",
        "f p\n(Hz) (dB)",
        "# f p\n# Hz dB",
    ],
)
def test_headers_give_names_and_units(read, top):
    table = read(f"{top}\n1 2\n3 4")
    assert [(h.words, h.unit) for h in table.headings] == [(("f",), "Hz"), (("p",), "dB")]
    assert len(table) == 2


@pytest.mark.parametrize(
    ("text", "words", "unit"),
    [
        ("x（mm）", "x", "mm"),
        ("X / mm", "x", "mm"),
        ("x, mm", "x", "mm"),
        ("x (furlong)", "x", "furlong"),
        ("x_err", "x err", ""),
        ("PosX [-]", "pos x", ""),
        ("x (east) [m]", "x east", "m"),
        ("Re(I) (mA)", "re", "mA"),
    ],
)
def test_headings(text, words, unit):
    heading = parse_heading(text)
    assert (" ".join(heading.words), heading.unit) == (words, unit)


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("1,234.5", 1234.5),
        ("-1.234,5", -1234.5),
        ("1\u202f234,5", 1234.5),
        ("1,234,567", 1234567),
        ("(1.5-2e1j)", 1.5 - 20j),
        ("1 + 2i", 1 + 2j),
        *((cell, None) for cell in ["(1.5)", "1.5-", "1_0", "10²", "1,2,3", "0x1", "nan", "j", ""]),
    ],
)
def test_numerals(cell, number):
    assert numerals.value(cell) == number


def test_every_cell_knows_its_line(read):
    table = read("title\n\nf,p\n# c\n1,2\n\n3,oops\n5,6\n").where({})
    assert table.lines == [5, 7, 8]
    with pytest.raises(InputError, match=r"line 7: column 2 \('p'\) is 'oops'"):
        table.reals(1)


@pytest.mark.parametrize("header", ["", "f,p,q\n", "# f,p,q\n"])
@pytest.mark.parametrize(
    "first",
    ["1,2", "1", "1,2,3,4", "abc,2,3", "1,,3", "n/a,n/a,n/a", "#REF!,2,3", "1;2;3", "1_0,2,3"],
)
def test_a_damaged_first_row_is_never_taken_for_a_title(read, header, first):
    def read_all():
        table = read(f"{header}{first}\n4,5,6\n7,8,9\n")
        return [table.reals(column) for column in range(3)]

    with pytest.raises(InputError, match=f"line {1 + bool(header)}:"):
        read_all()


@pytest.mark.parametrize("first", ["A1", "A1,,", "A1,abc,def", "B,0.5"])
def test_nor_is_a_damaged_first_row_with_a_label(read, first):
    with pytest.raises(InputError, match="line 1:"):
        read(f"{first}\nA2,5,6\nA3,8,9\n").reals(2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "it is empty"),
        ("# f p", "every line is a comment"),
        ("f,p\n", "no rows of numbers"),
        ("f,p\n1,2\n3\n", "line 3: found 1 cell"),
        ("f,p\n1,5,2,5\n", "decimal commas"),
        ("# f p\n1 2 3\n", "header on line 1 has 2"),
        ('f,p\n1,2\n"3,4\n5,6', "line 3.*quote"),
        ("f,p,name\n1,2,a\n3,4,b\n4,6,Total", "line 4.*summary"),
        ("f\tp\n1,234\t2\n", "line 2.*thousands"),
        ("f;p\n1.234;2,5\n", "line 2.*thousands"),
        ("f;p\n1,234;2.5\n", "line 2.*thousands"),
        ("name,f\n#1,2\nB,3", "line 2.*could be a comment"),
        ('"A,1\n"B,2\nC,3', "line 1.*quote"),
        ("f,p\n1e999,2\n", "finite"),
        ("f,p\n1+2j,2\n", "real"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text).reals(0)


@pytest.mark.parametrize("text", ["f;p\n1,234;2", "f\tp\n1,234\t0,500", "f,p\n1.234,2"])
def test_the_rest_of_the_file_settles_a_doubtful_mark(read, text):
    assert read(text).reals(0).tolist() == [1.234]


def test_too_many_cells_are_refused(read, monkeypatch):
    monkeypatch.setattr(table_module, "MAX_CELLS", 5)
    with pytest.raises(InputError, match="3 rows of 2 cells"):
        read("1,2\n3,4\n5,6")


def test_where_matches_text_in_any_case_and_numbers_by_value(read):
    table = read("f,p,Used\n1.0,2,TRUE\n1,3,false\n2,4,true")
    assert table.where({"used": True}).lines == [2, 4]
    assert table.where({1: 1, "3": "true"}).lines == [2]
    with pytest.raises(InputError, match=r"one of '2', '3', '4'"):
        table.where({"p": 9})
    for absent in ["q", 0, 4]:
        with pytest.raises(InputError, match="there is no column"):
            table.where({absent: 1})
