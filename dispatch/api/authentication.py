from rest_framework import authentication, exceptions

from dispatch.region.models import Token, User


class TokenAuthentication(authentication.TokenAuthentication):
    """`Authorization: Token …`, checked against the hashes on file."""

    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        if user := Token.owner(key):
            return user, None
        raise exceptions.AuthenticationFailed("That token is unknown, or no longer valid.")
