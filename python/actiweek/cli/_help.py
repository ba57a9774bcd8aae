"""Help that names an argument as the manual does, without Typer's braces and Python types."""

from typing import Any

from typer.core import TyperCommand


class PlainCommand(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [piece.replace("{", "").replace("}", "") for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                name, words = record
                if parameter.param_type_name == "argument":
                    sections["Arguments"].append((name.split()[0], words.removesuffix("  [required]")))
                else:
                    sections["Options"].append((name.replace("<", "").replace(">", ""), words))
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)
