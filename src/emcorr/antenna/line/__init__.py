"""Line sources: currents, the algebra of their closed forms, patterns and moments."""
