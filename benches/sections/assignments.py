from harness.bench import Bench


def assignments(bench: Bench) -> None:
    pass
