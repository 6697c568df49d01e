"""The best weights for an array, and the best current for a line source."""
