from playwright.sync_api import expect

from designs.models import Operation

TABLE = "Gehäuse\nTeil;Nr;Seite;Hub [in];feed min;feed max\nG1;010;oben;0,5;60;1.200\nG1;020;oben;{};30;90\n"


def test_a_table_with_other_titles_is_mapped_corrected_and_imported(live_server, page_as, designer):
    page = page_as(designer)

    def upload(stroke, button):
        file = {"name": "liste.csv", "mimeType": "text/csv", "buffer": TABLE.format(stroke).encode("cp1252")}
        page.get_by_label("Spreadsheet").set_input_files(file)
        page.get_by_role("button", name=button).click()

    page.goto(f"{live_server.url}/parts/import/")
    upload("lang", "Preview")
    expect(page.get_by_role("alert")).to_contain_text("there is no column “operation”")
    expect(page.get_by_role("navigation", name="Main").locator("[aria-current]")).to_have_text("Parts")

    for letter, field in zip("ABCD", ("part", "operation", "side", "stroke"), strict=True):
        page.get_by_label(f"Read column {letter} as").select_option(field)
    page.get_by_role("button", name="Update the preview").click()
    expect(page.get_by_role("alert")).to_contain_text("“1.200” is ambiguous")

    page.get_by_label("Decimal mark").select_option("comma")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.get_by_role("alert")).to_contain_text("1 fault to correct")
    upload("1", "Preview the corrected file")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Imported liste.csv. Parts: 1 new.")).to_be_visible()
    assert list(Operation.objects.values_list("code", "stroke", "feed_max")) == [("010", 12.7, 1200), ("020", 25.4, 90)]
