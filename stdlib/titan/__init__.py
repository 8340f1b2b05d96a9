"""Stands in for the C++ of Eclipse Titan's test ports and libraries.

The user brings their .ttcn files. Those differ from release to release, so the code here goes by
the types that it is given, and not by a copy of them.
"""
