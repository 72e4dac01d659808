"""What a modem would send."""

from functools import reduce
from operator import xor


def checksum(text):
    return f"{reduce(xor, text.encode()):02X}"


def nmea(body):
    return f"${body}*{checksum(body)}"


def taip(body, tracker="1234"):
    text = f">R{body};ID={tracker};*"
    return f"{text}{checksum(text)}<"


def pv(tracker, at, latitude, longitude):
    seconds = 3600 * at.hour + 60 * at.minute + at.second
    place = f"{round(latitude * 1e5):+08}{round(longitude * 1e5):+09}"
    return taip(f"PV{seconds:05}{place}00000012", tracker).encode()
