from benchmarks import population


def test_the_benchmarks_own_arithmetic_agrees_with_a_year_end(fund):
    members = fund.folder / "members.csv"
    population.write_members(members, 300)
    fund.run("import", "plan", fund.file("plan.toml", population.PLAN))
    fund.run("import", "members", members, "--create-employers")

    report = fund.close_year(population.YEAR)

    totals = {name: report[name] for name in ("interest", "closing_balance")}
    assert totals == population.expected_totals(300)
