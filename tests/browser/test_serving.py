"""What any installation must do. `make wheel-check` runs this file against a wheel."""

import re

import psutil
from playwright.sync_api import expect

from mrvcore.economics import Scenario, advise
from mrvcore.ui.frame import PAGES
from tests.browser.harness import PHONE, serve


def test_a_sub_page_link_on_a_server_that_has_just_started(open_tab):
    with serve() as fresh:
        tab = open_tab("economics?price=80", fresh)
        tab.says(advise(Scenario(price=80)).summary)
        expect(tab.page.get_by_test_id("stSidebar")).to_have_count(0)
        tab.go("Explore")
        tab.says("With 100 samples")
        expect(tab.page).to_have_url(f"{fresh.url}/?price=80")


def test_on_a_phone_the_inputs_unfold_and_stay_open(open_tab):
    tab = open_tab("economics", width=PHONE)
    tab.says("Revisit 417")
    area = tab.page.get_by_role("textbox", name="Area, ha")
    expect(area).to_be_hidden()
    tab.page.get_by_text("Change the inputs").click()
    tab.type("Area, ha", "4000")
    tab.says("Revisit 360")
    expect(area).to_be_visible()


def test_the_next_steps_lead_from_explore_to_the_checks(open_tab):
    tab, name = open_tab("?price=80"), "explore"
    while name != "stress":
        tab.says(".")
        tab.page.locator(".st-key-next-step a").click()
        name = PAGES[name].next_page
        expect(tab.page).to_have_url(re.compile(rf"/{name}\?price=80$"))


def test_a_pilot_s_variogram_leads_to_designs_and_kriging_has_its_lesson(open_tab):
    tab = open_tab("land")
    tab.says("tell you nothing of each other")
    tab.page.get_by_role("button", name="Try the designs on land like this").click()
    tab.says("Take")
    expect(tab.page.get_by_text("a compact patch is about")).to_be_visible()

    tab = open_tab("learn?lesson=8")
    tab.page.get_by_text("Just show me").click()
    expect(tab.page.get_by_text("where its variogram is right")).to_be_visible()


def test_it_listens_on_loopback_alone_and_has_its_theme(open_tab, server):
    sockets = psutil.Process(server.pid).net_connections()
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}
    tab = open_tab("samples")
    tab.says("The mean is")
    button = tab.page.get_by_role("button", name="Download the report")
    expect(button).to_have_css("background-color", "rgb(11, 106, 162)")
    assert b"synthetic_samples.csv" in tab.download("Download the report")
