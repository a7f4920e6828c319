from harness.bench import Bench


def textbook(bench: Bench) -> None:
    pass
