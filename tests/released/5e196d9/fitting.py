import pvlib
import pvlib_lite as pv

curve = pv.load_curve("rtc_france")
result = pv.fit(curve.voltage, curve.current, cells_in_series=1, temp_cell=33)   # or pv.fit(curve)
print(result)
result.plot()
pvlib.pvsystem.singlediode(**result.to_pvlib())
