"""How do the slab's moments depend on the bed's modulus, which nobody knows well?"""

from pathlib import Path

import matplotlib.pyplot as plt

import quayfem

model = quayfem.load(Path(__file__).with_name("caisson-quay.toml"), {"stages": {"service": {}}})
table = quayfem.sweep(model, {"bed.modulus": [2e4, 1e5, 5e5, 2.5e6]}, folder="bed-modulus-results")

sections = {
    "slab centre, across": "base_slab.m22.centre, inner face",
    "slab at the front wall": "base_slab.m22.at front wall, outer face",
    "toe at its root": "front_toe.m22.root, outer face",
}
figure, panels = plt.subplots(1, 3, figsize=(10, 3.2), layout="constrained")
for axes, (title, section) in zip(panels, sections.items(), strict=True):
    moments = table.set_index("bed.modulus")[[f"fem_design.{section}", f"code_design.{section}"]].abs()
    print(moments.round(1).to_string())
    axes.semilogx(moments, "o-", label=["finite elements", "code method"])
    axes.set(title=title, xlabel="bed modulus, kN/m³", ylim=(0, 1.1 * moments.max(axis=None)))
panels[0].set_ylabel("design moment, kN·m/m")
panels[0].legend()
figure.savefig("sweep-bed-modulus.png", dpi=90)
