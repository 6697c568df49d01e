"""Reading a campaign: each format's reader makes a `Record` of one file, and these are joined.

- `reading` is `read_campaign`, and `requests` checks its arguments.
- `listing/` finds the files and puts them in order, by their names alone.
- `formats` chooses a file's reader, and `records` is what every reader is told and hands back.
- `instruments/`, `tables/` and `arrays/` are the readers. The last two share `labelled/`.
- `assembly/` makes one campaign of the records.
- `files` loads bytes, `endings` notices a file that is cut within its last number, `scaling` makes
  axes SI, and `memory` refuses a campaign that would not fit.
"""
