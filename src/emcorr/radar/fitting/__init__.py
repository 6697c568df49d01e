"""From a measured echo back to the surface: scattering laws fitted side by side."""
