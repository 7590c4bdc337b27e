"""What axe finds on a page."""

from axe_playwright_python.sync_playwright import Axe

EVERY_RULE = {"resultTypes": ["violations"]}
# On admin pages, preloading copies in stylesheets, which the content security policy forbids.
WCAG = EVERY_RULE | {"preload": False, "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}


def violations(page, rules=WCAG):
    return [
        f"{page.url}: {each['id']} at {each['nodes'][0]['html'][:200]}"
        for each in Axe().run(page, options=rules).response["violations"]
    ]
