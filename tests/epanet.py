"""The real EPANET engine, as a second solver."""

import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import pytest

try:
    from epanet import toolkit
except ImportError:
    toolkit = None

needs_epanet = pytest.mark.skipif(toolkit is None, reason="owa-epanet has no wheel for this platform")
# The workbook's friction constant over EPANET's: 10.536 / 10.46213.
FRICTION_RATIO = 1.007061


class Solution(NamedTuple):
    heads_ft: dict[str, float]  # by node ID
    flows_gpm: dict[str, float]  # by link ID
    demands_gpm: dict[str, float]  # by node ID
    warnings: list[str]  # the report's, such as negative pressures


def run_inp(text):
    """Solves an input file, given as text or bytes. An error carries EPANET's own report."""
    with tempfile.TemporaryDirectory() as folder:
        network, report = Path(folder, "network.inp"), Path(folder, "network.rpt")
        network.write_bytes(text.encode() if isinstance(text, str) else text)
        project, failure = toolkit.createproject(), None
        try:
            found = _solve(project, network, report)
        except Exception as error:  # the toolkit raises nothing narrower
            failure = error
        finally:
            toolkit.close(project)
            toolkit.deleteproject(project)
        lines = report.read_text(errors="replace").splitlines()
    assert failure is None, "\n".join([str(failure), *lines])
    return Solution(*found, [line.strip() for line in lines if "WARNING" in line])


def _solve(project, network, report):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        toolkit.open(project, str(network), str(report), "")
        toolkit.openH(project)
        toolkit.initH(project, toolkit.NOSAVE)
        toolkit.runH(project)
    nodes = range(1, toolkit.getcount(project, toolkit.NODECOUNT) + 1)
    links = range(1, toolkit.getcount(project, toolkit.LINKCOUNT) + 1)
    heads, demands = (
        {toolkit.getnodeid(project, n): toolkit.getnodevalue(project, n, what) for n in nodes}
        for what in (toolkit.HEAD, toolkit.DEMAND)
    )
    flows = {toolkit.getlinkid(project, n): toolkit.getlinkvalue(project, n, toolkit.FLOW) for n in links}
    toolkit.closeH(project)
    return heads, flows, demands
