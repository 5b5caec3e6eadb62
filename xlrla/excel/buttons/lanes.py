"""Lanes: a copy of the case, whose lanes are worked out from a road map and a population file."""

from pathlib import Path

from xlrla.excel import system
from xlrla.excel.buttons import opening, planning
from xlrla.excel.buttons.options import read_options
from xlrla.excel.live.book import open_book_names
from xlrla.excel.live.click import Click
from xlrla.inputs import read_book_sites
from xlrla.model.wording import counted

_ROADS = "Choose the roads: an OpenStreetMap extract"
_ROAD_FILES = "OpenStreetMap extracts,*.pbf;*.osm;*.bz2;*.gz,All files,*.*"
_PEOPLE = "Choose the population: a GeoTIFF, or a table of points"
_PEOPLE_FILES = "Population files,*.tif;*.tiff;*.csv,All files,*.*"
_RADIUS = "How far from a release are people harmed? Give the radius in metres, such as 800."
_TUNNELS = (
    "What is the load's ADR tunnel code, such as D/E? It stands on the transport document. "
    "Leave this blank if it may use any tunnel."
)


def lanes(click: Click) -> str:
    from xlrla import maps  # Its libraries would slow every other button.

    live, sites = planning.read_case(click, read_book_sites)
    with planning.listing_faults(click):
        on_sheet = click.step("reading", lambda: read_options(live, "lanes"))
        maps.Options(radius=1000, **on_sheet)  # Their faults come before any question.
    roads = click.ask("file", _ROADS, _ROAD_FILES)
    population = click.ask("file", _PEOPLE, _PEOPLE_FILES)
    radius = click.ask_until_sound(_RADIUS, lambda text: maps.Options(radius=text))
    tunnel_code = click.ask_until_sound(
        _TUNNELS, lambda text: maps.Options(radius=radius, tunnel_code=text)
    )
    options = maps.Options(radius=radius, tunnel_code=tunnel_code, **on_sheet)
    taken = click.step("reading", lambda: open_book_names(click))
    path = system.unused_beside(live.folder, f"{Path(live.name).stem}-lanes.xlsx", taken)
    mapped = click.work(
        "reading the map",
        lambda note: maps.lanes(
            sites, roads, population, options, out=path, progress=note, stop=click.stop
        ),
    )
    opening.open_workbook(click, path)
    remarks = [mapped.summary, f"They are in {path}, a copy of your case."]
    if mapped.warnings:
        remarks.append(f"Read the {counted(len(mapped.warnings), 'warning')} on its sheet Sources.")
    return " ".join(remarks)
