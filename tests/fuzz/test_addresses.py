from hypothesis import given
from hypothesis import strategies as st

from dispatch.geo.addresses import address_key, complete, resolve
from dispatch.region.models import PremiseNote
from tests.fuzz import odd
from tests.fuzz.effort import examples

TYPED = [
    *("100 N 7th St", "300 1/2 North 7th Street Apt 2 , City", "2XX N 7 ST", "200 block of 7th"),
    *("7th St / E Main St", "Main and 7th", "33.01 , -112.0", "N 33° 0' 30\" W 112° 0'"),
]


def test_any_location_is_placed_on_the_globe_or_doubted(streets):
    @examples(300)
    @given(odd.spoiled(st.sampled_from(TYPED)) | st.text())
    def attempt(text):
        answer = resolve(text)
        assert answer.match or answer.doubt
        for match in filter(None, [answer.match, *answer.choices, *complete(text)]):
            assert abs(match.latitude) <= 90
            assert abs(match.longitude) <= 180
        key = address_key(text)  # It is stored.
        assert b"\x00" not in key.encode()
        assert len(key) <= PremiseNote._meta.get_field("key").max_length

    attempt()
