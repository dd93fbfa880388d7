"""Summaries of calls that change the registers by polynomials. They need no compiler."""
