"""The peak, widths and lobes of an array.

`figures` has `ArrayBeam`. For it, a `survey` samples one of the `regions` on a `mesh`, climbs the
lobes, and looks for `grating` lobes.
"""
