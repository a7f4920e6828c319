from harness.bench import Bench


def playground(bench: Bench) -> None:
    pass
