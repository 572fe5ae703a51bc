import pytest

import hubopt
from support.report_networks import awkward_network


@pytest.fixture(scope="module")
def frontier():
    return hubopt.solve(hubopt.Problem(awkward_network(), 2, require=["</script>", "東京"]), points=5)


def test_a_frontier_shows_its_names_as_text_and_says_what_is_proven(frontier):
    shown = frontier._repr_html_()
    assert "東京, &lt;/script&gt;" in shown and "</script>" not in shown
    assert f"Design {frontier.knee().id} is suggested" in shown and "<p>Proven" in shown
    assert shown.count("<td>True</td>") == 1 and f"<td>{len(frontier)}</td>" in shown
    assert "of 1 hub set, proven" in repr(frontier)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda f: f.design("1"), "no design '1'"),
        (lambda f: f.design(1.5), "no design 1.5"),
        (lambda f: f.problem.replace(transfers=1), 'Did you mean "transfer"'),
        (lambda f: f.problem.with_hubs(f.knee()), "such as design.hubs, not Design"),
        (lambda f: f.problem.with_hubs([]), "at least one site"),
        (lambda f: hubopt.write_result(f.knee(), "out"), "takes the frontier.*not Design"),
        (lambda f: hubopt.write_result(f, None), "folder must be a path"),
        (lambda f: hubopt.read_result(f), "result must be a path, not Frontier"),
        (lambda f: hubopt.write_report(f, "."), "it is a folder"),
        (lambda f: hubopt.write_report(f, "report.pdf"), "use hubopt export"),
        (lambda f: hubopt.draw_map(f.knee(), tiles="cartodbpositron"), "tiles must be true or false"),
    ],
)
def test_a_mistake_gets_a_message_and_writes_nothing(frontier, tmp_path, monkeypatch, mistake, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(hubopt.InputError, match=message):
        mistake(frontier)
    assert not list(tmp_path.iterdir())


def test_a_tilde_is_the_home_folder(frontier, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    hubopt.write_result(frontier, "~/run")
    hubopt.write_report(hubopt.read_result("~/run"), "~/run/report.html")
    assert {"result.json", "report.html"} < {path.name for path in (tmp_path / "run").iterdir()}
