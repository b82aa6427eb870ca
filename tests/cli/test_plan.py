from tests.support import command_in


def test_plan_and_the_command_in_its_brief(run):
    found = run(
        "plan --area 800 --rule accu --design paired --r2-change 0.1 --report b.html --json"
    )
    assert found["hte"]["optimum"].keys() >= {"n", "se", "deduction", "credits", "profit"}
    assert run(command_in("b.html") + " --json") == found
    assert "Samples for the budget" in run("plan --budget 50000")
