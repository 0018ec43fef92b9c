"""Turns the rows of a road file into roads: one a pair of junctions, or one for each way."""

from mac_neo.network import Roads
from mac_neo.readers.pairs import cheapest_pairs
from mac_neo.readers.reading import Reading
from mac_neo.readers.roads import one_way
from mac_neo.readers.roads.costs import costs_of
from mac_neo.readers.roads.road_files import RoadFiles


def finish_roads(files: RoadFiles, geographic: bool, reading: Reading) -> tuple[Roads, str | None]:
    """The cheapest road between each two junctions, and the unit of the costs if it is known."""
    costs, unit = costs_of(files, geographic, reading)
    proper = files.ends[:, 0] != files.ends[:, 1]
    reading.count("road rows read", len(files.ends))
    reading.count("road loops skipped", (~proper).sum())
    if reading.one_way:
        pairs, rows = one_way.arcs(files, reading)
        ends, costs = cheapest_pairs(pairs, costs[rows], directed=True)
        reading.count("parallel roads merged", len(pairs) - len(ends))
        reading.count("one-way roads", one_way.count(ends))
    else:
        ends, costs = cheapest_pairs(files.ends, costs)
        reading.count("parallel roads merged", proper.sum() - len(ends))
        if one_way.is_stated(files.table):
            seen = one_way.count(one_way.arcs(files, reading)[0])
            reading.count("one-way roads taken both ways (see --one-way)", seen)
    return Roads(files.junction_ids.to_pylist(), ends, costs, files.coordinates(), reading.one_way), unit
