"""
The rank problem in floating point, and the demodulation of gear signals with it.

Importing the package does not load NumPy. The modules ``interface``, ``results``
and ``plot`` hold the public names, and import the others when they are called.
"""
