"""What makes it fast: compiling, vector lanes, the cost kernels, threads and processes.

kernels, abreast, lanes, vectors    The objectives, for eight points or eight candidates at once
shortcuts, scales, elementary       Skipped work, the log scale and portable maths
jit, marked, cache                  @compiled, @step, @shared and @kernel, and their stored code
ways, tuned/, plain, python         The three ways to run them. Only tuned/ uses numba's private
                                    parts, which a test checks
edited, slips, printing, settings   A reader's own methods: their errors, prints and settings
parallel, processes, interrupts     Threads, processes, Dask and Ctrl-C
memory, clock, watching             Remembered runs, a run's time, and notices
"""
