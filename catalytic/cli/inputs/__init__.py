"""How the command line gives each family its input. A module is named like the family's folder.

Its `read` takes the problem, the arguments that it declares, and the problem's options.
"""
