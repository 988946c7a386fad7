"""The projected-unit-credit valuation of IAS 19, with the risk sharing of Jung 2017.

Arrays are steps by members. Step t is the calendar year t + 1 after the valuation date; a member's
last step ends at the reference age. Whoever leaves service does so at the end of a step.
"""
