from pathlib import PurePath
from typing import Any

from django.http import HttpResponse

from apps.accounts.access import Request, designers
from apps.common.conflicts import Conflict, differing, digest
from apps.common.errors import BadInput
from apps.common.slow import long_running
from apps.exchange import profiles
from apps.exchange.choices import Unsettled
from apps.exchange.forms import NewPipelineForm
from apps.exchange.models import Upload
from apps.exchange.surveys.columns import FIGURES, MOST_COLUMNS, ROLES, SurveyChoices
from apps.exchange.surveys.reading import read_survey
from apps.exchange.surveys.shapes import Survey
from apps.exchange.views import common
from apps.hydraulics.design import Point
from apps.hydraulics.text import plain
from apps.presentation import charts
from apps.presentation.tabs import find_project, redirect_with_undo, render_tab, seen_version
from apps.projects.designfile.limits import MAX_SURVEY_POINTS
from apps.projects.editing import Stale, editing
from apps.projects.loading import work_out
from apps.projects.models import Project, Segment
from apps.projects.names import free_name

ANSWERS = (
    "sheet",
    "hidden_rows",
    "decimal",
    "distances",
    "side_shots",
    "horizontal_unit",
    "vertical_unit",
    "line",
    "order",
    "direction",
    "datum",
)
# The answers that still hold after a change of sheet, of the columns of figures, or of line.
_OUTLAST = {
    "sheet": {"sheet"},
    "figures": {"sheet", "hidden_rows", "decimal", "columns", "direction"},
    "line": {*ANSWERS, "columns"} - {"order", "datum"},
}
MOST_POINTS_LISTED = 200


@long_running
@designers
def survey(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    if not project.is_open:
        return common.refuse_closed(request, project)
    page = _Page(request, project)
    error, conflict = "", None
    try:
        if request.method == "POST":
            page.read()
            if "save" in request.POST and (response := page.save()):
                return response
    except Unsettled:
        pass  # The page shows the questions.
    except Stale as refusal:
        error, conflict = str(refusal), page.conflict()
    except BadInput as refusal:
        error = str(refusal)
    template = "exchange/survey_preview.html" if page.upload else "exchange/survey.html"
    status = 400 if error or "save" in request.POST else 200
    context = page.context() | {"error": error, "conflict": conflict}
    return render_tab(request, project, "pipelines", template, context, status)


def _answers(request: Request) -> dict[str, str]:
    """Columns are answered with one of a question's layouts, and then one by one."""
    layout = request.POST.get("columns", "").split(",") + [""] * MOST_COLUMNS
    roles = [request.POST.get(f"column_{n}") or layout[n] for n in range(MOST_COLUMNS)]
    answers = {key: request.POST.get(key, "") for key in ANSWERS} | {"columns": ",".join(roles).rstrip(",")}
    for key, subject in _subjects(answers).items():
        if request.POST.get(f"about_{key}", subject) != subject:
            return {name: answer for name, answer in answers.items() if name in _OUTLAST[key]}
    return answers


def _subjects(answers: dict[str, str]) -> dict[str, str]:
    """What the other answers are about. The page sends it back, so that they lapse when it changes."""
    roles = answers.get("columns", "").split(",")
    figures = ",".join(f"{n}{role}" for n, role in enumerate(roles) if role in FIGURES)
    return {"sheet": answers.get("sheet", ""), "figures": figures, "line": answers.get("line", "")}


class _Page:
    """As much of the preview as the file and the answers so far allow."""

    def __init__(self, request: Request, project: Project) -> None:
        self.request, self.project, self.version = request, project, project.version
        self.worked = work_out(project)
        self.segments = common.segments_by_id(self.worked)
        self.target_id = request.POST.get("segment", request.GET.get("segment", ""))
        self.target = self.segments.get(self.target_id)
        self.choices = SurveyChoices(_answers(request))
        self.subjects = _subjects(self.choices.answers)
        self.upload: Upload | None = None
        self.survey: Survey | None = None
        self.points: list[Point] = []
        self.described: list[profiles.Described] = []
        self.form: NewPipelineForm | None = None

    def read(self) -> None:
        request = self.request
        if request.POST.get("upload"):
            self.upload = common.kept_upload(request, self.project)
        name, content = (
            (self.upload.name, bytes(self.upload.content)) if self.upload else common.sent(request)
        )
        try:
            self.survey = read_survey(content, self.choices)
        finally:
            # With choices to change, even a refused file may yet be read.
            if self.upload or self.survey or self.choices.made or self.choices.columns:
                self.upload = self.upload or Upload.keep(self.project, request.user, name, content)
                self.form = self._form(name)
        start_ft = self._start_elevation_ft()
        shift_ft = (
            0.0 if start_ft is None else profiles.datum_shift_ft(self.survey.points, start_ft, self.choices)
        )
        self.points = profiles.from_zero(self.survey.points, shift_ft)
        self.described = profiles.described(self.points, self.survey.descriptions)
        if self.target_id and not self.target:
            raise BadInput("The segment that you chose has been deleted. Choose another.")
        held = sum(len(each.profile) for key, (each, _) in self.segments.items() if key != self.target_id)
        if held + len(self.points) > MAX_SURVEY_POINTS:
            raise BadInput(
                f"The project holds {held:,} survey points, and these {len(self.points):,} would pass its "
                f"limit of {MAX_SURVEY_POINTS:,}."
            )
        self.choices.settle()

    def _form(self, file_name: str) -> NewPipelineForm:
        """Its faults show only once the user tries to import."""
        tanks = {
            key: each
            for key, (each, _) in self.segments.items()
            if (each.outlet or {}).keys() & {"tank", "storage"}
        }
        more: dict[str, Any] = {"tanks": tanks, "lookup": self.worked.calculation.lookup}
        if "save" in self.request.POST and not self.target:
            return NewPipelineForm(self.request.POST, **more)
        name = PurePath(file_name).stem.replace("_", " ")[:100].strip() or "Surveyed line"
        initial = {"name": free_name(name, {each.name for each in self.worked.rows.pipelines})}
        return NewPipelineForm(initial=initial | self.request.POST.dict(), **more)

    def _start_elevation_ft(self) -> float | None:
        """None where the survey itself sets it."""
        if self.target:
            return self.target[1].start_elevation_ft
        tank = self.form.tanks.get(self.request.POST.get("source", "")) if self.form else None
        return tank.end_elevation_ft if tank else None

    @property
    def seen(self) -> str:
        """Only what the preview showed can be imported."""
        return digest((self.target_id, self.points))

    def save(self) -> HttpResponse | None:
        assert self.form and self.upload
        if self.request.POST.get("seen") != self.seen:
            raise BadInput(common.CHANGED)
        if not (self.target or self.form.is_valid()):
            return None
        name = self.target[0].name if self.target else self.form.cleaned_data["name"]
        done = f"Imported {len(self.points):,} survey points into “{name}”."
        start_ft = self._start_elevation_ft()
        with editing(self.project, self.request.user, done, seen_version(self.request)) as edit:
            if self.target:
                segment = Segment.objects.get(pk=self.target[0].pk)
                segment.version += 1
            else:
                pipeline = profiles.new_pipeline(self.project, name, self.form.source_at(self.points[0][1]))
                pipe = self.form.cleaned_data["pipe"]
                segment = Segment(pipeline=pipeline, name="Main", pipe=pipe, outlet=self.form.outlet)
            profiles.lay(
                segment, self.points, self.described, self.points[0][1] if start_ft is None else start_ft
            )
            segment.save()
            Upload.objects.filter(pk=self.upload.pk).delete()
        return redirect_with_undo(segment.pipeline.get_absolute_url(), edit)

    def conflict(self) -> Conflict:
        """What the survey would replace in its segment."""
        if not self.target:
            return []
        theirs, mine = self.target[0], Segment()
        profiles.lay(mine, self.points, self.described, self.target[1].start_elevation_ft)
        return differing(
            [
                ("Length (ft)", plain(theirs.length_ft), plain(mine.length_ft)),
                ("End elevation (ft)", plain(theirs.end_elevation_ft), plain(mine.end_elevation_ft)),
                ("Survey points inside it", plain(len(theirs.profile)), plain(len(mine.profile))),
            ]
        )

    def context(self) -> dict[str, Any]:
        context = {
            "upload": self.upload,
            "text": self.request.POST.get("text", ""),
            "choices": self.choices,
            "subjects": self.subjects,
            "roles": ROLES,
            "form": self.form,
            "version": self.version,
            "target": self.target[0] if self.target else None,
            "pipelines": [(each, self.worked.rows.segments[each.pk]) for each in self.worked.rows.pipelines],
        }
        if not (self.survey and self.points):
            return context
        start_ft = self.target[1].start_station_ft if self.target else 0.0
        points = [(start_ft + x, z) for x, z in self.points]
        described = [(start_ft + x, z, text) for x, z, text in self.described]
        step = -(-len(points) // MOST_POINTS_LISTED)
        return context | {
            "survey": self.survey,
            "seen": self.seen,
            "chart": charts.ground_svg(points, common.CHART_WIDTH, described=described),
            "listed": [*points[:-1:step], points[-1]],
            "length_ft": self.points[-1][0],
            "first": points[0],
            "last": points[-1],
            "file_start_ft": self.survey.points[0][0],
            **common.left_out_context(self.survey.left_out),
        }
