"""One certain place for a typed location, or choices. Nothing is corrected silently."""

from dispatch.geo.addresses import parsing
from dispatch.geo.addresses.houses import resolve_house
from dispatch.geo.addresses.intersections import resolve_corner
from dispatch.geo.addresses.matches import Match, Resolution


def resolve(text: str) -> Resolution:
    if len(text) > parsing.LONGEST:
        return Resolution(doubt=f"An address has at most {parsing.LONGEST} characters.")
    if point := parsing.coordinates(text):
        return _resolve_point(*point)
    answers = [resolve_corner(*cut) for cut in parsing.corners(text) if all(cut)]
    if (typed := parsing.house(text)) and typed.words:
        answers.append(resolve_house(typed))
    if not any(answer and answer.match for answer in answers):
        others = [resolve_house(each) for each in parsing.other_houses(text)]
        answers += [each for each in others if each and (each.match or not any(answers))]
    found = [answer for answer in answers if answer]
    unknown = Resolution(doubt="This address is not known.")
    return max(found, key=lambda answer: answer.match is not None, default=unknown)


def _resolve_point(latitude: float, longitude: float) -> Resolution:
    if abs(latitude) <= 90 and abs(longitude) <= 180:
        return Resolution(_point(latitude, longitude))
    if abs(longitude) <= 90 and abs(latitude) <= 180:
        doubt = "Latitude comes first. These look swapped."
        return Resolution.offering([_point(longitude, latitude)], doubt)
    return Resolution(doubt="Latitude runs to 90 degrees, and longitude to 180.")


def _point(latitude: float, longitude: float) -> Match:
    label = f"{latitude:.6f}, {longitude:.6f}"
    return Match(label, round(latitude, 6), round(longitude, 6), label)
