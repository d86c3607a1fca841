import pvlib_lite as pv

result = pv.fit(pv.read_curves("data/curves/rtc_france.csv")[0])   # or pv.fit(voltage, current)
result.parameters, result.stderr, result.to_pvlib()
