"""What the browser tests share."""


def sign_in(page, url, account, to="/incidents/"):
    page.goto(f"{url}/login/?next={to}")
    page.fill("[name=username]", account.name)
    page.fill("[name=password]", account.password)
    page.press("[name=password]", "Enter")
    page.wait_for_url(f"{url}{to}")


def api_of(stack, account):
    """`api(route)` reads and `api(route, **body)` posts. Either must be accepted."""

    def api(route, **body):
        answer = stack.api("POST" if body else "GET", route, account.token, json=body or None)
        assert answer.ok, answer.text
        return answer.json()

    return api
