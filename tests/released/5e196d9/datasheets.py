import pvlib_lite as pv

model = pv.fit_datasheet(v_mp=37.0, i_mp=8.38, v_oc=45.9, i_sc=8.96,
                         alpha_sc=0.005582, beta_voc=-0.140454, cells_in_series=72)
print(model, model.key_points(600, 45))

result = pv.fit(pv.read_curves("roof.csv"), cells_in_series=36, temp_cell=47)
model = result.as_model(irradiance=820, alpha_sc=0.0012, beta_voc=-0.077)
model.to_pvlib(effective_irradiance=1000, temp_cell=25)
