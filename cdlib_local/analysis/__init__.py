"""Questions about a partition: is it the best, is it stable, and at which resolution?"""
