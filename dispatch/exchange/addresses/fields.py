"""What the layouts in use call each part of an address.

They are NENA's versions 2 and 3, the National Address Database's two, OpenAddresses,
OpenStreetMap, Esri's local government model, and counties' own.
"""

import re
from dataclasses import replace

from dispatch.exchange.sources.geometry import POINT
from dispatch.exchange.sources.mapping import Field
from dispatch.exchange.sources.table import Column
from dispatch.geo.addresses.names import words_of
from dispatch.geo.addresses.parsing import house
from dispatch.geo.addresses.spellings import DIRECTIONS, KINDS, LESSER_KINDS

SHAPEFILE_HEADING = 10
_STREET = ("st", "str", "street", "stn", "road", "rd")


def _of_street(ends: str) -> str:
    return " ".join(f"{start}_{end}" for end in ends.split() for start in _STREET)


def _directions(column: Column) -> bool:
    return not column.sample or column.mostly(lambda cell: "".join(words_of(cell)) in DIRECTIONS)


def _kinds(column: Column) -> bool:
    """For a heading such as TYPE or SUFFIX, which may be of anything."""
    if re.search("POSTYP|POSTTYP", column.name):
        return True
    if not column.sample:
        return bool(re.search(".TYP", column.name))
    known = KINDS | LESSER_KINDS
    return column.mostly(lambda cell: "".join(words_of(cell)) in known)


def _numbers(column: Column) -> bool:
    """ADDRESS may be the number or all of it."""
    return column.mostly(str.isdecimal) if column.name == "ADDRESS" else True


def holds_whole_addresses(column: Column) -> bool:
    return column.mostly(lambda cell: (typed := house(cell)) and typed.words)


def _names(column: Column) -> bool:
    """Some files have a code for the municipality."""
    return not column.mostly(str.isdecimal)


def _buildings(column: Column) -> bool:
    """OpenStreetMap's `building` is a kind, such as "house"; NENA's is a name, such as "B"."""
    return not column.mostly(re.compile("[a-z_]{3,}").fullmatch)


# In the order in which they are said.
STREET_PARTS = (
    *("modifier", "direction", "type_before", "separator"),
    *("street", "type", "direction_after", "modifier_after"),
)
_FIELDS = (
    Field("number_prefix", "AddNum_Pre preaddrnum address_number_prefix num_prefix hn_pre"),
    Field(
        "number",
        "addr:housenumber Add_Number housenumber number AddNum addrnum address_number addr_number"
        " house_number"
        " house_num house_no house_nbr hse_num hse_nbr hsenumber addr_nbr addr_no add_no addr_hn"
        f" {_of_street('number num no nbr')} civic_number civic_num situs_num situs_number"
        " site_num site_number primary_number AddNo_Full AddNum_Cmp fulladdrnum num address",
        suits=_numbers,
    ),
    Field(
        "number_suffix",
        "AddNum_Suf addrnumsuf address_number_suffix number_suffix num_suffix num_suf"
        " house_number_suffix house_suffix house_suf hse_suf hse_frac fraction frac half",
        suits=lambda column: not column.mostly(lambda cell: cell.upper() in KINDS),
        resembles="FRAC|HALF|NUM.*SUF",
    ),
    Field("modifier", _of_street("premod pre_modifier") + " premod"),
    Field(
        "direction",
        _of_street(
            "predir pre_direction pre_directional prefix_dir dir_prefix prefix dir direction"
        )
        + " street_name_pre_directional predir pre_direction pre_directional prefix_dir"
        " prefix_direction dir_prefix dirpre addr_pd situs_dir prefix prd pdir dir direction",
        suits=_directions,
        resembles="DIR(?!.*TRAV)|PREFIX|COMPASS",
    ),
    Field("type_before", _of_street("pretyp pretype") + " street_name_pre_type pretype addr_pt"),
    Field("separator", _of_street("presep") + " presep"),
    Field(
        "street",
        f"addr:street St_Name {_of_street('name nam nm')} street addr_sn base_name primary_name"
        " situs_street situs_street_name site_street StNam_Full full_street_name full_street"
        " fullname full_st_name complete_street_name whole_street_name road address",
        suits=lambda column: column.name != "ADDRESS" or not holds_whole_addresses(column),
    ),
    Field(
        "type",
        _of_street("postyp posttype type typ suffix suf sfx suftype")
        + " street_name_post_type posttype postyp suftype suffix_type addr_st situs_type"
        " situs_suffix suffix sts type",
        suits=_kinds,
        resembles="^L?(ST|RD|ROAD).*(TYP|SUF|SFX)|SUFFIX",
    ),
    Field(
        "direction_after",
        _of_street("posdir postdir post_direction post_directional sufdir suffix_dir suffix suf")
        + " street_name_post_directional postdir posdir post_direction post_directional sufdir"
        " suffix_dir suffix_direction dir_suffix dirsuf addr_sd quadrant quad pod sdir suffix",
        suits=_directions,
        resembles="(POST?|SUF|SUFFIX)DIR|QUAD",
    ),
    Field("modifier_after", _of_street("posmod postmod post_modifier") + " postmod"),
    Field(
        "address",
        "full_address fulladdr address site_address situs_address street_address property_address"
        " complete_address address_full addr_full whole_address primary_address site_addr"
        " situs_addr prop_addr address_line_1 address1 situs addr location street",
        suits=holds_whole_addresses,
    ),
    Field(
        "building",
        "building structure bldg building_number building_no bldg_no bldg_num bldg_id",
        suits=_buildings,
        resembles="^(BLDG|BUILDING).",
    ),
    Field(
        "unit",
        "addr:unit UnitValue unit unitid unit_number unit_num unit_no unit_nbr apartment apt apt_no"
        " apt_num apt_number suite suite_no situs_unit sub_address",
        resembles="^(?!.*(TYP|COMMUNIT|COUNT|UNITS)).*(UNIT|APT|APART|SUITE)",
    ),
    Field(
        "city",
        "addr:city A3 Inc_Muni municipality city city_name town town_name township muni muni_name"
        " situs_city site_city prop_city community",
        suits=_names,
        resembles="CITY|TOWN|MUNI|JURIS|COMM(?!ENT|ERC)|VILLAGE|LOCALITY|PLACENAME",
    ),
    Field(
        "postal_city",
        "Post_Comm Post_City postal_city postal_community postal_town post_office zip_city zip_name"
        " usps_city Uninc_Comm A4 MSAGComm msag",
        suits=_names,
    ),
)


def _with_short_headings(field: Field) -> Field:
    """A Shapefile cuts each heading to ten letters, which may leave only its cells to go by."""
    whole = field.headings.split()
    cut = [name[:SHAPEFILE_HEADING] for name in whole if not name.startswith("street_name_")]
    if field.name in ("number_prefix", "modifier", "type_before", "separator", "modifier_after"):
        cut = [name for name in cut if not name.startswith(("street_", "address_"))]
    return replace(field, headings=" ".join(dict.fromkeys([*whole, *cut])))


FIELDS = (*map(_with_short_headings, _FIELDS), *POINT)
