"""The values that the configuration and the command line give to module parameters."""

from collections.abc import Sequence
from typing import Any

from pyttcn.interpreter.configuration.model import Configuration, Parameter


def parameter_values(
    configuration: Configuration,
    overrides: Sequence[str],
    parameters: Sequence[Parameter],
    modules: Sequence[str] = (),
) -> dict[str, Any]:
    """The value of each parameter that is set, by `Module.name`.

    `overrides` are the texts of `-p`. An entry for a module that is not loaded only adds to
    `configuration.warnings`; `modules` names the loaded ones that have no parameter.
    """
    if not configuration.assignments and not overrides:
        return {}
    # It needs the parser, which a run that sets nothing should not pay for.
    from pyttcn.interpreter.configuration.assignments import Assignments

    return Assignments(configuration, parameters, modules).apply(overrides)
