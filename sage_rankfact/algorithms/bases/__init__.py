"""Bases of free modules: the choice among evident ones, Quillen-Suslin and Stafford."""
