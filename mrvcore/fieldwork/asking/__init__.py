"""What the user gives.

options    each option of `mrvcore sample`, declared once for its flag, widget and printed command
request    the design, the files and the options of one draw, checked against each other
"""
