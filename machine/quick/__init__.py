"""The quick engine, which translates a program into Python and so needs no compiler."""
