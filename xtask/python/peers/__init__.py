"""The planning problem, stated for general solvers that heatwatt is measured against.

The statement shares nothing with heatwatt's model, and is written as a practised modeller would write it:
mass flows, temperatures and pressures are the only heat variables, angles the only grid variables, and
balances that follow from the others are left out.
"""
