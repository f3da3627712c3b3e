"""The compiled time loop, and the Python that feeds it and reads it."""
