"""Combinations of load cases for member design: JTS 167-2-2009 2.2.2 and 2.6.1, JTJ 215-98 3.3."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

State = Literal["characteristic", "ultimate", "frequent", "quasi_permanent"]
Duration = Literal["persistent", "extreme", "transient"]  # extreme: persistent, at an extreme water level


@dataclass(frozen=True)
class Action:
    """An action's partial factors when it is unfavourable, by the design situation.

    Permanent actions of one `family` have one cause, so they are favourable together or not at all.
    Variable actions have no family.
    """

    persistent: float
    extreme: float
    transient: float
    source: str
    family: str | None = None
    favourable: float = 1.0


def _permanent(factor: float, family: str, favourable: float = 1.0) -> Action:
    return Action(factor, factor, factor, "JTS 167-2-2009 table 2.6.1", family, favourable)


def variable_action(factor: float, source: str = "JTJ 215-98 table 3.3.5") -> Action:
    """JTJ 215-98 (3.3.3-2) takes 0.1 off in a transient situation."""
    return Action(factor, factor, round(factor - 0.1, 6), source)


ACTIONS: dict[str, Action] = {
    # 2.6.1 raises 1.2 to 1.3 where weight outweighs the variable actions, as in any gravity quay.
    "self_weight": _permanent(1.3, "weight"),
    "cell_fill": _permanent(1.3, "weight"),
    "cell_fill_pressure": _permanent(1.35, "weight"),
    "unequal_fill": _permanent(1.3, "weight"),
    "unequal_fill_pressure": _permanent(1.35, "weight"),
    "backfill_weight": _permanent(1.3, "weight"),
    "earth": _permanent(1.35, "earth"),
    "residual_water": _permanent(1.05, "earth"),
    "water": _permanent(1.2, "water"),
    "ballast": _permanent(1.2, "water"),
    "surcharge": variable_action(1.4),
    "surcharge_earth": Action(1.35, 1.25, 1.25, "JTS 167-2-2009 table 2.6.1"),
    "mooring": variable_action(1.4),
    "mooring_reversed": variable_action(1.4),
    "wave_crest": Action(1.5, 1.5, 1.5, "JTS 167-2-2009 table 2.6.1"),
    "wave_trough": Action(1.5, 1.5, 1.5, "JTS 167-2-2009 table 2.6.1"),
}


@dataclass(frozen=True)
class Rules:
    actions: Mapping[str, Action]
    importance: float = 1.0  # γ0
    combination: float = 0.7  # ψ
    frequent: float = 0.8  # ψ1
    quasi_permanent: float = 0.6  # ψ2


@dataclass(frozen=True)
class Choice:
    """One way in which a variable action can act. Choices that share a group never act together."""

    name: str
    groups: frozenset[str]
    cases: tuple[int, ...]


@dataclass(frozen=True)
class Situation:
    """A stage at one water level: the load cases, by number, that do act and those that may."""

    stage: str
    level: str | None
    duration: Duration
    permanent: tuple[int, ...]
    choices: tuple[Choice, ...] = ()
    free_under: str | None = None  # on a free body, the action whose factor every load takes
    variant: str = ""

    @property
    def free(self) -> bool:
        """Whether the structure floats or hangs, and does not stand on its bed."""
        return self.free_under is not None

    @property
    def name(self) -> str:
        return ", ".join(part for part in (self.stage, self.level, self.variant) if part)


@dataclass(frozen=True, eq=False)
class Combination:
    """`factors` are by load case. `representative` is the same without partial factors and γ0."""

    name: str
    state: State
    situation: Situation
    factors: dict[int, float]
    representative: dict[int, float]
    importance: float = 1.0


def compatible_sets(choices: Sequence[Choice]) -> Iterator[tuple[Choice, ...]]:
    """Every set of choices that can act together, the empty one first."""
    yield ()
    for index, choice in enumerate(choices):
        others = [other for other in choices[index + 1 :] if not other.groups & choice.groups]
        for rest in compatible_sets(others):
            yield (choice, *rest)


def combine(situation: Situation, action_of: Sequence[str], rules: Rules) -> Iterator[Combination]:
    """All combinations of a situation. `action_of` names each load case's action."""
    for acting in compatible_sets(situation.choices):
        shares: dict[State, float] = {"characteristic": 1.0}
        if situation.duration == "persistent":  # 3.3.9 leaves out the extreme levels
            shares |= {"frequent": rules.frequent, "quasi_permanent": rules.quasi_permanent}
        for state, share in shares.items():
            values = _values(situation, dict.fromkeys(acting, share))
            yield Combination(
                _name(situation, dict.fromkeys(acting, share)), state, situation, values, values
            )
        for leading in acting if acting and situation.duration != "transient" else (None,):
            weights = {choice: 1.0 if leading in (None, choice) else rules.combination for choice in acting}
            yield from _ultimate(situation, weights, action_of, rules)


def _ultimate(
    situation: Situation, weights: Mapping[Choice, float], action_of: Sequence[str], rules: Rules
) -> Iterator[Combination]:
    values, name = _values(situation, weights), _name(situation, weights)
    importance = 1.0 if situation.duration == "transient" else rules.importance  # (3.3.3-2) has no γ0
    if situation.free_under is not None:
        # The loads on a free body balance only under one factor.
        factor = getattr(rules.actions[situation.free_under], situation.duration)
        yield Combination(name, "ultimate", situation, dict.fromkeys(values, factor), values)
        return
    actions = {case: rules.actions[action_of[case]] for case in values}
    families = list(dict.fromkeys(action.family for action in actions.values() if action.family))
    for flags in product((False, True), repeat=len(families)):
        favourable = [family for family, flag in zip(families, flags, strict=True) if flag]
        factors = {
            case: importance
            * values[case]
            * (action.favourable if action.family in favourable else getattr(action, situation.duration))
            for case, action in actions.items()
        }
        note = f" ({' and '.join(favourable)} favourable)" if favourable else ""
        yield Combination(name + note, "ultimate", situation, factors, values, importance)


def _values(situation: Situation, weights: Mapping[Choice, float]) -> dict[int, float]:
    variable = {case: weight for choice, weight in weights.items() for case in choice.cases}
    return dict.fromkeys(situation.permanent, 1.0) | variable


def _name(situation: Situation, weights: Mapping[Choice, float]) -> str:
    leading_first = sorted(weights.items(), key=lambda item: -item[1])
    terms = [choice.name if weight == 1 else f"{weight:g} {choice.name}" for choice, weight in leading_first]
    return f"{situation.name}: {' + '.join(terms)}" if terms else situation.name
