"""The methods that the package adds to matrices: a mixin for each subject."""
