from support.repl_bench import sit

__all__ = ["sit"]
