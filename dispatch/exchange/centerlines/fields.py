"""What NENA, the Census Bureau's TIGER, Esri's models and cities call each column."""

import re
from dataclasses import replace

from dispatch.exchange.sources.geometry import SHAPE
from dispatch.exchange.sources.mapping import Field

# A whole name's parts, in the order in which they are said.
NAME_PARTS = (
    Field("modifier", "st_premod premod"),
    Field(
        "direction",
        "st_predir predir pre_direction prefix_direction prefix_dir dir_prefix st_prefix prefix"
        " predirabrv fedirp prd pdir street_direction street_dir st_dir lst_predir dir",
        resembles="PRE.*DIR|DIR.*PRE",
    ),
    Field("type_before", "st_pretyp pretype prefix_type pretyp pretypabrv stp"),
    Field("separator", "st_presep presep"),
    Field(
        "street",
        "st_name street street_name road_name rd_name str_name strname base_name fename name"
        " road lst_name rd stname",
    ),
    Field(
        "street_type",
        "st_postyp postype post_type st_type street_type str_type suffix_type suftype suftypabrv"
        " fetype street_suffix st_suffix suffix sts lst_typ lst_type road_type rd_type type",
        # A column of this name may hold the class of road.
        suits=lambda column: (
            not column.sample
            or column.mostly(lambda cell: cell.isalpha() and not _CLASS.fullmatch(cell))
        ),
        resembles="(ST|STREET|POST?|SUF).*TYP|SUFFIX",
    ),
    Field(
        "direction_after",
        "st_posdir posdir post_dir post_direction suffix_direction suffix_dir sufdir dir_suffix"
        " sufdirabrv fedirs pod sdir lst_posdir quadrant quad",
        resembles="(POS|SUF).*DIR|DIR.*SUF",
    ),
    Field("modifier_after", "st_posmod posmod"),
)
WHOLE_NAME = Field(
    "full_name",
    "fullname full_street_name full_st_name st_fullname fullstreet street_full streetname_full"
    " complete_street_name st_concat stname_full road_full",
)
_CLASS: re.Pattern[str] = re.compile(
    "LOCAL|PRIMARY|SECONDARY|ARTERIAL|COLLECTOR|PRIVATE|PUBLIC|MAJOR|MINOR|RESIDENTIAL|PAVED", re.I
)
# In these, {s} is L or R, {side} LEFT or RIGHT, and {sd} LF or RT.
_ENDS = (
    "{end}addr_{s} {s}{end}add {s}{end}addr {s}{end}hn {end}{side} {side}{end} {sd}_{e}add"
    " {s}_{e}_add {s}_{e}_addr {e}addr_{s} {e}add_{s} {end}add_{s} {e}{e2}add{s} {s}{end} {end}{s}"
    " {end}_address_{side} {side}_{end}_address {end}_addr_{side} {side}_{end}_addr"
    " {side}_{end}_add {end}_{side}_address {s}_add_{end} addr_{s}{e} {s}{e}_addr {e}{side}"
    " {s}_{limit} {side}_{limit} {limit}_{side} {limit}_{s} {s}_{limit}_hn {side}_{limit}_address"
)
_TOWNS = (
    "incmuni_{s} a3_{s} city_{s} {s}_city {side}_city city_{side} muni_{s} {s}_muni muni_{side}"
    " {side}_muni municipality_{side} {side}_municipality town_{s} {s}_town {side}_town town_{side}"
    " {s}_place place_{s} {side}_community community_{side} comm_{s}"
)
_POSTAL_TOWNS = "msagcomm_{s} msag_{side} postcomm_{s} {side}_postal_city postal_city_{side}"


def _side(side: str, short: str) -> list[Field]:
    words = {"side": side, "s": side[0], "sd": short}
    letter = f"(^{side[0]}|{side[0]}$|{side})".upper()
    ends = [
        Field(
            f"{side}_{end}",
            _ENDS.format(end=end, e=end[0], e2=end[1], limit=limit, **words),
            resembles=f"(?=.*{letter})(?=.*({end}|{limit}))(?!.*(LEV|NODE|TYP))".upper(),
        )
        for end, limit in (("from", "low"), ("to", "high"))
    ]
    return [
        *ends,
        Field(f"{side}_parity", "parity_{s} {s}_parity parity_{side}".format(**words)),
        Field(
            f"{side}_city", _TOWNS.format(**words), resembles=f"(?=.*{letter}).*(CITY|TOWN|MUNI)"
        ),
        Field(f"{side}_postal_city", _POSTAL_TOWNS.format(**words)),
    ]


FIELDS = (
    replace(SHAPE, required=True),
    *NAME_PARTS,
    WHOLE_NAME,
    *_side("left", "lf"),
    *_side("right", "rt"),
    Field("city", "town municipality muni community city_name"),
    Field(
        "one_way",
        "oneway onewaydir one_way_direction one_way_code oneway_flag trafdir traffic_direction"
        " travel_direction direction_of_travel flow",
        resembles="ONEWAY|1WAY",
    ),
    Field(
        "speed",
        "speedlimit speed_mph mph speed_lim spd_limit posted_speed postspeed maxspeed"
        " speed_kph kph speed_kmh kmh",
        resembles="SPEED|SPD",
    ),
    Field(
        "road_class",
        "roadclass mtfcc rd_class street_class st_class functional_class func_class fclass"
        " highway cfcc class road_type type",
    ),
    Field(
        "from_level",
        "fromlevel f_level f_zlev f_elev from_elev from_elevation from_z_level from_z",
        resembles="^F.*(ZLEV|LEVEL)",
    ),
    Field(
        "to_level",
        "tolevel t_level t_zlev t_elev to_elev to_elevation to_z_level to_z",
        resembles="^T.*(ZLEV|LEVEL)",
    ),
    Field("level", "roadlevel z_level"),
    Field(
        "id",
        "nguid rcl_nguid tlid centerlineid segment_id seg_id cnn linearid globalid objectid fid",
    ),
)
