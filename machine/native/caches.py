"""Caches the results of pure looping functions, such as the scan for a register's cell.

An entry holds what its call added to every counter. Hits are multiplied out when the cache is
forgotten, so the meters read as if each call had run.
"""

from ..program import Code
from .builder import Builder, Value
from .layout import Cache, Entry, Header, Layout
from .strategy import Strategy


def key_of(b: Builder, code: Code, arguments: list[Value]) -> Value:
    key: Value = 0
    for parameter, argument in zip(code.procedure.parameters, arguments, strict=True):
        low, high = parameter.values
        key = b.op("add", b.op("mul", key, high - low + 1), b.op("sub", argument, low))
    return key


def entry(b: Builder, cache: Cache, key: Value, word: Entry) -> str:
    start = b.address(cache.entries, key, f"[{len(Entry)} x i64]")
    return b.value(f"getelementptr inbounds i64, ptr {start}, i64 {word.value}")


def fill_function(code: Code, counters: range, layout: Layout, strategy: Strategy) -> str:
    """`@fill<k>` is called as the function itself is, and also makes its entry."""
    b, cache = Builder(), layout.caches[code]
    arguments: list[Value] = [f"%a{k}" for k in range(len(code.procedure.parameters))]
    signature = ", ".join(f"i64 {a}" for a in ("%steps", "%base", "%depth", *arguments))
    before = [b.load("counter", b.address(layout.counters + k)) for k in counters]
    target = f"@whole{code.index}"
    if code not in strategy.unstoppable:
        target = b.load("header", b.address(layout.functions + code.index), kind="ptr")
    after = b.value(f"call i64 {target}(ptr %m, {signature})")
    b.leave_if(b.op("icmp slt", after, 0), "done")
    key = key_of(b, code, arguments)
    result = b.load("header", b.address(Header.RESULT))
    if code in strategy.residues.locators:
        fine = b.value(f"call i1 @holds_residue(ptr %m, i64 {result})")
        b.branch(fine, "keep", "refuse")
        b.label("refuse")
        b.do("ret i64 -1")
        b.label("keep")
    b.store("cache", entry(b, cache, key, Entry.RESULT), result)
    b.store("cache", entry(b, cache, key, Entry.STEPS), b.op("sub", after, "%steps"))
    for k, old in zip(counters, before, strict=True):
        added = b.op("sub", b.load("counter", b.address(layout.counters + k)), old)
        b.store("cache", _count(b, cache, counters, key, k), added)
    position = b.increase("cache", b.address(cache.filled), 1)
    b.store("cache", b.address(cache.filled + 1, position), key)
    b.jump("done")
    b.label("done")
    b.do(f"ret i64 {after}")
    return b.text(
        f"internal preserve_mostcc i64 @fill{code.index}(ptr noalias %m, {signature}) noinline cold"
    )


def forget_function(code: Code, counters: range, layout: Layout) -> str:
    """`@forget<k>` books the hits and empties the cache."""
    b, cache = Builder(), layout.caches[code]
    b.jump("test")
    b.label("test")
    filled = b.load("cache", b.address(cache.filled))
    b.branch(b.op("icmp eq", filled, 0), "done", "each")
    b.label("each")
    key = b.load("cache", b.address(cache.filled, filled))
    b.store("cache", b.address(cache.filled), b.op("sub", filled, 1))
    hits = b.load("cache", entry(b, cache, key, Entry.HITS))
    for k in counters:
        each = b.load("cache", _count(b, cache, counters, key, k))
        b.increase("counter", b.address(layout.counters + k), b.op("mul", hits, each))
    for column in (Entry.HITS, Entry.STEPS):
        b.store("cache", entry(b, cache, key, column), 0)
    b.jump("test")
    b.label("done")
    b.do("ret void")
    return b.text(f"internal void @forget{code.index}(ptr noalias %m) noinline")


def _count(b: Builder, cache: Cache, counters: range, key: Value, counter: int) -> str:
    return b.address(cache.counts + counter - counters.start, b.op("mul", key, len(counters)))
