"""Where the shipped tables depart from their publications, by page. Single rows carry their own notes."""

CORRECTIONS = {
    "friction": (
        "The workbook's velocities are 3% high. These are 0.4085 Q / D².",
        "Its SDR 13.5 and SDR 32.5 tables repeat the bores of SDR 26. With its true bores, SDR 13.5 loses up "
        "to 48% more than is printed there.",
        "It strays from its own C rule for SDR 26 at 2 and 2-1/2 in, and for PE at 3 and 4 in. These tables "
        "keep to the rule.",
    ),
    "pressure-ratings": (
        "Workbook Table 12 gives PE Sch 40 (codes 2306, 2406, 3306 and 3406) the ratings of PVC Sch 80, "
        "about 4.5 times too high. They are recomputed from the wall.",
        "It rates PVC 2110 Sch 80, and SIDR pipe of PE 2306 and 3206, about a quarter too high.",
        "It takes 72% twice for PVC SDR pipe. Here it is taken once.",
        "Its bores for SDR 13.5 and SDR 32.5 belong to SDR 26, and two digits are swapped in 1 in SDR 21.",
        "The formula uses the minimum wall. The average wall would overstate the rating.",
        "The ASTM tables were taken second-hand. The marking on the pipe governs, and threaded pipe and "
        "fittings may be rated lower.",
    ),
    "fitting-lengths": (
        "The workbook's last columns are mislabeled, which leaves 5 and 6 in fittings 7 to 17% short. The "
        "5 in lengths are taken from the right column, and the 6 in ones are scaled by bore.",
        "It has no 90° elbow above 3 in. Those lengths are scaled by bore.",
        "Its chemigation valve copies the gate valve and is probably ten times too low. It is kept as "
        "printed; use the maker's loss.",
        "It has no foot valve or strainer, and no gate or check valve in large sizes. Those lengths are "
        "K × bore / fT, where fT is Crane's friction factor: 0.026 at 1/2 in, falling to 0.013 at 12 in.",
    ),
    "loss-coefficients": (
        "The workbook gives the 90° elbow 0.4 and the 45° elbow 0.65. They are swapped here, since every "
        "length table makes the 90° the greater loss.",
        "The sudden enlargement is squared, as Borda-Carnot requires.",
    ),
    "valve-cv": (
        "The 6 in True Union ball valve is printed below the 4 in one. It is kept, as the safe side.",
    ),
    "c-factors": (
        "At exactly 3 in, workbook Table 13b says 140 and its friction tables use 150. Gradeline uses 150.",
        "Table 13b's design C for steel and iron is that of new pipe. Designs take 100 for steel.",
    ),
    "soil-bearing": (
        "The worked example beside workbook Table 11 prints 1.30 sq ft, from a slip in its sine. Its inputs "
        "give 0.78. The soil figures are as printed.",
    ),
    "unit-surge": (
        "The workbook's printed surge tables start from 4,660 ft/s and its equation from 4,720. These follow "
        "the equation, a = 4720 / √(1 + 300,000 (DR − 2) / E), where DR is outside diameter / minimum wall.",
        "PE 3608 and 4710 are stiffer than the workbook's PE, and surge about 15% more.",
        "The workbook tests the surge alone. The pipe must hold the working pressure and the surge together.",
    ),
    "temperature-factors": (
        "The workbook heads its tables 43.48 °F. Pipe is rated at 73.4 °F.",
        "The sources give no factor for ABS, PB or hose, or for PE above 100 °F. Gradeline never takes a "
        "missing factor as 1.",
    ),
    "thermal-properties": (
        "Spears' loop example takes 4.08 in of movement and a cold modulus, and gets 102.3 in. Its own "
        "tables give 3.84 in and, at 180 °F, a loop of 76.5 in.",
    ),
    "collapse": (
        "Spears calls these the allowable load. They are failure pressures, and some are up to 28% above the "
        "buckling formula, so apply a safety factor.",
        "Where its psi and inches of water disagree, the psi stands for pipe and the water for duct.",
        "SDR 41 is not made in 2 or 2-1/2 in, so those sizes are left out.",
    ),
    "traveling-gun-hose": (
        "The workbook's 1.1 psi for 600 gpm in 5 in hose is left out: the rest of the table implies 1.6.",
        "The rows for 200 and 250 gpm could not be read. Read the next row up in flow.",
    ),
    "appurtenances": ("The workbook gives each filter two losses. The higher is the design value.",),
}
