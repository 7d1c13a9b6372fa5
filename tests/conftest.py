import pytest
from checkout import ROOT
from gnuradio import mimopilot as mp
from hypothesis import HealthCheck, settings
from processes import skip_unless_ci

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

SHARED_DATA = ROOT.parent / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        skip_unless_ci("the real captures are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=mp.kernel.vector_targets())
def vector_target(request):
    """Runs a test on each instruction set that this machine has, and the portable one."""
    mp.kernel.use_vector_target(request.param)
    yield request.param
    mp.kernel.use_vector_target("")


@pytest.fixture(scope="session")
def plain_campaign(tmp_path_factory):
    """The sweep of campaigns.py, run by one worker without interruption."""
    from campaigns import run

    return run(tmp_path_factory.mktemp("plain-campaign"))
