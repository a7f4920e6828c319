"""Prints the figures, and keeps count of the targets."""
from dataclasses import dataclass
from typing import Callable

LABEL_WIDTH = 52


@dataclass(frozen=True)
class Target:
    text: str
    is_met_by: Callable[[float], bool]


def at_least(bound: float) -> Target:
    return Target(f"at least {bound:g}", lambda value: value >= bound)


def at_most(bound: float) -> Target:
    return Target(f"at most {bound:g}", lambda value: value <= bound)


def above(bound: float) -> Target:
    return Target(f"above {bound:g}", lambda value: value > bound)


def below(bound: float) -> Target:
    return Target(f"below {bound:g}", lambda value: value < bound)


class Report:
    def __init__(self, judge: bool) -> None:
        self.judge = judge
        self.title = ""
        self.met = 0
        self.missed: list[str] = []

    def heading(self, title: str) -> None:
        self.title = title
        print(f"\n{title}", flush=True)

    def measurement(self, name: str, seconds: float, peak_bytes: int) -> None:
        print(f"    {name:<{LABEL_WIDTH - 2}}{seconds * 1e3:9.2f} ms{peak_bytes / 1e6:9.1f} MB", flush=True)

    def figure(self, label: str, value: float, target: Target | None = None) -> None:
        line = f"  {label:<{LABEL_WIDTH}}{value:9.2f}"
        if target and not self.judge:
            line += f"   {target.text}"
        elif target and target.is_met_by(value):
            line += f"   {target.text:<14}met"
            self.met += 1
        elif target:
            line += f"   {target.text:<14}missed"
            self.missed.append(f"{self.title}: {label} is {value:.2f}, not {target.text}")
        print(line, flush=True)

    def summary(self, failed_sections: list[str]) -> None:
        if self.judge:
            print(f"\n{self.met} of {self.met + len(self.missed)} targets met")
        else:
            print("\nA quick run judges no target.")
        for target in self.missed:
            print(f"  missed: {target}")
        for section in failed_sections:
            print(f"  failed: {section}")
