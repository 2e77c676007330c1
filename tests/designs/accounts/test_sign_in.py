from tests.cast import PASSWORD


def test_pages_send_strangers_to_sign_in_and_back(client, design):
    address = design.get_absolute_url()
    assert client.get(address).url == f"/sign-in/?next={address}"
    assert client.post("/sign-in/", {"username": "designer", "password": PASSWORD, "next": address}).url == address
    assert client.get(address).status_code == 200


def test_a_form_sent_after_the_session_has_ended_leads_back_to_its_page_with_its_text(pages_as, review, approver):
    client, page = pages_as(approver), review.get_absolute_url()
    client.get(page)
    client.session.flush()
    browser = {"Accept": "text/html", "Referer": f"http://testserver{page}"}
    sign_in = client.post(f"{page}reject/", {"comment": "Too <b>dear"}, headers=browser, follow=True)
    assert "nothing was saved" in sign_in.text
    back = client.post("/sign-in/", {"username": "approver", "password": PASSWORD, **sign_in.wsgi_request.GET.dict()})
    assert back.url == page
    assert "Too &lt;b&gt;dear" in client.get(page).text
    assert not review.decisions.exists()


def test_a_wrong_password_is_explained(client, viewer):
    assert "correct username and password" in client.post("/sign-in/", {"username": "viewer", "password": "no"}).text


def test_signing_out(pages_as, viewer):
    client = pages_as(viewer)
    assert client.post("/sign-out/").url == "/sign-in/"
    assert client.get("/designs/").status_code == 302
    assert client.post("/sign-out/").url == "/sign-in/"


def test_a_name_signs_in_and_is_locked_out_in_any_letter_case(client, viewer):
    def attempt(name, password):
        return client.post("/sign-in/", {"username": name, "password": password}).status_code

    assert attempt("VIEWER", PASSWORD) == 302
    for name in ("viewer", "Viewer", "vIewer", "viEwer", "vieWer"):
        attempt(name, "wrong")
    assert attempt("vieweR", PASSWORD) == 429
