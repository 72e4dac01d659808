import random
from datetime import UTC, datetime

import pytest

from dispatch.connections.positions.framing import LONGEST_LINE, Reader
from dispatch.rules.fixes import Dropped
from tests.connections.positions.modem import nmea, taip

NOW = datetime(2026, 3, 2, 0, 0, 5, tzinfo=UTC)
BEFORE_MIDNIGHT = datetime(2026, 3, 1, 23, 59, 58, tzinfo=UTC)
SENDER = "127.0.0.7"
RMC = "GPRMC,235958.00,A,3330.0000,N,11215.0000,W,0.0,0.0,010326,,,A"
GGA = "GNGGA,235958,3330.0000,N,11215.0000,W,1,08,0.9,340.0,M,-27.0,M,,0000"
PV = "PV86398+3350000-1122500001512612"
LN = "LN86398000+335000000-1122500000+000110000000+000000000202AA05BB000000000012"


def read(text):
    return Reader(SENDER).feed(text.encode("latin-1"), NOW, last=True)


@pytest.mark.parametrize(
    ("sent", "tracker"),
    [
        (nmea(RMC), SENDER),
        (nmea(f"{RMC},V"), SENDER),
        (nmea(GGA), SENDER),
        (f"e1-modem,{nmea(RMC)}\r\n", "E1-MODEM"),
        (nmea(f"{RMC},1234"), "1234"),
        (nmea(f"{GGA},1234"), "1234"),
        (f"{nmea(RMC)},1234", "1234"),
        (f"{nmea('PCPTI,IBR9,235958,235958,5A')}\r\n{nmea(GGA)}", "IBR9"),
        (f"{nmea(RMC)}{nmea('PCSCU,FCW1,1')}", "FCW1"),
        (f"$GPSTN,77\n{nmea('GPVTG,,T,,M,0,N,0,K')}\n{nmea(RMC)}", "77"),
        (taip(PV), "1234"),
        (taip(LN), "1234"),
        (f">R{PV};ID=0042<", "0042"),
        (f">R{PV}<", SENDER),
    ],
)
def test_each_way_of_sending_gives_the_same_fix(sent, tracker):
    assert read(sent) == [(tracker, (33.5, -112.25, BEFORE_MIDNIGHT), SENDER)]


def test_trimbles_own_example():
    [report] = read(">RPV15714+3739438-1220384601512612;ID=1234;*7F<")
    assert report.fix == (37.39438, -122.03846, NOW.replace(hour=4, minute=21, second=54))


@pytest.mark.parametrize(
    ("sent", "why"),
    [
        (nmea(RMC).replace("3330", "3331"), Dropped.CHECKSUM),
        (f"${RMC}", Dropped.CHECKSUM),
        (taip(PV).replace("335", "336"), Dropped.CHECKSUM),
        (nmea(RMC.replace(",A,", ",V,")), Dropped.VOID),
        (nmea(RMC[:-1] + "N"), Dropped.VOID),
        (nmea(GGA.replace("W,1", "W,0")), Dropped.VOID),
        (taip(PV[:-1] + "0"), Dropped.VOID),
        (taip(PV[:-2] + "92"), Dropped.VOID),
        (taip("PV86398+0000000+0000000000000012"), Dropped.VOID),
        (nmea(RMC.replace(",N,", ",,")), Dropped.UNREADABLE),
        (nmea(RMC.replace("010326", "999999")), Dropped.UNREADABLE),
        (taip(PV.replace("86398", "99999")), Dropped.UNREADABLE),
        (taip(PV, "X" * 65), Dropped.UNREADABLE),
    ],
)
def test_what_is_dropped(sent, why):
    assert read(sent) == [why]


def test_a_stream_may_be_cut_anywhere_and_an_endless_line_is_not_kept():
    sent = f"{taip(PV, 'A')}{taip(LN, 'B')}{'x' * 2000}\n$PGID,C\r\n{nmea(RMC)}\r\n".encode()
    reader, heard = Reader(SENDER), []
    for byte in sent:
        heard += reader.feed(bytes([byte]), NOW)
        assert len(reader.unfinished) <= LONGEST_LINE + 1
    assert [getattr(each, "tracker", each) for each in heard] == ["A", "B", Dropped.UNREADABLE, "C"]


def test_damaged_sentences_never_raise_or_leave_the_globe():
    rng, fixes = random.Random(0), 0
    pieces = [*"0123456789,.+-*$<>;\0\xff", "", "nan", "1e999", "9" * 30, "999999", ",,,,"]
    for _ in range(4000):
        body, wrap = rng.choice([(RMC, nmea), (GGA, nmea), (PV, taip), (LN, taip)])
        for _ in range(rng.randint(1, 3)):
            cut = rng.randrange(len(body) + 1)
            body = body[:cut] + rng.choice(pieces) + body[cut + rng.choice([0, 1, 1, 1, 6, 60]) :]
        for each in read(wrap(body or "x")):  # with a true checksum, so that it gets past that
            if not isinstance(each, Dropped):
                fixes += 1
                assert abs(each.fix.latitude) <= 90
                assert abs(each.fix.longitude) <= 180
                assert each.fix.at.tzinfo
                assert each.tracker.isprintable()
    assert fixes > 100
