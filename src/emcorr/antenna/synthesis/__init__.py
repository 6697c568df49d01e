"""The best weights for an array (`arrays`), and the best current for a line source (`lines`).

`array_problem` and `line_problem` set each up as Hermitian forms; `forms` has those of an array.
`quadratic` minimises them by eigenvectors, and `lanczos` by iteration, under the `bounds`.
"""
