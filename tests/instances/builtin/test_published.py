import functools
import hashlib
import http.server
import threading
import zipfile

import numpy as np
import pytest

from hubopt import InputError, Problem, read_network
from hubopt.instances.build.estimates import straight_distances
from hubopt.instances.builtin import downloads
from hubopt.instances.builtin.downloads import Download, published_bytes
from hubopt.instances.builtin.published import PUBLISHED


@pytest.mark.parametrize("name", PUBLISHED)
def test_every_published_network_has_its_size_capacities_and_credit(data, name):
    problem = Problem(read_network(name), p=3, objective="congestion")
    assert len(problem.network) == PUBLISHED[name][1]
    assert problem.settings()["capacities"] == ("loose" if name.startswith("ap") else "generated")
    assert not problem.fixed_costs.any()
    assert problem.network.credit


def test_ap_gives_its_published_optimum(data):
    problem = Problem(read_network("ap25"))
    hubs, d = [1, 7, 17], problem.network.distances
    collect, transfer, distribute = problem.rates
    legs = [collect * d[:, [k]] + transfer * d[k, m] + distribute * d[[m]] for k in hubs for m in hubs]
    assert problem.p == 3
    assert (problem.network.flows * np.min(legs, axis=0)).sum() == pytest.approx(151080.66, abs=0.01)


@pytest.mark.parametrize(
    ("name", "kilometres", "centre"), [("cab25", 1.609, "Cincinnati"), ("tr81", 0.76, "Ankara")]
)
def test_names_and_coordinates_fit_the_published_distances(data, name, kilometres, centre):
    network = read_network(name)
    lines = straight_distances(network.coordinates, geographic=True)
    assert lines.sum(axis=1) == pytest.approx(network.distances.sum(axis=1) * kilometres, rel=0.12)
    assert network.names[network.ids.index(network.defaults.centre)] == centre


def test_a_small_turkish_network_keeps_the_largest_cities_and_all_the_flow(data):
    network = read_network("tr10")
    assert network.ids == ("1", "6", "7", "16", "21", "33", "34", "35", "42", "63")
    assert network.flows.sum() == pytest.approx(67_803_927)


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A server on loopback with one archive, an empty cache and an empty data folder."""
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        archive.writestr("AP/10.3", "ten")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setattr(downloads, "SITE", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setattr(downloads, "_cache", lambda: tmp_path / "cache")
        monkeypatch.setenv("HUBOPT_DATA", str(tmp_path / "data"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield Download("set.zip", hashlib.sha256((tmp_path / "set.zip").read_bytes()).hexdigest(), "set.zip")
        server.shutdown()


def test_a_download_happens_once_and_only_the_cache_is_written(site, tmp_path):
    assert published_bytes("AP/10.3", site) == b"ten"
    (tmp_path / "set.zip").unlink()
    assert published_bytes("AP/10.3", site) == b"ten"
    assert not (tmp_path / "data").exists()


def test_a_wrong_checksum_is_refused_and_nothing_is_kept(site, tmp_path):
    with pytest.raises(InputError, match="checksum is wrong"):
        published_bytes("AP/10.3", site._replace(sha256="0" * 64))
    assert not list((tmp_path / "cache").iterdir())


def test_a_failed_download_says_which_file_to_put_where_and_that_works(site, tmp_path):
    gone, place = site._replace(path="gone.zip"), tmp_path / "data" / "set.zip"
    with pytest.raises(InputError) as caught:
        published_bytes("AP/10.3", gone)
    assert f"{downloads.SITE}gone.zip" in str(caught.value)
    assert str(caught.value).endswith(f"save it as {place}")
    place.parent.mkdir()
    (tmp_path / "set.zip").rename(place)
    assert published_bytes("AP/10.3", gone) == b"ten"
