"""How does the code method's error change with the cells' proportions and the slab's thickness?

An empty caisson afloat, with 3 × 3 cells that are 3.83 m across.
"""

from pathlib import Path

import matplotlib.pyplot as plt

import quayfem

model = quayfem.load(
    Path(__file__).with_name("floating-caisson.toml"), {"structure.cells_along": 3, "probe": None}
)
table = quayfem.sweep(
    model,
    {"structure.length": [12.6, 15.5, 18.35], "structure.base_slab": [0.35, 0.5, 0.8]},
    measures={"aspect": lambda result: result.model.structure.clear_sizes("cells_along")[0] / (11.5 / 3)},
    folder="cells-and-slab-results",
)

sections = {
    "slab centre, across": "base_slab.m22.centre, inner face",
    "slab at the front wall": "base_slab.m22.at front wall, outer face",
    "front wall at its foot": "front_wall.m22.lower at foot, outer face",
}
figure, panels = plt.subplots(1, 3, figsize=(10, 3.2), layout="constrained")
for axes, (title, section) in zip(panels, sections.items(), strict=True):
    ratios = table.pivot(index="aspect", columns="structure.base_slab", values=f"ratio.{section}")
    print(title, ratios.round(2), sep="\n")
    axes.plot(ratios, "o-", label=[f"slab {slab} m" for slab in ratios])
    axes.axhline(1, color="0.5", linestyle="--")
    axes.set(title=title, xlabel="cell length over width")
panels[0].set_ylabel("moment: finite elements / code")
figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
figure.savefig("sweep-cells-and-slab.png", dpi=90)
