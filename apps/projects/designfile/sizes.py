"""Suggested sizes, from a calculation and back into its design file."""

from apps.hydraulics.design import Pipe
from apps.hydraulics.sizing.suggest import suggest
from apps.hydraulics.sizing.suggestion import Suggestion
from apps.hydraulics.tables import Lookup, NotInTables
from apps.projects.designfile import schema
from apps.projects.designfile.calculation import Calculation


def suggest_sizes(calculation: Calculation, number: int) -> Suggestion:
    """For the pipeline at this index. Raises NoHeadLimit."""
    # Its own reading of the tables: the sizes that it only tries are no part of the design.
    lookup = Lookup(calculation.lookup.tables, calculation.lookup.pinned)
    return suggest(calculation.results, number, lookup)


def with_sizes(calculation: Calculation, suggestions: dict[int, Suggestion]) -> schema.DesignFile:
    """The file with these pipelines' sizes, and nothing else changed."""
    pipelines = list(calculation.file.pipelines)
    for number, suggestion in suggestions.items():
        segments = list(pipelines[number].segments)
        for index, choice in enumerate(suggestion.choices):
            if choice.changed:
                pipe = _resized(segments[index].pipe, choice.after, calculation.lookup)
                segments[index] = segments[index].model_copy(update={"pipe": pipe})
        pipelines[number] = pipelines[number].model_copy(update={"segments": segments})
    return calculation.file.model_copy(update={"pipelines": pipelines})


def _resized(part: schema.Pipe, pipe: Pipe, lookup: Lookup) -> schema.TablePipe:
    """The compound is named if it was before, or if the new size would be unclear without it."""
    assert isinstance(part, schema.TablePipe)
    try:
        clear = (
            lookup.pipe_row(pipe.series, pipe.nominal_in, part.material_code).material_code
            == pipe.material_code
        )
    except NotInTables:
        clear = False
    code = part.material_code if clear else pipe.material_code
    return schema.TablePipe(series=pipe.series, nominal_in=pipe.nominal_in, material_code=code)
