"""The command ``emcorr``. Nothing here is a Python interface.

Help must be quick, so the modules that declare commands and options import nothing heavier than
click. A command imports its work when it is run, and returns an `Outcome`, which `output` turns
into the table, the JSON, the files and the report.

`main` is the root, `command` what every command shares, and `run` how one ends. `quantities`,
`wave`, `sweeps` and `table_options` read options; `table`, `styles`, `console` and `progress` show.
"""
