"""What can be written at the cursor.

`closing` makes the unfinished text parse, `cursor` asks the checker what is in sight there, and
`proposals` lists what fits.
"""
