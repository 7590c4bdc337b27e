"""Small design files for tests to build on."""

import json
from pathlib import Path

from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.reference.shipped import shipped_tables

DATA = Path(__file__).parent / "data"
EXAMPLES = ["tank-to-drip", "thrust-and-surge", "well-to-tank", "pump-to-hydrant", "spring-to-troughs"]
SYSTEMS = ["two-troughs-at-once", "unequal-zones", "solar-to-storage", "pond-with-suction"]


def example(name):
    return json.loads((DATA / "examples" / f"{name}.json").read_text())


def pipe(nominal_in=2, series="PVC SDR 26", **more):
    return {"series": series, "nominal_in": nominal_in, **more}


def segment(name="Main", length_ft=1000, end_elevation_ft=100, **more):
    return {
        "name": name,
        "pipe": pipe(),
        "length_ft": length_ft,
        "end_elevation_ft": end_elevation_ft,
        **more,
    }


def outlet(flow_gpm=10, required_psi=10, **more):
    return {"flow_gpm": flow_gpm, "required_psi": required_psi, **more}


def gravity(elevation_ft=200):
    return {"kind": "gravity", "elevation_ft": elevation_ft}


def pressure(elevation_ft=100, low_psi=30, high_psi=50):
    return {"kind": "pressure", "elevation_ft": elevation_ft, "low_psi": low_psi, "high_psi": high_psi}


def pump(elevation_ft=100, **more):
    return {"kind": "pump", "elevation_ft": elevation_ft, "efficiency_pct": 60, **more}


def document(**parts):
    project = {"name": "Test job", "practice": "430", "job_class": 2}
    return {"format": "gradeline-design", "version": 1, "project": project, **parts}


def line(source, *segments, **more):
    """A design with one pipeline."""
    return document(pipelines=[{"name": "Line", "source": source, "segments": list(segments), **more}])


def worked(design):
    """A design's Calculation, from the tables as they ship. It needs no database."""
    return calculate(io.parse(design), shipped_tables())


def solved(design):
    """The result of a design's first pipeline."""
    return worked(design).results.pipelines[0]
