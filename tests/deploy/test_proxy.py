"""deploy/nginx.conf, in a real nginx, in front of the real server."""

from urllib.parse import quote, urlencode

import httpx
import pytest

from tests.conftest import load_files
from tests.deploy.conftest import program

AWKWARD_ID = "RU\\NLR/a//b 1%2F?"
RECORD = f"LDR 00000nz##a2200000n##4500\n001 {AWKWARD_ID}\n151 ##$aБалатон, озеро (Венгрия)\n"
CONFIGURATION = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    server {{ listen 127.0.0.1:{port}; include sverka.conf; location /bare/ {{ proxy_pass {upstream}/; }} }}
}}
"""


@pytest.fixture(scope="module")
def site(deploy, serving, running, free_port, tmp_path_factory):
    nginx = program("nginx")
    folder = tmp_path_factory.mktemp("proxy")
    (folder / "records.txt").write_text(RECORD, encoding="utf-8")
    with serving(load_files(str(folder / "db"), [folder / "records.txt"]), folder / "sverka.log") as upstream:
        port = free_port()
        (folder / "sverka.conf").write_text(
            (deploy / "nginx.conf").read_text().replace("http://127.0.0.1:8000", upstream)
        )
        (folder / "nginx.conf").write_text(CONFIGURATION.format(port=port, upstream=upstream))
        url = f"http://127.0.0.1:{port}/authorities"
        with running([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"], f"{url}/health", folder / "nginx.log"):
            yield url


def get(url, **options):
    return httpx.get(url, timeout=60, **options)


def test_the_manifests_links_lead_back_through_the_proxy(site):
    manifest = get(f"{site}/reconcile", headers={"X-Forwarded-Host": "localhost:1"}).json()
    services = [*manifest["suggest"].values(), manifest["extend"]["propose_properties"]]
    links = [service["service_url"] + service["service_path"] + "?prefix=a&type=place" for service in services]
    links += [manifest[part]["url"].replace("{{id}}", quote(AWKWARD_ID, safe="")) for part in ("view", "preview")]
    for link in links:
        assert link.startswith(f"{site}/")
        assert get(link).status_code == 200, link


def test_an_id_passes_unchanged(site):
    assert get(f"{site}/records/{quote(AWKWARD_ID, safe='')}").json()["id"] == AWKWARD_ID


def test_the_bare_path_leads_to_the_page_and_metrics_stay_inside(site):
    assert get(f"{site}?q=x").headers["location"] == "/authorities/?q=x"
    assert get(f"{site}/metrics").status_code == 404


def test_an_upload_may_pass_nginxs_own_limit(site):
    content = "Балатон, озеро\n".encode() * 80_000
    assert httpx.post(f"{site}/lists", content=content, timeout=120).status_code == 201


def test_with_no_token_nothing_can_be_proposed_through_a_proxy(site):
    for root in (site, site.replace("/authorities", "/bare")):  # the second is nginx with no settings of ours
        assert get(f"{root}/check?q=Хевиз").status_code == 200
        reply = httpx.post(
            f"{root}/candidates?q=Хевиз", headers={"X-Forwarded-For": "127.0.0.1"} if root == site else {}
        )
        assert reply.status_code == 403 and "not through a proxy" in reply.json()["error"]


def test_the_pages_work_and_never_leave_the_sub_path(site):
    from playwright.sync_api import expect, sync_playwright

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program("chromium")) as browser:
        page, replies = browser.new_page(), []
        page.on("response", lambda reply: replies.append((reply.url, reply.status)))
        record = f"/ui/record?{urlencode({'id': AWKWARD_ID})}"
        for path in ("?q=Balaton", record, "/ui/browse", "/ui/check", "/ui/lists"):
            page.goto(site + path)
            expect(page.locator("main")).to_have_attribute("aria-busy", "false", timeout=60_000)
            if path not in ("/ui/check", "/ui/lists"):
                expect(page.locator("main")).to_contain_text("Балатон")
            links = page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
            assert [link for link in links if link.startswith("http://127.") and not link.startswith(site)] == []
    assert [(url, status) for url, status in replies if status >= 400 or not url.startswith(site)] == []
