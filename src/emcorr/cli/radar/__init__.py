"""The radar commands."""
