"""Which cells are right, carried or slips?"""
