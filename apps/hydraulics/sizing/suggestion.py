"""What the search hands back."""

from dataclasses import dataclass

from apps.hydraulics import text
from apps.hydraulics.design import Pipe, Segment
from apps.hydraulics.sizing.obstacles import Obstacle


@dataclass(frozen=True, slots=True)
class Choice:
    segment: Segment  # as it is now
    after: Pipe
    # In the suggestion's unit. None for a row that is left alone, or a size with no price.
    cost_before: float | None
    cost_after: float | None
    set_by: str  # why it is no smaller

    @property
    def changed(self) -> bool:
        return self.segment.pipe.nominal_in != self.after.nominal_in

    @property
    def has_typed_figures(self) -> bool:
        """Figures that may have been meant for the present size."""
        segment = self.segment
        typed_length = any(not fitting.source for fitting in segment.fittings)
        return typed_length or segment.c_typed or any(loss.cv is not None for loss in segment.losses)


@dataclass(frozen=True, slots=True)
class Suggestion:
    """It has a choice for every segment, or else the obstacles that no sizes get past."""

    choices: tuple[Choice, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    priced: bool = False  # costs are dollars; otherwise inches of size times feet
    unpriced: tuple[Pipe, ...] = ()  # sizes whose missing prices kept it from using dollars
    proven: bool = True  # False if the search stopped at its limit of work
    runout_note: str = ""  # if the pump would overdraw its well

    @property
    def changes(self) -> int:
        return sum(choice.changed for choice in self.choices)

    @property
    def cost_after(self) -> float:
        return sum(choice.cost_after or 0.0 for choice in self.choices)

    @property
    def cost_before(self) -> float | None:
        costs = [choice.cost_before for choice in self.choices if choice.cost_after is not None]
        return None if None in costs else sum(cost or 0.0 for cost in costs)

    @property
    def caveats(self) -> list[str]:
        found = [self.runout_note] if self.runout_note else []
        if self.unpriced:
            sizes = text.listed([pipe.label for pipe in self.unpriced], "or")
            found.append(f"Prices were not used, because there is none for {sizes}.")
        if typed := [
            choice.segment.name for choice in self.choices if choice.changed and choice.has_typed_figures
        ]:
            found.append(
                f"Typed fitting lengths, Cv and C were kept on {text.listed(typed)}. "
                "Check them for the new size."
            )
        if not self.proven:
            found.append(
                "These sizes pass and are the cheapest found, but the search stopped before it could prove "
                "that none are cheaper. Lock some rows to narrow it."
            )
        return found

    @property
    def places(self) -> int:
        return 2 if self.priced else 0

    @property
    def summary(self) -> str:
        if not self.changes:
            if all(choice.cost_after is None for choice in self.choices):
                return "No row is free to change."
            return f"The present sizes are the cheapest {'that pass' if self.proven else 'found'}."
        rows = f"{text.counted(self.changes, 'row changes', 'rows change')} size"
        if self.cost_before is None or not (saving := round(self.cost_before - self.cost_after, self.places)):
            return f"{rows}."
        amount = text.fixed(abs(saving), self.places)
        amount = f"${amount}" if self.priced else f"{amount} inch-feet"
        return f"{rows}, which {'saves' if saving > 0 else 'adds'} {amount} of pipe."
