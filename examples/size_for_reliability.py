"""Which is the narrowest caisson with β = 3.5, and which is the narrowest that passes every check?"""

from pathlib import Path

import matplotlib.pyplot as plt

import quayfem

model = quayfem.load(Path(__file__).with_name("caisson-quay.toml"), {"stages": {"service": {}}})
sizing = quayfem.size(model, {"structure.width": "5:11:0.5"}, folder="reliability-results")
print(sizing)

# The rigid-body checks give β for every candidate, also for those that are never meshed.
table = sizing.table.set_index("structure.width")
narrowest = table.index[table["beta"] >= 3.5].min()
print(f"β ≥ 3.5 from a width of {narrowest} m")

figure, axes = plt.subplots(figsize=(6, 3.9), layout="constrained")
axes.plot(table[["beta.sliding", "beta.overturning"]], "o-", label=["sliding", "overturning"])
axes.axhline(3.5, color="0.5", linestyle="--", label="β = 3.5")
if sizing.fem:
    axes.axvline(
        sizing.fem.values["structure.width"], color="tab:green", label="narrowest to pass all checks"
    )
axes.set(xlabel="width, m", ylabel="reliability index β")
figure.legend(loc="outside lower center", ncols=2)
figure.savefig("sweep-reliability.png", dpi=90)
