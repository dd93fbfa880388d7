"""Ben-Or and Cleve's evaluation of arithmetic formulas."""
