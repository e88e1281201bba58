"""Which cells are right, carried or slips?

The limits here bound the time taken. They were checked on `benchmarks/marking.py` and `speed.py`.
"""
