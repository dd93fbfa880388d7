"""The readers, for tests that want only what was read."""

from catalytic.readers.curves.reader import read_numbers
from catalytic.readers.strings.reader import read_text


def read_curve(given, **options):
    return read_numbers(given, "curve", **options).rows


def read_matrix(given, **options):
    return read_numbers(given, "matrix", **options).rows


def read_string(path, **options):
    return read_text(path, **options).string
