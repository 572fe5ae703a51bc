"""A network reads back the same from every form, and no bytes give anything but an InputError."""

import contextlib
import csv
import io
import random
import unicodedata
import zipfile

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from hubopt import InputError, read_network
from support.tables import FLOWS, NODES, write, write_workbook

IDS = {
    "codes": ["IST", "NA", "007", "None", "TO", "ALL", "X", "TRUE"],
    "numbers": ["34", "6", "35", "1", "81", "16", "42", "7"],
    "counted": [str(node) for node in range(1, 9)],
    "names": ["İzmir", "Şile", "St. Louis", "Köln", "Adana, Seyhan", "São Paulo", "Ağrı", "Côte d'Or"],
}
HEADERS = {
    "origin": ["origin", "From", "ORIGIN ID", "source"],
    "destination": ["destination", "To", "DEST", "Destination city"],
    "flow": ["flow", "Volume", "count", "Annual demand (t)"],
    "distance": ["distance", "KM", "Distance (km)"],
    "id": ["id", "Code", "IATA"],
    "capacity": ["capacity", "Capacity [t]"],
}
SPELLINGS = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\xa0", ","), ("'", ".")]


def pair_rows(role, ids, matrix, layout, chance):
    n, number = len(ids), matrix.tolist()
    if layout == "long":
        pairs = [(i, j) for i in range(n) for j in range(n) if matrix[i, j] and (role == "flow" or i < j)]
        rows = [[ids[i], ids[j], number[i][j]] for i, j in chance.sample(pairs, len(pairs))]
        if role == "flow" and chance.random() < 0.5:
            rows.append(["Total", "", matrix.sum()])
        order = chance.sample(range(3), 3)
        header = [chance.choice(HEADERS[key]) for key in ("origin", "destination", role)]
        return [[row[column] for column in order] for row in (header, *rows)]
    if role == "distance":
        side, fill = chance.choice([0, 1, -1]), chance.choice(["", 0.0])
        number = [[fill if (i - j) * side > 0 else number[i][j] for j in range(n)] for i in range(n)]
    if layout == "bare":
        return number
    down, across = chance.sample(range(n), n), chance.sample(range(n), n)
    rows = [[chance.choice(["", "from/to", "id"]), *(ids[j] for j in across)]]
    rows += [[ids[i], *(number[i][j] for j in across)] for i in down]
    if role == "flow" and chance.random() < 0.5:
        rows = [[*rows[0], "Total"], *([*row, sum(row[1:])] for row in rows[1:])]
        rows.append(["Total", *(sum(column) for column in list(zip(*rows[1:], strict=True))[1:])])
    return rows


def decorated(rows, chance):
    titles = chance.choice([[], [["Plan for 2025"], []], [[], ["Network export"], ["Prepared: March"]]])
    gap = chance.randrange(1, len(rows) + 1)
    footer = chance.choice([[], [[], ["Source: sales ledger"]]])
    return [*titles, *rows[:gap], *[[]] * chance.choice([0, 0, 1]), *rows[gap:], *footer]


def as_file(rows, chance):
    group, mark = chance.choice(SPELLINGS)

    def spelled(cell):
        if isinstance(cell, str):
            return cell
        return f"{cell:,.2f}".translate({ord(","): group, ord("."): mark})

    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=chance.choice(",;\t|"), lineterminator=chance.choice(["\n", "\r\n", "\r"])
    )
    width = max(map(len, rows)) * chance.choice([0, 1])
    writer.writerows([*map(spelled, row), *[""] * (width - len(row))] for row in rows)
    encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1254"])
    form = "NFC" if encoding == "cp1254" else chance.choice(["NFC", "NFD"])
    return unicodedata.normalize(form, text.getvalue()).encode(encoding)


@settings(max_examples=400)
@given(
    seed=st.integers(0, 2**32),
    n=st.integers(3, 8),
    kind=st.sampled_from(sorted(IDS)),
    layouts=st.tuples(*[st.sampled_from(["long", "matrix", "bare"])] * 2),
    workbook=st.integers(0, 4).map(lambda draw: draw == 0),
)
def test_a_network_reads_back_the_same_from_any_form(tmp_path_factory, seed, n, kind, layouts, workbook):
    chance, numbers, ids = random.Random(seed), np.random.default_rng(seed), IDS[kind][:n]
    flows = (numbers.lognormal(6, 2, (n, n)) * (numbers.random((n, n)) < 0.8)).round(2)
    flows[np.arange(n), np.roll(np.arange(n), 1)] = 100.25
    distances = np.triu(numbers.uniform(1, 3000, (n, n)).round(2), 1)
    distances += distances.T
    capacities = numbers.uniform(1, 1e6, n).round(2)
    header = [chance.choice(HEADERS[role]) for role in ("id", "capacity")]
    tables = {
        "nodes": [header, *([*row] for row in zip(ids, capacities.tolist(), strict=True))],
        "flows": pair_rows("flow", ids, flows, layouts[0], chance),
        "distances": pair_rows("distance", ids, distances, layouts[1], chance),
    }
    tables = {name: decorated(rows, chance) for name, rows in tables.items()}
    folder = tmp_path_factory.mktemp("forms")
    if workbook:
        source = write_workbook(folder / "plan.xlsx", **tables)
    else:
        source = write(folder, **{name: as_file(rows, chance) for name, rows in tables.items()})

    network = read_network(source)

    assert [unicodedata.normalize("NFC", node) for node in network.ids] == ids
    assert np.array_equal(network.flows, flows)
    assert np.array_equal(network.distances, distances)
    assert np.array_equal(network.capacities, capacities)


@given(seed=st.integers(0, 2**32), kind=st.sampled_from(sorted(IDS)), long=st.booleans())
def test_a_network_reads_back_the_same_from_frames(seed, kind, long):
    numbers, ids = np.random.default_rng(seed), IDS[kind]
    flows, points = numbers.lognormal(0, 3, (8, 8)), numbers.uniform(-80, 80, (8, 2))
    nodes = pd.DataFrame({"id": ids, "lng": points[:, 0], "lat": points[:, 1]})
    frame = pd.DataFrame(flows, index=ids, columns=ids).sample(frac=1, random_state=seed % 100)
    if long:
        frame = frame.stack().rename_axis(["from", "to"]).rename("volume")

    network = read_network(nodes=nodes, flows=frame)

    assert network.ids == tuple(ids)
    assert np.array_equal(network.flows, flows)
    assert np.array_equal(network.coordinates, points)


SAMPLES = [
    NODES,
    FLOWS,
    "from,IST,ANK,IZM,Total\nIST,0,1,2,3\nANK,3,0,4,7\nIZM,5,6,0,11\nTotal,8,7,6,21\n",
    "0;1,5;2\n3;0;4\n5;6;0\n",
    "origin,destination,distance,one_way\nIST,ANK,4,no\nANK,IZM,5,yes\nIZM,IST,6,\n",
    "id,x,y,capacity,fixed_cost,candidate,population\nIST,1,2,3,4,yes,5\nANK,6,7,,,,8\nIZM,0,0,0,0,,0\n",
    "2\n0 1\n2 0\n0 3\n3 0\n",
    "3\n1 2\n3 4\n5 6\n1 2 3\n4 5 6\n7 8 9\n2\n3\n0.75\n2\n",
    "setting,value\np,2\ntransfer,0.5\n",
    "id,capacity\nIST,5\nANK,6\n",
]
PIECES = [*',;\t\n\r" .-:#0123²İ\x00\ufeff', "Total", "IST", "1e400", "nan", "id", "to", "1.234", "\n\n", ""]
ROLES = ["nodes", "flows", "distances", "links", "settings", "capacities", "alpha"]


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(0, 4))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(st.sampled_from(PIECES)) + text[start + draw(st.integers(0, 30)) :]
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8", "utf-16"])))[
        : draw(st.sampled_from([None, -1]))
    ]


@settings(max_examples=600)
@given(
    content=st.one_of(damaged(), st.binary(), st.lists(st.sampled_from(PIECES)).map("".join)),
    role=st.sampled_from(ROLES),
    with_nodes=st.booleans(),
)
def test_arbitrary_bytes_give_a_network_or_an_input_error(tmp_path_factory, content, role, with_nodes):
    tables = {"nodes": NODES if with_nodes else None, "flows": FLOWS, role: content}
    folder = write(tmp_path_factory.mktemp("bytes"), **tables)
    for source in (folder, folder / f"{role}.csv"):
        with contextlib.suppress(InputError):
            assert read_network(source).flows.sum() > 0


@settings(max_examples=150)
@given(seed=st.integers(0, 2**32), inside=st.booleans())
def test_a_damaged_workbook_gives_a_network_or_an_input_error(tmp_path_factory, seed, inside):
    chance = random.Random(seed)
    path = write_workbook(tmp_path_factory.mktemp("book") / "plan.xlsx", nodes=NODES, flows=FLOWS)

    def spoil(content):
        start = chance.randrange(len(content))
        noise = chance.choice([b"", b"9", b"<", b"ZZ", chance.randbytes(3)])
        return content[:start] + noise + content[start + chance.choice([0, 1, 3, 50, 10**6]) :]

    if inside:
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        victim = chance.choice([name for name in parts if name.startswith("xl/") and "theme" not in name])
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, spoil(content) if name == victim else content)
    else:
        path.write_bytes(spoil(path.read_bytes()))
    with contextlib.suppress(InputError):
        assert read_network(path).flows.sum() > 0
