"""Reading a campaign: each format's reader makes a `Record` of one file, and these are joined."""
