"""What labs compute daily: `field_uniformity` of a chamber, and `antenna_efficiency` in it."""
