"""The language server. It needs only `pyttcn.dsl`, and never runs a project's Python."""
