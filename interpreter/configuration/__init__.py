"""Titan's run-time configuration file (`.cfg`), and the command line's `-p`."""

from pyttcn.interpreter.configuration.model import Configuration, Execution, Parameter
from pyttcn.interpreter.configuration.parameters import parameter_values
from pyttcn.interpreter.configuration.sections import read_configuration

__all__ = ["Configuration", "Execution", "Parameter", "parameter_values", "read_configuration"]
