"""Reads and decides proposals as the commands print them."""


def steps(proposal):
    return [(each["type"], each["date"]) for each in proposal["transactions"]]


def causes(proposal):
    return "; ".join(proposal["obstacles"] + proposal["flags"])


def accept_all(fund, declaration):
    return fund.json("payroll", "accept", declaration["id"])


def decide(fund, verb, proposal, *options):
    arguments = proposal["declaration_id"], "--proposal", proposal["id"], *options
    return fund.json("payroll", verb, *arguments)


def shown(fund, declaration):
    return fund.json("payroll", "show", declaration["id"])["proposals"]
