"""The way in to a configuration file. A run that has none imports nothing that reads one."""

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.configuration.model import Configuration


def read_configuration(path: str | None) -> Configuration:
    configuration = Configuration()
    if path is not None:
        from pyttcn.interpreter.configuration.sections import read_files

        try:
            read_files(path, configuration)
        except SourceError as error:
            raise configuration.refusal(*error.diagnostics) from None
    return configuration
