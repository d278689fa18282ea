"""Everything in a model but its structure: materials, water, loads and stages."""

from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from loads.combinations import ACTIONS, Action, Rules, variable_action
from loads.formula import RangeError, look_up
from loads.jtj215.factors import harbour_importance_factor
from loads.jts167.strata import Layer
from models.inputs.actions import CrownWall, Factors, Mooring, PointLoad, Pressure, Surcharge, UserLoad, Wave
from models.inputs.materials import Backfill, Bed, CellFill, Concrete, Earth, Fill, Water
from models.inputs.stages import Stages
from models.inputs.table import InputError, Table, demand


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


OneOrMore = BeforeValidator(_as_list)  # [name] as well as [[name]]


class Conditions(Table):
    safety_class: Literal[1, 2, 3] = Field(2, description="安全等级")
    concrete: Concrete
    water: Water = Water.model_construct()
    crown_wall: CrownWall | None = None
    cell_fill: Annotated[tuple[CellFill, ...], OneOrMore] = Field((), max_length=50)
    backfill: Annotated[tuple[Backfill, ...], OneOrMore] = Field((), max_length=50)
    earth: Earth = Earth.model_construct()
    bed: Bed | None = None
    surcharge: Surcharge | None = None
    mooring: Mooring | None = None
    wave: Wave | None = None
    pressure: Annotated[tuple[Pressure, ...], OneOrMore] = Field((), max_length=500)
    point_load: Annotated[tuple[PointLoad, ...], OneOrMore] = Field((), max_length=500)
    factors: Factors = Factors.model_construct()
    stages: Stages

    def user_loads(self) -> dict[str, UserLoad]:
        """By key, such as pressure.0."""
        return {
            f"{name}.{i}": load
            for name in ("pressure", "point_load")
            for i, load in enumerate(getattr(self, name))
        }

    def rules(self) -> Rules:
        """The standards' factors with the user's own laid over them."""
        actions = dict(ACTIONS)
        for key, load in self.user_loads().items():
            demand(
                load.name not in ACTIONS,
                f"{key}.name",
                f"{load.name} is a built-in action; choose another name",
            )
            action = _user_action(load)
            same = actions.setdefault(load.name, action) == action
            demand(same, f"{key}.name", "loads of one name must have one kind and one factor")
        for name, given in self.factors.actions.items():
            try:
                action = look_up(actions, name, "action")
            except RangeError as error:
                raise InputError(f"factors.actions.{name}", str(error)) from None
            if isinstance(given, float | int):
                actions[name] = replace(
                    action, persistent=given, extreme=given, transient=given, source="input"
                )
            else:
                actions[name] = replace(action, source="input", **given.model_dump(exclude_none=True))
        factors = self.factors
        importance = factors.importance or float(harbour_importance_factor(self.safety_class))
        return Rules(actions, importance, factors.combination, factors.frequent, factors.quasi_permanent)


def _user_action(load: UserLoad) -> Action:
    if load.kind == "variable":
        return variable_action(1.4 if load.factor is None else load.factor, "input")
    factor = 1.3 if load.factor is None else load.factor
    return Action(factor, factor, factor, "input", family=load.name)


def stack(fills: tuple[Fill, ...], key: str, top: float, bottom: float) -> tuple[Layer, ...]:
    """The layers top down, checked to lie between two levels."""
    for index, fill in enumerate(fills):
        where = f"{key}.{index}.top_level"
        demand(index == 0 or fill.top_level is not None, where, "is needed for every layer but the first")
        level = top if fill.top_level is None else fill.top_level
        demand(level <= top + 1e-6, where, f"{level:g} m is above the top of what holds it, {top:g} m")
        demand(level > bottom, where, f"{level:g} m is not above the bottom, {bottom:g} m")
    layers = tuple(fill.layer(top) for fill in fills)
    for index, (upper, lower) in enumerate(pairwise(layers), start=1):
        demand(
            lower.top_level < upper.top_level, f"{key}.{index}.top_level", "list the layers from the top down"
        )
    return layers
