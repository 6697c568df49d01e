"""``emcorr chamber simulate``.

`work` makes the campaign, `files` writes it, and `truth` presents its true values.
"""
