"""`--help` in groups, with the everyday options first and the paper's research options last."""

from typing import Any

from typer.core import TyperCommand

_FEW = 12  # options, which need no groups
_FIRST = "Options"  # of those that no group lists
_GROUPS = {
    "Who, and how near": "around near near_junction only exclude param",
    "Teams": "role rule objective",
    "Scores and weights": "scale invert where top ignore_query_scores cohesion",
    "Users and friendships": (
        "id_column name_column list_column text_column repeated_users friend_columns friend_separator "
        "adjacency matrix friends_by friend_filter"
    ),
    "Roads and places": (
        "road_columns point_columns geometry_column junction_column cost cost_column cost_unit one_way "
        "travel snap max_snap join_within largest_piece index fixed_roads coordinates crs"
    ),
    "How files are read": "header header_row sheet layer encoding decimal dates",
    "Names in Neo4j": (
        "user_label user_id friend_type junction_label road_type cost_property at_type location_property "
        "share_labels"
    ),
    "Generated data": "attributes dimensions place seed",
    "Saving": "save tag replace prune no_links save_budget",
    "Time and workers": "seconds memory threads workers scheduler max_age",
    "Output": "output limit stream format help",
    "The paper's methods, for research": "algorithm priority lam zeta",
}
_GROUP_OF = {name: title for title, names in _GROUPS.items() for name in names.split()}
# What is rare for one command is the main thing of another.
_EVERYDAY = {
    "attach": [*_GROUPS["Names in Neo4j"].split(), "param", "replace"],
    "generate": _GROUPS["Generated data"].split(),
    "batch": ["output"],
    "compare": ["limit"],
}


class GroupedHelp(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in ("Arguments", _FIRST, *_GROUPS)}
        options = self.get_params(ctx)
        for option in options:
            if record := option.get_help_record(ctx):
                is_first = len(options) <= _FEW or option.name in _EVERYDAY.get(str(self.name), ())
                title = _FIRST if is_first else _GROUP_OF.get(str(option.name), _FIRST)
                sections["Arguments" if option.param_type_name == "argument" else title].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
