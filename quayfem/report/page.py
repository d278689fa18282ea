"""The report as one HTML page."""

from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader

from quayfem.report.words import Words
from quayfem.tables import result_tables

if TYPE_CHECKING:
    from quayfem.result import Result


def page(result: "Result", words: Words) -> str:
    environment = Environment(loader=PackageLoader("quayfem.report", "."), autoescape=True)
    return environment.get_template("report.j2").render(
        title=result.model.title, tables=result_tables(result), words=words
    )
