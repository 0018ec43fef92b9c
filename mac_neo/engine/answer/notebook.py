"""An answer as a notebook shows it: a table and a map of the weights, with no script."""

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.answer.risk import risk_of
from mac_neo.engine.question.wording import called, within
from mac_neo.engine.weights.region import unit_rows
from mac_neo.engine.weights.slices import clip_box, frame, slice_through

if TYPE_CHECKING:
    from mac_neo.engine.answer.answer import Answer

COLOURS = ("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#ee7733", "#009988")
OTHERS = "#ddd"
MOST_NAMES = 12  # in a row
MOST_CELLS = 300  # of one partition
WIDTH, HEIGHT, BAR, MARGIN = 320, 240, 36, 48  # pixels


def as_html(answer: "Answer") -> str:
    """Only the largest partitions get a row and a colour."""
    notes = "".join(f"<p><em>{escape(warning)}</em></p>" for warning in answer.warnings)
    if answer.reason:
        remedies = "".join(f"<li>{escape(remedy['text'])}</li>" for remedy in answer.remedies)
        return f"<p>{escape(answer.reason)}</p>" + (f"<ul>{remedies}</ul>" if remedies else "") + notes
    shown = [*answer.partitions[: len(COLOURS)], *answer.unproved][: len(COLOURS)]
    rest = answer.partition_count + len(answer.unproved) - len(shown)
    question = answer.question
    around = ", ".join(called(question.query[:MOST_NAMES], answer.names))
    terms = (f" around {around}" if around else "") + within(question, answer.names)
    title = escape(f"The best {answer.problem.nouns}{terms}")
    if answer.picked and answer.problem.leads_with_pick:
        members = ", ".join(called(answer.picked.communities[0], answer.names))
        notes = f"<p>{escape(f'The pick: {members}. {risk_of(answer)}')}</p>{notes}"
    grey = [f"{rest:,} more partitions"] if rest > 0 else []
    if not answer.complete:
        grey.append("what is not settled")
    more = f"<p>Not listed, and grey on the map: {', and '.join(grey)}.</p>" if grey else ""
    return (
        f"<div><p><strong>{title}</strong></p>{_table(answer, shown)}{_map(answer, shown)}{more}{notes}</div>"
    )


def _table(answer: "Answer", shown: Sequence[Partition]) -> str:
    """Those who are not always in come first, as they tell the rows apart."""
    rows = [
        [
            "<th></th>",
            *(f"<th>{escape(name)}</th>" for name in ("share", *answer.question.ranges, "size", "members")),
        ]
    ]
    for colour, partition in zip(COLOURS, shown):
        members = sorted(partition.communities[0], key=answer.shares.__getitem__)
        most = len(members) if answer.problem.lists_members else MOST_NAMES
        names = ", ".join(called(members[:most], answer.names))
        if len(members) > most:
            names += f" and {len(members) - most:,} more"
        figures = [
            f"{partition.share:.1%}",
            *(f"{weight:.3f}" for weight in partition.weights),
            f"{len(members):,}",
        ]
        who = escape(names) if partition.proved else f"<em>Not proved best:</em> {escape(names)}"
        swatch = f'<td style="color:{colour}">■</td>'
        rows.append(
            [swatch, *(f"<td>{figure}</td>" for figure in figures), f'<td style="text-align:left">{who}</td>']
        )
    return "<table>" + "".join(f"<tr>{''.join(row)}</tr>" for row in rows) + "</table>"


def _map(answer: "Answer", shown: Sequence[Partition]) -> str:
    """With more than two free weights, it is a slice through the first row's."""
    region, names = answer.problem.region, answer.question.attributes
    if not (region.dimensions and shown):
        return ""
    axes, directions = frame(region, range(len(names)))
    box, plane = slice_through(region, np.array(shown[0].weights), axes, directions)
    height = HEIGHT if len(axes) > 1 else BAR

    def drawn(cells: Sequence[np.ndarray], colour: str) -> str:
        polygons = [polygon for rows in cells for polygon in clip_box(box, (rows @ plane.T)[None])[1]]
        spots = [(np.reshape(polygon, (-1, 2)) - box[0]) / (box[1] - box[0]) for polygon in polygons]
        path = "".join(
            "M" + "L".join(f"{WIDTH * x:.1f},{height * (1 - y):.1f}" for x, y in each) + "Z" for each in spots
        )
        return f'<path d="{path}" fill="{colour}" stroke="{colour}" stroke-width="0.5"/>'

    def label(text: str, x: float, y: float, anchor: str, turn: int = 0) -> str:
        moved = f"translate({x},{y}) rotate({turn})"
        return f'<text transform="{moved}" text-anchor="{anchor}">{escape(text)}</text>'

    parts = [drawn([unit_rows(region.facets)], OTHERS)]
    parts += [
        drawn([cell.halfspaces for cell in one.cells[:MOST_CELLS]], colour)
        for colour, one in zip(COLOURS, shown)
    ]
    parts += [
        label(f"{box[0, 0]:.3g}", 0, height + 14, "start"),
        label(f"{box[1, 0]:.3g}", WIDTH, height + 14, "end"),
    ]
    parts.append(label(f"weight of {names[axes[0]]}", WIDTH / 2, height + 14, "middle"))
    if len(axes) > 1:
        parts += [label(f"{box[0, 1]:.3g}", -4, height, "end"), label(f"{box[1, 1]:.3g}", -4, 10, "end")]
        parts.append(label(f"weight of {names[axes[1]]}", -8, height / 2, "middle", -90))
    held = ", ".join(f"{names[axis]} = {shown[0].weights[axis]:.3f}" for axis in axes[2:])
    size = WIDTH + MARGIN + 2, height + 24
    return (
        f'<svg role="img" aria-label="A map of the weights" width="{size[0]}" height="{size[1]}" '
        f'font-size="12" fill="currentColor" viewBox="{-MARGIN} -2 {size[0]} {size[1]}">'
        f"{''.join(parts)}</svg>"
    ) + (f"<p>A slice at {escape(held)}.</p>" if held else "")
