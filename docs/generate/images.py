"""Make docs/images/<name>.png from the examples: python docs/generate/images.py [NAME]..."""

import sys
from dataclasses import replace
from pathlib import Path

import quayfem
from femcore.io.pictures import Renderer, Scene
from femcore.mesh.section import COMPONENTS
from quayfem.report.scenes import pictures, shell_scene
from quayfem.report.units import unit_of
from quayfem.result import Result

ROOT = Path(__file__).parents[2]
# Each picture's example, and the force that tells most about it.
EXAMPLES = {
    "caisson": ("caisson-quay", "m11"),
    "floating-caisson": ("floating-caisson", "m11"),
    "perforated-caisson": ("perforated-caisson", "m11"),
    "circular-caisson": ("circular-caisson", "m11"),
    "buttress": ("buttress", "n22"),
    "cylinder": ("cylinder", "n22"),
    "pier": ("pier", "n11"),
    "block-wall": ("block-wall", ""),
}


def scene_of(result: Result, force: str) -> Scene:
    """Under the characteristic combination that bends most; without a mesh, the loads."""
    if (fields := result.fields) is None:
        return pictures(result)["loads"].scene
    shown = fields.most_bending()
    values = fields.forces(shown)[:, COMPONENTS.index(force)]
    shell = shell_scene(result.site.structure, fields, shown)
    return replace(shell, values=values, label=f"{force} ({unit_of(force)})", trimmed=0.02, edges=True)


def main(names: list[str]) -> None:
    folder = ROOT / "docs" / "images"
    folder.mkdir(exist_ok=True)
    with Renderer() as renderer:
        scenes = {}
        for name in names:
            example, force = EXAMPLES[name]
            result = quayfem.analyse(quayfem.load(ROOT / "examples" / f"{example}.toml"))
            scenes[folder / f"{name}.png"] = scene_of(result, force)
        renderer.begin(scenes)
        for warning in renderer.finish():
            sys.exit(warning)


if __name__ == "__main__":
    main(sys.argv[1:] or list(EXAMPLES))
