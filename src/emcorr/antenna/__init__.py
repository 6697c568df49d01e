"""Line sources and arrays."""
