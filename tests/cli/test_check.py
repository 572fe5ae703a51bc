from support.command import run
from support.tables import FLOWS, NODES, write


def test_check_says_which_column_took_which_role_with_counts_and_totals(tmp_path):
    flows = "date,From,To,Pallets\nMay,IST,ANK,1200\nMay,ANK,IZM,34\n"
    done = run("check", write(tmp_path, nodes=NODES, flows=flows))
    assert done.returncode == 0
    assert (
        'flows.csv: 2 rows of origin from "From", destination from "To", flow from "Pallets".' in done.stdout
    )
    assert 'columns not used: "date"' in done.stdout
    assert "1,234 over 2 pairs" in done.stdout
    assert done.stdout.endswith("No errors and no warnings.\n")


def test_check_lists_all_problems_beside_how_it_read_and_exits_with_2(tmp_path):
    done = run("check", write(tmp_path, nodes=NODES.replace("39.9", "139.9"), flows=FLOWS + "Ankra,IST,-4\n"))
    assert done.returncode == 2
    assert "The input has 3 problems" in done.stderr
    assert "nodes.csv: 3 rows of id, name, latitude, longitude." in done.stdout


def test_check_warns_of_fixed_costs_out_of_scale(tmp_path):
    done = run("check", write(tmp_path, nodes=NODES, flows=FLOWS, fixed_costs="1\n1\n1\n"))
    assert done.returncode == 0
    assert "Warning: fixed costs are negligible" in done.stdout
