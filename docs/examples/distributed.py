"""A 3-D transform spread over MPI ranks, checked against NumPy's serial result."""

import numpy
from mpi4py import MPI
from mpi4py_fft import PFFT, newDistArray

SHAPE = (96, 128, 100)

transform = PFFT(MPI.COMM_WORLD, SHAPE, dtype=float, planner_effort="FFTW_MEASURE")
whole = numpy.random.default_rng(1).standard_normal(SHAPE)
part = newDistArray(transform, False)
part[:] = whole[transform.local_slice(False)]

spectrum = transform.forward(part, normalize=False).copy()
expected = numpy.fft.rfftn(whole)[transform.local_slice(True)]
back = transform.backward(spectrum, normalize=True)
errors = [
    numpy.linalg.norm(ours - right) / numpy.linalg.norm(right) for ours, right in ((spectrum, expected), (back, part))
]
error = MPI.COMM_WORLD.allreduce(float(numpy.nan_to_num(numpy.max(errors), nan=1.0)), MPI.MAX)

start = MPI.Wtime()
for _ in range(20):
    transform.forward()
if MPI.COMM_WORLD.rank == 0:
    print(f"{MPI.COMM_WORLD.size} ranks: relative error {error:.1e}, {50 * (MPI.Wtime() - start):.1f} ms a transform")
raise SystemExit(0 if error < 1.2e-15 else 1)
