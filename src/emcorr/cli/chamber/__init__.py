"""The commands for reverberation chambers."""
