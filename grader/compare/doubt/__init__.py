"""Can we trust our own reading?

The gaps in log-likelihood were set on `benchmarks/real_pages.py`, and the shares by trial on those pages and
the composed ones of `handwriting.py`.
"""
