/* A user's program over the shared library. It compiles as C and as C++. */
#include <nninf.h>
#include <stdio.h>
#include <stdlib.h>

static void check(nninf_error* error) {
  if (error == NULL) return;
  fprintf(stderr, "%s\n", nninf_error_message(error));
  exit(1);
}

int main(void) {
  const char* space = "{\"parameters\": [{\"name\": \"x\", \"type\": \"real\", \"low\": -5, \"high\": 5}]}";
  nninf_optimizer* optimizer = NULL;
  size_t id = 0;
  double x = 0;
  double best = 0;
  check(nninf_create(space, NULL, &optimizer));
  for (int step = 0; step < 25; ++step) {
    check(nninf_ask(optimizer, &id));
    check(nninf_trial_number(optimizer, id, "x", &x));
    check(nninf_tell(optimizer, id, (x - 1) * (x - 1), 0));
  }
  check(nninf_best(optimizer, &id, &best));
  nninf_destroy(optimizer);
  printf("best value: %g\n", best);
  return best < 1e-3 ? 0 : 1;
}
