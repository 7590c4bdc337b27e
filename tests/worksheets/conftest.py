import pytest

from tests.sheets import Worksheet


@pytest.fixture
def drip(make_project):
    return make_project("tank-to-drip")


@pytest.fixture
def sheet_of(designer_client):
    def sheet(project, name="segments", pipeline=0):
        if name in ("thrust", "surge"):
            url = f"/projects/{project.pk}/{'thrust-blocks' if name == 'thrust' else 'surge'}/"
        else:
            url = project.pipelines.all()[pipeline].get_absolute_url() + ("well/" if name == "tank" else "")
        return Worksheet(designer_client, url, name)

    return sheet


@pytest.fixture
def grid(sheet_of, drip):
    return sheet_of(drip)


@pytest.fixture
def file_of(designer_client):
    return lambda project: designer_client.get(f"/projects/{project.pk}/design.json").json()
