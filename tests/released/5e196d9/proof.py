import pvlib_lite as pv

bounds = {"photocurrent": (0, 1), "saturation_current": (0, 1e-6),
          "resistance_series": (0, 0.5), "resistance_shunt": (0, 100), "n": (1, 2)}
curve = pv.load_curve("rtc_france")
problem = pv.Problem(curve, diodes=2, bounds=bounds)
proof = pv.certify(problem)             # 9.824838e-04 ≤ least implicit RMSE ≤ 9.824849e-04 A
pv.certify(problem, any_diodes=True)    # the same bounds, so no third diode can help
pv.certify(pv.Problem(curve, 3, "exact", bounds))  # 7.330039e-04 ≤ least exact RMSE ≤ 7.330047e-04 A
