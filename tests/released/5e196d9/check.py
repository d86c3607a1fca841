import pvlib_lite as pv

printed = {"photocurrent": "1.0305", "saturation_current": "0.34823", "n": "48.6428",
           "resistance_series": "1.2013", "resistance_shunt": "981.9824"}
report = pv.check("photowatt_pwp201", rmse="2.4251e-3", parameters=printed)
report.standing         # {'implicit': 'at the optimum', 'exact': 'above the optimum'}
report.likeliest_units  # 'I0 in µA and n for the whole module'
report.misprint         # saturation_current is printed as 0.34823, and should be 3.4823
print(report)           # all of it in plain words
