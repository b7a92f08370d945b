! Built to trap invalid, overflow and division by zero, and with signalling NaNs in whatever it has not set.
program trapping
  use, intrinsic :: iso_c_binding
  implicit none
  include 'fftw3.f03'
  integer :: n
  real(c_double) :: x(200), y(200)
  type(c_ptr) :: plan

  x = 1
  do n = 2, size(x)
    plan = fftw_plan_r2r_1d(n, x, y, FFTW_REDFT10, FFTW_ESTIMATE)
    call litter_the_stack()
    call fftw_execute_r2r(plan, x, y)
    if (abs(y(1) - 2 * n) > 1d-12 .or. maxval(abs(y(2:n))) > 1d-12) error stop 'the transform of a constant is wrong'
    call fftw_destroy_plan(plan)
  end do

contains

  recursive subroutine litter_the_stack()
    real(c_double), volatile :: unset(8000)
    unset(1) = 0
  end subroutine
end program
