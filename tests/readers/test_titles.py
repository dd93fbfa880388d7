"""The titles of a curve's or a grid's columns are followed, and a doubt is noted."""

import io

import numpy as np
import pandas as pd
import pytest
from reading import read_curve, read_matrix

from catalytic import InputError, InputWarning
from catalytic.readers.curves.reader import read_curves
from catalytic.readers.grids.reader import read_grid


@pytest.fixture(params=["file", "frame"])
def table(request, saved):
    def make(content, name="input.csv"):
        return (
            saved(content, name) if request.param == "file" else pd.read_csv(io.StringIO(content))
        )

    return make


@pytest.mark.parametrize(
    ("p", "q"),
    [
        ("lat,lon\n47,8\n48,9\n", "lon,lat\n8,47\n9,48\n"),
        ("Latitude (deg),Longitude (deg)\n47,8\n", "lng,lat\n8,47\n"),
        ("x,y\n1,5\n", "y,x\n5,1\n"),
        ("red,green,blue\n1,2,3\n", "blue,red,green\n3,1,2\n"),
        (",x,y\n0,1,5\n1,2,6\n", "name,y,x\np1,5,1\np2,6,2\n"),
    ],
)
def test_two_curves_are_paired_by_their_titles(table, p, q):
    first, second = read_curves(table(p, "p.csv"), table(q, "q.csv"))
    assert first.rows == second.rows


@pytest.mark.parametrize("content", ["# y x\n2 1\n", "y,x\nm,m\n2,1\n", "y (m);x (m)\n2;1\n"])
def test_titles_in_a_comment_or_with_units(saved, content):
    assert read_curve(saved(content)) == ((1, 2),)


def test_titles_that_cannot_be_paired_are_noted(table):
    with pytest.warns(InputWarning, match="paired in order"):
        read_curves(table("lat,lon\n47,8\n", "p.csv"), table("x,y\n8,47\n", "q.csv"))
    assert read_curves(table("lon,lat\n8,47\n", "p.csv"), table("x,y\n8,47\n", "q.csv"))[
        1
    ].rows == ((8, 47),)


@pytest.mark.parametrize(
    ("content", "others"),
    [("t,x,y\n9,1,2\n", "x,y"), ("id,a,b\n9,1,2\n", "a,b"), ("lat,lon,speed\n1,2,9\n", "lat,lon")],
)
def test_a_column_that_may_be_no_coordinate_is_noted(table, content, others):
    with pytest.warns(InputWarning, match=f"--columns {others} to leave it out"):
        assert len(read_curve(table(content))[0]) == 3
    assert read_curve(table(content), columns=others) == ((1, 2),)
    assert len(read_curve(table(content), columns="1,2,3")[0]) == 3


def test_row_numbers_without_a_header_are_noted(saved):
    rows = [[k, 5, 7] for k in range(1, 5)]
    for curve in np.array(rows), saved("\n".join("{} {} {}".format(*row) for row in rows)):
        with pytest.warns(InputWarning, match="--columns 2,3 to leave"):
            read_curve(curve)
        assert read_curve(curve, columns=[2, 3]) == ((5, 7),) * 4


def test_pandas_column_numbers_are_noted_and_the_option_spares_the_other_curve(saved):
    paths = saved("0,1\n5,5\n6,5\n", "p.csv"), saved("5,5\n6,5\n", "q.csv")
    with pytest.warns(InputWarning, match=r"p\.csv, line 1: .*--header"):
        assert len(read_curves(*paths)[0].rows) == 3
    assert [curve.rows for curve in read_curves(*paths, header=True)] == [((5, 5), (6, 5))] * 2
    assert read_matrix(saved("0,1\n1,0\n")) == ((0, 1), (1, 0))


def test_columns_pass_over_what_is_no_number(table):
    content = "when,x,y,shape\n2020-01-01,1,2,POINT (1 2)\n"
    assert read_curve(table(content), columns="y,x") == ((2, 1),)
    with pytest.raises(InputError, match="no column is titled 'z'"):
        read_curve(table(content), columns="x,z")


def test_columns_of_a_table_from_r(saved):
    assert read_curve(saved('"x" "y"\n"1" 5 6\n"2" 7 8\n'), columns="x,y") == ((5, 6), (7, 8))
    with pytest.raises(InputError, match="give the columns by number"):
        read_curve(saved("x,y\n5,6,7\n"), columns="x,y")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("0,1,0,5", {}),
        ("layer,next row,row,weight\n0,0,1,5", {}),
        ("weight,to,from,k\n5,0,1,0", {}),
        ("id,layer,row,next_row,weight\n9,0,1,0,5", {}),
        ("layer,row,slope,weight\n0,1,-1,5", {}),
        ("layer,row1,row2,weight\n0,1,0,5", {}),
        ("5,0,1,0", {"columns": "2,3,4,1"}),
    ],
)
def test_a_grids_columns_go_by_their_titles(saved, content, options):
    weights, reading = read_grid(saved(content), **options)
    assert weights == [[[0, 0, 0], [5, 0, 0]]]
    assert reading.startswith("1 layer, 2 rows, 1 directed edge; columns ")


def test_a_grids_titles_that_are_out_of_place_are_noted(saved):
    with pytest.warns(InputWarning, match="--columns"):
        read_grid(saved("weight,a,b,c\n0,1,0,5"))
    with pytest.raises(InputError, match="4 columns"):
        read_grid(saved("1,1,0,5,5"))
