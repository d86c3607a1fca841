import pvlib_lite as pv

for curve in pv.read_curves("sweep.csv", cells_in_series=36):
    print(curve.name, *curve.notes, *curve.warnings, sep="\n  ")
