"""What labs compute daily: the uniformity of a chamber, and the efficiency of antennas in it."""
