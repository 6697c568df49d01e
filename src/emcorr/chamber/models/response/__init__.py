"""A chamber and a device that lag behind the field. `model` holds the public class, `Response`.

`systems` are linear stages, which `chains` joins and starts, and `evolution` solves in time.
`inputs` and their `spectra` drive them: white or exponential ones through `transients`, any other
through a `quadrature` on `panels`. `tuning` is for stepped stirrers, and `losses` for the peak.
"""
