"""From the records of many files to one campaign.

`batch` reads the files, and `conformity` compares them. `stacking` places files of one state each,
and `joining` those of many. `steps` applies the user's step, and `datasets` makes the Dataset.
"""
