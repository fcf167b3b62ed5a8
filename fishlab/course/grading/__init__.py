"""``fishlab grade``: from a folder of hand-ins to a gradebook.

A hand-in is run in a process of its own, which only writes down the answers. They are judged here.
"""
