import pytest

from support.tables import notes, read, refusal


def flows_of(*cells, delimiter=";"):
    pairs = [("IST", "ANK"), ("ANK", "IST"), ("IZM", "IST")]
    rows = [
        ("origin", "destination", "flow"),
        *((*pair, f'"{c}"') for pair, c in zip(pairs, cells, strict=True)),
    ]
    return "".join(delimiter.join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("cells", "delimiter", "expected"),
    [
        (("1.200,5", "1.234", "7"), ";", [1200.5, 1234, 7]),
        (("1,200.5", "1,234", "7"), ";", [1200.5, 1234, 7]),
        (("1.234.567", "1.234", "7"), "\t", [1234567, 1234, 7]),
        (("0,125", "1,234", "7"), ",", [0.125, 1.234, 7]),
        (("1.234", "5.678", "9.001"), ",", [1.234, 5.678, 9.001]),
        (("1,200", "850", "7"), ",", [1200, 850, 7]),
        (("1.200", "850", "7"), ";", [1200, 850, 7]),
        (("12000", "1.234", "7"), "\t", [12000, 1.234, 7]),
        (("1 200", "1\u202f234,5", "1'000"), ";", [1200, 1234.5, 1000]),
        (("12,34,567", "1.5E+3", "+7"), ";", [1234567, 1500, 7]),
        (("$1,200.50", "$ 850", "7"), ",", [1200.5, 850, 7]),
        (("12 t", "850t", "７"), ",", [12, 850, 7]),
    ],
)
def test_the_column_shows_how_its_numbers_are_written(tmp_path, cells, delimiter, expected):
    assert read(tmp_path, flows=flows_of(*cells, delimiter=delimiter)).pairs.flow.tolist() == expected


@pytest.mark.parametrize(("cell", "delimiter"), [("1,200", ";"), ("1.200", "\t"), ("1.200", ",")])
def test_a_number_with_two_readings_is_a_question_that_decimal_settles(tmp_path, cell, delimiter):
    flows = flows_of(cell, "850", "7", delimiter=delimiter)
    message = refusal(tmp_path, flows=flows)
    assert f'flows.csv, row 2: flow "{cell}" may be' in message
    assert "--decimal comma" in message
    settled = [read(tmp_path, {"decimal": mark}, flows=flows).flows[0, 1] for mark in ("point", "comma")]
    assert settled == ([1.2, 1200] if "." in cell else [1200, 1.2])


def test_a_semicolon_alone_does_not_make_a_point_a_thousands_separator(tmp_path):
    assert "may be 1.234 (--decimal point)" in refusal(tmp_path, flows=flows_of("1.234", "5.678", "9.001"))


def test_a_reading_that_rests_on_the_delimiter_is_announced(tmp_path):
    network = read(tmp_path, flows=flows_of("1,200", "850", "7", delimiter=","))
    assert 'flow "1,200" is read as 1200' in notes(network)


def test_a_tables_other_columns_settle_the_mark(tmp_path):
    nodes = "id;lat;lon;capacity\nIST;41,0138;28,949;15.000\nANK;39,9;32,8;900\nIZM;38,4;27,1;2.500\n"
    network = read(tmp_path, nodes=nodes)
    assert network.capacities.tolist() == [15000, 900, 2500]
    assert network.coordinates[0].tolist() == [28.949, 41.0138]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("-5", '"-5" is negative'),
        ("(5)", '"(5)" is negative'),
        ("inf", '"inf" is infinite'),
        ("1e999", '"1e999" is infinite'),
        ("1e300", '"1e300" is above the limit'),
        ("nan", '"nan" is not a number'),
        ("12k", '"12k" is not a number'),
        ("5%", '"5%" is not a number'),
        ("1.2.2024", '"1.2.2024" is not a number'),
        ("2,5", '"2,5" doesn\'t fit the other numbers, which have a decimal point'),
    ],
)
def test_a_wrong_number_is_named_with_its_row_and_cause(tmp_path, cell, cause):
    assert f"flows.csv, row 3: flow {cause}" in refusal(tmp_path, flows=flows_of("1.5", cell, "7.5"))


def test_mixed_units_are_refused(tmp_path):
    assert 'row 3: flow "850 kg" has another unit' in refusal(tmp_path, flows=flows_of("12 t", "850 kg", "7"))


def test_degrees_may_have_minutes_and_a_compass_point(tmp_path):
    nodes = "id;lat;lon\nIST;41°30'36\"N;28.5° W\nANK;S 39.9;32,854\nIZM;−38.4;27°E\n"
    coordinates = read(tmp_path, nodes=nodes).coordinates
    assert coordinates.ravel().tolist() == pytest.approx([-28.5, 41.51, 32.854, -39.9, 27, -38.4])
