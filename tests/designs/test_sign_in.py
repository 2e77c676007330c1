from tests.cast import PASSWORD


def test_pages_send_strangers_to_sign_in_and_back(client, design):
    address = design.get_absolute_url()
    assert client.get(address).url == f"/sign-in/?next={address}"
    assert client.post("/sign-in/", {"username": "designer", "password": PASSWORD, "next": address}).url == address
    assert client.get(address).status_code == 200


def test_a_wrong_password_is_explained(client, viewer):
    assert "correct username and password" in client.post("/sign-in/", {"username": "viewer", "password": "no"}).text


def test_signing_out(pages_as, viewer):
    client = pages_as(viewer)
    assert client.post("/sign-out/").url == "/sign-in/"
    assert client.get("/designs/").status_code == 302
