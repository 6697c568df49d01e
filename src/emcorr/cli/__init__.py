"""The command ``emcorr``. Nothing here is a Python interface.

Help must be quick, so the modules that declare commands and options import nothing heavier than
click. A command imports its work when it is run, and returns an `Outcome`, which `output` turns
into the table, the JSON, the files and the report.
"""
