/* Binds a portable build to older versions of the system's symbols, where Debian 12's default is newer than
 * manylinux_2_34 allows. Library.cmake sends the calls here. */

/* Version 2.35 only drops the old `matherr` hook. */
#ifdef __aarch64__
__asm__(".symver older_hypot, hypot@GLIBC_2.17");
#else
__asm__(".symver older_hypot, hypot@GLIBC_2.2.5");
#endif
double older_hypot(double x, double y);

double __wrap_hypot(double x, double y) { return older_hypot(x, y); }

/* std::condition_variable::wait. Version 3.4.30 only lets a thread be cancelled in it. */
__asm__(".symver older_wait, _ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE@GLIBCXX_3.4.11");
void older_wait(void* condition, void* lock);
void __wrap__ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE(void* condition, void* lock) {
  older_wait(condition, lock);
}
