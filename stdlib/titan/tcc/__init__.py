"""The external functions of TCCUsefulFunctions, in a file for each of its modules."""
