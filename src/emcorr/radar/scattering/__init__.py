"""What a rough surface scatters on average: the Kirchhoff ensemble model, and the closed laws."""
