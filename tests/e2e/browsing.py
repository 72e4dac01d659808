"""What the browser tests share."""


def sign_in(page, stack, account, to="/incidents/"):
    page.goto(f"{stack.url}/login/?next={to}")
    page.fill("[name=username]", account.name)
    page.fill("[name=password]", account.password)
    page.press("[name=password]", "Enter")
    page.wait_for_url(f"{stack.url}{to}")
