import io
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from reading import read_curve, read_matrix

from catalytic.machine.errors import InputError

FLOATS = [[0.1, -2], [1234.5, 3]]
EXACT = ((F(1, 10), -2), (F(2469, 2), 3))


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "0.1,-2\n1234.5,3",
        "x, y\r\n\r\n0.1, -2\r\n,\r\n1234.5, 3\r\n",
        "  .1   -2.\n1.2345E+3\t+3\n",
        "0,1 -2\n1234,5 3\n",
        "0,1\t−2\n1\u00a0234,5\t3\n",
        "Höhe;Länge\r\n0,1;-2\r\n1.234,5;3\r\n".encode("cp1252"),
        "x\ty\r\n0.1\t-2\r\n1234.5\t3\r\n".encode("utf-16"),
        '\ufeff"0.1","-2"\n"1,234.5","3"\n',
        '"0,1",-2\n"1234,5",3\n',
        "sep=;\n0.1;-2;\n1234.5;3;\n",
        "Track 1, morning run\nx y\n0.1 -2\n1234.5 3\n",
        "Track,,,\n,,,\n0.1,-2,,\n1234.5,3,,\n",
        "x,y\nm,m\n0.1,-2\n1234.5,3\n",
        "# x y\n0.1 -2 # start\n1234.5 3\n",
        "x,y\n0.1,-2\nx,y\n1234.5,3\n",
        "Y,X\n-2,0.1\n3,1234.5\n",
        "name,x,y,note\np1,0.1,-2,seen\np2,1234.5,3,not seen\n",
        pd.DataFrame(FLOATS).to_csv(),
        pd.DataFrame(FLOATS, columns=["a", "b"]).to_csv(sep=";", decimal=","),
        npy(np.array(FLOATS)),
        npy(np.asfortranarray(FLOATS, ">f4")),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_forms_of_one_curve(saved, content):
    assert read_curve(saved(content)) == EXACT


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("7", {}, [[7]]),
        ("height\n1\n2\n", {}, [[1], [2]]),
        ("1,5\n2,5\n", {}, [[1, 5], [2, 5]]),
        ("1,5\n2,5\n", {"decimal": ","}, [[1.5], [2.5]]),
        ("1,125;2\n", {}, [[1.125, 2]]),
        ("1.125;2\n", {"decimal": "."}, [[1.125, 2]]),
        ("1.125;2\n", {"decimal": ","}, [[1125, 2]]),
        ("0,1\n2,3\n", {"header": True}, [[2, 3]]),
        ("0,1\n.5,.5\n.5,.5\n.5,.5", {"header": False}, [[0, 1]] + [[0.5, 0.5]] * 3),
        ("1e400 0.1000000000000000000001", {}, [[10**400, F(10**21 + 1, 10**22)]]),
    ],
)
def test_values(saved, content, options, expected):
    assert read_curve(saved(content), **options) == tuple(map(tuple, expected))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("x,y\n", "empty"),
        ("1,2\n\n3,NaN\n", "line 3: 'NaN' is not a finite"),
        ("nan,nan\n1,2\n", "line 1: 'nan'"),
        ("1,2\n#N/A,3\n", "line 2: '#N/A'"),
        ("1,2,3\n4,5\n", "line 2: this row has length 2, but line 1 has 3"),
        ("1,2\n3,\n", "line 2: a value is missing"),
        ("x,y\n1,\n2,\n", "line 2: a value is missing"),
        (",x,y\np1,,2\np2,3,4\n", "line 2: a value is missing"),
        (",x,y\np1,NA,NA\np2,3,4\n", "line 2: 'NA'"),
        ("O,1\n2,3\n", "line 1: 'O' is not a number.*--header"),
        ("1O\n2\n", "line 1: '1O'"),
        ("1,2\nthe,end\n3,4\n", "line 2: 'the'"),
        (",x\na,1\nb,2\nTotal,3\n", "line 4: this row holds totals"),
        ("1\n" * 2_000_001, "limit of 2,000,000"),
        ("1," * 2_000_001, "line 1: .*limit of 2,000,000"),
        ("1e999999999", "line 1: .*limit"),
        ("1e-" + "9" * 5000, "line 1: .*limit"),
        ("1.125;2\n", "line 1: .*--decimal"),
        ("1,125\t2\n", "line 1: .*--decimal"),
        ("1.5;2\n2,5;3\n", "line 2: '2,5' .*decimal mark"),
        ("1,5\n2,05\n", "line 2: .*--decimal"),
        ("height\n1,5\n", "line 2: .*--decimal"),
        ("1,5\n2\n", "line 2: .*--decimal"),
        ("x,y\n1,5,2,5\n", "line 1: this line names 2 columns"),
        ('"x" "y"\n"1" 5 6\n"2" 7 8\n', "line 1: this line names 2 columns"),
        ("0,1\n.5,.5\n.5,.5\n.5,.5", "line 1: .*--no-header"),
        (b"PK\x03\x04", "workbook"),
        (npy(np.array([{}])), "'object' values"),
        (npy(np.array([1, np.inf])), "index 1: 'inf'"),
        (npy(np.zeros(4))[:-1], "cut short"),
        (npy(np.zeros(4)).replace(b"(4,), }" + b" " * 12, b"(4000000000000,), }"), "cut short"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_errors(saved, content, message):
    with pytest.raises(InputError, match=rf"input\.txt.*{message}"):
        read_curve(saved(content))


def test_bad_decimal_option(saved):
    with pytest.raises(InputError, match="--decimal takes"):
        read_curve(saved("1"), decimal=";")


@pytest.mark.parametrize(
    "obj",
    [
        FLOATS,
        np.array(FLOATS, np.float32),
        pd.DataFrame(FLOATS),
        [(Decimal("0.1"), np.int8(-2)), (F(2469, 2), 3)],
    ],
)
def test_python_objects(obj):
    assert read_curve(obj) == EXACT


def test_flat_list_is_a_curve_on_a_line():
    assert read_curve([1, 2.5]) == read_curve(np.array([1, 2.5])) == ((1,), (2.5,))


@pytest.mark.parametrize(
    ("obj", "message"),
    [
        (3, "a curve is a path"),
        ({(1, 2)}, "a curve is a path"),
        (np.array(3), "a curve is a path"),
        ([], "empty"),
        (np.zeros((2, 0)), "empty"),
        ([[1, 2], [3]], "index 1: this row has length 1"),
        ([float("nan")], "finite"),
        ([Decimal("1e999999999")], "limit"),
        ([1j], "not a real number"),
        (np.zeros((1, 1, 1)), "not a real number"),
    ],
)
def test_bad_python_objects(obj, message):
    with pytest.raises(InputError, match=message):
        read_curve(obj)


def test_too_many_numbers(monkeypatch):
    monkeypatch.setattr("catalytic.readers.curves.reader.MAX_ITEMS", 10)
    with pytest.raises(InputError, match="limit"):
        read_curve(iter(int, 1))


def test_matrices(saved):
    expected = ((0, 1.5, 2), (3, 4, 5))
    assert (
        read_matrix(saved(",q1,q2,q3\np1,0,1.5,2\np2,3,4,5\n")) == read_matrix(expected) == expected
    )
    with pytest.raises(InputError, match="line 2: a distance cannot be negative"):
        read_matrix(saved("0 1\n-1 0\n"))
    with pytest.raises(InputError, match="a row of distances"):
        read_matrix([1, 2])
