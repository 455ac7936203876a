"""Fixtures. Every database is real, and a test that uses one runs on SQLite and PostgreSQL."""

import shutil
from contextlib import closing

import hypothesis
import pytest
from click.testing import CliRunner

from tests.support import EVERYTHING, assembly, unavailable
from tests.support.api import Api
from tests.support.postgres import Postgres, find_binaries
from tests.support.records import GLASS
from tests.support.server import Server
from wallflux.app import create_app
from wallflux.cli import main
from wallflux.cli.common import prepare
from wallflux.services import Services
from wallflux.settings import Settings
from wallflux.storage.database import Database

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")

# Tests of files and figures, in which the database plays little part.
ON_ONE_DATABASE = (
    "tests/calculations/heat_flow/",
    "tests/calculations/test_cases.py",
    "tests/catalogue/tables/test_other_tables.py",
    "tests/catalogue/tables/test_tables.py",
    "tests/catalogue/test_typical.py",
    "tests/climates/",
    "tests/exchange/",
    "tests/test_stored.py",
    "tests/web/",
)


def pytest_collection_modifyitems(config, items):
    """Leave these to WALLFLUX_TEST_EVERYTHING: their run on PostgreSQL, the tests marked slow, and
    all but the first of a file's stories in a browser.
    """
    stories = [item for item in items if "visit" in getattr(item, "fixturenames", ())]
    quick = [item for item in reversed(stories) if not item.get_closest_marker("slow")]
    later_stories = set(stories) - set({item.path: item for item in quick}.values())

    def is_left_out(item):
        given = item.callspec.params if hasattr(item, "callspec") else {}
        is_second = given.get("backend") == "postgresql" and item.nodeid.startswith(ON_ONE_DATABASE)
        return is_second or item in later_stories or item.get_closest_marker("slow")

    if not EVERYTHING:
        config.hook.pytest_deselected(items=list(filter(is_left_out, items)))
        items[:] = [item for item in items if not is_left_out(item)]


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def backend(request):
    return request.param


@pytest.fixture(scope="session")
def postgres():
    if not find_binaries():
        unavailable("PostgreSQL")
    with closing(Postgres(fsync=False)) as cluster:
        yield cluster


def prepared(url):
    with closing(Database(url)) as database:
        prepare(database)
    return url


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    file = tmp_path_factory.mktemp("template") / "wallflux.db"
    prepared(f"sqlite:///{file}")
    return file


@pytest.fixture(scope="session")
def postgres_template(postgres):
    return prepared(postgres.new_database())


@pytest.fixture
def sqlite_url(sqlite_template, tmp_path):
    return f"sqlite:///{shutil.copy(sqlite_template, tmp_path / 'wallflux.db')}"


@pytest.fixture
def postgres_url(postgres, postgres_template):
    url = postgres.new_database(postgres_template)
    yield url
    postgres.drop(url)


@pytest.fixture
def url(backend, request):
    return request.getfixturevalue("sqlite_url" if backend == "sqlite" else "postgres_url")


@pytest.fixture
def empty_url(backend, request, tmp_path):
    if backend == "sqlite":
        return f"sqlite:///{tmp_path / 'new' / 'empty.db'}"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture(scope="session", autouse=True)
def _own_data_folder(tmp_path_factory):
    """Keep a default signing key out of the developer's home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture
def open_api(tmp_path):
    """Return a function that opens the application on a database, with these settings."""
    opened = []

    def open_one(url, **settings):
        opened.append(
            Services.open(
                Settings(url, **{"access": "open", "signing_key_file": tmp_path / "key"} | settings)
            )
        )
        return Api(create_app(opened[-1]), opened[-1])

    yield open_one
    for services in opened:
        services.close()


@pytest.fixture
def api(open_api, url):
    """The keyless local client of a database of its own."""
    return open_api(url)


@pytest.fixture
def admin(api):
    return api.acting_as("admin")


@pytest.fixture
def records(api):
    """Five records, of which the first is of a saved assembly and has a retry key."""
    saved = api.post("/v1/assemblies", assembly({"material_id": "wood", "thickness": 0.1}))
    by_id = {"assembly_id": saved["id"], "outside_temperature": 0, "inside_temperature": 20}
    first = api.calculate(by_id, headers={"Idempotency-Key": "first"})
    return [first, *(api.calculate(GLASS) for _ in range(4))]


@pytest.fixture(scope="session")
def engine(backend, request, tmp_path_factory):
    """Like `api`, but shared: for tests that only calculate, and leave the catalogue alone."""
    if backend == "sqlite":
        file = tmp_path_factory.mktemp("shared") / "wallflux.db"
        url = f"sqlite:///{shutil.copy(request.getfixturevalue('sqlite_template'), file)}"
    else:
        template = request.getfixturevalue("postgres_template")
        url = request.getfixturevalue("postgres").new_database(template)
    with closing(Services.open(Settings(url, access="open", log_level="error"))) as services:
        yield Api(create_app(services), services)


@pytest.fixture
def command(url, tmp_path):
    """Return a function that runs `wallflux ...` on the test's database."""

    def run(*arguments, exit_code=0, url=url, **options):
        words = [str(argument) for argument in arguments]
        environment = {
            "WALLFLUX_DATABASE_URL": url,
            "WALLFLUX_SIGNING_KEY_FILE": str(tmp_path / "key"),
        }
        result = CliRunner().invoke(main, words, env=environment, catch_exceptions=False, **options)
        assert result.exit_code == exit_code, result.output
        return result

    return run


@pytest.fixture
def start_server(tmp_path):
    """Return a function that starts a real server. All are killed afterwards."""
    servers = []

    def start(url, wait=True, **options):
        servers.append(Server(url, tmp_path / f"server-{len(servers)}.log", **options))
        return servers[-1].wait_until_ready() if wait else servers[-1]

    yield start
    for server in servers:
        server.kill()
