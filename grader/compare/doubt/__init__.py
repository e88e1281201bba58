"""Can we trust our own reading?"""
