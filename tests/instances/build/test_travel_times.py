import datetime as dt

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import hubopt
from support.command import run
from support.tables import DISTANCE_MATRIX, FLOWS, NODES, notes, read, refusal, rows_of, write

HOURS = [[0, 1.5, 26.25], [1.5, 0, 24], [26.25, 24, 0]]
VAN = "VAN,Van,38.5,43.4\n"


def square(a, b, c, zero="0"):
    return f",IST,ANK,IZM\nIST,{zero},{a},{b}\nANK,{a},{zero},{c}\nIZM,{b},{c},{zero}\n"


def long(a, b, c, header="time"):
    return f"from,to,{header}\nIST,ANK,{a}\nIST,IZM,{b}\nANK,IZM,{c}\n"


@pytest.mark.parametrize("layout", [square, long])
@pytest.mark.parametrize(
    ("cells", "unit"),
    [
        (("1.5", "26.25", "24"), ""),
        (("1:30", "26:15", "24:00"), "h"),
        (("01:30", "26:15:00", "24:00 h"), "h"),
        (("0 days 01:30:00", "1 days 02:15:00", '"1 day, 0:00:00"'), "h"),
        (("1h30", "1 day 2 hours 15 mins", "24 h"), "h"),
        (('"1,5 h"', '"26,25 hours"', "24h"), "h"),
        (("1.5 min", "26.25 min", "24 mins"), "min"),
    ],
)
def test_times_are_read_as_people_write_them_and_one_way_holds_both_ways(tmp_path, layout, cells, unit):
    network = read(tmp_path, times=layout(*cells))
    assert network.times.tolist() == HOURS
    assert hubopt.Problem(network, 2).time_unit == unit


@pytest.mark.parametrize(
    "table",
    [
        square("1:30", "26:15", "24:00", zero="0:00"),
        square("1:30", "26:15", "24:00", zero="-"),
        "0:00,1:30,26:15\n1:30,0:00,24:00\n26:15,24:00,0:00\n",
        "IST,ANK,1:30\nIST,IZM,26:15\nANK,IZM,24:00\n",
        "from,to,km,Drive time\nistanbul,Ankara,9,1:30\nIST,IZM,9,26:15\nANK,IZM,9,24:00\n",
        "from,to,Departs,Hours\nIST,ANK,8:00,1.5\nIST,IZM,9:30,26.25\nANK,IZM,7:15,24\n",
    ],
)
def test_layouts_of_times(tmp_path, table):
    assert read(tmp_path, travel_times=table).times.tolist() == HOURS


@pytest.mark.parametrize("shown", ["h:mm", "[h]:mm", "hh:mm:ss"])
@pytest.mark.parametrize("epoch", [{}, {"date_1904": True}])
def test_a_workbooks_time_cells_are_hours_also_from_a_day_on(tmp_path, shown, epoch):
    with xlsxwriter.Workbook(tmp_path / "net.xlsx", epoch) as book:
        for name, text in (("nodes", NODES), ("flows", FLOWS)):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows_of(text)):
                sheet.write_row(number, 0, row)
        sheet = book.add_worksheet("Times")
        for number, row in enumerate(HOURS):
            sheet.write_row(number, 0, [hours / 24 for hours in row], book.add_format({"num_format": shown}))
    network = hubopt.read_network(tmp_path / "net.xlsx")
    assert network.times_fault == "" and network.times.tolist() == HOURS


def test_times_may_be_timedeltas_or_a_graph_over_a_network(tmp_path):
    network, spans = read(tmp_path), pd.to_timedelta([1.5, 26.25, 24], unit="h")
    frame = pd.DataFrame(
        {"origin": ["IST", "IST", "ANK"], "destination": ["ANK", "IZM", "IZM"], "time": spans}
    )
    matrix = (np.array(HOURS) * 60).astype("timedelta64[m]").astype("timedelta64[s]")
    graph = nx.Graph(
        [(a, b, {"weight": dt.timedelta(seconds=t.total_seconds())}) for a, b, t in frame.values]
    )
    for times in (frame, matrix, graph):
        assert hubopt.read_network(network, times=times).times.tolist() == HOURS


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            long("1:30", "90", "2:00"),
            'row 3: time "90" is spelt differently from "1:30" in row 2, so the unit',
        ),
        (long("1:30", "1.5h", "2:00"), 'row 3: time "1.5h" is spelt differently from "1:30" in row 2. Write'),
        (long("90 min", "80 min", "2 h"), 'row 4: time "2 h" is spelt differently from "90 min" in row 2.'),
        (
            long("2", "3", "90 min"),
            'row 4: time "90 min" is spelt differently from "2" in row 2, so the unit',
        ),
        (long("1:30", "-0:45", "2:00"), 'row 3: time "-0:45" is negative.'),
        (long("1:30", "-1 days +23:00:00", "2:00"), 'row 3: time "-1 days +23:00:00" is negative.'),
        (long("1", "-2", "3"), 'row 3: time "-2" is negative.'),
        (long("1:30", "1:75", "2:00"), 'row 3: time "1:75" needs minutes and seconds from 00 to 59.'),
        (long("1:30", "", "2:00"), "row 3: the time is missing."),
        (square("1:30", "2:00", "soon"), 'row 3, column "IZM": time "soon" is not a number.'),
        (
            square("1:30", "2:00", ""),
            'row 3: "ANK" (Ankara) has a time here, but the one to "IZM" (İzmir) is',
        ),
        (
            square(1, 2, 3, zero=1),
            'row 2: the time from "IST" (İstanbul) to "IST" (İstanbul) must be 0, not 1.',
        ),
        (
            long(1, 2, 3) + "Ankra,IST,1\n",
            'row 5: origin "Ankra" is not in nodes.csv. Did you mean "Ankara"?',
        ),
        (
            square(1, 2, 3).replace("ANK", "Ankra"),
            'row 3: "Ankra" is not in nodes.csv. Did you mean "Ankara"?',
        ),
        (square(1, 2, 3).replace("\nANK", "\nAnkra"), 'row 3: "Ankra" is not in nodes.csv.'),
        (long(1, 2, 3) + "IST,ANK,4\n", "row 5: two different times from"),
    ],
)
def test_a_fault_stops_a_named_table_at_once_and_a_found_one_only_if_times_are_asked_about(
    tmp_path, table, message
):
    network, message = read(tmp_path, times=table), f"times.csv, {message}"
    assert network.times is None and message in network.times_fault and "is not used" in notes(network)
    assert hubopt.evaluate(hubopt.Problem(network, 1), assignments=dict.fromkeys(network.ids, "IST")).cost > 0
    for asked in ({"objective": "longest"}, {"limit": {"longest": 9}}, {"promise": 3}):
        with pytest.raises(hubopt.InputError) as caught:
            hubopt.Problem(network, 2, **asked)
        assert message in str(caught.value)
    assert message in refusal(tmp_path, {"times": tmp_path / "times.csv"})


def test_an_unreadable_or_doubled_table_of_times_stops_nothing(tmp_path):
    assert read(tmp_path, times="").times_fault == "times.csv is empty."
    assert (
        "could each be the times" in read(tmp_path, times=long(1, 2, 3), durations=long(1, 2, 3)).times_fault
    )


def test_a_table_named_times_that_was_the_distances_still_is(tmp_path):
    cells = 453, 482, 585
    for header, options in (("distance", {}), ("time", {"column": "distance=time"})):
        network = read(tmp_path, options, times=long(*cells, header))
        assert (network.distances.tolist(), network.times, network.times_fault) == (DISTANCE_MATRIX, None, "")
    both = read(tmp_path, times=long("453,1.5", "482,26.25", "585,24", "km,hours"))
    assert (both.distances.tolist(), both.times.tolist()) == (DISTANCE_MATRIX, HOURS)
    as_before = read(
        tmp_path, times=None, distances=long(*cells), options={"distances": tmp_path / "distances.csv"}
    )
    assert as_before.distances.tolist() == DISTANCE_MATRIX


def test_times_compete_with_no_other_table(tmp_path):
    network = read(
        tmp_path, flows=None, export=FLOWS, times=long(1.5, 26.25, 24), opening_times="id,opens\nIST,8"
    )
    assert (network.flows.sum(), network.times.tolist()) == (2057, HOURS)


def test_clock_times_are_no_distances_but_stand_in_for_them_where_there_are_none(tmp_path):
    table = square("1:30", "26:15", "24:00", zero="0:00")
    assert 'distances.csv, row 2: "1:30" and the like are times' in refusal(
        tmp_path, nodes=None, distances=table
    )
    network = hubopt.read_network(tmp_path, times=tmp_path / "distances.csv")
    assert sorted(network.times[0]) == sorted(network.distances[0]) == [0, 1.5, 24]
    assert "the times of distances.csv stand in" in notes(network)


def test_times_over_an_example_change_nothing_else_and_may_list_more_places():
    plain = hubopt.read_network("turkey")
    labels = [*plain.names, "Atlantis"]
    hours = np.pad(plain.distances / 70, (0, 1), constant_values=9) * (1 - np.eye(len(labels)))
    network = hubopt.read_network("turkey", times=pd.DataFrame(hours, labels, labels).iloc[::-1])
    assert np.array_equal(network.times, plain.distances / 70) and network.defaults == plain.defaults
    assert np.array_equal(network.distances, plain.distances) and "Warning" not in notes(network)
    assert 'places not used, as turkey lacks them: "Atlantis"' in notes(network)
    assert np.array_equal(hubopt.read_network(network, detour=1.2).times, network.times)


def test_a_numbered_matrix_serves_a_part_of_its_network(tmp_path):
    ids, hours = range(1, 13), np.abs(np.subtract.outer(range(12), range(12))) / 2
    pd.DataFrame(hours, ids, ids).to_csv(tmp_path / "all.csv")
    part = hubopt.Network(("2", "5", "9"), np.ones((3, 3)), 1 - np.eye(3))
    assert hubopt.read_network(part, times=tmp_path / "all.csv").times[0].tolist() == [0, 1.5, 3.5]


def test_a_node_that_is_called_back_has_its_times_or_is_said_to_lack_them(tmp_path):
    short, path = long(1.5, 26.25, 24), tmp_path / "hours.txt"
    path.write_text(whole := short + "VAN,IST,7\nVAN,ANK,8\nVAN,IZM,9\n")
    plain = read(tmp_path / "plain", nodes=NODES + VAN)
    for network in (
        read(tmp_path / "net", nodes=NODES + VAN, times=whole),
        hubopt.read_network(plain, times=path),
    ):
        assert network.times.tolist() == HOURS
        assert hubopt.Problem(network, 2, require="Van").times[3].tolist() == [7, 8, 9, 0]
    lacking = read(tmp_path / "net", nodes=NODES + VAN, times=short)
    assert hubopt.Problem(lacking, 2, require="Van").network.times is None
    with pytest.raises(hubopt.InputError, match=r'nodes.csv, row 5: "VAN" \(Van\) has no time in times.csv'):
        hubopt.Problem(lacking, 2, require="Van", objective="longest")


def test_junctions_need_no_times(tmp_path):
    links = "from,to,km\nIST,J,100\nANK,J,100\nIZM,J,100\n"
    network = read(tmp_path, links=links, times=long(4, 4, 4))
    assert network.times[3].tolist() == [2, 2, 2, 0] and "estimated from its distances" in notes(network)


def test_times_that_do_not_fit_the_distances_get_a_warning():
    plain = hubopt.read_network("turkey")
    hours = 0.5 + plain.distances / 70 - 0.5 * np.eye(len(plain))
    assert "Warning" not in notes(hubopt.read_network(plain, times=hours))
    for factor in (60, 1 / 24):
        odd = hours.copy()
        odd[0, 5] *= factor
        text = notes(hubopt.read_network(plain, times=odd))
        assert f'doesn\'t fit the distance for 1 pair. From "{plain.ids[0]}"' in text
    dotted = np.floor(hours) + np.floor(hours % 1 * 60) / 100
    assert "no time has decimals over .59" in notes(hubopt.read_network(plain, times=dotted))


def test_check_says_how_times_were_read_and_which_options_are_idle(tmp_path):
    write(
        tmp_path,
        nodes=NODES,
        flows=FLOWS,
        distances=long(400, 480, 560, "km"),
        times=long("5:00", "6:00", "7:00"),
    )
    said = run("check", tmp_path, "--speed", 70, "--direct-min-flow", 5).stdout
    assert "times.csv gives the travel times in hours" in said
    assert "Times:       5 to 7 h, at a typical speed of 80 km in 1 h" in said
    assert "--speed is ignored" in said and "--direct-min-flow is ignored" in said
    said = run("check", tmp_path, "--direct", 1, "--direct-min-flow", 1201, "--time-unit", "minutes").stdout
    assert "No pair may go direct: --direct-min-flow is 1,201, and the largest flow is 1,200." in said
    assert "--time-unit minutes is only a label" in said
    assert "No pair" not in run("check", tmp_path, "--direct", 1, "--direct-min-flow", 1200).stdout
    done = run("check", write(tmp_path, times=long(1, -2, 3)))
    assert (
        done.returncode == 0
        and "Warning: a run that asks about times will stop. times.csv, row 3" in done.stdout
    )
