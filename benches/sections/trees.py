from harness.bench import Bench


def trees(bench: Bench) -> None:
    pass
