"""Views of raw memory, and the primitives that kernels use. See kernels.py."""

import ctypes
from functools import cache
from typing import TYPE_CHECKING, Self, get_type_hints, overload


class Abandoned(Exception):
    """The one exception that a kernel can raise and catch."""


class Pointer:
    def __init__(self, address: "int | Pointer") -> None:
        vars(self)["_address"] = int(address)

    def __int__(self) -> int:
        return int(vars(self)["_address"])

    def __bool__(self) -> bool:
        return int(self) != 0


class Words(Pointer):
    """An array of 64-bit words. `words[k:]` is the array that starts at word k."""

    BYTES = 8

    @overload
    def __getitem__(self, index: int) -> int: ...

    @overload
    def __getitem__(self, index: slice) -> Self: ...

    def __getitem__(self, index: int | slice) -> int | Self:
        if isinstance(index, slice):
            return type(self)(int(self) + self.BYTES * index.start)
        return self._word(index).value

    def __setitem__(self, index: int, value: int) -> None:
        self._word(index).value = value

    def first(self, count: int) -> list[int]:
        return list((ctypes.c_int64 * count).from_address(int(self)))

    def clear(self, count: int) -> None:
        ctypes.memset(int(self), 0, self.BYTES * count)

    def _word(self, index: int) -> ctypes.c_int64 | ctypes.c_uint32:
        kind = ctypes.c_int64 if self.BYTES == 8 else ctypes.c_uint32
        return kind.from_address(int(self) + self.BYTES * index)


class Halves(Words):
    """An array of unsigned 32-bit words."""

    BYTES = 4


class Record(Pointer):
    """One word for each annotated field. `record[k]` is the k-th record from this one on."""

    def __getitem__(self, index: int) -> Self:
        return type(self)(int(self) + 8 * size(type(self)) * index)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            index, kind = fields(type(self))[name]
            return kind(Words(self)[index])

        def __setattr__(self, name, value):
            Words(self)[fields(type(self))[name][0]] = int(value)


@cache
def fields(record: type) -> dict[str, tuple[int, type]]:
    """Each field's position and type, those of the base classes first."""
    return {name: (k, kind) for k, (name, kind) in enumerate(get_type_hints(record).items())}


def size(record: type) -> int:
    return len(fields(record))


if TYPE_CHECKING:

    def unsigned_min(a: int, b: int) -> int: ...

    def stack_pointer() -> int: ...

    def volatile(field: int) -> int:
        """A field that another thread may set."""

    def call(address: int, *words: int | Pointer) -> int: ...

else:
    unsigned_min = stack_pointer = volatile = call = None
