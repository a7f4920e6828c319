from harness.bench import Bench


def streams(bench: Bench) -> None:
    pass
