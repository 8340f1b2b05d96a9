"""Reads Titan's configuration file (`.cfg`), `-p` and tables, and holds the settings of a run.

It turns text into the values of parameters, guided by their types. It uses `values`,
`predefined`, `masking`, `plugins` and `network`, and knows nothing of the run time.
"""

from pyttcn.interpreter.configuration.model import Configuration, Execution, Parameter
from pyttcn.interpreter.configuration.parameters import parameter_values
from pyttcn.interpreter.configuration.reading import read_configuration

__all__ = ["Configuration", "Execution", "Parameter", "parameter_values", "read_configuration"]
