/* Binds the wheel to older versions of the system's symbols, where Debian 12's default is newer than
 * manylinux_2_34 allows. python/CMakeLists.txt sends the calls here. */

/* Version 2.35 only drops the old `matherr` hook. */
__asm__(".symver older_hypot, hypot@GLIBC_2.2.5");
double older_hypot(double x, double y);

double __wrap_hypot(double x, double y) { return older_hypot(x, y); }
