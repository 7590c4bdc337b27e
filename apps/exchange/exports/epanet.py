"""EPANET's input file (.inp)."""

from textwrap import wrap

from apps.common.errors import BadInput
from apps.exchange.exports import epanet_network, epanet_notes
from apps.projects.designfile.calculation import Calculation

_HEADINGS = {
    "JUNCTIONS": ("ID", "Elevation", "Demand"),
    "RESERVOIRS": ("ID", "Head"),
    "PIPES": ("ID", "Node1", "Node2", "Length", "Diameter", "Roughness", "MinorLoss"),
    "PUMPS": ("ID", "Node1", "Node2", "Parameters"),
    "VALVES": ("ID", "Node1", "Node2", "Diameter", "Type", "Setting", "MinorLoss"),
    "CURVES": ("ID", "X", "Y"),
    "ENERGY": (),
    "COORDINATES": ("Node", "X", "Y"),
}
_OPTIONS = ("[TIMES]", " Duration 0", "", "[OPTIONS]", " Units GPM", " Headloss H-W", " Accuracy 0.001", "")


def omissions(calculation: Calculation) -> list[str]:
    return epanet_notes.omissions(calculation.results, epanet_network.build(calculation.results))


def write_inp(calculation: Calculation) -> bytes:
    network = epanet_network.build(calculation.results)
    if not network.end_ids:
        raise BadInput("The design has no pipeline with a segment, so there is nothing to give EPANET.")
    # The words in front keep a name such as "[END]" from being read as a section.
    lines = [
        "[TITLE]",
        f"Gradeline design: {_one_line(calculation.file.project.name, 60).replace(';', ',')}",
        "",
    ]
    lines.append("; Not carried, or carried in another form:")
    for note in epanet_notes.omissions(calculation.results, network):
        lines += wrap(_one_line(note, 10_000), 100, initial_indent="; - ", subsequent_indent=";   ")
    lines.append("")
    for section, headings in _HEADINGS.items():
        if entries := network.sections.get(section):
            lines += [f"[{section}]", *([f";{_fields(headings)}"] if headings else [])]
            lines += [
                f" {_fields(fields)}" + (f"  ; {_one_line(comment, 120)}" if comment else "")
                for fields, comment in entries
            ]
            lines.append("")
    return "\r\n".join([*lines, *_OPTIONS, "[END]", ""]).encode()


def _fields(fields: tuple[str | float, ...]) -> str:
    return " ".join(f"{each:<16}" if isinstance(each, str) else f"{each:<16.10g}" for each in fields).rstrip()


def _one_line(text: str, most: int) -> str:
    return " ".join(epanet_network.in_ascii(text).split())[:most]
